//! Why a run stops early.

use std::fmt;

use crate::names::arity_message;
use crate::{CheckKind, FunctionId, Name, Span};

/// The end of a run that did not return.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// What happened. It prints as a message.
    pub kind: FaultKind,
    /// The function that was running.
    pub function: FunctionId,
    /// The expression or statement at fault.
    pub span: Span,
    /// For a failed check, the operator of its [`crate::CheckSite`]. Otherwise `span`.
    pub operator: Span,
    /// The calls in progress, innermost first, and at most [`Fault::MAX_CALLERS`] of them.
    pub callers: Vec<(FunctionId, Span)>,
}

impl Fault {
    /// How many calls a fault remembers.
    pub const MAX_CALLERS: usize = 16;
}

/// The ways for a run to stop, each with its numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum FaultKind {
    /// An index is outside its array.
    Index { index: i64, length: i64 },
    /// The length of a new array is negative.
    Length(i64),
    /// A divisor is zero.
    Division,
    /// `null` is dereferenced.
    Dereference,
    /// An `error` statement is reached. This is its value, printed.
    Error(String),
    /// The result of an operation is too wide.
    Overflow { result: i128, bits: u32 },
    /// A literal needs more than 64 bits.
    LiteralTooWide,
    /// An input, or an argument of the first call, is too wide.
    InputTooWide { input: i64, bits: u32 },
    /// The console has no input to give, for this reason.
    BadInput(String),
    /// An operand is of the wrong kind.
    WrongKind { expected: &'static str, found: &'static str },
    /// A record lacks this field.
    MissingField(Name),
    /// A function is called with the wrong number of arguments.
    Arity { name: Name, expected: usize, given: usize },
    /// A name is neither a local nor a function.
    Undeclared(Name),
    /// Something that is not a place is assigned, or has its address taken.
    NotAssignable,
    /// Text that does not parse is reached.
    BrokenCode,
    /// The run passes this limit on steps.
    TooManySteps(u64),
    /// The run passes this limit on calls in progress.
    TooDeep(usize),
    /// The run passes this limit on cells.
    TooMuchMemory(usize),
    /// The console asked for the run to stop.
    Cancelled,
}

impl FaultKind {
    /// The kind of check that failed, if one did.
    pub fn check(&self) -> Option<CheckKind> {
        Some(match self {
            Self::Index { .. } => CheckKind::Index,
            Self::Length(_) => CheckKind::Length,
            Self::Division => CheckKind::Division,
            Self::Dereference => CheckKind::Dereference,
            Self::Error(_) => CheckKind::Error,
            Self::Overflow { .. } => CheckKind::Overflow,
            _ => return None,
        })
    }

    /// Whether the run was cut off, so that nothing need be wrong with the program.
    pub fn is_cut_off(&self) -> bool {
        matches!(
            self,
            Self::TooManySteps(_) | Self::TooDeep(_) | Self::TooMuchMemory(_) | Self::Cancelled
        )
    }
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index { index, length } => {
                write!(f, "index {index} is outside an array of length {length}")
            }
            Self::Length(length) => write!(f, "an array cannot have length {length}"),
            Self::Division => f.write_str("division by zero"),
            Self::Dereference => f.write_str("`null` is dereferenced"),
            Self::Error(value) => write!(f, "the program stops with error {value}"),
            Self::Overflow { result, bits } => {
                write!(f, "overflow: {result} does not fit in {bits} bits")
            }
            Self::LiteralTooWide => f.write_str("overflow: this number does not fit in 64 bits"),
            Self::InputTooWide { input, bits } => {
                write!(f, "the input {input} does not fit in {bits} bits")
            }
            Self::BadInput(reason) => f.write_str(reason),
            Self::WrongKind { expected, found } => write!(f, "expected {expected}, found {found}"),
            Self::MissingField(name) => write!(f, "the record has no field `{name}`"),
            Self::Arity { name, expected, given } => {
                f.write_str(&arity_message(name, *expected, *given))
            }
            Self::Undeclared(name) => write!(f, "`{name}` is not declared"),
            Self::NotAssignable => f.write_str("expected a variable, `*p`, a field or an element"),
            Self::BrokenCode => f.write_str("the run reaches code that does not parse"),
            Self::TooManySteps(limit) => write!(f, "the run takes more than {limit} steps"),
            Self::TooDeep(limit) => write!(f, "calls nest more than {limit} deep"),
            Self::TooMuchMemory(limit) => {
                write!(f, "the run needs more than {limit} cells of memory")
            }
            Self::Cancelled => f.write_str("the run is cancelled"),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind.fmt(f)
    }
}

impl std::error::Error for Fault {}
