//! The range analysis of the intermediate form. **This crate promises no stable API.**
//!
//! It sees no text, position, wording or language: a front end gives it a [`tip_ir::Program`], and
//! gets results that are keyed by the ids of that. [`Analyzer::analyze`] is the entry point. Each
//! module imports only those above it in this list.
//!
//! | Module | Job |
//! |---|---|
//! | `effort` | How hard to try: the policy and every budget |
//! | `dataflow` | Loops, live variables and reaching definitions |
//! | `memory` | The abstract state: variables, objects, segments and ghosts |
//! | `settings` | What a user has chosen |
//! | `plan` | What a body says before any value is known |
//! | `interface` | The input and the summary of a call |
//! | `findings` | Notes on checks, and observed values |
//! | `transfer` | What one node does to one state |
//! | `execution` | All the runs of a function, where they are few |
//! | `solve` | One function for one input: the equations, and the attempts at them |
//! | `report` | The findings of all contexts, merged |
//! | `contexts` | The whole program: which inputs are solved, and their cache |
//! | `witness` | The search for failing inputs |
//! | `net` | For tests: whole states, held against real runs |

mod contexts;
mod dataflow;
mod effort;
mod execution;
mod findings;
mod interface;
mod memory;
mod net;
mod plan;
mod report;
mod settings;
mod solve;
mod transfer;
mod witness;

pub use contexts::{Analyzer, Cancelled, Monitor, Spending};
pub use dataflow::Dataflow;
pub use effort::{Fuel, Technique};
pub use findings::{Demand, Kind, Observation, Relation, Subject};
pub use memory::Room;
pub use net::{Breach, Net, Tally};
pub use report::{
    Analysis, Aside, Call, Constraint, Edge, FunctionReport, Judgement, Misuse, Picture, Pilot,
    Recording, Stage, Step, Surroundings, Term, Verdict, Work,
};
pub use settings::Settings;
pub use solve::Limit;
pub use witness::{Failure, Witness, find_runs_that_fail, find_witnesses};
