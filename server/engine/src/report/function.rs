//! The results for one function.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tip_absint::Cost;
use tip_ir::{CheckId, ExprId, NodeId};

use super::recording::Recording;
use super::sources::Sources;
use super::traces;
use super::verdicts::{Judgement, Misuse, judge, misuses};
use crate::dataflow::Dataflow;
use crate::execution::Executed;
use crate::findings::{Demand, Observation, Recorder, Subject};
use crate::plan::Plan;
use crate::solve::{Activation, Limit};

/// The results for one function, over all its calling contexts.
#[derive(Clone)]
pub struct FunctionReport {
    /// By check.
    pub judgements: Vec<Judgement>,
    /// The demands that no run meets.
    pub misuses: Vec<Misuse>,
    /// The operands that may be a null of the program's own making where another kind is needed, in
    /// order. Those of a dereference, and those with a misuse, are left out.
    pub null_operands: Vec<ExprId>,
    /// The reads of a local that may not have been assigned, in order.
    pub unset_reads: Vec<ExprId>,
    /// The budgets that ran out.
    pub limits: Vec<Limit>,
    /// Which assignments reach which reads.
    pub dataflow: Arc<Dataflow>,
    sources: Arc<Sources>,
    circumstances: Circumstances,
    /// The reports of other domains that this one is cut down to, each with the proofs that it added.
    baselines: Vec<(Arc<Self>, u32)>,
    has_been_read: Arc<AtomicBool>,
}

/// What the rest of the program means for a function's report.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Circumstances {
    pub(crate) has_unknown_arguments: bool,
    pub(crate) has_unseen_callers: bool,
    pub(crate) is_apart: bool,
    /// Whether the budget of the whole program ran out.
    pub(crate) is_over_budget: bool,
    /// Whether it is where the call paths become too many, loops apart.
    pub(crate) starts_a_crowd: bool,
}

impl FunctionReport {
    pub(crate) fn new(sources: Sources, circumstances: Circumstances) -> Self {
        let (judgements, misuses) = (judge(&sources), misuses(&sources));
        let counted = || sources.counted().filter(|entry| !entry.1.is_empty());
        let mut limits: Vec<Limit> = counted().filter_map(|entry| entry.0.limit).collect();
        if circumstances.starts_a_crowd && counted().next().is_some() {
            limits.push(Limit::Contexts);
        }
        limits.sort_unstable();
        limits.dedup();
        let mut null_operands = sources.null_operands();
        null_operands.retain(|&operand| {
            !misuses.iter().any(|it| matches!(it.demand, Demand::Kind(expr, _) if expr == operand))
        });
        Self {
            judgements,
            misuses,
            null_operands,
            unset_reads: sources.unset_reads(),
            limits,
            dataflow: Arc::new(Dataflow::new(Arc::clone(&sources.plan().flow))),
            sources: Arc::new(sources),
            circumstances,
            baselines: Vec::new(),
            has_been_read: Arc::default(),
        }
    }

    /// Whether making a report of these would give this one.
    pub(crate) fn is_of<'a>(
        &self,
        activations: impl Iterator<Item = (&'a Arc<Activation>, bool)>,
        executed: &[Arc<Executed>],
        circumstances: Circumstances,
    ) -> bool {
        let own = self.sources.activations.iter().map(|it| (Arc::as_ptr(&it.0), it.1));
        self.circumstances == circumstances
            && own.eq(activations.map(|it| (Arc::as_ptr(it.0), it.1)))
            && self.sources.executed.iter().map(Arc::as_ptr).eq(executed.iter().map(Arc::as_ptr))
    }

    /// This report, with nothing in it that either of two others rules out.
    pub(crate) fn narrowed_by(&self, baselines: [&Arc<Self>; 2]) -> Self {
        let mut report = self.clone();
        for baseline in baselines {
            let mut proofs = 0;
            for (own, other) in report.judgements.iter_mut().zip(&baseline.judgements) {
                proofs += u32::from(!own.verdict.is_proof() && other.verdict.is_proof());
                *own = own.narrowed_by(*other);
            }
            report.unset_reads.retain(|read| baseline.unset_reads.binary_search(read).is_ok());
            report.baselines.push((Arc::clone(baseline), proofs));
        }
        report
    }

    /// Whether narrowing a report by these would give this one.
    pub(crate) fn is_narrowing_of(&self, report: &Self, baselines: [&Arc<Self>; 2]) -> bool {
        let own = self.baselines.iter().map(|baseline| Arc::as_ptr(&baseline.0));
        Arc::ptr_eq(&self.sources, &report.sources) && own.eq(baselines.map(Arc::as_ptr))
    }

    pub(crate) fn proofs_of_baselines(&self) -> impl Iterator<Item = u32> {
        self.baselines.iter().map(|baseline| baseline.1)
    }

    fn baselines(&self) -> impl Iterator<Item = &Self> {
        self.baselines.iter().map(|baseline| &*baseline.0)
    }

    pub(super) fn plan(&self) -> &Plan {
        self.sources.plan()
    }

    pub(crate) fn activations(&self) -> impl Iterator<Item = &Activation> {
        self.sources.all()
    }

    pub(super) fn activation(&self, ordinal: u32) -> &Activation {
        &self.sources.activations[ordinal as usize].0
    }

    /// The checks without a proof that can fail in one of these activations.
    pub(super) fn doubts_in<'a>(
        &self,
        activations: impl Iterator<Item = &'a Activation>,
    ) -> Vec<CheckId> {
        let notes = activations.flat_map(|activation| &activation.notes.checks);
        let mut doubts: Vec<CheckId> = notes.filter(|it| it.may_fail).map(|it| it.check).collect();
        doubts.retain(|check| !self.judgements[check.index()].verdict.is_proof());
        doubts.sort_unstable();
        doubts.dedup();
        doubts
    }

    /// What the solver did for it, over all contexts.
    pub fn cost(&self) -> Cost {
        let mut cost = Cost::default();
        self.sources.all().for_each(|activation| cost += activation.cost);
        cost
    }

    /// The steps after which the chosen solver was stopped, if it was: the fewest in any context.
    pub fn steps_until_stopped(&self) -> Option<u64> {
        self.sources.all().filter_map(|it| Some(it.unfinished.as_ref()?.step_limit())).min()
    }

    /// Whether the domain went past its own budget, so that it says less than it could.
    pub fn has_dropped_constraints(&self) -> bool {
        self.sources.all().any(|activation| activation.has_dropped_constraints)
    }

    /// Whether it is analysed for any arguments, as no run is known to call it or unknown code may.
    pub fn has_unknown_arguments(&self) -> bool {
        self.circumstances.has_unknown_arguments
            && self.baselines().all(Self::has_unknown_arguments)
    }

    /// Whether the budget of the whole program ran out, so that less was tried than the settings allow.
    pub fn is_over_budget(&self) -> bool {
        self.circumstances.is_over_budget
    }

    /// Whether following calls took too much work, so that every function has unknown arguments.
    pub fn is_analysed_apart(&self) -> bool {
        self.circumstances.is_apart
    }

    /// Whether code that the analysis does not follow may call it.
    pub fn has_unseen_callers(&self) -> bool {
        self.circumstances.has_unseen_callers
    }

    /// Whether some of the results come from making all the runs of a call.
    pub fn is_executed(&self) -> bool {
        !self.sources.executed.is_empty()
    }

    /// Whether some run may get to the start of a node.
    pub fn is_reachable(&self, node: NodeId) -> bool {
        self.sources.is_reachable(node) && self.baselines().all(|it| it.is_reachable(node))
    }

    /// How many pages its values are collected in.
    pub fn page_count(&self) -> usize {
        self.plan().pages().count
    }

    /// The page that has the value of a subject.
    pub fn page_of(&self, subject: Subject) -> usize {
        subject.page(self.plan())
    }

    /// The values on a page, in order of subject. What no run gets to has none. This can take
    /// solving the function again, so ask only for what somebody is looking at, and keep the answer.
    pub fn values(&self, page: usize) -> Vec<(Subject, Observation)> {
        let mut seen = self.read(page).seen;
        for baseline in self.baselines() {
            let bounds = baseline.read(page).seen;
            seen.retain(|subject, own| bounds.get(subject).is_some_and(|bound| own.narrow(bound)));
        }
        let mut values: Vec<_> = seen.into_iter().collect();
        values.sort_unstable_by_key(|entry| entry.0);
        values
    }

    fn read(&self, page: usize) -> Recorder {
        self.has_been_read.store(true, Ordering::Relaxed);
        self.sources.values(page)
    }

    pub(crate) fn has_been_read(&self) -> bool {
        self.has_been_read.load(Ordering::Relaxed)
    }

    /// Any one expression with its relations. Each call may solve the function again.
    pub fn relations_of(&self, expr: ExprId) -> Option<Observation> {
        let page = self.plan().pages().of_expr(expr);
        let observe =
            |it: &Activation| it.record(page, Some(expr)).seen.remove(&Subject::Relations(expr));
        self.sources.all().filter_map(observe).reduce(Observation::joined)
    }

    /// The solver's steps in each calling context, at most `step_limit` of them in each.
    pub fn recordings(&self, step_limit: usize) -> impl Iterator<Item = Recording> {
        self.sources.all().map(move |activation| {
            traces::record(activation, step_limit, self.doubts_in([activation].into_iter()))
        })
    }

    /// Checks that in every context the solver ends on a post-fixpoint of the equations, by
    /// solving again and applying each of them once more.
    pub fn is_post_fixpoint(&self) -> bool {
        self.sources
            .all()
            .all(|it| it.chosen.iter().all(|chosen| it.replay(chosen).reaches_post_fixpoint()))
    }
}
