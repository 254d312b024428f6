//! The reasons behind ranges and verdicts, which hover, diagnostics and fixes share.
//!
//! The analysis keeps no proofs, so these are read off the control-flow graph and the reaching
//! definitions afterwards. They point at what matters, and claim no more than they know.

mod bounds;
mod checks;
mod effects;
mod guards;
mod origins;
mod places;
mod provisos;
mod terms;
mod unbounded;

pub(crate) use bounds::summarize;
pub(crate) use checks::{
    checked_operand, describe_doubt, describe_failure, describe_fault, describe_proof,
    doubts_only_null, indexed_array, met_null,
};
pub(crate) use effects::Effects;
pub(crate) use guards::{Guard, Guards};
pub(crate) use origins::{
    allocations, assigned_value, assignments_reaching, null_literals, unknown_caller,
};
pub(crate) use places::stored_name;
pub(crate) use provisos::Provisos;
pub(crate) use terms::{Side, Term};
pub(crate) use unbounded::{Causes, Subject, why_unbounded};
