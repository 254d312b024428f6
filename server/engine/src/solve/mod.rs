//! Solving one function for one input.

mod activation;
mod attempt;
mod base;
mod climb;
mod equations;
mod fixpoint;
mod guidance;
mod partitions;
mod proofs;
mod unrolling;
mod variations;

pub use activation::Limit;
pub(crate) use activation::{Activation, Replay};
pub(crate) use attempt::{Expense, Role, Solver};
pub(crate) use fixpoint::Fixpoint;
pub(crate) use partitions::Partitions;
