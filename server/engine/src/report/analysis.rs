//! The results for a whole program.

use std::sync::{Arc, OnceLock};

use tip_ir::{CheckId, ExprId, FunctionId};

use super::function::FunctionReport;
use super::sources::merged_value;
use crate::findings::Observation;
use crate::memory::reserved;

/// How much one analysis had to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// How often a function was solved.
    pub solved: usize,
    /// The contexts in the cache afterwards.
    pub cached: usize,
}

/// The results for one version of a program.
pub struct Analysis {
    reports: Vec<Arc<FunctionReport>>,
    edges: Vec<CallEdge>,
    sorted_edges: OnceLock<Vec<CallEdge>>,
    work: Work,
    is_final: bool,
}

/// A call, and which of the callee's activations answers it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CallEdge {
    pub(crate) callee: FunctionId,
    pub(crate) caller: FunctionId,
    pub(crate) expr: ExprId,
    pub(crate) ordinal: u32,
}

/// One call of a function, over all the contexts of its caller.
#[derive(Clone, Debug)]
pub struct Call {
    /// The function that makes it.
    pub caller: FunctionId,
    /// The call there.
    pub expr: ExprId,
    /// What it passes for each parameter.
    pub arguments: Vec<Option<Observation>>,
    /// What it gets back, if it can return.
    pub result: Option<Observation>,
    /// The callee's checks that can fail during it.
    pub doubts: Vec<CheckId>,
}

impl Analysis {
    pub(crate) fn new(
        reports: Vec<Arc<FunctionReport>>,
        edges: Vec<CallEdge>,
        work: Work,
        is_final: bool,
    ) -> Self {
        Self { reports, edges, sorted_edges: OnceLock::new(), work, is_final }
    }

    /// Whether no deep work was put off.
    pub fn is_final(&self) -> bool {
        self.is_final
    }

    /// What this version cost.
    pub fn work(&self) -> Work {
        self.work
    }

    /// The results for one function. While they and its body stay the same, so does the `Arc`.
    pub fn report(&self, function: FunctionId) -> &Arc<FunctionReport> {
        &self.reports[function.index()]
    }

    /// The calls of a function that the equations make, by caller. An execution may have shown that
    /// no run makes some of them.
    pub fn calls_to(&self, function: FunctionId) -> Vec<Call> {
        let edges = self.sorted_edges.get_or_init(|| {
            let mut edges = self.edges.clone();
            edges.sort_unstable();
            edges.dedup();
            edges
        });
        let edges = &edges[edges.partition_point(|edge| edge.callee < function)..];
        let edges = &edges[..edges.partition_point(|edge| edge.callee == function)];
        let calls =
            edges.chunk_by(|one, other| (one.caller, one.expr) == (other.caller, other.expr));
        calls.map(|edges| call(self.report(function), edges)).collect()
    }
}

fn call(callee: &FunctionReport, edges: &[CallEdge]) -> Call {
    let activations = edges.iter().map(|edge| callee.activation(edge.ordinal));
    let inputs = activations.clone().map(|activation| &*activation.input.state);
    let exits = activations.clone().flat_map(|it| it.summary.exits()).map(|exit| &exit.state);
    let arguments = callee.plan().registers.arguments();
    Call {
        caller: edges[0].caller,
        expr: edges[0].expr,
        arguments: arguments.map(|argument| merged_value(inputs.clone(), argument)).collect(),
        result: merged_value(exits, reserved::RESULT),
        doubts: callee.doubts_in(activations),
    }
}
