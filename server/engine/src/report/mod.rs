//! The results, merged over calling contexts.

mod analysis;
mod function;
mod recording;
mod sources;
mod traces;
mod verdicts;

pub(crate) use analysis::CallEdge;
pub use analysis::{Analysis, Call, Work};
pub(crate) use function::Circumstances;
pub use function::FunctionReport;
pub use recording::{
    Aside, Constraint, Edge, Picture, Pilot, Recording, Stage, Step, Surroundings, Term,
};
pub(crate) use sources::Sources;
pub use verdicts::{Judgement, Misuse, Verdict};
