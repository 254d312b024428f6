//! How well a state fits a real one, or why it does not.

use std::fmt;

use tip_absint::{Int, Linear, Var};
use tip_ir::interpreter::Value;

/// A state in which no fault was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    /// Each of its constraints was evaluated, and holds.
    Certain,
    /// Some are over variables without a real value, and the domain found no contradiction.
    Likely,
    /// The search for a matching took too long.
    Undecided,
}

/// What a state rules out although it is real.
#[derive(Clone, Debug)]
pub(super) enum Mismatch {
    /// No kind or target of a variable or a cell can stand for its value.
    Shape(Var, Value),
    /// A measure is outside the range of its variable.
    Range(Var, Int),
    /// One variable stands for cells with different values.
    Copies(Var, Value, Value),
    /// A cell that was passed has changed, and the caller is not told.
    Unwritten(Var, Value, Value),
    /// A relation is false.
    Relation(Linear),
    /// The relations together leave no value for a variable that has no real one.
    Numbers,
    /// No segment allows a value at a position.
    Segments(Var, Value, i64),
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Shape(it, value) => write!(f, "nothing in the shape of {it:?} fits {value:?}"),
            Self::Range(it, measure) => write!(f, "the range of {it:?} lacks {measure}"),
            Self::Copies(it, one, other) => write!(f, "{it:?} is both {one:?} and {other:?}"),
            Self::Unwritten(it, old, new) => {
                write!(f, "{it:?} counts as unwritten, but went from {old:?} to {new:?}")
            }
            Self::Relation(relation) => write!(f, "{relation:?} cannot be 0"),
            Self::Numbers => write!(f, "the real measures leave the numbers empty"),
            Self::Segments(it, value, position) => {
                write!(f, "no segment of {it:?} allows {value:?} at position {position}")
            }
        }
    }
}
