//! Solving one function for one input.

mod activation;
mod attempts;
mod equations;
mod fixpoint;
mod guidance;
mod ladder;
mod partitions;
mod unrolling;

pub use activation::Limit;
pub(crate) use activation::{Activation, Replay};
pub(crate) use attempts::{Situation, solve};
pub(crate) use fixpoint::Fixpoint;
pub(crate) use partitions::Partitions;
