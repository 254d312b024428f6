//! The words before a declarator, such as `static const unsigned long`, which come in any order.

use super::attributes::Attributes;
use super::keywords::{Role, is_specifier, role};
use super::parser::Parser;
use crate::check::Checked;
use crate::scope::Entity;
use crate::target::{FloatKind, IntKind};
use crate::types::{Qualifiers, Type, TypeKind};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum StorageClass {
    /// None, `auto` or `register`.
    #[default]
    Plain,
    Typedef,
    Extern,
    Static,
}

pub(super) struct Specifiers {
    pub(super) ty: Type,
    pub(super) storage: StorageClass,
    pub(super) attributes: Attributes,
    /// `__auto_type`: the type is that of the initialiser.
    pub(super) is_inferred: bool,
}

/// The words that name a type.
#[derive(Default)]
struct TypeWords<'a> {
    /// Such as `int` or `double`.
    base: Option<&'a str>,
    /// A `typedef` name, a tag or a `typeof`.
    named: Option<Type>,
    sign: Option<&'a str>,
    shorts: usize,
    longs: usize,
    is_complex: bool,
    is_repeated: bool,
}

impl Parser<'_> {
    /// Whether a type name starts so many tokens ahead.
    pub(super) fn starts_type(&self, ahead: usize) -> bool {
        match role(self.peek(ahead)) {
            Some(role) => role == Role::Type,
            None => self.typedef_at(ahead).is_some(),
        }
    }

    fn typedef_at(&self, ahead: usize) -> Option<&Type> {
        match self.check.lookup(self.peek_name(ahead)?)? {
            Entity::Typedef(ty) => Some(ty),
            _ => None,
        }
    }

    pub(super) fn starts_declaration(&self) -> bool {
        let ahead = (0..).take_while(|&ahead| self.peek(ahead) == "__extension__").count();
        if is_specifier(self.peek(ahead)) {
            return true;
        }
        if self.typedef_at(ahead).is_some() {
            return self.peek(ahead + 1) != ":";
        }
        // `retrun x;` is no declaration of `x`, and nor is a half-typed word above `x = 1;`.
        let shadows = |name: &str| matches!(self.check.lookup(name), Some(Entity::Local(_)));
        let is_on_same_line = self.token(1).is_some_and(|next| !next.starts_line);
        self.is_unknown_type(false) && is_on_same_line && !shadows(self.peek(1))
    }

    /// Whether the next token stands where a type would, but is not declared as one.
    fn is_unknown_type(&self, may_be_abstract: bool) -> bool {
        let Some(name) = self.peek_name(0) else { return false };
        if !matches!(self.check.lookup(name), None | Some(Entity::Unknown)) {
            return false;
        }
        let next = self.peek(1);
        may_be_abstract
            || self.peek_name(1).is_some()
            || matches!(next, "*" | "const" | "volatile")
            || (next == "(" && self.peek(2) == "*" && !self.check.in_function())
    }

    /// Reads the specifiers. With none that names a type, the type is `int`.
    pub(super) fn specifiers(&mut self, may_be_abstract: bool) -> Checked<Specifiers> {
        let first = self.at;
        let (mut words, mut qualifiers) = (TypeWords::default(), Qualifiers::default());
        let (mut storage, mut attributes) = (StorageClass::Plain, Attributes::default());
        loop {
            self.qualifiers(&mut qualifiers, &mut attributes)?;
            if self.type_word(&mut words, may_be_abstract)? {
                continue;
            }
            match self.peek(0) {
                "typedef" => storage = StorageClass::Typedef,
                "extern" => storage = StorageClass::Extern,
                "static" => storage = StorageClass::Static,
                "auto" | "register" | "__extension__" => {}
                "inline" => attributes.traits.is_inline = true,
                "_Noreturn" => attributes.traits.never_returns = true,
                "_Thread_local" => attributes.traits.is_thread_local = true,
                "_Alignas" => {
                    self.bump();
                    let alignment = self.in_parentheses(|this| this.nested(Self::alignment))?;
                    attributes.align(alignment);
                    continue;
                }
                _ => break,
            }
            self.bump();
        }
        attributes.traits.is_static = storage == StorageClass::Static;
        let Some(ty) = words.resolve() else {
            let message = if words.named.is_some() {
                "two types are named here; a `;` may be missing between them"
            } else {
                "these words do not make a type"
            };
            return Err(self.syntax_error(self.at.saturating_sub(1).max(first), message));
        };
        let is_inferred = words.base == Some("__auto_type");
        Ok(Specifiers { ty: ty.qualified(qualifiers), storage, attributes, is_inferred })
    }

    /// Any number of qualifiers and attributes.
    pub(super) fn qualifiers(
        &mut self,
        found: &mut Qualifiers,
        attributes: &mut Attributes,
    ) -> Checked<()> {
        loop {
            self.attributes(attributes)?;
            match self.peek(0) {
                "const" => found.is_const = true,
                "volatile" => found.is_volatile = true,
                "_Atomic" if self.peek(1) != "(" => found.is_atomic = true,
                "restrict" => {}
                _ => return Ok(()),
            }
            self.bump();
        }
    }
}

impl<'a> Parser<'a> {
    /// Takes a word that helps to name the type, if one comes next.
    fn type_word(&mut self, words: &mut TypeWords<'a>, may_be_abstract: bool) -> Checked<bool> {
        if let Some(ty) = self.named_type(words.is_empty(), may_be_abstract)? {
            words.is_repeated |= words.named.replace(ty).is_some();
            return Ok(true);
        }
        match self.peek(0) {
            "short" => words.shorts += 1,
            "long" => words.longs += 1,
            "_Complex" => words.is_complex = true,
            "_Alignas" => return Ok(false),
            sign @ ("signed" | "unsigned") => {
                words.is_repeated |= words.sign.replace(sign).is_some()
            }
            base if role(base) == Some(Role::Type) => {
                words.is_repeated |= words.base.replace(base).is_some()
            }
            _ => return Ok(false),
        }
        self.bump();
        Ok(true)
    }

    /// An identifier names the type only if no other word has: in `int T;` it is the declarator.
    fn named_type(&mut self, is_first: bool, may_be_abstract: bool) -> Checked<Option<Type>> {
        let first = self.at;
        Ok(Some(match self.peek(0) {
            "struct" | "union" | "enum" => self.nested(Self::tagged_type)?,
            "typeof" => {
                self.bump();
                self.in_parentheses(|this| this.nested(Self::type_of))?
            }
            "_Atomic" => {
                self.bump();
                let atomic = Qualifiers { is_atomic: true, ..Qualifiers::default() };
                self.in_parentheses(Self::type_name)?.qualified(atomic)
            }
            _ if !is_first => return Ok(None),
            name => {
                let ty = match self.typedef_at(0) {
                    Some(ty) => ty.clone(),
                    None if self.is_unknown_type(may_be_abstract) => {
                        if self.check.lookup(name).is_none() {
                            self.check.undeclared(
                                format!("the type `{name}` is not declared"),
                                self.source(first),
                            );
                            self.check.bind(name.into(), Entity::Unknown);
                        }
                        TypeKind::Unknown.into()
                    }
                    None => return Ok(None),
                };
                self.bump();
                ty
            }
        }))
    }

    fn type_of(&mut self) -> Checked<Type> {
        if self.starts_type(0) {
            return self.type_name();
        }
        let operand = self.expression()?;
        Ok(self.check.ty(operand).clone())
    }
}

impl TypeWords<'_> {
    fn has_modifier(&self) -> bool {
        self.sign.is_some() || self.shorts > 0 || self.longs > 0 || self.is_complex
    }

    fn is_empty(&self) -> bool {
        self.base.is_none() && self.named.is_none() && !self.has_modifier()
    }

    fn resolve(&self) -> Option<Type> {
        if self.is_repeated {
            return None;
        }
        if let Some(named) = &self.named {
            return (self.base.is_none() && !self.has_modifier()).then(|| named.clone());
        }
        let default = if self.is_complex { "double" } else { "int" };
        let base = self.base.unwrap_or(default);
        if let Some(kind) = self.float_kind(base) {
            return Some(
                if self.is_complex { TypeKind::Complex(kind) } else { TypeKind::Float(kind) }
                    .into(),
            );
        }
        let kind = match (base, self.shorts, self.longs) {
            _ if self.is_complex => return None,
            ("void", ..) if !self.has_modifier() => return Some(TypeKind::Void.into()),
            ("_Bool", ..) if !self.has_modifier() => IntKind::Bool,
            ("char", 0, 0) if self.sign.is_none() => IntKind::Char,
            ("char", 0, 0) => IntKind::SChar,
            ("int", 1, 0) => IntKind::Short,
            ("int" | "__auto_type", 0, 0) => IntKind::Int,
            ("int", 0, 1) => IntKind::Long,
            ("int", 0, 2) => IntKind::LongLong,
            ("__int128", 0, 0) => IntKind::Int128,
            _ => return None,
        };
        Some(if self.sign == Some("unsigned") { kind.unsigned() } else { kind }.into())
    }

    fn float_kind(&self, base: &str) -> Option<FloatKind> {
        Some(match (base, self.longs) {
            _ if self.sign.is_some() || self.shorts > 0 => return None,
            ("float", 0) => FloatKind::Float,
            ("double", 0) => FloatKind::Double,
            ("double", 1) => FloatKind::LongDouble,
            ("_Float16", 0) => FloatKind::Float16,
            ("_Float32", 0) => FloatKind::Float32,
            ("_Float64", 0) => FloatKind::Float64,
            ("_Float128", 0) => FloatKind::Float128,
            ("_Float32x", 0) => FloatKind::Float32x,
            ("_Float64x", 0) => FloatKind::Float64x,
            _ => return None,
        })
    }
}
