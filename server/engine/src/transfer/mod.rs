//! The transfer functions: what one node does to one state.
//!
//! Evaluation follows the interpreter step for step. Where a run would stop, the part of the state
//! that stops is cut away and the rest goes on; `None` means that nothing is left.

mod allocation;
mod arithmetic;
mod call;
mod condition;
mod cursor;
mod exit;
mod expression;
mod fuel;
mod kinds;
mod landmarks;
mod memory;
mod needs;
mod options;
mod place;
mod products;
mod recorder;
mod statement;
mod tank;
mod transformer;

pub(crate) use landmarks::Landmarks;
pub(crate) use options::TransferOptions;
pub(crate) use tank::Tank;
pub(crate) use transformer::Transformer;
