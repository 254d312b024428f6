//! Reads the tokens of a file, and obeys the lines that start with `#`.

use super::macros::Macro;
use super::state::{Preprocessor, TooLarge};
use super::token::{Token, spell};
use crate::lex::TokenKind;
use crate::position::Location;
use crate::problem::{ProblemCode, TipComment};

impl Preprocessor<'_> {
    /// The next token of the current file. The caller has obeyed the directives before it.
    pub(super) fn take_from_file(&mut self) -> Option<Token> {
        let token = self.unread.pop_front().or_else(|| {
            let file = self.file_mut();
            let token = Token::new(file.source.lexed.lexemes.get(file.next)?, file.id);
            file.next += 1;
            Some(token)
        })?;
        self.read_until = token.written.end;
        Some(token)
    }

    /// Whether the next token of the current file is `(`.
    pub(super) fn file_has_parenthesis(&self) -> bool {
        if let Some(token) = self.unread.front() {
            return token.is("(");
        }
        let mut rest = self.file().source.lexed.lexemes[self.file().next..].iter();
        rest.find(|lexeme| lexeme.kind != TokenKind::TipComment).is_some_and(|l| l.text == "(")
    }

    /// Deals with the directive or the `// tip:` comment that comes next, if one does.
    pub(super) fn obey_directive(&mut self, in_arguments: bool) -> bool {
        let file = self.file();
        let Some(lexeme) = file.source.lexed.lexemes.get(file.next) else { return false };
        if lexeme.kind == TokenKind::TipComment {
            let location = Location { file: file.id, span: lexeme.span };
            let comment = TipComment { location, text: lexeme.text.clone() };
            self.state.output.comments.push(comment);
            self.file_mut().next += 1;
            return true;
        }
        if !lexeme.starts_directive() {
            return false;
        }
        if let [_, name, rest @ ..] = &self.take_line()[..] {
            self.directive(name, rest, in_arguments);
        }
        true
    }

    fn take_line(&mut self) -> Vec<Token> {
        let file = self.file_mut();
        let rest = &file.source.lexed.lexemes[file.next..];
        let length = 1 + rest[1..].iter().take_while(|lexeme| !lexeme.starts_line).count();
        file.next += length;
        rest[..length].iter().map(|lexeme| Token::new(lexeme, file.id)).collect()
    }

    fn directive(&mut self, name: &Token, rest: &[Token], in_arguments: bool) {
        match name.text.as_str() {
            "if" | "ifdef" | "ifndef" => self.open_conditional(name, rest),
            "elif" | "elifdef" | "elifndef" | "else" => self.next_group(name, rest),
            "endif" => self.close_conditional(name),
            "define" => self.define(name, rest),
            "undef" => self.undefine(name, rest),
            "include" | "include_next" | "import" if in_arguments => {
                self.syntax_error(name, "`#include` cannot stand in the arguments of a macro");
            }
            "include" | "include_next" | "import" => self.include(name, rest),
            "pragma" => self.pragma(name, rest),
            "line" => {
                let operands = self.expand_line(rest);
                self.set_line(name, &operands);
            }
            "error" => self.syntax_error(name, format!("#error {}", spell(rest)).trim_end()),
            "warning" | "ident" | "sccs" | "assert" | "unassert" => {}
            // A compiler's own output has lines such as `# 12 "file.c"`.
            _ if name.kind == TokenKind::Number => {
                self.set_line(name, &[std::slice::from_ref(name), rest].concat());
            }
            other => self.syntax_error(name, format!("`#{other}` is not a directive")),
        }
    }

    /// Expands the operands of a directive. Past a limit there are none.
    pub(super) fn expand_line(&mut self, tokens: &[Token]) -> Vec<Token> {
        self.guarded(tokens, |this| this.expand_alone(tokens.to_vec())).unwrap_or_default()
    }

    /// Runs an expansion of a directive's tokens, and reports a limit that it meets.
    pub(super) fn guarded<T>(
        &mut self,
        tokens: &[Token],
        expansion: impl FnOnce(&mut Self) -> Result<T, TooLarge>,
    ) -> Option<T> {
        let outer = std::mem::replace(&mut self.work_before_call, self.state.work);
        let result = expansion(self);
        self.work_before_call = outer;
        self.contexts.clear();
        match result {
            Ok(value) => Some(value),
            Err(TooLarge(message)) => {
                self.report(ProblemCode::Limit, tokens.first()?.location(), message);
                None
            }
        }
    }

    fn define(&mut self, directive: &Token, rest: &[Token]) {
        self.log_effect(directive);
        let Some(name) = self.macro_name(directive, rest) else { return };
        match Macro::parse(name, &rest[1..]) {
            Ok(mut definition) => {
                definition.keeps_its_name = !self.options.expand_library_macros
                    && self.in_system_header()
                    && self.state.macros.hides_library_name(&name.text);
                self.state.macros.set(name.text.clone(), Some(definition.into()));
            }
            Err((token, message)) => self.syntax_error(token, message),
        }
    }

    fn undefine(&mut self, directive: &Token, rest: &[Token]) {
        self.log_effect(directive);
        if let Some(name) = self.macro_name(directive, rest) {
            self.state.macros.set(name.text.clone(), None);
        }
    }

    pub(super) fn macro_name<'t>(&mut self, at: &Token, rest: &'t [Token]) -> Option<&'t Token> {
        let name = rest.first().filter(|name| name.is_identifier() && !name.is("defined"));
        if name.is_none() {
            self.syntax_error(at, format!("`#{}` needs the name of a macro", at.text));
        }
        name
    }

    /// `#line` changes `__LINE__` and `__FILE__`. Positions stay those of the real file.
    fn set_line(&mut self, directive: &Token, operands: &[Token]) {
        self.state.log.is_irregular |= self.state.open.len() == 1;
        let Some(number) = operands.first().and_then(|n| n.text.parse::<u32>().ok()) else {
            return self.syntax_error(directive, "`#line` needs the number of a line");
        };
        let file = self.file_mut();
        let last = &file.source.lexed.lexemes[file.next - 1];
        file.line_shift = i64::from(number) - i64::from(file.source.line(last.span.start)) - 1;
        if let Some(name) = operands.get(1).filter(|name| name.kind == TokenKind::String) {
            file.presumed_name = Some(name.text.clone());
        }
    }
}
