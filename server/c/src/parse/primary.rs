//! The expressions that have no operator: literals, names, and what stands in parentheses.

use super::parser::Parser;
use crate::check::{Checked, Failed};
use crate::ids::ExprId;
use crate::lex::TokenKind;
use crate::literal::{self, Number};
use crate::position::Name;
use crate::target::IntKind;
use crate::tree::{ExprKind, Source, StmtKind};
use crate::types::{Length, Qualifiers, Type, TypeKind, are_compatible};

impl Parser<'_> {
    pub(super) fn primary(&mut self) -> Checked<ExprId> {
        match (self.token(0).map(|token| token.kind), self.peek(0)) {
            (Some(TokenKind::Number), _) => self.number(),
            (Some(TokenKind::Character), text) => {
                let first = self.bump();
                let value = literal::character(text, self.check.target);
                let (value, kind) = value.map_err(|message| self.syntax_error(first, message))?;
                self.check.integer(value, kind, self.source(first))
            }
            (Some(TokenKind::String), _) => {
                let first = self.at;
                let (units, kind) = self.string()?;
                self.string_literal(units, kind.into(), self.source(first))
            }
            (_, "(") if self.peek(1) == "{" => self.statement_expression(),
            (_, "(") => self.in_parentheses(Self::expression),
            (_, "_Generic") => self.generic_selection(),
            _ => match self.builtin() {
                Some(result) => result,
                None => self.identifier(),
            },
        }
    }

    fn number(&mut self) -> Checked<ExprId> {
        let (text, first) = (self.peek(0), self.bump());
        let (kind, ty) = match literal::number(text, self.check.target) {
            Ok(Number::Int(value, kind)) => {
                return self.check.integer(value.into(), kind, self.source(first));
            }
            Ok(Number::Float(value, kind)) => (ExprKind::Float(value), TypeKind::Float(kind)),
            Ok(Number::Imaginary(value, kind)) => (ExprKind::Float(value), TypeKind::Complex(kind)),
            Err(message) => return Err(self.syntax_error(first, message)),
        };
        self.check.add(kind, ty.into(), self.source(first))
    }

    /// Joins adjacent string literals. One wide piece makes them all wide.
    pub(super) fn string(&mut self) -> Checked<(Vec<u32>, IntKind)> {
        let (first, target) = (self.at, self.check.target);
        let count = self.tokens[first..].iter().take_while(|t| t.kind == TokenKind::String).count();
        if count == 0 {
            return Err(self.expected("a string"));
        }
        self.at += count;
        let pieces = &self.tokens[first..self.at];
        let kinds = pieces.iter().map(|piece| literal::element_kind(&piece.text, target));
        let kind = kinds.max().unwrap_or(IntKind::Char);
        let mut units = Vec::new();
        for (piece, index) in pieces.iter().zip(first..) {
            let more = literal::units(&piece.text, target.width(kind));
            units.append(&mut more.map_err(|message| self.syntax_error(index, message))?);
        }
        Ok((units, kind))
    }

    /// A string literal as text, for a message or a symbol.
    pub(super) fn string_text(&mut self) -> Checked<Name> {
        let bytes: Vec<u8> = self.string()?.0.into_iter().map(|unit| unit as u8).collect();
        Ok(String::from_utf8_lossy(&bytes).into())
    }

    fn string_literal(
        &mut self,
        mut units: Vec<u32>,
        element: Type,
        at: Source,
    ) -> Checked<ExprId> {
        units.push(0);
        let ty = element.array(Length::Fixed(units.len() as u64));
        self.check.add(ExprKind::String(units.into()), ty, at)
    }

    fn identifier(&mut self) -> Checked<ExprId> {
        let first = self.at;
        let name = self.name("an expression")?;
        let at = self.source(first);
        if matches!(name.as_str(), "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") {
            let constant = Qualifiers { is_const: true, ..Qualifiers::default() };
            let units = self.function.bytes().map(u32::from).collect();
            return self.string_literal(units, Type::from(IntKind::Char).qualified(constant), at);
        }
        if self.peek(0) == "(" && self.check.lookup(name).is_none() {
            let arguments = self.arguments()?;
            let callee = self.check.undeclared_function(name, &arguments, at)?;
            return self.check.call(callee, arguments, self.source_with(first, first + 1));
        }
        self.check.name(name, at)
    }

    /// `({ ... })`, whose value is that of its last statement.
    fn statement_expression(&mut self) -> Checked<ExprId> {
        let first = self.at;
        if !self.check.in_function() {
            return Err(
                self.syntax_error(first, "a block can only be an expression inside a function")
            );
        }
        let mut statements = self.in_parentheses(Self::block)?;
        let (mut value, mut ty) = (None, TypeKind::Void.into());
        match statements.last().map(|&last| &self.check.tree[last].kind) {
            Some(&StmtKind::Expr(last)) => {
                statements.pop();
                (value, ty) = (Some(last), self.check.ty(last).clone());
            }
            // Its type is not known.
            Some(StmtKind::Broken(_)) => return Err(Failed),
            _ => {}
        }
        self.check.add(ExprKind::Block { statements, value }, ty, self.source(first))
    }

    /// `_Generic`, which leaves only the expression that it selects.
    fn generic_selection(&mut self) -> Checked<ExprId> {
        let first = self.bump();
        self.expect("(")?;
        let control = self.assignment()?;
        let control = self.check.value(control)?;
        let ty = self.check.ty(control).clone();
        let (mut chosen, mut default) = (None, None);
        while self.eat(",") {
            let candidate = if self.eat("default") { None } else { Some(self.known_type_name()?) };
            self.expect(":")?;
            let value = self.assignment()?;
            match candidate {
                Some(candidate) if are_compatible(&candidate, &ty) => chosen = Some(value),
                Some(_) => {}
                None => default = Some(value),
            }
        }
        self.expect(")")?;
        chosen.or(default).ok_or_else(|| {
            let message =
                format!("`_Generic` has no choice for `{}`", self.check.types().spell(&ty));
            self.check.error(self.source_with(first, first), message)
        })
    }
}
