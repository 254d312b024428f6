//! What a type is made of. A `typedef` leaves no trace, and an enumeration is its integer type.

use std::sync::Arc;

use crate::ids::LocalId;
use crate::target::{FloatKind, IntKind};

/// A type. It is cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    /// What it is.
    pub kind: TypeKind,
    /// Its qualifiers. An array has those of its elements.
    pub qualifiers: Qualifiers,
    /// Tells one enumeration from another.
    pub(crate) enumeration: Option<RecordId>,
    /// The logarithm of an alignment that a `typedef` has asked for.
    pub(crate) alignment: Option<u8>,
    /// How many types it is made of, which bounds every recursion over it.
    parts: u16,
}

/// The kinds of [`Type`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    /// `void`.
    Void,
    /// An integer, `_Bool` or an enumeration.
    Int(IntKind),
    /// A real floating type.
    Float(FloatKind),
    /// A complex type.
    Complex(FloatKind),
    /// A pointer, with what it points to.
    Pointer(Arc<Type>),
    /// An array, with its element.
    Array(Arc<Type>, Length),
    /// A function.
    Function(Arc<Signature>),
    /// A struct or a union.
    Record(RecordId),
    /// A type that could not be read. A variable may have it, but no expression does.
    Unknown,
}

/// The number of elements of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    /// A constant.
    Fixed(u64),
    /// `[]`.
    Incomplete,
    /// The value of a nameless local, which is set where the type is declared.
    Variable(LocalId),
    /// A variable length in a prototype, where it has no value.
    Unspecified,
}

/// The qualifiers that matter to what a program means. `restrict` is dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Qualifiers {
    /// `const`.
    pub is_const: bool,
    /// `volatile`.
    pub is_volatile: bool,
    /// `_Atomic`.
    pub is_atomic: bool,
}

impl Qualifiers {
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            is_const: self.is_const || other.is_const,
            is_volatile: self.is_volatile || other.is_volatile,
            is_atomic: self.is_atomic || other.is_atomic,
        }
    }
}

/// What a function takes and returns.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    /// What it returns.
    pub result: Type,
    /// Its parameters, without qualifiers, and with arrays and functions turned into pointers.
    pub parameters: Vec<Type>,
    /// Whether `...` follows them.
    pub is_variadic: bool,
    /// False for `f()` and for an old-style definition, which say nothing of the parameters.
    pub has_prototype: bool,
}

/// A struct, a union or an enumeration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RecordId {
    /// One that is declared outside all functions.
    File(u32),
    /// One that belongs to the function in which the type occurs.
    Local(u32),
}

impl From<TypeKind> for Type {
    fn from(kind: TypeKind) -> Self {
        let (inner, qualifiers) = match &kind {
            TypeKind::Pointer(target) => (target.parts, Qualifiers::default()),
            TypeKind::Array(element, _) => (element.parts, element.qualifiers),
            TypeKind::Function(signature) => {
                let parameters = signature.parameters.iter().map(|parameter| parameter.parts);
                (
                    parameters.fold(signature.result.parts, u16::saturating_add),
                    Qualifiers::default(),
                )
            }
            _ => (0, Qualifiers::default()),
        };
        Self {
            kind,
            qualifiers,
            enumeration: None,
            alignment: None,
            parts: inner.saturating_add(1),
        }
    }
}

impl From<IntKind> for Type {
    fn from(kind: IntKind) -> Self {
        TypeKind::Int(kind).into()
    }
}

impl From<Signature> for Type {
    fn from(signature: Signature) -> Self {
        TypeKind::Function(Arc::new(signature)).into()
    }
}

impl Type {
    /// A pointer to this type.
    pub fn pointer(self) -> Self {
        TypeKind::Pointer(Arc::new(self)).into()
    }

    /// An array of this type.
    pub fn array(self, length: Length) -> Self {
        TypeKind::Array(Arc::new(self), length).into()
    }

    /// The type with more qualifiers.
    pub fn qualified(&self, more: Qualifiers) -> Self {
        self.with_qualifiers(self.qualifiers.union(more))
    }

    /// The type without its qualifiers.
    pub fn unqualified(&self) -> Self {
        self.with_qualifiers(Qualifiers::default())
    }

    fn with_qualifiers(&self, qualifiers: Qualifiers) -> Self {
        let kind = match &self.kind {
            TypeKind::Array(element, length) if qualifiers != self.qualifiers => {
                TypeKind::Array(Arc::new(element.with_qualifiers(qualifiers)), *length)
            }
            kind => kind.clone(),
        };
        Self { kind, qualifiers, ..*self }
    }

    pub(crate) fn parts(&self) -> usize {
        self.parts.into()
    }

    /// The kind of an integer type.
    pub fn as_int(&self) -> Option<IntKind> {
        if let TypeKind::Int(kind) = self.kind { Some(kind) } else { None }
    }

    /// The record of a struct or a union.
    pub fn as_record(&self) -> Option<RecordId> {
        if let TypeKind::Record(id) = self.kind { Some(id) } else { None }
    }

    /// The signature of a function type.
    pub fn as_function(&self) -> Option<&Arc<Signature>> {
        if let TypeKind::Function(signature) = &self.kind { Some(signature) } else { None }
    }

    /// The element and the length of an array.
    pub fn as_array(&self) -> Option<(&Type, Length)> {
        if let TypeKind::Array(element, length) = &self.kind {
            Some((element, *length))
        } else {
            None
        }
    }

    /// What a pointer points to.
    pub fn pointee(&self) -> Option<&Type> {
        if let TypeKind::Pointer(target) = &self.kind { Some(target) } else { None }
    }

    /// Whether it is `void`.
    pub fn is_void(&self) -> bool {
        self.kind == TypeKind::Void
    }

    /// Whether it is an integer type.
    pub fn is_integer(&self) -> bool {
        self.as_int().is_some()
    }

    /// Whether it is a pointer.
    pub fn is_pointer(&self) -> bool {
        self.pointee().is_some()
    }

    /// Whether it is an integer or a floating type.
    pub fn is_arithmetic(&self) -> bool {
        matches!(self.kind, TypeKind::Int(_) | TypeKind::Float(_) | TypeKind::Complex(_))
    }

    /// Whether it is a number or a pointer.
    pub fn is_scalar(&self) -> bool {
        self.is_arithmetic() || self.is_pointer()
    }

    /// Whether it is an array whose size is only known in a run.
    pub fn has_variable_size(&self) -> bool {
        self.as_array().is_some_and(|(element, length)| {
            matches!(length, Length::Variable(_) | Length::Unspecified)
                || element.has_variable_size()
        })
    }

    /// Whether a variable length occurs in it, even behind a pointer.
    pub(crate) fn is_variably_modified(&self) -> bool {
        match &self.kind {
            TypeKind::Array(_, Length::Variable(_)) => true,
            TypeKind::Array(inner, _) | TypeKind::Pointer(inner) => inner.is_variably_modified(),
            TypeKind::Function(signature) => signature.result.is_variably_modified(),
            _ => false,
        }
    }
}
