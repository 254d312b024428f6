//! Expressions, from the weakest operator to the strongest. Each rule gives what is written, which
//! may be a place: the operator that takes it decides whether it is read.

use super::parser::Parser;
use crate::check::Checked;
use crate::ids::ExprId;
use crate::operator::{BinaryOp, precedence};
use crate::target::IntKind;
use crate::tree::{ExprKind, UnaryOp};
use crate::types::{Type, TypeKind};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Checked<ExprId> {
        let first = self.at;
        let mut left = self.assignment()?;
        while self.peek(0) == "," {
            let operator = self.bump();
            let right = self.assignment()?;
            left = self.check.comma(left, right, self.source_with(first, operator))?;
        }
        Ok(left)
    }

    pub(super) fn assignment(&mut self) -> Checked<ExprId> {
        let first = self.at;
        let place = self.conditional()?;
        // The comparisons that end in `=` have been taken.
        let Some(prefix) = self.peek(0).strip_suffix('=') else { return Ok(place) };
        let op = BinaryOp::from_text(prefix);
        if op.is_none() && !prefix.is_empty() {
            return Ok(place);
        }
        let operator = self.bump();
        let value = self.nested(Self::assignment)?;
        let at = self.source_with(first, operator);
        match op {
            Some(op) => self.check.update(op, place, value, false, at),
            None => self.check.assign(place, value, at),
        }
    }

    /// An integer constant expression. `what` names its role.
    pub(super) fn integer_constant(&mut self, what: &str) -> Checked<i128> {
        let id = self.conditional()?;
        self.check.integer_constant(id, what)
    }

    pub(super) fn conditional(&mut self) -> Checked<ExprId> {
        let first = self.at;
        let condition = self.binary(1)?;
        if self.peek(0) != "?" {
            return Ok(condition);
        }
        let operator = self.bump();
        let then = if self.peek(0) == ":" { None } else { Some(self.nested(Self::expression)?) };
        self.expect(":")?;
        let otherwise = self.nested(Self::conditional)?;
        self.check.conditional(condition, then, otherwise, self.source_with(first, operator))
    }

    /// Takes the operators that bind at least as tightly as `weakest`.
    fn binary(&mut self, weakest: u8) -> Checked<ExprId> {
        let first = self.at;
        let mut left = self.unary()?;
        while let Some(level) = precedence(self.peek(0)).filter(|&level| level >= weakest) {
            let (text, operator) = (self.peek(0), self.bump());
            let right = self.binary(level + 1)?;
            let at = self.source_with(first, operator);
            left = match BinaryOp::from_text(text) {
                Some(op) => self.check.binary(op, left, right, at)?,
                None => self.check.logical(text == "&&", left, right, at)?,
            };
        }
        Ok(left)
    }

    fn unary(&mut self) -> Checked<ExprId> {
        self.nested(|this| match this.peek(0) {
            "+" | "-" | "~" | "!" | "*" | "&" | "++" | "--" | "__real__" | "__imag__" => {
                this.prefix()
            }
            "sizeof" | "_Alignof" => this.measure(),
            "&&" if this.check.in_function() => this.label_address(),
            "(" if this.starts_type(1) => this.cast(),
            "__extension__" => {
                this.bump();
                this.unary()
            }
            _ => {
                let first = this.at;
                let operand = this.primary()?;
                this.postfix(first, operand)
            }
        })
    }

    fn prefix(&mut self) -> Checked<ExprId> {
        let (text, operator) = (self.peek(0), self.bump());
        let operand = self.unary()?;
        let at = self.source_with(operator, operator);
        match text {
            "*" => self.check.deref(operand, at),
            "&" => self.check.address_of(operand, at),
            "++" | "--" => self.step(operand, operator, operator),
            "__real__" => self.check.complex_part(UnaryOp::Real, operand, at),
            "__imag__" => self.check.complex_part(UnaryOp::Imaginary, operand, at),
            _ => self.check.unary(text, operand, at),
        }
    }

    /// `++` or `--`, before or after a place.
    fn step(&mut self, place: ExprId, first: usize, operator: usize) -> Checked<ExprId> {
        let op = if self.tokens[operator].is("++") { BinaryOp::Add } else { BinaryOp::Subtract };
        let token = self.source_of(&self.tokens[operator..=operator]);
        let one = self.check.integer(1, IntKind::Int, token)?;
        self.check.update(op, place, one, first < operator, self.source_with(first, operator))
    }

    fn label_address(&mut self) -> Checked<ExprId> {
        let first = self.bump();
        let label = self.label_name()?;
        let ty = Type::from(TypeKind::Void).pointer();
        self.check.add(ExprKind::LabelAddress(label), ty, self.source(first))
    }

    /// `(type) operand`, or a compound literal.
    fn cast(&mut self) -> Checked<ExprId> {
        let (first, lengths) = (self.at, self.check.new_lengths.len());
        let ty = self.in_parentheses(Self::type_name)?;
        let result = if self.peek(0) == "{" {
            self.compound_literal(first, &ty)?
        } else {
            let operand = self.unary()?;
            self.check.cast(operand, &ty, self.source_with(first, first))?
        };
        self.check.after_lengths(lengths, result)
    }

    fn compound_literal(&mut self, first: usize, ty: &Type) -> Checked<ExprId> {
        let (ty, initializer) = self.initializer(ty, self.source(first))?;
        let literal = self.check.compound_literal(ty, initializer, self.source(first))?;
        self.postfix(first, literal)
    }

    /// `sizeof` and `_Alignof`.
    fn measure(&mut self) -> Checked<ExprId> {
        let (is_size, first) = (self.peek(0) == "sizeof", self.bump());
        let lengths = self.check.new_lengths.len();
        let size_type = self.check.target.size_type();
        let operand = if self.peek(0) == "(" && self.starts_type(1) {
            let ty = self.in_parentheses(Self::type_name)?;
            let at = self.source(first);
            match self.peek(0) {
                "{" => self.compound_literal(first + 1, &ty)?,
                _ if is_size => {
                    let size = self.check.size_of(&ty, at)?;
                    return self.check.after_lengths(lengths, size);
                }
                _ => {
                    let alignment = if self.tokens[first].is("_Alignof") {
                        self.check.alignment(&ty, at)?
                    } else {
                        self.check.preferred_alignment(&ty, at)?
                    };
                    return self.check.integer(alignment.into(), size_type, at);
                }
            }
        } else {
            self.unary()?
        };
        let at = self.source(first);
        if is_size {
            return self.check.size_of_expr(operand, at);
        }
        let alignment = self.check.alignment_of_expr(operand, at)?;
        self.check.integer(alignment.into(), size_type, at)
    }

    fn postfix(&mut self, first: usize, mut operand: ExprId) -> Checked<ExprId> {
        loop {
            let operator = self.at;
            operand = match self.peek(0) {
                "[" => {
                    self.bump();
                    let index = self.expression()?;
                    self.expect("]")?;
                    self.check.index(operand, index, self.source_with(first, operator))?
                }
                "(" => {
                    let arguments = self.arguments()?;
                    self.check.call(operand, arguments, self.source_with(first, operator))?
                }
                text @ ("." | "->") => {
                    self.bump();
                    let name = self.name("the name of a member")?;
                    let at = self.source_with(first, operator);
                    if text == "." {
                        self.check.member(operand, name, at)?
                    } else {
                        self.check.arrow(operand, name, at)?
                    }
                }
                "++" | "--" => {
                    self.bump();
                    self.step(operand, first, operator)?
                }
                _ => return Ok(operand),
            };
        }
    }

    pub(super) fn arguments(&mut self) -> Checked<Vec<ExprId>> {
        self.expect("(")?;
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
            arguments.push(self.assignment()?);
        }
        Ok(arguments)
    }
}
