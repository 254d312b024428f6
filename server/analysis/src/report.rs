//! The results for one function.

use std::sync::{Arc, OnceLock};

use tip_absint::Cost;
use tip_lang::{ExprId, ExprKind, NodeId};

use crate::dataflow::Dataflow;
use crate::details::Details;
use crate::edge::{self, Twin};
use crate::facts::{Check, Fact, Limit, TypeError};
use crate::lowering::SourceMap;
use crate::trace::{Recording, Trace};

/// The results for one function, over all its calling contexts.
pub struct FunctionReport {
    /// Every check in source order. Overflow checks are there only when `int_bits` is set.
    pub checks: Vec<Check>,
    /// The operands that are certainly of the wrong kind.
    pub type_errors: Vec<TypeError>,
    /// The budgets that ran out.
    pub limits: Vec<Limit>,
    /// Whether the function is analysed with unknown arguments, as `main` never reaches it or it
    /// is handed to unknown code.
    pub is_entry_point: bool,
    /// What solving it cost, over all contexts.
    pub cost: Cost,
    pub(crate) source: Arc<SourceMap>,
    pub(crate) inner: Arc<tip_engine::FunctionReport>,
    null_operands: Vec<ExprId>,
    dataflow: Dataflow,
    details: OnceLock<Details>,
}

impl FunctionReport {
    pub(crate) fn new(source: Arc<SourceMap>, inner: Arc<tip_engine::FunctionReport>) -> Self {
        let (function, judged) = (&source.function, source.sites.iter().zip(&inner.judgements));
        let mut type_errors: Vec<TypeError> =
            inner.misuses.iter().filter_map(|misuse| edge::type_error(function, misuse)).collect();
        type_errors.sort_by_key(|error| error.span);
        Self {
            checks: judged.map(|(&site, judgement)| edge::check(site, judgement)).collect(),
            type_errors,
            limits: inner.limits.iter().copied().map(edge::limit).collect(),
            is_entry_point: inner.has_unknown_arguments(),
            cost: inner.cost(),
            null_operands: inner.null_operands.iter().map(|operand| operand.twin()).collect(),
            dataflow: Dataflow { function: Arc::clone(function), report: Arc::clone(&inner) },
            details: OnceLock::new(),
            source,
            inner,
        }
    }

    /// The operands that may be a `null` of the program's own making where another kind is needed,
    /// in order. Those of `*` and those with a type error are left out. The check of an index into
    /// one of them is never safe.
    pub fn null_operands(&self) -> &[ExprId] {
        &self.null_operands
    }

    /// The steps after which the chosen solver was stopped, if it was: the fewest in any context.
    pub fn steps_until_stopped(&self) -> Option<u64> {
        self.inner.steps_until_stopped()
    }

    /// Whether following the calls of the file took too much work, so that every function is
    /// analysed with unknown arguments. One function then has [`Limit::Contexts`] for all.
    pub fn is_analysed_apart(&self) -> bool {
        self.inner.is_analysed_apart()
    }

    /// Whether the budget of the whole file ran out, so that its doubts got no deep attempts.
    pub fn is_over_budget(&self) -> bool {
        self.inner.is_over_budget()
    }

    /// Whether the domain went past its own budget, so that the results are coarser than it could
    /// make them.
    pub fn has_dropped_constraints(&self) -> bool {
        self.inner.has_dropped_constraints()
    }

    /// Whether it is an entry point because code that the analysis does not follow may call it, so
    /// that `main` may well reach it.
    pub fn has_unseen_callers(&self) -> bool {
        self.inner.has_unseen_callers()
    }

    /// Whether some of the results come from making all the runs of a call.
    pub fn is_executed(&self) -> bool {
        self.inner.is_executed()
    }

    /// Whether some run may get to the start of a node.
    pub fn is_reachable(&self, node: NodeId) -> bool {
        self.inner.is_reachable(node.twin())
    }

    /// Which assignments reach which reads.
    pub fn dataflow(&self) -> &Dataflow {
        &self.dataflow
    }

    /// The value of every expression. They are collected on first use, which can take solving the
    /// function again, so ask only for those that somebody is looking at.
    pub fn details(&self) -> &Details {
        self.details.get_or_init(|| Details::of(Arc::clone(&self.inner)))
    }

    /// The value of one expression with its relations. Each call may solve the function again.
    pub fn inspect(&self, expr: ExprId) -> Option<Fact> {
        let value = self.details().read(expr)?.value.clone();
        let related = self.inner.relations_of(expr.twin());
        Some(Fact {
            value,
            relations: related.map(|it| edge::fact(&it).relations).unwrap_or_default(),
        })
    }

    /// The solver's steps in each calling context, at most `step_limit` of them in each.
    pub fn traces(&self, step_limit: usize) -> Vec<Trace> {
        self.recordings(step_limit).into_iter().map(|recording| recording.trace).collect()
    }

    /// The same as [`Self::traces`], with the details of each step.
    pub fn recordings(&self, step_limit: usize) -> Vec<Recording> {
        let SourceMap { function, sites } = &*self.source;
        self.inner.recordings(step_limit).map(|it| edge::recording(function, sites, it)).collect()
    }

    /// Checks that in every context the solver ends on a post-fixpoint of the equations, by
    /// solving again and applying each of them once more.
    pub fn is_post_fixpoint(&self) -> bool {
        self.inner.is_post_fixpoint()
    }

    /// Whether a call that the equations make is not one that execution has ruled out.
    pub(crate) fn may_make(&self, call: ExprId) -> bool {
        let ExprKind::Call(callee, _) = self.source.function[call].kind else { return true };
        !self.is_executed() || self.details().read(callee).is_some()
    }
}
