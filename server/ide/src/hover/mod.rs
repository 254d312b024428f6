//! What is known about the thing under the pointer.

mod checks;
mod functions;
mod integer_types;
mod loops;
mod values;
mod variables;

use tip_lang::{ExprId, ExprKind, LocalId, LoopId, Span};

use crate::file::AnalyzedFunction;
use crate::{AnalyzedFile, TextRange, Witnesses};

/// The most items of one list that a hover spells out.
const MOST_ITEMS: usize = 8;

/// The text of a hover.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    /// The source that it is about.
    pub range: TextRange,
    /// Formulas, one a line, to be set as code.
    pub facts: Vec<String>,
    /// Paragraphs. Source text occurs in them only between backticks.
    pub notes: Vec<String>,
}

impl Hover {
    /// The whole as Markdown.
    pub fn markdown(&self) -> String {
        let facts =
            (!self.facts.is_empty()).then(|| format!("```text\n{}\n```", self.facts.join("\n")));
        let notes = self.notes.iter().map(|note| with_ranges_as_code(note));
        facts.into_iter().chain(notes).collect::<Vec<_>>().join("\n\n")
    }

    /// The whole for a client that cannot show Markdown.
    pub fn plain_text(&self) -> String {
        [&*self.facts, &*self.notes].concat().join("\n").replace('`', "")
    }

    fn new(function: AnalyzedFunction, span: Span) -> Self {
        Self { range: function.range(span), facts: Vec::new(), notes: Vec::new() }
    }

    fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}

impl AnalyzedFile {
    /// The hover for the character at an offset, or for the name that ends there.
    pub fn hover(&self, offset: usize) -> Option<Hover> {
        self.hover_with_witnesses(offset, &Witnesses::default())
    }

    /// The same, where a check that a run has failed is said to fail.
    pub fn hover_with_witnesses(&self, offset: usize, witnesses: &Witnesses) -> Option<Hover> {
        let function = self.function(self.program.function_at(offset)?);
        let at = (offset - self.program.offset(function.id)) as u32;
        let word = word_around(function, at);
        hover_at(function, if word.start < word.end { word.start } else { at }, witnesses)
    }
}

/// Markdown takes `[0, 10]` for a link, and some editors then hide its brackets.
fn with_ranges_as_code(note: &str) -> String {
    let pieces = note.split('`').enumerate().map(|(index, piece)| match index % 2 {
        0 => piece.replace('[', "`[").replace(']', "]`"),
        _ => piece.to_owned(),
    });
    pieces.collect::<Vec<_>>().join("`")
}

/// The letters and digits at a position. An operator there is no part of the word before it.
fn word_around(function: AnalyzedFunction, at: u32) -> Span {
    let is_letter = |c: &char| c.is_ascii_alphanumeric() || *c == '_';
    let (before, after) = function.text.split_at(at as usize);
    let is_at_gap = after.chars().next().is_none_or(|c| c.is_whitespace() || ",;)]".contains(c));
    let length = if is_at_gap { before.chars().rev().take_while(is_letter).count() } else { 0 };
    Span { start: at - length as u32, end: at }
}

fn hover_at(function: AnalyzedFunction, at: u32, witnesses: &Witnesses) -> Option<Hover> {
    let holds = |span: Span| span.start <= at && at < span.end;
    if holds(function.name_span) {
        return Some(functions::hover(function, Hover::new(function, function.name_span)));
    }
    if let Some(index) = function.locals.iter().position(|local| holds(local.span))
        && function.declares(LocalId::new(index))
    {
        return Some(values::of_declaration(function, LocalId::new(index)));
    }
    if let Some(index) = function.cfg.loops.iter().position(|it| holds(it.keyword)) {
        return Some(loops::hover(function, LoopId::new(index)));
    }

    // Operands come before the expression that uses them, so the first is the innermost.
    let expr = function.exprs.iter().position(|expr| holds(expr.span)).map(ExprId::new);
    let mut hover = expr.and_then(|expr| match &function[expr].kind {
        ExprKind::Global(_) => {
            let callee = function.named_by(expr)?;
            Some(functions::hover(callee, Hover::new(function, function[expr].span)))
        }
        ExprKind::Broken(_) => None,
        _ => Some(values::of_expression(function, expr)),
    });
    for check in function.report.checks.iter().filter(|check| holds(check.site.operator)).rev() {
        let hover = hover.get_or_insert_with(|| Hover::new(function, check.site.span));
        hover
            .notes
            .splice(0..0, checks::notes(function, check, witnesses.get(function.id, check.site)));
    }
    hover
}

/// The first items of a list, and how many more there are.
fn abridged(mut items: Vec<String>) -> Vec<String> {
    if items.len() > MOST_ITEMS + 1 {
        let rest = items.split_off(MOST_ITEMS);
        items.push(format!("… and {} more", rest.len()));
    }
    items
}

#[cfg(test)]
mod tests {
    use crate::fixture::hover_at_marker;

    #[test]
    fn nothing_between_the_statements() {
        assert_eq!(hover_at_marker("main() { $ return 0; }"), None);
        assert_eq!(hover_at_marker("// a $comment\nmain() { return 0; }"), None);
    }

    #[test]
    fn the_end_of_a_name_counts_as_the_name() {
        let hover = hover_at_marker("main(count) { return count$; }");
        assert_eq!(hover.unwrap().range, 21..26);
    }

    #[test]
    fn source_text_cannot_break_out_of_its_code_span() {
        let hover = hover_at_marker("main() { var x; x = 1 /* ``` <b>\x1b */ + 1; return $x; }");
        assert!(hover.unwrap().markdown().contains("`x = 1 /* ''' <b>␛ */ + 1;`"));
    }
}
