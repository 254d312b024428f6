//! The memory model: the abstract state of a function at one point.
//!
//! There is one idea. *A location that stands for one cell is a variable of the numeric domain*,
//! as in Miné, "Field-sensitive value analysis of embedded C programs with union types and pointer
//! arithmetics". That goes for a local, and for a field or the content of a single object.
//!
//! A location that stands for any number of cells holds [`segment`]s, which say what is true of
//! each. Reading from one brings a cell out as a [`ghost`] variable.
//!
//! | File | Job |
//! |---|---|
//! | `capacities`, `reserved`, `names` | How much a state holds, and what its variables are called |
//! | `shape`, `cells`, `segment`, `heap`, `term`, `state` | The parts of a state |
//! | `operand`, `freshness` | Values within a statement, and how long they stay valid |
//! | `variable`, `ghost` | Changing a variable, and restating what mentions it |
//! | `place`, `overlap`, `load`, `store` | Accesses, with the one rule for what a write may touch |
//! | `describe`, `fold_back` | Making segments from values and from tests |
//! | `grouping`, `fold` | Keeping the heap small |
//! | `align`, `merge` | The order, the join and the widening |
//! | `copy` | The part of a state that crosses a call |
//! | `invariants` | What is true of every state between two statements |

mod align;
mod capacities;
mod cells;
mod copy;
mod describe;
mod fold;
mod fold_back;
mod freshness;
mod ghost;
mod grouping;
mod heap;
mod invariants;
mod load;
mod merge;
mod names;
mod operand;
mod overlap;
mod place;
pub(crate) mod reserved;
mod segment;
mod shape;
mod state;
mod store;
mod term;
mod variable;

pub use capacities::Room;
pub(crate) use capacities::{INPUT_NAMES, MOST_ALTERNATIVES};
pub(crate) use copy::{Copy, Renumbering};
pub(crate) use grouping::Grouping;
pub(crate) use heap::{Flags, Heap, Object};
pub(crate) use merge::How;
pub(crate) use names::Names;
pub(crate) use operand::{Number, Operand, members_of};
pub(crate) use overlap::Write;
pub(crate) use place::Place;
pub(crate) use reserved::entry_value;
pub(crate) use segment::{NEAR, Origin, Segment};
pub(crate) use shape::{Kinds, Location, ObjectId, Shape, Slot, Target};
pub(crate) use state::{Precision, State};
pub(crate) use store::Writer;
pub(crate) use term::{Base, Definition, Selector};
