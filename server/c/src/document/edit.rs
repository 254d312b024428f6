//! An edit inside the body of one function. Each step gives `None` if reading that function alone
//! might not give the result of a fresh open, and the caller then reads the file.

use std::iter::zip;
use std::sync::Arc;

use super::reading::{Boundaries, Reading, put_in_order};
use crate::limits::MAX_TOKENS;
use crate::options::Options;
use crate::parse::{Braces, Surroundings, body_extent, parse_function};
use crate::position::{FileId, Location, Origin, Span};
use crate::preprocess::{Preprocessor, State, Token};
use crate::source::{SourceFile, Sources, line_ends, refusal};
use crate::unit::Unit;

impl Reading {
    /// Brings the unit up to date, and says how many functions were read.
    pub(super) fn edit(
        &mut self,
        text: &Arc<[u8]>,
        options: &Options,
        sources: &Sources,
    ) -> Option<usize> {
        let old_text = self.unit.files[0].text.clone();
        if self.is_stale || refusal(text).is_some() {
            return None;
        }
        let Some(replaced) = replaced_bytes(&old_text, text) else { return Some(0) };
        let index = self.function_around(replaced)?;
        let old = self.unit.functions[index].location.span;
        let growth = text.len() as i32 - old_text.len() as i32;
        let new = Span { start: old.start, end: old.end.wrapping_add_signed(growth) };
        let moves_lines =
            line_ends(&old_text[old.range()]).count() != line_ends(&text[new.range()]).count();
        if moves_lines && self.has_other_line_uses {
            return None;
        }

        let mut unit = Unit::clone(&self.unit);
        unit.files[0].text = text.clone();
        self.forget_findings(&mut unit, index);
        shift(&mut unit, old.end, growth);
        unit.functions[index].location.span = new;
        self.read_again(&mut unit, index, options, sources)?;
        let mut count = 1;
        for later in (index + 1..unit.functions.len()).filter(|_| moves_lines) {
            if self.resumptions[later].as_ref().is_some_and(|resumption| resumption.uses_line) {
                self.forget_findings(&mut unit, later);
                self.read_again(&mut unit, later, options, sources)?;
                count += 1;
            }
        }
        put_in_order(&mut unit);
        self.unit = Arc::new(unit);
        Some(count)
    }

    /// The function that has all the replaced bytes between its outer braces.
    fn function_around(&self, replaced: Span) -> Option<usize> {
        zip(&self.unit.functions, &self.resumptions).position(|(function, resumption)| {
            let Span { start, end } = function.location.span;
            let open = resumption.as_ref().map(|r| start + r.surroundings.open_offset);
            open.is_some_and(|open| open < replaced.start && replaced.end < end)
        })
    }

    /// Drops the problems and the comments in a function's body.
    fn forget_findings(&self, unit: &mut Unit, index: usize) {
        let open = self.resumptions[index].as_ref().map_or(0, |r| r.surroundings.open_offset);
        let span = unit.functions[index].location.span;
        let body = Span { start: span.start + open, end: span.end };
        let is_outside = |at: Location| at.file != FileId::MAIN || !body.contains(at.span.start);
        unit.problems.retain(|problem| is_outside(problem.location));
        unit.comments.retain(|comment| is_outside(comment.location));
    }

    fn read_again(
        &mut self,
        unit: &mut Unit,
        index: usize,
        options: &Options,
        sources: &Sources,
    ) -> Option<()> {
        let resumption = self.resumptions[index].as_mut()?;
        let Surroundings { header, pack, open_offset, .. } = &resumption.surroundings;
        let (main, span) = (&unit.files[0], unit.functions[index].location.span);
        let part = Arc::new(SourceFile::part(main.path.clone(), main.text.clone(), span));
        let macros = self.macros.at(resumption.macro_time);
        let State { mut output, log, work, .. } = Preprocessor::for_part(
            part,
            macros,
            *pack,
            header.after_missing_header,
            options,
            sources,
        )
        .finish();
        self.work += work;
        if self.work > MAX_TOKENS || !Boundaries::new(&log).is_self_contained(span) {
            return None;
        }
        let braces = braces_within(&output.tokens, span, &resumption.surroundings)?;
        let (body, mut problems) =
            parse_function(&output.tokens, header, braces, &unit.scope, unit.target);
        resumption.uses_line = log.line_uses.iter().any(|&at| at > span.start + open_offset);
        if *unit.functions[index].body != body {
            unit.functions[index].body = Arc::new(body);
        }
        unit.problems.append(&mut problems);
        unit.problems.append(&mut output.problems);
        unit.comments.append(&mut output.comments);
        Some(())
    }
}

/// How the braces of a function's new tokens match, if it still ends at the `}` that it ended at.
fn braces_within(tokens: &[Token], span: Span, surroundings: &Surroundings) -> Option<Braces> {
    let is_written = |token: &Token, text: &str| token.is(text) && token.origin == Origin::Text;
    let (open, close) = (tokens.get(surroundings.header.open)?, tokens.last()?);
    let has_same_braces = is_written(open, "{")
        && is_written(close, "}")
        && close.written.end == span.end
        && close.in_first_column == surroundings.ends_in_first_column;
    let extent = body_extent(tokens, surroundings.header.open);
    let is_certain = extent.braces != Braces::Unclosed || surroundings.ends_even_if_unclosed;
    let is_cut_short = extent.braces == Braces::Unclosed && extent.looked_until < tokens.len();
    (has_same_braces && extent.end == tokens.len() && is_certain && !is_cut_short)
        .then_some(extent.braces)
}

/// The bytes of the old text that the new one replaces, or `None` if the texts are equal.
fn replaced_bytes(old: &[u8], new: &[u8]) -> Option<Span> {
    // Whole blocks are compared first, which is many times faster than single bytes.
    const BLOCK: usize = 256;
    if old == new {
        return None;
    }
    let blocks = zip(old.chunks_exact(BLOCK), new.chunks_exact(BLOCK)).take_while(|(a, b)| a == b);
    let skipped = BLOCK * blocks.count();
    let start = skipped + zip(&old[skipped..], &new[skipped..]).take_while(|(a, b)| a == b).count();
    let (old, new) = (&old[start..], &new[start..]);
    let blocks =
        zip(old.rchunks_exact(BLOCK), new.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b);
    let skipped = BLOCK * blocks.count();
    let bytes = zip(old.iter().rev().skip(skipped), new.iter().rev().skip(skipped));
    let kept = skipped + bytes.take_while(|(a, b)| a == b).count();
    Some(Span { start: start as u32, end: (start + old.len() - kept) as u32 })
}

/// Moves every position of the main file from `offset` on. The trees have none of those.
fn shift(unit: &mut Unit, offset: u32, by: i32) {
    let shift = |location: &mut Location| {
        let Span { start, end } = location.span;
        if location.file == FileId::MAIN && start >= offset {
            location.span =
                Span { start: start.wrapping_add_signed(by), end: end.wrapping_add_signed(by) };
        }
    };
    unit.functions.iter_mut().for_each(|function| shift(&mut function.location));
    unit.variables.iter_mut().for_each(|variable| shift(&mut variable.location));
    unit.broken.iter_mut().for_each(|(location, _)| shift(location));
    unit.problems.iter_mut().for_each(|problem| shift(&mut problem.location));
    unit.comments.iter_mut().for_each(|comment| shift(&mut comment.location));
    unit.files.iter_mut().filter_map(|file| file.included_at.as_mut()).for_each(shift);
}
