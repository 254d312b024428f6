//! The pragmas that change what a program means. The others are ignored, as a compiler does.

use super::state::Preprocessor;
use super::token::Token;
use crate::lex::{TokenKind, lex};
use crate::position::Name;

impl Preprocessor<'_> {
    pub(super) fn pragma(&mut self, at: &Token, words: &[Token]) {
        let [name, operands @ ..] = words else { return };
        match name.text.as_str() {
            "once" => {
                self.log_effect(at);
                let source = self.file().source.clone();
                self.state.read_once.push(source);
            }
            "pack" => {
                self.log_effect(at);
                self.pack(operands);
            }
            "push_macro" | "pop_macro" => {
                self.log_effect(at);
                if let Some(quoted) = operands.get(1).filter(|t| t.kind == TokenKind::String) {
                    self.save_or_restore(
                        quoted.text.trim_matches('"').into(),
                        name.is("push_macro"),
                    );
                }
            }
            _ => {}
        }
    }

    /// `_Pragma("words")`.
    pub(super) fn pragma_operator(&mut self, at: &Token, operand: &[Token]) {
        let [Token { kind: TokenKind::String, text, .. }] = operand else {
            return self.syntax_error(at, "`_Pragma` needs one string literal");
        };
        let start = text.find('"').map_or(0, |quote| quote + 1);
        let words = text[start..text.len() - 1].replace("\\\"", "\"").replace("\\\\", "\\");
        let lexemes = lex(words.as_bytes(), 0).lexemes;
        let words: Vec<Token> = lexemes.into_iter().map(|l| at.replaced(l.kind, l.text)).collect();
        self.pragma(at, &words);
    }

    /// `pack(n)`, `pack()`, `pack(push)`, `pack(push, n)` and `pack(pop)`.
    fn pack(&mut self, operands: &[Token]) {
        let state = &mut self.state;
        match operands.get(1).map(|word| word.text.as_str()) {
            Some("push") => state.pushed_packs.push(state.pack),
            Some("pop") => state.pack = state.pushed_packs.pop().unwrap_or(state.pack),
            Some(")") => state.pack = 0,
            _ => {}
        }
        let number = operands.iter().find_map(|operand| operand.text.parse().ok());
        if let Some(alignment @ (0 | 1 | 2 | 4 | 8 | 16)) = number {
            state.pack = alignment;
        }
    }

    fn save_or_restore(&mut self, name: Name, is_save: bool) {
        let saved = self.state.pushed_macros.entry(name.clone()).or_default();
        if is_save {
            saved.push(self.state.macros.get(&name).cloned());
        } else if let Some(definition) = saved.pop() {
            self.state.macros.set(name, definition);
        }
    }
}
