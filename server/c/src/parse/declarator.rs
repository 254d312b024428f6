//! Declarators, such as `(*table[4])(int)`.
//!
//! A declarator is read into a list of derivations from its name outward: `table` is an array, of
//! pointers, to functions. The type is then built from the other end of the list.

use super::attributes::Attributes;
use super::keywords::is_specifier;
use super::parser::Parser;
use super::specifiers::Specifiers;
use crate::check::{Checked, Checker};
use crate::position::Name;
use crate::tree::{Parameter, Source, Storage};
use crate::types::{Length, Qualifiers, Signature, Type, TypeKind};

/// Whether a declarator has a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Named,
    Abstract,
    Either,
}

pub(super) struct Declarator<'a> {
    pub(super) name: Option<&'a Name>,
    /// Where its name is, or would be.
    pub(super) source: Source,
    pub(super) ty: Type,
    /// Its own, and those of the specifiers.
    pub(super) attributes: Attributes,
    /// If it declares a function, the index of the `(` of the parameters.
    pub(super) parameters: Option<usize>,
    /// If it declares an array, what stands in the brackets beside the length.
    brackets: Brackets,
}

#[derive(Clone, Copy, Default)]
struct Brackets {
    qualifiers: Qualifiers,
    is_static: bool,
}

enum Derivation {
    Pointer(Qualifiers),
    Array(Length, Brackets),
    /// The index of its `(`, and a signature that lacks its result.
    Function(usize, Signature),
}

impl<'a> Parser<'a> {
    /// A type on its own, as in a cast.
    pub(super) fn type_name(&mut self) -> Checked<Type> {
        let first = self.at;
        self.nested(|this| {
            let specifiers = this.specifiers(true)?;
            if this.at == first {
                return Err(this.expected("a type"));
            }
            Ok(this.declarator(&specifiers, Naming::Abstract)?.ty)
        })
    }

    /// A type name that is compared with another, so that no guess will do for it.
    pub(super) fn known_type_name(&mut self) -> Checked<Type> {
        let ty = self.type_name()?;
        if self.check.types().is_damaged(ty.pointee().unwrap_or(&ty)) {
            return Err(self.check.fail_quietly());
        }
        Ok(ty)
    }

    pub(super) fn declarator(
        &mut self,
        specifiers: &Specifiers,
        naming: Naming,
    ) -> Checked<Declarator<'a>> {
        let mut result = Declarator {
            name: None,
            source: self.source(self.at.saturating_sub(1)),
            ty: specifiers.ty.clone(),
            attributes: specifiers.attributes.clone(),
            parameters: None,
            brackets: Brackets::default(),
        };
        let mut derivations = Vec::new();
        self.derivations(naming, &mut result, &mut derivations)?;
        if naming == Naming::Named && self.eat("asm") {
            result.attributes.traits.symbol = Some(self.in_parentheses(Self::string_text)?);
        }
        self.attributes(&mut result.attributes)?;
        let at = result.source;
        let mut ty = self.with_attributes(result.ty, &result.attributes, at);
        for derivation in derivations.into_iter().rev() {
            (result.parameters, result.brackets) = (None, Brackets::default());
            ty = match derivation {
                Derivation::Pointer(qualifiers) => ty.pointer().qualified(qualifiers),
                Derivation::Array(length, brackets) => {
                    result.brackets = brackets;
                    self.check.array_type(ty, length, at)?
                }
                Derivation::Function(open, signature) => {
                    result.parameters = Some(open);
                    self.check.function_type(Signature { result: ty, ..signature }, at)?
                }
            };
            self.check.require_small(&ty, at)?;
        }
        Ok(Declarator { ty, ..result })
    }

    fn derivations(
        &mut self,
        naming: Naming,
        result: &mut Declarator<'a>,
        list: &mut Vec<Derivation>,
    ) -> Checked<()> {
        self.attributes(&mut result.attributes)?;
        let mut pointers = Vec::new();
        while self.eat("*") {
            let mut qualifiers = Qualifiers::default();
            self.qualifiers(&mut qualifiers, &mut result.attributes)?;
            pointers.push(Derivation::Pointer(qualifiers));
        }
        if self.peek(0) == "(" && (naming == Naming::Named || !self.starts_parameters()) {
            self.in_parentheses(|this| this.nested(|this| this.derivations(naming, result, list)))?;
        } else if naming == Naming::Named
            || (naming == Naming::Either && self.peek_name(0).is_some())
        {
            result.name = Some(self.name("a name")?);
            result.source = self.source(self.at - 1);
        }
        loop {
            self.skip_standard_attributes();
            list.push(match self.peek(0) {
                "[" => self.array_suffix()?,
                "(" => Derivation::Function(self.at, self.nested(Self::prototype)?),
                _ => break,
            });
        }
        list.extend(pointers.into_iter().rev());
        Ok(())
    }

    /// Whether the next `(` opens parameters, and not a declarator in parentheses.
    fn starts_parameters(&self) -> bool {
        match self.peek(1) {
            ")" | "..." => true,
            "__attribute__" => false,
            word => is_specifier(word) || self.starts_type(1),
        }
    }

    fn array_suffix(&mut self) -> Checked<Derivation> {
        self.bump();
        let mut brackets = Brackets { is_static: self.eat("static"), ..Brackets::default() };
        self.qualifiers(&mut brackets.qualifiers, &mut Attributes::default())?;
        brackets.is_static |= self.eat("static");
        let length = if self.peek(0) == "]" {
            Length::Incomplete
        } else if self.check.prototypes > 0 && self.peek(1) == "]" && self.eat("*") {
            Length::Unspecified
        } else {
            let size = self.assignment()?;
            self.check.length(size)?
        };
        self.expect("]").map(|()| Derivation::Array(length, brackets))
    }

    /// Parameters of which only the types matter. A definition reads its own again, with its body.
    fn prototype(&mut self) -> Checked<Signature> {
        let mut signature = Signature {
            result: TypeKind::Void.into(),
            parameters: Vec::new(),
            is_variadic: false,
            has_prototype: false,
        };
        if let Some(count) = self.old_style_names() {
            self.at += (2 * count + 1).max(2);
            return Ok(signature);
        }
        let mark = self.check.mark();
        self.check.prototypes += 1;
        let list = self.in_scope(Self::parameter_list);
        self.check.prototypes -= 1;
        let (parameters, is_variadic) = list?;
        signature.parameters =
            parameters.iter().map(|p| self.check.tree[p.local].ty.unqualified()).collect();
        self.check.rewind(mark);
        Ok(Signature { is_variadic, has_prototype: true, ..signature })
    }

    /// If `()` or `(a, b)` comes next, how many names it has.
    pub(super) fn old_style_names(&self) -> Option<usize> {
        if self.peek(1) == ")" {
            return Some(0);
        }
        let mut count = 0;
        loop {
            self.peek_name(2 * count + 1).filter(|_| !self.starts_type(2 * count + 1))?;
            count += 1;
            match self.peek(2 * count) {
                ")" => return Some(count),
                "," => {}
                _ => return None,
            }
        }
    }

    /// Declares the parameters in the current scope, and says whether `...` follows them.
    pub(super) fn parameter_list(&mut self) -> Checked<(Vec<Parameter>, bool)> {
        self.expect("(")?;
        let mut parameters = Vec::new();
        loop {
            if self.eat("...") {
                return self.expect(")").map(|()| (parameters, true));
            }
            let first = self.at;
            let specifiers = self.specifiers(true)?;
            if self.at == first {
                return Err(self.expected("the type of a parameter"));
            }
            let declarator = self.declarator(&specifiers, Naming::Either)?;
            let is_alone =
                parameters.is_empty() && declarator.name.is_none() && self.peek(0) == ")";
            if !declarator.ty.is_void() {
                parameters.push(self.declare_parameter(declarator));
            } else if !is_alone {
                return Err(self.check.error(declarator.source, "a parameter cannot be `void`"));
            }
            if self.eat(")") {
                return Ok((parameters, false));
            }
            if !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
        }
    }

    pub(super) fn declare_parameter(&mut self, declarator: Declarator) -> Parameter {
        let Declarator { name, source, ty, brackets, .. } = declarator;
        let length = ty.as_array().map(|(_, length)| length);
        let ty = Checker::adjust_parameter(ty, brackets.qualifiers);
        let local = self.check.declare_local(name, ty, Storage::Parameter, source);
        Parameter { local, length, is_static: brackets.is_static }
    }
}
