//! Locals, parameters and initialisers.

use smallvec::SmallVec;

use super::expr::Source;
use crate::ids::{ExprId, LocalId};
use crate::position::Name;
use crate::types::{BitField, Length, Type};

/// An object that a function or an initialiser declares.
#[derive(Clone, Debug, PartialEq)]
pub struct Local {
    /// `None` for a compound literal, the length of an array, and a parameter without a name.
    pub name: Option<Name>,
    /// Its type.
    pub ty: Type,
    /// How long it lives.
    pub storage: Storage,
    /// Where its name is.
    pub source: Source,
    /// Its first value. Without one, a static local is zero and any other is not set.
    pub initializer: Option<Initializer>,
    /// The function of `__attribute__((cleanup))`, which gets its address when its life ends.
    pub cleanup: Option<Name>,
    /// The alignment that it asks for.
    pub alignment: Option<u64>,
}

/// How long a [`Local`] lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// For one call.
    Parameter,
    /// Until the end of its block.
    Automatic,
    /// For the whole run.
    Static,
}

/// A parameter of a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// Its local. An array has become a pointer.
    pub local: LocalId,
    /// What stood in the brackets, if it was declared as an array, as in `int a[n]`.
    pub length: Option<Length>,
    /// Whether that was `[static n]`, which promises at least so many elements.
    pub is_static: bool,
}

/// The first value of an object. All that it does not name is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Initializer {
    /// In the order of their paths, without those that a later designator replaced. The values of a
    /// range `[first ... last]` share their expressions, which are evaluated once.
    pub values: Vec<InitialValue>,
}

/// The value of one part of an object.
#[derive(Clone, Debug, PartialEq)]
pub struct InitialValue {
    /// The way from the whole object to the part.
    pub path: PartPath,
    /// The first byte of the part. In a flexible array member it may lie past the type's size.
    pub offset: u64,
    /// The bits of the part, if it is a bit-field.
    pub bits: Option<BitField>,
    /// The type of the part.
    pub ty: Type,
    /// A value of that type. For an array it is a string literal, which is cut to fit.
    pub value: ExprId,
}

/// A way into an object.
pub type PartPath = SmallVec<[Step; 2]>;

/// One step of a [`PartPath`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    /// To a member of a struct, by its index in the layout.
    Member(u32),
    /// To a member of a union.
    UnionMember(u32),
    /// To an element of an array.
    Element(u64),
}
