//! How much text a mistake costs, and what that text mentions.

use super::extent::starts_function;
use super::keywords::{Role, role};
use super::parser::{Parser, is_name, text_at};
use crate::check::{Checked, Failed};
use crate::ids::ExprId;
use crate::lex::TokenKind;
use crate::scope::Entity;
use crate::target::IntKind;
use crate::tree::{Broken, ExprKind};

impl Parser<'_> {
    /// Moves to the end of the statement that starts at `first`, and has failed at the current
    /// token. A block that follows a broken head is part of it, as it may run any number of times.
    pub(super) fn skip_statement(&mut self, first: usize) {
        let failed_at = std::mem::replace(&mut self.at, first);
        let (is_label, is_do) = (self.starts_label(), self.peek(0) == "do");
        let (mut braces, mut parentheses) = (0_usize, 0_usize);
        // The statement under `if (x` may not run, so it must not be left on its own.
        let mut has_head = false;
        // How many `;` the head of a `for` may still have.
        let mut clauses = 0_usize;
        while !self.is_at_end() {
            let text = self.peek(0);
            let may_stop = self.at > first && self.at >= failed_at && !has_head;
            if braces == 0 && (text == "}" || (may_stop && self.starts_afresh())) {
                return;
            }
            self.bump();
            let is_end = match text {
                ";" => clauses == 0,
                "}" => !(self.continues_after_brace() || (is_do && self.peek(0) == "while")),
                ":" => is_label,
                _ => false,
            };
            match text {
                "{" => (braces, clauses) = (braces + 1, 0),
                "}" => braces -= 1,
                "(" => parentheses += 1,
                ")" if parentheses <= 1 => (parentheses, clauses) = (0, 0),
                ")" => parentheses -= 1,
                ";" => clauses = clauses.saturating_sub(1),
                "for" if braces == 0 => (parentheses, clauses, has_head) = (0, 2, true),
                "if" | "else" | "while" | "switch" => has_head |= braces == 0 && !is_do,
                _ => {}
            }
            if is_end && braces == 0 && self.at >= failed_at && self.peek(0) != "else" {
                return;
            }
        }
    }

    /// Whether the next token starts a line, and seems to start a statement of its own.
    fn starts_afresh(&self) -> bool {
        let Some(token) = self.token(0).filter(|token| token.starts_line) else { return false };
        matches!(role(&token.text), Some(Role::Statement | Role::Storage))
            || (self.stuck_at == Some(self.at) && token.is_identifier())
            || self.tokens[self.at - 1].kind == TokenKind::Stray
    }

    /// Whether the `}` that was just passed closed a list or a struct, and not a block.
    fn continues_after_brace(&self) -> bool {
        let is_on_same_line = self.token(0).is_some_and(|next| !next.starts_line);
        matches!(self.peek(0), ";" | "," | ")") || (is_on_same_line && role(self.peek(0)).is_none())
    }

    /// Makes broken text of the condition at `open`, if it is clear where that ends.
    pub(super) fn broken_condition(&mut self, open: usize) -> Checked<ExprId> {
        let mut depth = 0;
        let end = (open..=self.tokens.len()).find_map(|index| match text_at(self.tokens, index) {
            "{" if index >= self.at => Some(Ok(index)),
            "" | ";" | "{" | "}" => Some(Err(Failed)),
            ")" if depth == 1 => Some(Ok(index + 1)),
            text => {
                depth += i32::from(text == "(") - i32::from(text == ")");
                None
            }
        });
        self.at = end.unwrap_or(Err(Failed))?;
        let broken = ExprKind::Broken(Box::new(self.mentions(open)));
        self.check.add(broken, IntKind::Int.into(), self.source(open))
    }

    /// Moves to the end of a declaration outside all functions, or to the next function.
    pub(super) fn skip_declaration(&mut self, first: usize) {
        let failed_at = self.at;
        let (mut braces, mut is_body) = (0_usize, false);
        self.at = first;
        while !self.is_at_end() {
            let is_stuck_on_new_line = self.stuck_at == Some(self.at)
                && self.tokens[self.at].in_first_column
                && self.peek(0) != "{";
            if self.at > first
                && (starts_function(self.tokens, self.at) || (is_stuck_on_new_line && braces == 0))
            {
                return;
            }
            let (text, index) = (self.peek(0), self.bump());
            match text {
                "{" if braces == 0 => {
                    (braces, is_body) =
                        (1, index == first || text_at(self.tokens, index - 1) == ")")
                }
                "{" => braces += 1,
                "}" => braces = braces.saturating_sub(1),
                _ => {}
            }
            let is_end = text == ";" || (text == "}" && (is_body || !self.continues_after_brace()));
            if is_end && braces == 0 && self.at >= failed_at {
                return;
            }
        }
    }

    /// What the tokens from `first` to the last one taken mention. A name among them that means
    /// nothing may have been declared there, so its later uses get no message.
    pub(super) fn mentions(&mut self, first: usize) -> Broken {
        let mut broken = Broken::default();

        for index in first..self.at {
            let token = &self.tokens[index];
            broken.has_lost_text |= token.kind == TokenKind::Invalid
                || (token.kind == TokenKind::Stray && token.text.contains(['"', '\'']));
            match text_at(self.tokens, index) {
                "return" => broken.may_return = true,
                "break" => broken.may_break = true,
                "continue" => broken.may_continue = true,
                "case" | "default" => broken.has_case = true,
                _ if is_name(token) => self.mention(index, first, &mut broken),
                _ => {}
            }
        }
        // The macro of a missing header may hide a jump too.
        if broken.has_lost_text || self.check.after_missing_header {
            (broken.may_return, broken.may_break, broken.may_continue) = (true, true, true);
        }

        broken.may_break &= self.loops > 0 || !self.switches.is_empty();
        broken.may_continue &= self.loops > 0;
        broken.may_return &= self.check.in_function();
        broken.has_case &= !self.switches.is_empty();
        sort_and_dedup(&mut broken.locals);
        sort_and_dedup(&mut broken.globals);
        sort_and_dedup(&mut broken.functions);
        sort_and_dedup(&mut broken.gotos);
        broken
    }

    fn mention(&mut self, index: usize, first: usize, broken: &mut Broken) {
        let name = &self.tokens[index].text;
        let before = if index > first { text_at(self.tokens, index - 1) } else { ";" };
        let after = text_at(self.tokens, index + 1);
        if self.check.in_function() && before == "goto" {
            return broken.gotos.push(self.check.label(name));
        }
        if self.check.in_function()
            && after == ":"
            && matches!(before, ";" | "{" | "}" | ":" | "else")
        {
            let (label, at) = (self.check.label(name), self.source_of(&self.tokens[index..=index]));
            self.check.tree.labels[label.index()].definition.get_or_insert(at);
            return broken.labels.push(label);
        }
        // After a `.` at the end of a line, the next word may be a variable of the next statement.
        if matches!(before, "struct" | "union" | "enum")
            || (matches!(before, "." | "->") && !self.tokens[index].starts_line)
        {
            return;
        }
        match self.check.lookup(name) {
            Some(Entity::Local(id)) => broken.locals.push(*id),
            Some(Entity::Global(global)) if global.ty.as_function().is_some() => {
                broken.functions.push(name.clone())
            }
            Some(Entity::Global(_)) => broken.globals.push(name.clone()),
            Some(_) => {}
            None if after == "(" => broken.functions.push(name.clone()),
            None => self.check.bind(name.clone(), Entity::Unknown),
        }
    }
}

fn sort_and_dedup<T: Ord>(items: &mut Vec<T>) {
    items.sort();
    items.dedup();
}
