//! The result of reading a whole file, with what is needed to read one of its functions again.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::history::Time;
use crate::parse::{Declarations, Surroundings};
use crate::position::{Location, Span};
use crate::preprocess::{FileRead, Log, Macros, State};
use crate::source::{Probes, line_ends};
use crate::unit::Unit;

pub(super) struct Reading {
    pub(super) unit: Arc<Unit>,
    /// For each function of the unit, how to read it alone, if that gives the same result.
    pub(super) resumptions: Vec<Option<Resumption>>,
    pub(super) macros: Macros,
    /// Whether `__LINE__` is used anywhere but in the body of such a function.
    pub(super) has_other_line_uses: bool,
    /// No less than the preprocessor's work on the current text.
    pub(super) work: usize,
    pub(super) probes: Probes,
    /// Whether a header has changed since.
    pub(super) is_stale: bool,
}

/// It holds no offset in the file, so no edit makes it stale.
pub(super) struct Resumption {
    pub(super) surroundings: Surroundings,
    pub(super) macro_time: Time,
    pub(super) uses_line: bool,
}

impl Reading {
    pub(super) fn new(state: State, declarations: Declarations, previous: Option<&Self>) -> Self {
        let State { mut output, macros, mut log, work, probes, .. } = state;
        let Declarations { mut unit, surroundings, .. } = declarations;
        unit.problems.append(&mut output.problems);
        (unit.comments, unit.files) = (output.comments, output.files);
        put_in_order(&mut unit);
        summarize_system_problems(&mut unit);
        if let Some(previous) = previous {
            share_equal_bodies(&mut unit, &previous.unit);
        }

        log.line_uses.sort_unstable();
        let boundaries = Boundaries::new(&log);
        let mut line_uses_in_bodies = 0;
        let mut resumptions = Vec::with_capacity(surroundings.len());
        for (function, surroundings) in unit.functions.iter().zip(surroundings) {
            let span = function.location.span;
            resumptions.push(surroundings.filter(|_| boundaries.is_self_contained(span)).map(
                |surroundings| {
                    let before = |offset: u32| log.line_uses.partition_point(|&at| at < offset);
                    let uses = before(span.end) - before(span.start + surroundings.open_offset);
                    line_uses_in_bodies += uses;
                    let next_effect =
                        log.effects.get(log.effects.partition_point(|(at, _)| *at < span.start));
                    let macro_time = next_effect.map_or(macros.time(), |(_, time)| *time);
                    Resumption { surroundings, macro_time, uses_line: uses > 0 }
                },
            ));
        }
        let has_other_line_uses = line_uses_in_bodies < log.line_uses.len();
        Self {
            unit: Arc::new(unit),
            resumptions,
            macros,
            has_other_line_uses,
            work,
            probes,
            is_stale: false,
        }
    }
}

/// A header that is included twice, and a list of parameters, may say the same thing twice.
pub(super) fn put_in_order(unit: &mut Unit) {
    unit.problems.sort();
    unit.problems.dedup();
    unit.comments.sort();
    unit.comments.dedup();
}

/// The user cannot mend a system header. So all the problems of one become a single message, at the
/// user's own `#include`.
fn summarize_system_problems(unit: &mut Unit) {
    let files = &unit.files;
    let mut summarized = FxHashSet::default();
    unit.problems.retain_mut(|problem| {
        let Location { file, span } = problem.location;
        let header = &files[file.index()];
        if !header.is_system {
            return true;
        }
        while let FileRead { is_system: true, included_at: Some(at), .. } =
            files[problem.location.file.index()]
        {
            problem.location = at;
        }
        if !summarized.insert(problem.location) {
            return false;
        }
        let line = 1 + line_ends(&header.text[..span.start as usize]).count();
        problem.message = format!(
            "part of this header cannot be read. {}:{line}: {}",
            header.path.display(),
            problem.message
        );
        true
    });
    unit.problems.sort();
}

fn share_equal_bodies(unit: &mut Unit, previous: &Unit) {
    let bodies: FxHashMap<_, _> = previous.functions.iter().map(|f| (&f.name, &f.body)).collect();
    for function in &mut unit.functions {
        if let Some(&body) = bodies.get(&function.name)
            && (Arc::ptr_eq(body, &function.body) || *body == function.body)
        {
            function.body = body.clone();
        }
    }
}

/// Says whether the preprocessor treats a stretch of the main file as a whole of its own.
pub(super) struct Boundaries<'a> {
    log: &'a Log,
    /// The offset of each directive of a conditional, with that of its neighbour, in order.
    partners: Vec<(u32, u32)>,
}

impl<'a> Boundaries<'a> {
    pub(super) fn new(log: &'a Log) -> Self {
        let both_ways = |group: &Span| [(group.start, group.end), (group.end, group.start)];
        let mut partners: Vec<(u32, u32)> = log.groups.iter().flat_map(both_ways).collect();
        partners.sort_unstable();
        Self { log, partners }
    }

    pub(super) fn is_self_contained(&self, span: Span) -> bool {
        let Log { effects, searches, is_irregular, .. } = self.log;
        let next_effect = effects.get(effects.partition_point(|(at, _)| *at < span.start));
        let from_start =
            &self.partners[self.partners.partition_point(|(at, _)| *at < span.start)..];
        let mut inside = from_start.iter().take_while(|(at, _)| *at < span.end);
        let crosses = |other: &Span| {
            other.start < span.end && span.start < other.end && span.cover(*other) != span
        };
        !is_irregular
            && next_effect.is_none_or(|(at, _)| *at >= span.end)
            && inside.all(|(_, partner)| span.contains(*partner))
            && !searches.iter().any(crosses)
    }
}
