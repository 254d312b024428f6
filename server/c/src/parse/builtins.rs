//! The builtins that no declaration can describe, as they take a type or give a constant.

use super::parser::Parser;
use crate::check::Checked;
use crate::constant::Constant;
use crate::ids::ExprId;
use crate::target::IntKind;
use crate::tree::{Conversion, ExprKind};
use crate::types::are_compatible;

impl Parser<'_> {
    /// Reads such a builtin, if one comes next.
    pub(super) fn builtin(&mut self) -> Option<Checked<ExprId>> {
        let operands = match self.peek(0).strip_prefix("__builtin_")? {
            "choose_expr" => Self::choose_expr,
            "constant_p" => Self::constant_p,
            "offsetof" => Self::offsetof,
            "types_compatible_p" => Self::types_compatible_p,
            "va_arg" => Self::va_arg,
            _ => return None,
        };
        let first = self.bump();
        Some(self.expect("(").and_then(|()| operands(self, first)))
    }

    fn choose_expr(&mut self, _: usize) -> Checked<ExprId> {
        let test = self.integer_constant("the first operand of `__builtin_choose_expr`")?;
        self.expect(",")?;
        let then = self.assignment()?;
        self.expect(",")?;
        let otherwise = self.assignment()?;
        self.expect(")")?;
        Ok(if test != 0 { then } else { otherwise })
    }

    /// It answers as a compiler that does not optimise.
    fn constant_p(&mut self, first: usize) -> Checked<ExprId> {
        let operand = self.assignment()?;
        self.expect(")")?;
        let is_string = matches!(self.check.tree[operand].kind, ExprKind::String(_));
        let is_constant = is_string || self.check.constant(operand).is_some();
        self.check.integer(is_constant.into(), IntKind::Int, self.source(first))
    }

    fn types_compatible_p(&mut self, first: usize) -> Checked<ExprId> {
        let one = self.known_type_name()?.unqualified();
        self.expect(",")?;
        let other = self.known_type_name()?.unqualified();
        self.expect(")")?;
        self.check.integer(are_compatible(&one, &other).into(), IntKind::Int, self.source(first))
    }

    /// It is read as `(size_t)&((type *)0)->member`, and then folded.
    fn offsetof(&mut self, first: usize) -> Checked<ExprId> {
        let pointer = self.type_name()?.pointer();
        self.expect(",")?;
        let name = self.name("the name of a member")?;
        let at = self.source(first);
        let zero = self.check.integer(0, IntKind::Int, at)?;
        let null = self.check.cast(zero, &pointer, at)?;
        let mut place = self.check.arrow(null, name, at)?;
        while !self.eat(")") {
            if self.eat("[") {
                let index = self.expression()?;
                self.expect("]")?;
                place = self.check.index(place, index, at)?;
            } else {
                self.expect(".")?;
                let name = self.name("the name of a member")?;
                place = self.check.member(place, name, at)?;
            }
        }
        let (at, size_type) = (self.source(first), self.check.target.size_type());
        let address = self.check.address_of(place, at)?;
        match self.check.constant(address) {
            Some(Constant::Int(offset)) => self.check.integer(offset, size_type, at),
            _ => self.check.convert(address, &size_type.into(), Conversion::Cast),
        }
    }

    fn va_arg(&mut self, first: usize) -> Checked<ExprId> {
        let mut list = self.assignment()?;
        if self.check.ty(list).as_array().is_some() {
            list = self.check.value(list)?;
        }
        self.expect(",")?;
        let lengths = self.check.new_lengths.len();
        let ty = self.type_name()?.unqualified();
        self.expect(")")?;
        let at = self.source(first);
        self.check.require_complete(&ty, "this argument", at)?;
        let argument = self.check.add(ExprKind::VaArg(list), ty, at)?;
        self.check.after_lengths(lengths, argument)
    }
}
