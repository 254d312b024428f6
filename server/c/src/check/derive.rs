//! Builds the types of arrays, functions and parameters, and measures types.

use super::checker::{Checked, Checker};
use crate::constant::Constant;
use crate::ids::{ExprId, StmtId};
use crate::limits::MAX_TYPE_PARTS;
use crate::operator::BinaryOp;
use crate::problem::ProblemCode;
use crate::target::DataModel;
use crate::tree::{
    Conversion, ExprKind, InitialValue, Initializer, PartPath, Source, StmtKind, Storage,
};
use crate::types::{Length, Qualifiers, Signature, Type, TypeKind};

impl Checker {
    /// The length that an expression in brackets gives.
    pub(crate) fn length(&mut self, size: ExprId) -> Checked<Length> {
        let (size, at) = (self.value(size)?, self.source(size));
        if !self.ty(size).is_integer() {
            return Err(self.error(at, "the length of an array must be an integer"));
        }
        match self.constant(size) {
            Some(Constant::Int(length @ ..0)) => {
                Err(self.error(at, format!("an array cannot have the length {length}")))
            }
            Some(Constant::Int(length)) => Ok(Length::Fixed(length.try_into().unwrap_or(u64::MAX))),
            _ if self.prototypes > 0 => Ok(Length::Unspecified),
            _ if self.in_function() => {
                // The local keeps the type of the expression, so a negative length can be seen.
                let ty = self.ty(size).clone();
                let local = self.add_local(None, ty.clone(), Storage::Automatic, at);
                let value =
                    InitialValue { path: PartPath::new(), offset: 0, bits: None, ty, value: size };
                self.local_mut(local).initializer = Some(Initializer { values: vec![value] });
                self.new_lengths.push(local);
                Ok(Length::Variable(local))
            }
            _ => {
                Err(self.error(at, "outside a function, the length of an array must be a constant"))
            }
        }
    }

    /// The statements that declare the variable lengths that are new, but for the first `kept`.
    pub(crate) fn declare_lengths(&mut self, kept: usize) -> Vec<StmtId> {
        let lengths = self.new_lengths.split_off(kept.min(self.new_lengths.len()));
        let declare =
            |local| self.add_stmt(StmtKind::Declare(local), self.tree.locals[local.index()].source);
        lengths.into_iter().map(declare).collect()
    }

    /// An expression whose type name may have had variable lengths, which are evaluated first.
    pub(crate) fn after_lengths(&mut self, kept: usize, id: ExprId) -> Checked<ExprId> {
        let statements = self.declare_lengths(kept);
        if statements.is_empty() {
            return Ok(id);
        }
        let value = self.value(id)?;
        let kind = ExprKind::Block { statements, value: Some(value) };
        self.add(kind, self.ty(value).clone(), self.source(value))
    }

    pub(crate) fn array_type(
        &mut self,
        element: Type,
        length: Length,
        at: Source,
    ) -> Checked<Type> {
        if !self.types().is_damaged(&element) {
            self.require_complete(&element, "an element of this array", at)?;
        }
        let array = element.array(length);
        self.require_addressable(self.types().size_of(&array).unwrap_or(0), at)?;
        Ok(array)
    }

    pub(super) fn require_addressable(&mut self, size: u64, at: Source) -> Checked<()> {
        let most = self.target.max(self.target.ptrdiff_type());
        if u128::from(size) > most {
            return Err(self.error(at, format!("an object cannot have more than {most} bytes")));
        }
        Ok(())
    }

    pub(crate) fn function_type(&mut self, mut signature: Signature, at: Source) -> Checked<Type> {
        if matches!(signature.result.kind, TypeKind::Array(..) | TypeKind::Function(_)) {
            return Err(self.error(at, "a function cannot return an array or a function"));
        }
        signature.result = signature.result.unqualified();
        Ok(signature.into())
    }

    pub(crate) fn require_small(&mut self, ty: &Type, at: Source) -> Checked<()> {
        if ty.parts() > MAX_TYPE_PARTS {
            let message = format!("this type has more than {MAX_TYPE_PARTS} parts");
            return Err(self.report(ProblemCode::Limit, at.span, message));
        }
        Ok(())
    }

    /// What a parameter of this type really is. `in_brackets` is the `const` of `a[const]`.
    pub(crate) fn adjust_parameter(ty: Type, in_brackets: Qualifiers) -> Type {
        match &ty.kind {
            TypeKind::Array(element, _) => Type::clone(element).pointer().qualified(in_brackets),
            TypeKind::Function(_) => ty.pointer(),
            _ => ty,
        }
    }

    /// `sizeof` of a type. For a variable length it is a product.
    pub(crate) fn size_of(&mut self, ty: &Type, at: Source) -> Checked<ExprId> {
        let size_type = self.target.size_type();
        let (mut element, mut lengths) = (ty, Vec::new());
        while let Some((inner, length)) = element.as_array().filter(|_| element.has_variable_size())
        {
            lengths.push(length);
            element = inner;
        }
        let Some(size) = self.types().size_of(element) else {
            self.require_complete(element, "the operand of `sizeof`", at)?;
            return Err(self.fail_quietly());
        };
        let mut product = self.integer(size.into(), size_type, at)?;
        for length in lengths {
            let factor = match length {
                Length::Fixed(length) => self.integer(length.into(), size_type, at)?,
                Length::Variable(id) => {
                    let place = self.add(ExprKind::Local(id), self.tree[id].ty.clone(), at)?;
                    self.value(place)?
                }
                // A prototype's lengths are never evaluated, so any text that is no constant will do.
                _ if self.prototypes > 0 => {
                    self.add(ExprKind::Broken(Box::default()), size_type.into(), at)?
                }
                _ => return Err(self.error(at, "the length of this array is not known here")),
            };
            let factor = self.convert(factor, &size_type.into(), Conversion::Usual)?;
            product = self.add(
                ExprKind::Binary(BinaryOp::Multiply, product, factor),
                size_type.into(),
                at,
            )?;
        }
        Ok(product)
    }

    /// `sizeof` of an expression. One with a variable size is evaluated, if it has an effect.
    pub(crate) fn size_of_expr(&mut self, operand: ExprId, at: Source) -> Checked<ExprId> {
        if self.bit_width(operand).is_some() && self.tree.is_place(operand) {
            return Err(self.error(at, "a bit-field has no size in bytes"));
        }
        let ty = self.ty(operand).clone();
        let size = self.size_of(&ty, at)?;
        if ty.has_variable_size() && self.has_effect(operand) {
            return self.comma(operand, size, at);
        }
        Ok(size)
    }

    fn has_effect(&self, id: ExprId) -> bool {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            match &self.tree[id].kind {
                ExprKind::Assign { .. } | ExprKind::Update { .. } | ExprKind::Call { .. } => {
                    return true;
                }
                ExprKind::Block { .. } | ExprKind::VaArg(_) => return true,
                kind => pending.extend(kind.operands()),
            }
        }
        false
    }

    pub(crate) fn alignment(&mut self, ty: &Type, at: Source) -> Checked<u64> {
        match self.types().align_of(ty) {
            Some(alignment) => Ok(alignment),
            None => self.require_complete(ty, "this operand", at).map(|()| 1),
        }
    }

    /// `__alignof__` of a type. On i386 it is 8 for a `double`, which gets only 4 in a struct.
    pub(crate) fn preferred_alignment(&mut self, mut ty: &Type, at: Source) -> Checked<u64> {
        while let Some((element, _)) = ty.as_array().filter(|_| ty.alignment.is_none()) {
            ty = element;
        }
        let size = match ty.kind {
            TypeKind::Int(kind) => self.target.int_size(kind),
            TypeKind::Float(kind) | TypeKind::Complex(kind) => self.target.float_size(kind),
            _ => 0,
        };
        if size == 8 && ty.alignment.is_none() && self.target.model == DataModel::Ilp32 {
            return Ok(8);
        }
        self.alignment(ty, at)
    }

    /// `__alignof__` of an expression. A variable or a member may differ from its type in this.
    pub(crate) fn alignment_of_expr(&mut self, operand: ExprId, at: Source) -> Checked<u64> {
        let own = match &self.tree[operand].kind {
            ExprKind::Local(id) => self.tree[*id].alignment,
            ExprKind::Global(name) => self.global(name).and_then(|global| global.traits.alignment),
            _ => self.member_of(operand).map(|member| member.alignment),
        };
        own.map_or_else(|| self.preferred_alignment(&self.ty(operand).clone(), at), Ok)
    }
}
