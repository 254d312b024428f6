//! What an operation demands of a value whose type is dynamic.

use tip_ir::{CursorId, ExprId, NodeId};

use crate::dataflow::Flow;
use crate::memory::Kinds;

/// A kind of value that an operation can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Kind {
    Integer,
    Array,
    Record,
    Function,
    /// A pointer, which may be null.
    Pointer,
}

impl Kind {
    pub(crate) fn kinds(self) -> Kinds {
        match self {
            Self::Integer => Kinds::INTEGER,
            Self::Array => Kinds::ARRAY,
            Self::Record => Kinds::RECORD,
            Self::Function => Kinds::FUNCTION,
            Self::Pointer => Kinds::POINTER | Kinds::NULL,
        }
    }
}

/// Something that must be so for a run to go on, and that is no check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Demand {
    /// This operand is of this kind.
    Kind(ExprId, Kind),
    /// This base of a `DerefPath` is a record or a pointer.
    Path(ExprId),
    /// A record has the field that this `Field` or `DerefPath` names at this position.
    Field(ExprId, usize),
    /// The callee of this call takes as many arguments as it is given.
    Arity(ExprId),
    /// The target of this cursor is still an integer when its step is added.
    Counter(CursorId),
}

impl Demand {
    /// A node that makes it.
    pub(crate) fn node(self, flow: &Flow) -> NodeId {
        match self {
            Self::Kind(expr, _) | Self::Path(expr) | Self::Field(expr, _) | Self::Arity(expr) => {
                flow.node_of(expr)
            }
            Self::Counter(cursor) => flow.node_of_cursor(cursor),
        }
    }
}
