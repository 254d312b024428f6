//! The results, merged over calling contexts.

mod details;
mod function;
mod sources;
mod traces;

use std::sync::{Arc, OnceLock};

pub use details::Details;
pub(crate) use function::Circumstances;
pub use function::FunctionReport;
pub(crate) use sources::Sources;
use tip_lang::{ExprId, FunctionId};

use crate::Call;

/// How much one call of [`crate::Analyzer::analyze`] had to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Functions solved, counting each context and each tier.
    pub solved: usize,
    /// Contexts in the cache afterwards.
    pub cached: usize,
}

/// The results for one version of a file.
pub struct Analysis {
    reports: Vec<Arc<FunctionReport>>,
    edges: Vec<Edge>,
    sorted_edges: OnceLock<Vec<Edge>>,
    work: Work,
    is_final: bool,
}

/// A call site, and which of the callee's activations answers it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) callee: FunctionId,
    pub(crate) caller: FunctionId,
    pub(crate) expr: ExprId,
    pub(crate) ordinal: u32,
}

impl Analysis {
    pub(crate) fn new(
        reports: Vec<Arc<FunctionReport>>,
        edges: Vec<Edge>,
        work: Work,
        is_final: bool,
    ) -> Self {
        Self { reports, edges, sorted_edges: OnceLock::new(), work, is_final }
    }

    /// Whether no deep work was put off, so that these are the results for this text.
    pub fn is_final(&self) -> bool {
        self.is_final
    }

    /// The results for one function. While they and its text stay the same, so does the `Arc`.
    pub fn report(&self, function: FunctionId) -> &Arc<FunctionReport> {
        &self.reports[function.index()]
    }

    /// The reachable call sites of a function, in source order.
    pub fn calls_to(&self, function: FunctionId) -> Vec<Call> {
        let edges = self.sorted_edges.get_or_init(|| {
            let mut edges = self.edges.clone();
            edges.sort_unstable();
            edges.dedup();
            edges
        });
        let edges = &edges[edges.partition_point(|edge| edge.callee < function)..];
        let edges = &edges[..edges.partition_point(|edge| edge.callee == function)];
        let sites =
            edges.chunk_by(|one, other| (one.caller, one.expr) == (other.caller, other.expr));
        let sites = sites.filter(|site| self.report(site[0].caller).may_make(site[0].expr));
        let mut calls: Vec<Call> = sites.map(|site| self.report(function).call(site)).collect();
        calls.sort_by_key(|call| {
            (call.caller, self.report(call.caller).plan().function[call.expr].span)
        });
        calls
    }

    /// What this version cost.
    pub fn work(&self) -> Work {
        self.work
    }
}
