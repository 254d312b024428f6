//! Exact execution. Making *all* the runs of a function computes its collecting semantics, which is
//! an analysis with no loss at all. A sample of them would prove nothing, so this gives up as soon
//! as one run reads input, takes too long, or stops for any reason but a failed check.

mod collector;
mod runs;
mod start;

pub(crate) use collector::Executed;
pub(crate) use runs::Execution;
pub(crate) use start::Start;
