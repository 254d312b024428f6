//! What solving or executing a function finds, before it is merged into a report.

mod demands;
mod notes;
mod observations;
mod recorder;

pub use demands::{Demand, Kind};
pub(crate) use notes::{CallNote, CheckNote, KindNote, Notes};
pub(crate) use observations::Neighbour;
pub use observations::{Observation, Relation};
pub(crate) use recorder::Recorder;
pub use recorder::Subject;
