//! Expressions.

use crate::ids::{CheckId, ExprId, LocalId, Symbol};
use crate::types::Width;

/// One operation of an expression tree. Operands are evaluated from left to right.
///
/// A *place* is a `Local`, `Deref`, `DerefPath`, `Field` or `Index`. Where a place is wanted and
/// something else stands, a run stops, and the engine goes on as after [`Expr::Unknown`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    /// A constant.
    Integer(i128),
    /// The next number of the input, which can be any of this width.
    Input(Width),
    /// The pointer to nothing.
    Null,
    /// A parameter or variable.
    Local(LocalId),
    /// The function of this name. If the program has none, it is an unknown value.
    Function(Symbol),
    /// The negation of an integer.
    Negate(Overflow, ExprId),
    /// An operation on two integers.
    Arithmetic(Operation, ExprId, ExprId),
    /// 1 if an integer is 0, and else 0.
    Not(ExprId),
    /// 1 or 0. Both operands are always evaluated.
    Predicate(Predicate, ExprId, ExprId),
    /// The second operand if the first is not 0, and else the third. The other is not evaluated.
    Conditional(ExprId, ExprId, ExprId),
    /// The length of an array.
    Length(ExprId),
    /// A pointer to a place.
    AddressOf(ExprId),
    /// The cell that a pointer points to.
    Deref(CheckId, ExprId),
    /// A chain of at least one field, in which the first value that is a pointer is followed. If
    /// there is none before the end, the last field's value is.
    DerefPath(CheckId, ExprId, Box<[Symbol]>),
    /// A field of a record.
    Field(ExprId, Symbol),
    /// An element of an array.
    Index(CheckId, ExprId, ExprId),
    /// A call of a function value.
    Call(ExprId, Box<[ExprId]>),
    /// A pointer to a new cell that holds a value.
    Alloc(ExprId),
    /// A new record. Of two fields with one name, the later counts.
    ///
    /// Storing, passing or returning a record may share it or copy it. A run does one or the other
    /// throughout, and a result of the engine holds for both.
    Record(Box<[(Symbol, ExprId)]>),
    /// A new array with these elements.
    Array(Box<[ExprId]>),
    /// A new array of a length, with one value in every element. The check comes after both.
    Fill(CheckId, ExprId, ExprId),
    /// Code that the front end could not read. It has any value, and may assign, pass on or call
    /// each of these, which are `Local`s and `Function`s.
    Unknown(Box<[ExprId]>),
}

/// An arithmetic operator, with what it does at the edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operation {
    /// The operator.
    pub op: Arithmetic,
    /// What becomes of a result that is too large.
    pub overflow: Overflow,
    /// For a division or a remainder, the check that the divisor is not 0.
    pub divisor: Option<CheckId>,
}

impl Operation {
    /// An addition.
    pub fn add(overflow: Overflow) -> Self {
        Self { op: Arithmetic::Add, overflow, divisor: None }
    }

    /// A subtraction.
    pub fn subtract(overflow: Overflow) -> Self {
        Self { op: Arithmetic::Subtract, overflow, divisor: None }
    }
}

/// The operators on integers. A quotient is rounded toward zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// What an operation does with its mathematical result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    /// It keeps it.
    Exact,
    /// It fails a check if the result is outside a width.
    Checked(Width, CheckId),
    /// It keeps the low bits.
    Wrapping(Width),
}

/// The operators that give 0 or 1. `Equal` and `NotEqual` take values of any kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Predicate {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

impl Expr {
    /// Whether it can be assigned and have its address taken.
    pub fn is_place(&self) -> bool {
        use Expr::{Deref, DerefPath, Field, Index, Local};
        matches!(self, Local(_) | Deref(..) | DerefPath(..) | Field(..) | Index(..))
    }

    /// Whether it is one of the operations that give 0 or 1.
    pub fn is_condition(&self) -> bool {
        matches!(self, Self::Not(_) | Self::Predicate(..))
    }

    /// Calls `visit` on each operand, in the order of evaluation.
    pub fn for_each_operand(&self, mut visit: impl FnMut(ExprId)) {
        match *self {
            Self::Integer(_) | Self::Input(_) | Self::Null | Self::Local(_) | Self::Function(_) => {
            }
            Self::Negate(_, only)
            | Self::Not(only)
            | Self::Length(only)
            | Self::AddressOf(only)
            | Self::Deref(_, only)
            | Self::DerefPath(_, only, _)
            | Self::Field(only, _)
            | Self::Alloc(only) => visit(only),
            Self::Arithmetic(_, first, second)
            | Self::Predicate(_, first, second)
            | Self::Index(_, first, second)
            | Self::Fill(_, first, second) => [first, second].into_iter().for_each(visit),
            Self::Conditional(test, yes, no) => [test, yes, no].into_iter().for_each(visit),
            Self::Call(callee, ref arguments) => {
                [callee].iter().chain(arguments).copied().for_each(visit);
            }
            Self::Record(ref fields) => fields.iter().map(|field| field.1).for_each(visit),
            Self::Array(ref all) | Self::Unknown(ref all) => all.iter().copied().for_each(visit),
        }
    }

    /// Whether two expressions do the same with their operands, whichever checks they name.
    pub(crate) fn is_same_operation(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Integer(_) | Self::Local(_) | Self::Function(_), _) => self == other,
            (Self::Arithmetic(own, ..), Self::Arithmetic(other, ..)) => own.op == other.op,
            (Self::Predicate(own, ..), Self::Predicate(other, ..)) => own == other,
            (Self::Field(_, own), Self::Field(_, other)) => own == other,
            (Self::DerefPath(.., own), Self::DerefPath(.., other)) => own == other,
            (Self::Record(own), Self::Record(other)) => {
                own.iter().map(|field| &field.0).eq(other.iter().map(|field| &field.0))
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}
