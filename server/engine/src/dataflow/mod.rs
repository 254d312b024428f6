//! What a graph says about the flow of control and of values: its loops, and the classic dataflow
//! analyses of Padhye and Aldrich's lectures, on the same solver as ranges.

mod flow;
mod liveness;
mod loops;
mod queries;
mod reaching;

pub(crate) use flow::Flow;
pub(crate) use loops::{LoopId, Loops};
pub use queries::Dataflow;
