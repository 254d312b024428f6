//! What a caller and a callee share.
//!
//! An [`Input`] holds the arguments and the part of the heap that they reach, renamed so that it
//! says nothing of who is calling. A [`Summary`] is a relation between that input and what comes
//! out. The caller keeps the rest of its state untouched.

mod doubts;
mod input;
mod needs;
mod oracle;
mod rounding;
mod summary;

pub(crate) use doubts::{Doubts, Outlook};
pub(crate) use input::{Handover, Input, Signature};
pub(crate) use needs::{Given, Need};
pub(crate) use oracle::{Answer, Link, Oracle, Transcriber, Transcript};
pub(crate) use summary::{Exit, Summary};
