//! Attributes. Those that change a type or what a program does are kept, and the rest skipped.

use super::parser::Parser;
use crate::check::Checked;
use crate::position::Name;
use crate::scope::Traits;
use crate::tree::Source;
use crate::types::{Packing, Type, TypeKind};

/// The most that gcc allows.
const MAX_ALIGNMENT: i128 = 1 << 28;

#[derive(Clone, Default)]
pub(super) struct Attributes {
    pub(super) packing: Packing,
    pub(super) traits: Traits,
    pub(super) cleanup: Option<Name>,
    /// The machine mode that replaces the type's own, such as `QI`.
    mode: Option<Name>,
    /// It makes a type that has no model here, such as a vector.
    is_unsupported: bool,
}

impl Parser<'_> {
    /// Any number of `__attribute__((...))`.
    pub(super) fn attributes(&mut self, found: &mut Attributes) -> Checked<()> {
        self.skip_standard_attributes();
        while self.eat("__attribute__") {
            self.expect("(")?;
            self.expect("(")?;
            while !self.eat(")") {
                if !self.eat(",") {
                    self.attribute(found)?;
                }
            }
            self.expect(")")?;
        }
        Ok(())
    }

    /// C23's `[[fallthrough]]` and its like, which gcc takes in C17 too. One with a prefix, such as
    /// `[[gnu::packed]]`, may matter, so it is left to be a mistake.
    pub(super) fn skip_standard_attributes(&mut self) {
        while self.peek(0) == "[" && self.peek(1) == "[" {
            let ends =
                |ahead: &usize| matches!(self.peek(*ahead), "]" | ":" | ";" | "{" | "}" | "");
            match (2..).find(ends) {
                Some(end) if self.peek(end) == "]" && self.peek(end + 1) == "]" => {
                    self.at += end + 2
                }
                _ => return,
            }
        }
    }

    fn attribute(&mut self, found: &mut Attributes) -> Checked<()> {
        let Some(word) = self.token(0).filter(|token| token.is_identifier()) else {
            return Err(self.expected("the name of an attribute"));
        };
        self.bump();
        let operand = |this: &mut Self| this.name("a name").cloned();
        match word.text.trim_matches('_') {
            "aligned" if self.peek(0) == "(" => {
                let alignment = self.in_parentheses(Self::alignment)?;
                found.align(alignment);
            }
            "aligned" => found.align(self.check.target.scalar_alignment(16)),
            "packed" => found.packing.is_packed = true,
            "mode" => found.mode = Some(self.in_parentheses(operand)?),
            "vector_size" | "scalar_storage_order" => found.is_unsupported = true,
            "cleanup" => found.cleanup = Some(self.in_parentheses(operand)?),
            "alias" => found.traits.symbol = Some(self.in_parentheses(Self::string_text)?),
            "noreturn" => found.traits.never_returns = true,
            "returns_twice" => found.traits.returns_twice = true,
            "constructor" | "destructor" => found.traits.runs_outside_main = true,
            "weak" | "weakref" => found.traits.is_weak = true,
            _ => {}
        }
        if self.peek(0) == "(" { self.skip_parentheses() } else { Ok(()) }
    }

    /// The operand of `_Alignas` or `aligned`.
    pub(super) fn alignment(&mut self) -> Checked<u64> {
        let first = self.at;
        if self.starts_type(0) {
            let ty = self.type_name()?;
            return self.check.alignment(&ty, self.source(first));
        }
        let alignment = self.integer_constant("an alignment")?;
        if !(0..=MAX_ALIGNMENT).contains(&alignment) || alignment.count_ones() > 1 {
            return Err(self
                .check
                .error(self.source(first), "an alignment must be a power of two"));
        }
        Ok(alignment.max(1) as u64)
    }

    /// The type that the attributes of its declaration make of a type.
    pub(super) fn with_attributes(
        &mut self,
        ty: Type,
        attributes: &Attributes,
        at: Source,
    ) -> Type {
        if attributes.mode.is_none() && !attributes.is_unsupported {
            return ty;
        }
        let target = self.check.target;
        let size = match attributes.mode.as_deref().unwrap_or("").trim_matches('_') {
            "QI" | "byte" => 1,
            "HI" => 2,
            "SI" => 4,
            "DI" => 8,
            "TI" => 16,
            "word" | "pointer" => target.pointer_size(),
            _ => 0,
        };
        if let (Some(old), Some(new), false) =
            (ty.as_int(), target.int_of_size(size), attributes.is_unsupported)
        {
            let kind = if target.is_signed(old) { new } else { new.unsigned() };
            return Type::from(kind).qualified(ty.qualifiers);
        }
        self.check
            .error(at, "an attribute makes this a type that is not supported, such as a vector");
        TypeKind::Unknown.into()
    }
}

impl Attributes {
    pub(super) fn align(&mut self, alignment: u64) {
        self.packing.aligned = self.packing.aligned.max(Some(alignment));
        self.traits.alignment = self.packing.aligned;
    }

    pub(super) fn is_unsupported(&self) -> bool {
        self.is_unsupported || self.mode.is_some()
    }
}
