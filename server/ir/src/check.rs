//! The operations that can stop a run, and that get a verdict.

use crate::ids::NodeId;

/// One way in which one operation can fail. The operation names it by its id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Check {
    /// What must not happen.
    pub kind: CheckKind,
    /// A node that makes it.
    pub node: NodeId,
}

/// What must not happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum CheckKind {
    /// An index is outside its array.
    Index,
    /// A new array has a negative length.
    Length,
    /// A divisor is zero.
    Division,
    /// A pointer is null.
    Dereference,
    /// A [`Statement::Fail`](crate::Statement::Fail) is reached.
    Failure,
    /// A result does not fit its width.
    Overflow,
}
