//! Calls between functions.
//!
//! A function is solved once for each abstract input that some caller passes: a *context*. The
//! input holds the arguments and the part of the heap that they reach, renamed so that it says
//! nothing of who is calling. The answer is a *summary* in the same names. So a context depends
//! only on the callee's text, its input, and the summaries that it asked for in turn, and it stays
//! cached until one of those changes.

mod allowance;
mod analyzer;
mod boundary;
mod cache;
mod call_graph;
mod edits;
mod line;
mod reach;
mod recursion;
mod summary;

pub use analyzer::{Analyzer, Cancelled, Monitor, Work};
pub(crate) use boundary::{Handover, hand_over, summarize};
pub(crate) use line::{Answer, Line, Link, Oracle, Signature, Transcript};
pub(crate) use summary::{Exit, Input, Summary};
