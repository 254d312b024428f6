//! Finds the part of a file that edits can have changed, and replaces it in the program.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use ropey::Rope;
use rustc_hash::FxHashMap;

use super::builder::Builder;
use crate::names::name_problems;
use crate::surroundings::Surroundings;
use crate::syntax::split::{Outline, split, starts_with_header};
use crate::{Directive, Function, FunctionId, Name, Problem, Program, tokens};

/// How many bytes at each end of a text no edit has touched.
#[derive(Clone, Copy, Debug)]
pub(super) struct Untouched {
    pub(super) prefix: usize,
    pub(super) suffix: usize,
}

impl Untouched {
    pub(super) const NOTHING: Self = Self { prefix: 0, suffix: 0 };
}

/// A stretch of the file, from the start of a function or the file to the start of another or the
/// end, outside which nothing changed.
pub(super) struct Region<'a> {
    old: &'a Program,
    new_text: &'a Rope,
    /// The old functions in the stretch.
    replaced: Range<usize>,
    /// Where it starts, in the old text and the new alike.
    start: usize,
    /// The new text from there on, to the end of the stretch at least.
    window: Cow<'a, str>,
    /// What the stretch now holds, counted from its start.
    outline: Outline,
}

impl<'a> Region<'a> {
    pub(super) fn around(untouched: Untouched, old: &'a Program, new_text: &'a Rope) -> Self {
        let mut region = Self::smallest(untouched, old, new_text);
        // Only the whole text shows whether it is a fragment, and new surroundings touch all of it.
        if !region.is_whole() && (region.surroundings() != old.surroundings || !region.has_header())
        {
            region = Self::smallest(Untouched::NOTHING, old, new_text);
        }
        if region.is_whole() {
            region.outline.recognize_fragment(&region.window);
        }
        region
    }

    fn smallest(untouched: Untouched, old: &'a Program, new_text: &'a Rope) -> Self {
        let offsets = &old.offsets;
        // An edit to a header can join its function to the one before, so the scan resumes there.
        let resumed = offsets.partition_point(|&offset| offset <= untouched.prefix).checked_sub(2);
        let (first, start) = resumed.map_or((0, 0), |index| (index, offsets[index]));
        let edits_end = old.text.len_bytes() - untouched.suffix;
        let first_after = offsets.partition_point(|&offset| offset <= edits_end);
        let in_window = |index: usize| {
            let from_end = offsets.get(index).map_or(0, |offset| old.text.len_bytes() - offset);
            new_text.len_bytes() - from_end - start
        };

        // The stretch ends at an old function that is found again. As an edit such as `/*` can hide
        // many, the window doubles until one is.
        let mut margin = 1;
        loop {
            let last = (first_after + margin).min(offsets.len());
            let window = Cow::from(new_text.byte_slice(start..start + in_window(last)));
            let mut outline = split(&window, resumed.is_some());
            let starts_function = |offset| {
                outline.functions.binary_search_by_key(&offset, |range| range.start).is_ok()
            };
            let found = (first_after..last).find(|&index| starts_function(in_window(index)));
            if let Some(end) = found.or((last == offsets.len()).then_some(last)) {
                if found.is_some() {
                    outline.truncate(in_window(end));
                }
                return Self { old, new_text, replaced: first..end, start, window, outline };
            }
            margin *= 2;
        }
    }

    fn is_whole(&self) -> bool {
        self.start == 0 && self.replaced.end == self.old.functions.len()
    }

    /// The texts of the functions in the stretch.
    fn texts(&self) -> impl Iterator<Item = &str> {
        self.outline.functions.iter().map(|range| &self.window[range.clone()])
    }

    /// The functions outside the stretch.
    fn kept(&self) -> impl Iterator<Item = &Arc<Function>> {
        let functions = &self.old.functions;
        functions[..self.replaced.start].iter().chain(&functions[self.replaced.end..])
    }

    fn has_header(&self) -> bool {
        self.texts().chain(self.kept().map(|function| &*function.text)).any(starts_with_header)
    }

    fn surroundings(&self) -> Surroundings {
        let is_fragment = self.outline.is_fragment;
        let has_function = |name: &str| {
            let is_named = |text| tokens(text).next().is_some_and(|token| token.text == name);
            (!is_fragment && self.texts().any(is_named))
                || (self.old.resolve(name).is_some() && self.kept().any(|it| it.name == name))
        };
        Surroundings {
            is_fragment,
            has_assert_function: has_function("assert"),
            has_malloc_function: has_function("malloc"),
        }
    }

    /// The old program with the stretch replaced, and what follows it moved.
    pub(super) fn rebuild(self, builder: &mut Builder) -> Program {
        let surroundings = self.surroundings();
        let old_functions = &self.old.functions[self.replaced.clone()];
        let reusable = if surroundings == self.old.surroundings { old_functions } else { &[] };
        let new_functions =
            builder.build(&self.texts().collect::<Vec<_>>(), reusable, surroundings);
        let Self { old, new_text, replaced, start, outline, .. } = self;
        let keeps_signatures =
            new_functions.iter().map(signature).eq(old_functions.iter().map(signature));

        let splice = Splice {
            start,
            end: old.offsets.get(replaced.end).copied().unwrap_or(usize::MAX),
            growth: new_text.len_bytes() as isize - old.text.len_bytes() as isize,
        };
        let (before, after) = (&old.functions[..replaced.start], &old.functions[replaced.end..]);
        let offsets = outline.functions.iter().map(|range| range.start).collect();
        let mut program = Program {
            text: new_text.clone(),
            functions: before.iter().chain(&new_functions).chain(after).cloned().collect(),
            offsets: splice.apply(&old.offsets, offsets),
            strays: splice.apply(&old.strays, outline.strays),
            directives: splice.apply(&old.directives, outline.directives),
            names: Arc::clone(&old.names),
            with_problems: Arc::default(),
            surroundings,
        };

        // While the signatures stay the same, no function outside the stretch gains a problem.
        let mut with_problems = Vec::new();
        let mut suspects = 0..program.functions.len();
        if keeps_signatures {
            with_problems
                .extend(old.with_problems.iter().filter(|id| !replaced.contains(&id.index())));
            suspects = replaced;
        } else {
            program.names = Arc::new(name_table(&program));
        }
        with_problems.extend(suspects.map(FunctionId::new).filter(|&id| {
            !program[id].problems.is_empty() || !name_problems(&program, id).is_empty()
        }));
        with_problems.sort_unstable();
        Program { with_problems: with_problems.into(), ..program }
    }
}

/// All that the name problems of other functions depend on.
fn signature(function: &Arc<Function>) -> (&Name, usize, bool) {
    (&function.name, function.parameter_count, function.has_broken_header)
}

fn name_table(program: &Program) -> FxHashMap<Name, FunctionId> {
    // Going backwards lets the first of two functions with one name win.
    program.function_ids().rev().map(|id| (program[id].name.clone(), id)).collect()
}

/// Bytes `start..end` of the old text were replaced, and the text grew by `growth`.
struct Splice {
    start: usize,
    end: usize,
    growth: isize,
}

impl Splice {
    /// Updates a list in source order, given what the new bytes hold, counted from their start.
    fn apply<T: Located>(&self, old: &[T], inside: Vec<T>) -> Arc<[T]> {
        let before = &old[..old.partition_point(|item| item.position() < self.start)];
        let after = &old[old.partition_point(|item| item.position() < self.end)..];
        (before.iter().cloned())
            .chain(inside.into_iter().map(|item| item.moved(self.start as isize)))
            .chain(after.iter().map(|item| item.clone().moved(self.growth)))
            .collect()
    }
}

/// Something with a position in the file.
trait Located: Clone {
    fn position(&self) -> usize;
    fn moved(self, by: isize) -> Self;
}

impl Located for usize {
    fn position(&self) -> usize {
        *self
    }

    fn moved(self, by: isize) -> Self {
        self.wrapping_add_signed(by)
    }
}

impl Located for Problem {
    fn position(&self) -> usize {
        self.range.start
    }

    fn moved(self, by: isize) -> Self {
        self.shifted(by)
    }
}

impl Located for Directive {
    fn position(&self) -> usize {
        self.range.start
    }

    fn moved(self, by: isize) -> Self {
        self.shifted(by)
    }
}
