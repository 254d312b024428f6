//! Arithmetic, comparisons, conditionals and assignments.

use super::checker::{Checked, Checker, Failed};
use crate::ids::ExprId;
use crate::operator::BinaryOp;
use crate::target::IntKind;
use crate::tree::{Conversion, ExprKind, Source, UnaryOp};
use crate::types::{Type, TypeKind, are_compatible, composite};

impl Checker {
    /// `+`, `-`, `~` and `!`.
    pub(crate) fn unary(&mut self, operator: &str, operand: ExprId, at: Source) -> Checked<ExprId> {
        if operator == "!" {
            let operand = self.condition(operand)?;
            return self.add(ExprKind::Unary(UnaryOp::Not, operand), IntKind::Int.into(), at);
        }
        let operand = self.promote(operand)?;
        let ty = self.ty(operand).clone();
        let op = match (operator, &ty.kind) {
            ("+", _) if ty.is_arithmetic() => {
                return self.add(ExprKind::Convert(Conversion::Promotion, operand), ty, at);
            }
            ("-", _) if ty.is_arithmetic() => UnaryOp::Negate,
            ("~", TypeKind::Int(_) | TypeKind::Complex(_)) => UnaryOp::Complement,
            _ => {
                return Err(
                    self.error(at, format!("`{operator}` cannot take `{}`", self.spell(&ty)))
                );
            }
        };
        self.add(ExprKind::Unary(op, operand), ty, at)
    }

    /// `__real__` and `__imag__`.
    pub(crate) fn complex_part(
        &mut self,
        op: UnaryOp,
        operand: ExprId,
        at: Source,
    ) -> Checked<ExprId> {
        let TypeKind::Complex(kind) = self.ty(operand).kind else {
            return Err(self.error(at, "this operator needs a complex number"));
        };
        let ty = Type::from(TypeKind::Float(kind)).qualified(self.ty(operand).qualifiers);
        self.add(ExprKind::Unary(op, operand), ty, at)
    }

    pub(crate) fn binary(
        &mut self,
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
        at: Source,
    ) -> Checked<ExprId> {
        let (left, right) = (self.promote(left)?, self.promote(right)?);
        let (a, b) = (self.ty(left).clone(), self.ty(right).clone());
        if a.is_pointer() || b.is_pointer() {
            return self.on_pointers(op, left, right, at);
        }
        let ty = self.operation_type(op, &a, &b, at)?;
        let left = self.convert(left, &ty, Conversion::Usual)?;
        let right =
            if op.is_shift() { right } else { self.convert(right, &ty, Conversion::Usual)? };
        let result = if op.is_comparison() { IntKind::Int.into() } else { ty };
        self.add(ExprKind::Binary(op, left, right), result, at)
    }

    /// The type in which an operator works on two promoted numbers.
    fn operation_type(&mut self, op: BinaryOp, a: &Type, b: &Type, at: Source) -> Checked<Type> {
        use BinaryOp::{Add, Divide, Equal, Multiply, NotEqual, Subtract};
        let takes = |ty: &Type| match ty.kind {
            TypeKind::Int(_) => true,
            TypeKind::Float(_) if op.is_comparison() => true,
            TypeKind::Float(_) | TypeKind::Complex(_) => {
                matches!(op, Add | Subtract | Multiply | Divide | Equal | NotEqual)
            }
            _ => false,
        };
        if !takes(a) || !takes(b) {
            return Err(self.wrong_operands(op.text(), a, b, at));
        }
        Ok(if op.is_shift() { a.clone() } else { self.common_type(a, b) })
    }

    fn wrong_operands(&mut self, operator: &str, a: &Type, b: &Type, at: Source) -> Failed {
        self.error(
            at,
            format!("`{operator}` cannot take `{}` and `{}`", self.spell(a), self.spell(b)),
        )
    }

    fn on_pointers(
        &mut self,
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
        at: Source,
    ) -> Checked<ExprId> {
        let (a, b) = (self.ty(left).clone(), self.ty(right).clone());
        let is_word = |ty: &Type| ty.is_pointer() || ty.is_integer();
        let pointer = if a.is_pointer() { &a } else { &b };
        let (kind, ty) = match op {
            BinaryOp::Add | BinaryOp::Subtract if b.is_integer() => {
                (ExprKind::PointerOffset { op, pointer: left, offset: right }, a.clone())
            }
            BinaryOp::Add if a.is_integer() => {
                (ExprKind::PointerOffset { op, pointer: right, offset: left }, b.clone())
            }
            BinaryOp::Subtract if point_to_alike(&a, &b) => {
                (ExprKind::PointerDifference(left, right), self.target.ptrdiff_type().into())
            }
            _ if op.is_comparison() && is_word(&a) && is_word(&b) => {
                let ty = if self.is_null(left) && b.is_pointer() { &b } else { pointer };
                let left = self.convert(left, ty, Conversion::Usual)?;
                let right = self.convert(right, ty, Conversion::Usual)?;
                return self.add(ExprKind::Binary(op, left, right), IntKind::Int.into(), at);
            }
            _ => return Err(self.wrong_operands(op.text(), &a, &b, at)),
        };
        self.require_stride(pointer, at)?;
        self.add(kind, ty, at)
    }

    /// Arithmetic on a pointer needs the size of what it points to.
    fn require_stride(&mut self, pointer: &Type, at: Source) -> Checked<()> {
        match pointer.pointee() {
            Some(target) if self.types().size_of(target).is_none() => {
                self.require_complete(target, "what this points to", at)
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn logical(
        &mut self,
        is_and: bool,
        left: ExprId,
        right: ExprId,
        at: Source,
    ) -> Checked<ExprId> {
        let (left, right) = (self.condition(left)?, self.condition(right)?);
        let kind = if is_and { ExprKind::And(left, right) } else { ExprKind::Or(left, right) };
        self.add(kind, IntKind::Int.into(), at)
    }

    pub(crate) fn comma(&mut self, left: ExprId, right: ExprId, at: Source) -> Checked<ExprId> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        self.add(ExprKind::Comma(left, right), self.ty(right).clone(), at)
    }

    pub(crate) fn conditional(
        &mut self,
        condition: ExprId,
        then: Option<ExprId>,
        otherwise: ExprId,
        at: Source,
    ) -> Checked<ExprId> {
        let condition = self.condition(condition)?;
        let then = then.map(|then| self.promote(then)).transpose()?;
        let otherwise = self.promote(otherwise)?;
        let ty = self.branch_type(then.unwrap_or(condition), otherwise, at)?;
        let then = then.map(|then| self.convert(then, &ty, Conversion::Usual)).transpose()?;
        let otherwise = self.convert(otherwise, &ty, Conversion::Usual)?;
        self.add(ExprKind::Conditional { condition, then, otherwise }, ty, at)
    }

    /// The type that the two branches of `?:` share (C17 6.5.15).
    fn branch_type(&mut self, first: ExprId, second: ExprId, at: Source) -> Checked<Type> {
        let (a, b) = (self.promoted_type(first), self.promoted_type(second));
        Ok(match (a.pointee(), b.pointee()) {
            _ if a.is_arithmetic() && b.is_arithmetic() => self.common_type(&a, &b),
            _ if a.is_void() || b.is_void() => TypeKind::Void.into(),
            _ if a.kind == b.kind => a,
            (Some(_), _) if b.is_integer() || self.is_null(second) => a,
            (_, Some(_)) if a.is_integer() || self.is_null(first) => b,
            (Some(x), Some(y)) if point_to_alike(&a, &b) || x.is_void() || y.is_void() => {
                let target = if x.is_void() || y.is_void() {
                    TypeKind::Void.into()
                } else {
                    composite(&x.unqualified(), &y.unqualified())
                };
                target.qualified(x.qualifiers.union(y.qualifiers)).pointer()
            }
            (Some(_), Some(_)) => Type::from(TypeKind::Void).pointer(),
            _ => return Err(self.wrong_operands("?:", &a, &b, at)),
        })
    }

    pub(crate) fn assign(&mut self, place: ExprId, value: ExprId, at: Source) -> Checked<ExprId> {
        let ty = self.writable(place, at)?;
        let value = self.assignable(value, &ty, Conversion::Assignment)?;
        self.add(ExprKind::Assign { place, value }, ty, at)
    }

    /// `place op= value`, which also serves `++` and `--`.
    pub(crate) fn update(
        &mut self,
        op: BinaryOp,
        place: ExprId,
        value: ExprId,
        gives_old_value: bool,
        at: Source,
    ) -> Checked<ExprId> {
        let ty = self.writable(place, at)?;
        let mut value = self.promote(value)?;
        let (mut operation, right) = (self.promoted_type(place), self.ty(value).clone());
        if ty.is_pointer() && right.is_integer() && matches!(op, BinaryOp::Add | BinaryOp::Subtract)
        {
            self.require_stride(&ty, at)?;
        } else {
            operation = self.operation_type(op, &operation, &right, at)?;
            if !op.is_shift() {
                value = self.convert(value, &operation, Conversion::Usual)?;
            }
        }
        self.add(ExprKind::Update { op, place, value, operation, gives_old_value }, ty, at)
    }

    /// The type of what can be stored in a place.
    fn writable(&mut self, place: ExprId, at: Source) -> Checked<Type> {
        let ty = self.ty(place);
        let complaint = if !self.tree.is_place(place) {
            "only a variable or another place in memory can be assigned"
        } else if ty.as_array().is_some() {
            "an array cannot be assigned; copy its elements"
        } else if ty.qualifiers.is_const {
            "this is `const`, so it cannot be assigned"
        } else {
            return Ok(ty.unqualified());
        };
        Err(self.error(at, complaint))
    }
}

/// Whether both are pointers to one type, but for qualifiers.
fn point_to_alike(a: &Type, b: &Type) -> bool {
    let targets = a.pointee().zip(b.pointee());
    targets.is_some_and(|(x, y)| are_compatible(&x.unqualified(), &y.unqualified()))
}
