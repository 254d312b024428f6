//! `#if`, `#elif`, `#else` and `#endif`: which lines are read.

use super::state::{Conditional, Preprocessor};
use super::token::Token;
use crate::position::{FileId, Span};

impl Preprocessor<'_> {
    pub(super) fn open_conditional(&mut self, name: &Token, rest: &[Token]) {
        let was_taken = self.holds(name, rest);
        let conditional = Conditional { latest: name.location(), was_taken, has_else: false };
        self.file_mut().conditionals.push(conditional);
        if !was_taken {
            self.skip_group();
        }
    }

    pub(super) fn next_group(&mut self, name: &Token, rest: &[Token]) {
        let Some(before) = self.end_group(name) else { return };
        if before.has_else {
            self.syntax_error(name, format!("`#{}` cannot follow `#else`", name.text));
        }
        let is_taken = !before.was_taken && self.holds(name, rest);
        self.file_mut().conditionals.push(Conditional {
            latest: name.location(),
            was_taken: before.was_taken || is_taken,
            has_else: name.is("else"),
        });
        if !is_taken {
            self.skip_group();
        }
    }

    pub(super) fn close_conditional(&mut self, name: &Token) {
        self.end_group(name);
    }

    fn end_group(&mut self, name: &Token) -> Option<Conditional> {
        let Some(conditional) = self.file_mut().conditionals.pop() else {
            self.state.log.is_irregular = true;
            self.syntax_error(name, format!("this `#{}` has no `#if`", name.text));
            return None;
        };
        if name.file == FileId::MAIN {
            let group = Span { start: conditional.latest.span.start, end: name.written.start };
            self.state.log.groups.push(group);
        }
        Some(conditional)
    }

    fn holds(&mut self, name: &Token, rest: &[Token]) -> bool {
        match name.text.as_str() {
            "else" => true,
            "if" | "elif" => self.condition(name, rest),
            directive => self.macro_name(name, rest).is_some_and(|operand| {
                self.state.macros.get(&operand.text).is_some() != directive.ends_with("ndef")
            }),
        }
    }

    /// Moves to the `#elif`, `#else` or `#endif` that ends the current group.
    fn skip_group(&mut self) {
        let file = self.file_mut();
        let lexemes = &file.source.lexed.lexemes;
        let mut depth = 0;
        while file.next < lexemes.len() {
            if let [hash, name, ..] = &lexemes[file.next..]
                && hash.starts_directive()
                && !name.starts_line
            {
                match name.text.as_str() {
                    "if" | "ifdef" | "ifndef" => depth += 1,
                    "elif" | "elifdef" | "elifndef" | "else" | "endif" if depth == 0 => return,
                    "endif" => depth -= 1,
                    _ => {}
                }
            }
            file.next += 1;
        }
    }
}
