//! What a caller and a callee share.
//!
//! An [`Input`] holds the arguments and the part of the heap that they reach, renamed so that it
//! says nothing of who is calling. A [`Summary`] is a relation between that input and what comes
//! out. The caller keeps the rest of its state untouched.

mod input;
mod oracle;
mod summary;

pub(crate) use input::{Handover, Input};
pub(crate) use oracle::{Answer, Link, Oracle, Signature, Tier, Transcriber, Transcript};
pub(crate) use summary::{Doubts, Exit, Summary};
