//! The conversions of C17 6.3. Each one that changes a type adds a node.

use super::checker::{Checked, Checker};
use crate::constant::Constant;
use crate::ids::ExprId;
use crate::target::{FloatKind, IntKind};
use crate::tree::{Conversion, ExprKind, InitialValue, Initializer, Source, Step};
use crate::types::{Type, TypeKind, are_compatible};

impl Checker {
    /// An operand as a value: a place is read, and an array or a function becomes a pointer.
    pub(crate) fn value(&mut self, id: ExprId) -> Checked<ExprId> {
        let (ty, at) = (self.ty(id), self.source(id));
        let (conversion, ty) = match &ty.kind {
            TypeKind::Array(element, _) => (Conversion::ArrayDecay, Type::clone(element).pointer()),
            TypeKind::Function(_) => (Conversion::FunctionDecay, ty.clone().pointer()),
            _ if self.tree.is_place(id) => (Conversion::Load, ty.unqualified()),
            _ => return Ok(id),
        };
        if ty.as_record().is_some() {
            self.require_complete(&ty, "this value", at)?;
        }
        self.add(ExprKind::Convert(conversion, id), ty, at)
    }

    /// A value that is compared with zero.
    pub(crate) fn condition(&mut self, id: ExprId) -> Checked<ExprId> {
        let id = self.value(id)?;
        if !self.ty(id).is_scalar() {
            let ty = self.spell(self.ty(id));
            let message = format!("a condition must be a number or a pointer, but this is `{ty}`");
            return Err(self.error(self.source(id), message));
        }
        Ok(id)
    }

    /// Converts a value, with no question whether that is allowed.
    pub(crate) fn convert(&mut self, id: ExprId, to: &Type, why: Conversion) -> Checked<ExprId> {
        if self.ty(id).kind == to.kind {
            return Ok(id);
        }
        self.add(ExprKind::Convert(why, id), to.unqualified(), self.source(id))
    }

    /// The width of the bit-field that an expression is, or has its value from.
    pub(super) fn bit_width(&self, mut id: ExprId) -> Option<u32> {
        loop {
            id = match self.tree[id].kind {
                ExprKind::Convert(Conversion::Load, inner) | ExprKind::Comma(_, inner) => inner,
                ExprKind::Assign { place, .. } | ExprKind::Update { place, .. } => place,
                _ => return Some(self.member_of(id)?.bits?.width.into()),
            };
        }
    }

    /// The type of an expression after the integer promotions.
    pub(super) fn promoted_type(&self, id: ExprId) -> Type {
        let Some(kind) = self.ty(id).as_int() else { return self.ty(id).unqualified() };
        let bits = self.bit_width(id);
        let (width, int_width) =
            (bits.unwrap_or(self.target.width(kind)), self.target.width(IntKind::Int));
        if width > int_width || (kind >= IntKind::Int && bits.is_none()) {
            kind.into()
        } else if width < int_width || self.target.is_signed(kind) {
            IntKind::Int.into()
        } else {
            IntKind::UInt.into()
        }
    }

    pub(crate) fn promote(&mut self, id: ExprId) -> Checked<ExprId> {
        let id = self.value(id)?;
        self.convert(id, &self.promoted_type(id), Conversion::Promotion)
    }

    /// The type that the usual arithmetic conversions give to two promoted numbers.
    pub(super) fn common_type(&self, a: &Type, b: &Type) -> Type {
        if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) {
            let (low, high) = (a.min(b), a.max(b));
            let holds_both =
                self.target.is_signed(low) || self.target.width(high) > self.target.width(low);
            return if holds_both { high } else { high.unsigned() }.into();
        }
        let real = |ty: &Type| match ty.kind {
            TypeKind::Float(kind) | TypeKind::Complex(kind) => kind,
            _ => FloatKind::Float16,
        };
        let is_complex = [a, b].iter().any(|ty| matches!(ty.kind, TypeKind::Complex(_)));
        let kind = real(a).max(real(b));
        if is_complex { TypeKind::Complex(kind) } else { TypeKind::Float(kind) }.into()
    }

    /// An argument that no prototype describes.
    pub(super) fn promote_argument(&mut self, id: ExprId) -> Checked<ExprId> {
        let id = self.promote(id)?;
        match self.ty(id).kind {
            TypeKind::Float(FloatKind::Float) => {
                self.convert(id, &TypeKind::Float(FloatKind::Double).into(), Conversion::Argument)
            }
            TypeKind::Void => {
                Err(self.error(self.source(id), "this argument is `void`, so it has no value"))
            }
            _ => Ok(id),
        }
    }

    /// Converts as an assignment does. Like gcc, it lets integers and all pointers mix.
    pub(crate) fn assignable(&mut self, id: ExprId, to: &Type, why: Conversion) -> Checked<ExprId> {
        let id = self.value(id)?;
        let from = self.ty(id);
        if are_convertible(from, to) {
            return self.convert(id, to, why);
        }
        if self.types().is_damaged(to) {
            return Err(self.fail_quietly());
        }
        // This is how glibc takes any kind of socket address, with a "transparent" union.
        if why == Conversion::Argument
            && from.is_pointer()
            && let Some(union) = self.as_union(id, to, self.source(id), Type::is_pointer)?
        {
            return Ok(union);
        }
        let (from, to) = (self.spell(self.ty(id)), self.spell(&to.unqualified()));
        Err(self.error(self.source(id), format!("`{to}` is needed here, but this is `{from}`")))
    }

    pub(crate) fn cast(&mut self, id: ExprId, to: &Type, at: Source) -> Checked<ExprId> {
        let id = self.value(id)?;
        let from = self.ty(id).clone();
        if to.is_void() || are_convertible(&from, to) || to.kind == TypeKind::Unknown {
            return self.add(ExprKind::Convert(Conversion::Cast, id), to.unqualified(), at);
        }
        if let Some(union) =
            self.as_union(id, to, at, |member| are_compatible(&member.unqualified(), &from))?
        {
            return Ok(union);
        }
        Err(self
            .error(at, format!("`{}` cannot be cast to `{}`", self.spell(&from), self.spell(to))))
    }

    /// A value as the first member of a union that suits it, if `to` is such a union.
    fn as_union(
        &mut self,
        id: ExprId,
        to: &Type,
        at: Source,
        suits: impl Fn(&Type) -> bool,
    ) -> Checked<Option<ExprId>> {
        let types = self.types();
        let union = to.as_record().filter(|&record| types.record(record).is_union);
        let members = union.and_then(|record| types.layout(record)).map_or(&[][..], |l| &l.members);
        let Some(index) = members.iter().position(|member| suits(&member.ty)) else {
            return Ok(None);
        };
        let (ty, bits) = (members[index].ty.clone(), members[index].bits);
        let value = self.convert(id, &ty, Conversion::Assignment)?;
        let path = [Step::UnionMember(index as u32)].into_iter().collect();
        let values = vec![InitialValue { path, offset: 0, bits, ty, value }];
        let literal = self.compound_literal(to.clone(), Initializer { values }, at)?;
        self.value(literal).map(Some)
    }

    /// Whether a value is `0` or `(void *)0`.
    pub(super) fn is_null(&self, mut id: ExprId) -> bool {
        if let ExprKind::Convert(Conversion::Cast, inner) = self.tree[id].kind
            && self.ty(id).pointee() == Some(&TypeKind::Void.into())
        {
            id = inner;
        }
        self.ty(id).is_integer() && self.constant(id) == Some(Constant::Int(0))
    }
}

fn are_convertible(from: &Type, to: &Type) -> bool {
    let is_word = |ty: &Type| ty.is_pointer() || ty.is_integer();
    (from.is_arithmetic() && to.is_arithmetic())
        || (is_word(from) && is_word(to))
        || (from.as_record().is_some() && from.kind == to.kind)
}
