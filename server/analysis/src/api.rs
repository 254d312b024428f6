//! The interface of the analysis.
#![allow(unused_variables)]

use std::sync::Arc;

use tip_lang::{ExprId, FunctionId, LocalId, LoopId, NodeId, Program};

use crate::{Call, Check, Cost, Fact, Invariant, Limit, Settings, Trace, TypeError};

/// Watches a running analysis. `()` never cancels and ignores progress.
pub trait Monitor: Sync {
    /// Whether the result is no longer wanted. It is asked often, so it must be cheap.
    fn is_cancelled(&self) -> bool {
        false
    }

    /// Says that `done` of `total` functions have been looked at.
    fn progress(&self, done: usize, total: usize) {}
}

impl Monitor for () {}

/// The monitor cancelled the analysis. What was finished stays cached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// Analyses successive versions of one file, reusing what an edit left alone.
#[derive(Default)]
pub struct Analyzer {}

impl Analyzer {
    /// Analyses a version. The result depends on `program` and `settings` alone.
    pub fn analyze(
        &mut self,
        program: &Program,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<Analysis, Cancelled> {
        Ok(Analysis { reports: program.functions().iter().map(|_| Arc::default()).collect() })
    }
}

/// How much one call of [`Analyzer::analyze`] had to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Functions solved, counting each context.
    pub solved: usize,
    /// Contexts in the cache afterwards.
    pub cached: usize,
}

/// The results for one version of a file.
pub struct Analysis {
    reports: Vec<Arc<FunctionReport>>,
}

impl Analysis {
    /// The results for one function. While they and its text stay the same, so does the `Arc`.
    pub fn report(&self, function: FunctionId) -> &Arc<FunctionReport> {
        &self.reports[function.index()]
    }

    /// The reachable call sites of a function, in source order.
    pub fn calls_to(&self, function: FunctionId) -> Vec<Call> {
        Vec::new()
    }

    /// What this version cost.
    pub fn work(&self) -> Work {
        Work::default()
    }
}

/// The results for one function, over all its calling contexts.
#[derive(Default)]
pub struct FunctionReport {
    /// Every check in source order. Overflow checks are there only when `int_bits` is set.
    pub checks: Vec<Check>,
    /// The operands that are certainly of the wrong kind.
    pub type_errors: Vec<TypeError>,
    /// The budgets that ran out.
    pub limits: Vec<Limit>,
    /// Whether the function is analysed with unknown arguments, as `main` never reaches it.
    pub is_entry_point: bool,
    /// What solving it cost, over all contexts.
    pub cost: Cost,
    details: Details,
}

impl FunctionReport {
    /// Whether some run may get to the start of a node.
    pub fn is_reachable(&self, node: NodeId) -> bool {
        true
    }

    /// The value of every expression. The first call solves the function again to collect them,
    /// so ask only for functions that somebody is looking at.
    pub fn details(&self) -> &Details {
        &self.details
    }

    /// The value of one expression with its relations. Each call solves the function again.
    pub fn inspect(&self, expr: ExprId) -> Option<Fact> {
        None
    }

    /// The solver's steps in each calling context, at most `step_limit` of them in each.
    pub fn traces(&self, step_limit: usize) -> Vec<Trace> {
        Vec::new()
    }
}

/// The values in one function. `None` means that no run gets there.
#[derive(Default)]
pub struct Details {}

impl Details {
    /// The value of an expression where it is read. Only indices and the returned expression have
    /// their relations here; [`FunctionReport::inspect`] gives them for any other.
    pub fn read(&self, expr: ExprId) -> Option<&Fact> {
        None
    }

    /// The value stored in a target, with its relations just after. For the target of a `for`
    /// loop, its value on entering the body.
    pub fn written(&self, target: ExprId) -> Option<&Fact> {
        None
    }

    /// The value of a parameter on entry, with its relations to the others.
    pub fn parameter(&self, parameter: LocalId) -> Option<&Fact> {
        None
    }

    /// The invariant of a loop.
    pub fn invariant(&self, id: LoopId) -> Option<&Invariant> {
        None
    }
}
