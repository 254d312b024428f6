//! The results for one function.

use std::sync::{Arc, OnceLock};

use tip_absint::{Numeric, Scalar, Var};
use tip_lang::{CheckKind, CheckSite, ExprId, ExprKind, NodeId};

use super::{Details, Edge, Sources, traces};
use crate::execution::Executed;
use crate::findings::{CheckNote, KindNote, Observation, Subject};
use crate::memory::{State, reserved};
use crate::plan::Plan;
use crate::solve::Activation;
use crate::{
    Call, Check, Cost, Dataflow, Fact, Limit, Range, Recording, Trace, TypeError, Value, Verdict,
};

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
    null_operands: Vec<ExprId>,
    sources: Arc<Sources>,
    circumstances: Circumstances,
    dataflow: Dataflow,
    details: OnceLock<Details>,
}

/// What the rest of the program means for a function's report.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Circumstances {
    pub(crate) is_entry_point: bool,
    pub(crate) has_unseen_callers: bool,
    pub(crate) is_apart: bool,
    /// Whether its arguments are rounded.
    pub(crate) is_popular: bool,
    /// Whether it is where the call paths become too many, loops apart.
    pub(crate) starts_a_crowd: bool,
}

impl FunctionReport {
    pub(crate) fn new(sources: Sources, circumstances: Circumstances) -> Self {
        let checks = merge_checks(&sources);
        let counted = sources.counted().filter(|entry| entry.1 > 0);
        let mut limits: Vec<Limit> = counted.filter_map(|entry| entry.0.limit).collect();
        let is_solved = sources.counted().any(|entry| entry.1 > 0);
        let is_unproved = |check: &Check| {
            check.verdict == Verdict::Unproved && check.site.kind != CheckKind::Error
        };
        if is_solved
            && (circumstances.starts_a_crowd
                || (circumstances.is_popular && checks.iter().any(is_unproved)))
        {
            limits.push(Limit::Contexts);
        }
        limits.sort_unstable();
        limits.dedup();
        let mut cost = Cost::default();
        sources.all().for_each(|activation| cost += activation.cost);
        let type_errors = certain_type_errors(&sources);
        let mut null_operands = sources.null_operands();
        null_operands.retain(|&operand| {
            let span = sources.plan().function[operand].span;
            type_errors.binary_search_by_key(&span, |error| error.span).is_err()
        });
        Self {
            checks,
            type_errors,
            null_operands,
            limits,
            is_entry_point: circumstances.is_entry_point,
            cost,
            dataflow: Dataflow::new(Arc::clone(&sources.plan().flow), sources.unset_reads()),
            sources: Arc::new(sources),
            circumstances,
            details: OnceLock::new(),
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

    pub(super) fn plan(&self) -> &Plan {
        self.sources.plan()
    }

    /// The operands that may be a `null` of the program's own making where another kind is needed,
    /// in order. Those of `*` and those with a type error are left out. The check of an index into
    /// one of them is never safe.
    pub fn null_operands(&self) -> &[ExprId] {
        &self.null_operands
    }

    /// The steps after which the chosen solver was stopped, if it was: the fewest in any context.
    pub fn steps_until_stopped(&self) -> Option<u64> {
        self.sources.all().filter_map(|it| Some(it.unfinished.as_ref()?.step_limit())).min()
    }

    /// Whether the domain went past its own budget, so that the results are coarser than it could
    /// make them.
    pub fn has_dropped_constraints(&self) -> bool {
        self.sources.all().any(|activation| activation.has_dropped_constraints)
    }

    /// Whether it is an entry point because code that the analysis does not follow may call it, so
    /// that `main` may well reach it.
    pub fn has_unseen_callers(&self) -> bool {
        self.circumstances.has_unseen_callers
    }

    /// Whether following the calls of the file took too much work, so that every function is
    /// analysed with unknown arguments. One function then has [`Limit::Contexts`] for all.
    pub fn is_analysed_apart(&self) -> bool {
        self.circumstances.is_apart
    }

    /// Whether some of the results come from making all the runs of a call.
    pub fn is_executed(&self) -> bool {
        !self.sources.executed.is_empty()
    }

    /// Whether some run may get to the start of a node.
    pub fn is_reachable(&self, node: NodeId) -> bool {
        self.sources.is_reachable(node)
    }

    /// Which assignments reach which reads.
    pub fn dataflow(&self) -> &Dataflow {
        &self.dataflow
    }

    /// The value of every expression. They are collected on first use, which can take solving the
    /// function again, so ask only for those that somebody is looking at.
    pub fn details(&self) -> &Details {
        self.details.get_or_init(|| Details::of(Arc::clone(&self.sources)))
    }

    pub(crate) fn has_been_read(&self) -> bool {
        self.details.get().is_some()
    }

    /// The value of one expression with its relations. Each call may solve the function again.
    pub fn inspect(&self, expr: ExprId) -> Option<Fact> {
        let value = self.details().read(expr)?.value.clone();
        let page = self.plan().pages().of_expr(expr);
        let observe =
            |it: &Activation| it.record(page, Some(expr)).seen.remove(&Subject::Relations(expr));
        let related = self.sources.all().filter_map(observe).reduce(Observation::joined);
        Some(Fact { value, relations: related.map(|it| it.fact().relations).unwrap_or_default() })
    }

    /// The solver's steps in each calling context, at most `step_limit` of them in each.
    pub fn traces(&self, step_limit: usize) -> Vec<Trace> {
        self.recordings(step_limit).into_iter().map(|recording| recording.trace).collect()
    }

    /// The same as [`Self::traces`], with the details of each step.
    pub fn recordings(&self, step_limit: usize) -> Vec<Recording> {
        self.sources.all().map(|activation| traces::record(activation, step_limit)).collect()
    }

    /// Checks that in every context the solver ends on a post-fixpoint of the equations, by
    /// solving again and applying each of them once more.
    pub fn is_post_fixpoint(&self) -> bool {
        self.sources
            .all()
            .all(|it| it.chosen.iter().all(|chosen| it.replay(chosen).reaches_post_fixpoint()))
    }

    /// Whether a call that the equations make is not one that execution has ruled out.
    pub(super) fn may_make(&self, call: ExprId) -> bool {
        let ExprKind::Call(callee, _) = self.plan().function[call].kind else { return true };
        !self.is_executed() || self.details().read(callee).is_some()
    }

    /// One call site, given its edges.
    pub(super) fn call(&self, edges: &[Edge]) -> Call {
        let activations =
            || edges.iter().map(|edge| &*self.sources.activations[edge.ordinal as usize].0);
        let argument = |register| {
            merged_value(activations().map(|activation| &*activation.input.state), register)
        };
        let exits =
            activations().flat_map(|activation| activation.summary.exits()).map(|exit| &exit.state);
        let is_doubted = |site: &CheckSite| {
            let mut notes = activations().flat_map(|activation| &activation.notes.checks);
            notes.any(|note| note.may_fail && note.site == (site.operator, site.kind))
        };
        Call {
            caller: edges[0].caller,
            expr: edges[0].expr,
            arguments: self
                .plan()
                .registers
                .arguments()
                .map(|register| argument(register).unwrap_or_default())
                .collect(),
            result: merged_value(exits, reserved::RESULT),
            doubts: self
                .checks
                .iter()
                .filter(|it| matches!(it.verdict, Verdict::Fails | Verdict::Unproved))
                .map(|it| it.site)
                .filter(is_doubted)
                .collect(),
        }
    }
}

/// What a register holds in any of these states.
pub(super) fn merged_value<'a>(
    states: impl Iterator<Item = &'a State>,
    register: Var,
) -> Option<Value> {
    let observe = |state: &State| {
        let mut state = state.clone();
        state.close()?;
        Some(Observation::new(state.shape(register)?, state.numbers.range(register), &state.heap))
    };
    states.filter_map(observe).reduce(Observation::joined).map(|observation| observation.value())
}

fn merge_checks(sources: &Sources) -> Vec<Check> {
    let (plan, mut notes, never_runs) = (sources.plan(), sources.checks(), sources.never_runs());
    CheckNote::consolidate(&mut notes, CheckNote::graver);
    let judge = |site: CheckSite| {
        let found = notes.binary_search_by_key(&(site.operator, site.kind), |note| note.site).ok();
        // An index that no run gets to compare with a length has a type error, and is not checked.
        let is_made = |note: &CheckNote| {
            site.kind != CheckKind::Index || note.may_pass || note.operand.is_some()
        };
        let note = found.map(|index| notes[index]).filter(is_made);
        let verdict =
            note.map_or(Verdict::Unreachable, |note| match (note.may_pass, note.may_fail) {
                (true, true) => Verdict::Unproved,
                (true, false) => Verdict::Safe,
                (false, true) => Verdict::Fails,
                (false, false) => Verdict::Unreachable,
            });
        Check {
            site,
            verdict,
            operand: note.and_then(|note| note.operand).map(Range::from),
            length: note.and_then(|note| note.length).map(|length| Scalar::from(length).into()),
            below: note.is_some_and(|note| note.below),
            above: note.is_some_and(|note| note.above),
            blames_broken_code: note
                .is_some_and(|note| note.may_fail && (note.is_guessed || never_runs)),
        }
    };
    let is_wanted =
        |site: &CheckSite| site.kind != CheckKind::Overflow || plan.settings.int_bits.is_some();
    plan.function.checks().into_iter().filter(is_wanted).map(judge).collect()
}

/// The operands that are of the wrong kind at some visit and of the right kind at none.
fn certain_type_errors(sources: &Sources) -> Vec<TypeError> {
    let counted = sources.counted().flat_map(|(activation, end)| {
        activation.notes.wrong_kinds.iter().filter(move |note| note.error.span.start < end)
    });
    let mut notes: Vec<KindNote> = counted.cloned().collect();
    notes.sort_by_key(|note| note.error.span);
    notes.dedup_by(|later, earlier| {
        let is_same = later.error.span == earlier.error.span;
        if is_same {
            earlier.error.found = earlier.error.found.or(&later.error.found);
        }
        is_same
    });
    notes.retain(|note| {
        let is_right = |page| sources.all().any(|it| it.observations(page).excuses(note));
        !(0..sources.plan().pages().count).any(is_right)
    });
    notes.into_iter().map(|note| note.error).collect()
}
