//! What solving or executing a function finds, before it is merged into a report.

mod notes;
mod observations;

pub(crate) use notes::{CallNote, CheckNote, KindNote, Notes};
pub(crate) use observations::{Neighbour, Observation, Recorder, Subject};
