//! The whole program.
//!
//! A function is solved once for each abstract input that some caller passes: a *context*. It
//! depends only on the function's body, that input, and the answers that it asked for in turn. So it
//! stays cached until one of those changes.

mod allowance;
mod analyzer;
mod cache;
mod call_graph;
mod component;
mod edits;
mod exploration;
mod pass;
mod reach;
mod recent;
mod requests;

pub use analyzer::{Analyzer, Cancelled, Spending};
pub use pass::Monitor;
