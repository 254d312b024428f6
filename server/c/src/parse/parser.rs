//! The parser's place in the tokens, and the steps that every rule is made of.

use std::collections::BTreeMap;

use super::keywords::{role, standard};
use crate::check::{Checked, Checker, Failed};
use crate::lex::TokenKind;
use crate::limits::{MAX_NESTING, with_stack};
use crate::position::{Location, Name, Origin, Span};
use crate::preprocess::Token;
use crate::problem::{Problem, ProblemCode};
use crate::scope::BlockScope;
use crate::target::IntKind;
use crate::tree::Source;
use crate::types::{Type, TypeKind};

pub(super) struct Parser<'a> {
    pub(super) tokens: &'a [Token],
    /// The index of the next token.
    pub(super) at: usize,
    pub(super) check: Checker,
    /// The index of the last token that did not fit the grammar.
    pub(super) stuck_at: Option<usize>,
    depth: usize,
    /// The name and the result type of the function that is being read.
    pub(super) function: Name,
    pub(super) result: Type,
    /// The loops and the `switch` statements around the current token.
    pub(super) loops: usize,
    pub(super) switches: Vec<Switch>,
}

pub(super) struct Switch {
    pub(super) kind: IntKind,
    /// The first and the last value of each `case` so far.
    pub(super) cases: BTreeMap<i128, i128>,
    pub(super) has_default: bool,
}

/// Whether a token is an identifier and no keyword.
pub(super) fn is_name(token: &Token) -> bool {
    token.is_identifier() && role(&token.text).is_none()
}

/// The text of the token at an index, which is empty past the end.
pub(super) fn text_at(tokens: &[Token], index: usize) -> &str {
    match tokens.get(index) {
        Some(token) if token.kind != TokenKind::Invalid => standard(&token.text),
        Some(_) => "<invalid>",
        None => "",
    }
}

impl<'a> Parser<'a> {
    pub(super) fn new(tokens: &'a [Token], check: Checker) -> Self {
        Self {
            tokens,
            at: 0,
            check,
            stuck_at: None,
            depth: 0,
            function: Name::default(),
            result: TypeKind::Void.into(),
            loops: 0,
            switches: Vec::new(),
        }
    }

    pub(super) fn token(&self, ahead: usize) -> Option<&'a Token> {
        self.tokens.get(self.at + ahead)
    }

    pub(super) fn peek(&self, ahead: usize) -> &'a str {
        text_at(self.tokens, self.at + ahead)
    }

    pub(super) fn peek_name(&self, ahead: usize) -> Option<&'a Name> {
        self.token(ahead).filter(|token| is_name(token)).map(|token| &token.text)
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.at >= self.tokens.len()
    }

    /// Moves past a token, and gives its index.
    pub(super) fn bump(&mut self) -> usize {
        self.at += 1;
        self.at - 1
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek(0) == text;
        self.at += usize::from(is_next);
        is_next
    }

    pub(super) fn expect(&mut self, text: &str) -> Checked<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Takes an identifier. `what` describes it to the user.
    pub(super) fn name(&mut self, what: &str) -> Checked<&'a Name> {
        let name = self.peek_name(0).ok_or_else(|| self.expected(what))?;
        self.bump();
        Ok(name)
    }

    /// Reports that the next token does not fit.
    pub(super) fn expected(&mut self, what: &str) -> Failed {
        self.stuck_at = Some(self.at);
        let before = self.at.checked_sub(1).map(|index| &self.tokens[index]);
        let before = before.filter(|token| self.is_in_declaration(token));
        let (token, message) = match (before, self.token(0)) {
            (_, Some(next)) if next.kind == TokenKind::Invalid => return self.check.fail_quietly(),
            (_, Some(next)) if next.kind == TokenKind::Stray => (next, describe_stray(&next.text)),
            // What is missing at the end of a line is shown there, and not on the next line.
            (Some(before), next) if next.is_none_or(|next| next.starts_line) => {
                (before, format!("expected {what} after `{}`", shortened(&before.text)))
            }
            (_, Some(next)) => {
                (next, format!("expected {what} before `{}`", shortened(&next.text)))
            }
            (_, None) => return Failed,
        };
        self.report(ProblemCode::Syntax, token.location(), message)
    }

    fn is_in_declaration(&self, token: &Token) -> bool {
        token.file == self.check.home.file && token.call.start >= self.check.home.span.start
    }

    pub(super) fn report(
        &mut self,
        code: ProblemCode,
        location: Location,
        message: String,
    ) -> Failed {
        self.check.problems.push(Problem { location, code, message });
        Failed
    }

    /// Reports a mistake at the token of an index.
    pub(super) fn syntax_error(&mut self, index: usize, message: impl Into<String>) -> Failed {
        self.report(ProblemCode::Syntax, self.tokens[index].location(), message.into())
    }

    /// Runs a rule that may call itself.
    pub(super) fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.depth >= MAX_NESTING {
            let token = &self.tokens[self.at.min(self.tokens.len() - 1)];
            let message = format!("this nests more than {MAX_NESTING} levels deep");
            if self.check.problems.last().is_some_and(|last| last.message == message) {
                return Err(Failed);
            }
            return Err(self.report(ProblemCode::Limit, token.location(), message));
        }
        self.depth += 1;
        let result = with_stack(|| rule(self));
        self.depth -= 1;
        result
    }

    pub(super) fn in_scope<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        self.check.blocks.push(BlockScope::default());
        let result = rule(self);
        self.check.blocks.pop();
        result
    }

    /// `( rule )`.
    pub(super) fn in_parentheses<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        self.expect("(")?;
        let result = rule(self)?;
        self.expect(")").map(|()| result)
    }

    /// Moves past `( ... )`, whatever it holds.
    pub(super) fn skip_parentheses(&mut self) -> Checked<()> {
        self.expect("(")?;
        let mut depth = 1;
        while depth > 0 {
            match self.peek(0) {
                "" | ";" | "{" | "}" => return Err(self.expected("`)`")),
                "(" => depth += 1,
                ")" => depth -= 1,
                _ => {}
            }
            self.bump();
        }
        Ok(())
    }

    /// Where the tokens from `first` to the last one taken are written.
    pub(super) fn source(&self, first: usize) -> Source {
        let first = first.min(self.tokens.len() - 1);
        self.source_of(&self.tokens[first..self.at.max(first + 1)])
    }

    /// The same, with the token at `operator` as the operator.
    pub(super) fn source_with(&self, first: usize, operator: usize) -> Source {
        let token = &self.tokens[operator];
        let source = self.source(first);
        Source { operator: self.relative(token, token.written).unwrap_or(source.span), ..source }
    }

    pub(super) fn source_of(&self, tokens: &[Token]) -> Source {
        let (first, last) = (&tokens[0], &tokens[tokens.len() - 1]);
        let is_from_body = |token: &Token| token.origin == Origin::MacroBody;
        let (span, origin) = if first.origin == Origin::Text || first.call != last.call {
            (first.call.cover(last.call), Origin::Text)
        } else if tokens.iter().any(|token| is_from_body(token) && token.written == token.call) {
            (first.call, Origin::MacroBody)
        } else if is_from_body(first) && first.written == last.written {
            (first.written, Origin::MacroBody)
        } else {
            (first.written.cover(last.written), Origin::MacroArgument)
        };
        match self.relative(first, span).filter(|_| last.file == first.file) {
            Some(span) => Source { span, operator: span, origin },
            // An `#include` inside a declaration has brought it from another file.
            None => Source { origin: Origin::MacroBody, ..Source::default() },
        }
    }

    fn relative(&self, token: &Token, span: Span) -> Option<Span> {
        let home = self.check.home;
        let start = span.start.checked_sub(home.span.start).filter(|_| token.file == home.file)?;
        Some(Span { start, end: span.end - home.span.start })
    }

    /// Where the tokens from `first` to the last one taken are in the file of the first.
    pub(super) fn location(&self, first: usize) -> Location {
        let (file, span) = (self.tokens[first].file, self.tokens[first].call);
        let last = self.tokens[first..self.at].iter().rfind(|token| token.file == file);
        Location { file, span: last.map_or(span, |last| span.cover(last.call)) }
    }
}

fn describe_stray(text: &str) -> String {
    match text.chars().find(|c| matches!(c, '"' | '\'')) {
        Some(quote) => format!("this `{quote}` is not closed on its line"),
        None if text.is_ascii() => format!("`{text}` has no meaning in C"),
        None => {
            let code = text.chars().next().map_or(0, u32::from);
            format!("the character `{text}` (U+{code:04X}) has no meaning in C")
        }
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(24) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
