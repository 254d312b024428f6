//! What is known of one function, and which of it counts.
//!
//! Where an execution has made all the runs that an activation stands for, it says what the values
//! and the verdicts are. The activation still says how values are related.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tip_absint::{Numeric, Var};
use tip_ir::{Body, Expr, ExprId, NodeId};

use crate::execution::Executed;
use crate::findings::{CheckNote, Observation, Recorder, Subject};
use crate::memory::State;
use crate::plan::Plan;
use crate::solve::Activation;

pub(crate) struct Sources {
    /// There is at least one. With each, whether some caller's execution covers it.
    pub(super) activations: Vec<(Arc<Activation>, bool)>,
    pub(super) executed: Vec<Arc<Executed>>,
}

/// The nodes for which an activation counts: those before the one at which an execution takes over.
#[derive(Clone, Copy)]
pub(super) struct Share(Option<NodeId>);

impl Share {
    pub(super) fn includes(self, node: impl FnOnce() -> NodeId) -> bool {
        self.0.is_none_or(|end| node() < end)
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == Some(Body::ENTRY)
    }
}

impl Sources {
    pub(crate) fn new<'a>(
        activations: impl Iterator<Item = (&'a Arc<Activation>, bool)>,
        executed: Vec<Arc<Executed>>,
    ) -> Self {
        Self { activations: activations.map(|it| (Arc::clone(it.0), it.1)).collect(), executed }
    }

    pub(super) fn plan(&self) -> &Plan {
        &self.activations[0].0.plan
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Activation> + Clone {
        self.activations.iter().map(|entry| &*entry.0)
    }

    /// Whether executions have shown that no run gets to the function. Its activations then count
    /// all the same, as they say more than nothing would.
    pub(super) fn never_runs(&self) -> bool {
        self.executed.is_empty() && self.activations.iter().all(|entry| entry.1)
    }

    /// Each activation, with the nodes for which it counts.
    pub(super) fn counted(&self) -> impl Iterator<Item = (&Activation, Share)> {
        let never_runs = self.never_runs();
        self.activations.iter().map(move |(activation, is_covered)| {
            let end = if never_runs {
                None
            } else if *is_covered {
                Some(Body::ENTRY)
            } else {
                activation.execution.as_ref().map(|execution| execution.from)
            };
            (&**activation, Share(end))
        })
    }

    pub(super) fn is_reachable(&self, node: NodeId) -> bool {
        self.counted()
            .any(|(it, share)| share.includes(|| node) && it.reachable.contains(node.index()))
            || self.executed.iter().any(|executed| executed.reachable.contains(node.index()))
    }

    pub(super) fn checks(&self) -> Vec<CheckNote> {
        let body = &self.plan().body;
        let solved = self.counted().flat_map(|(activation, share)| {
            activation.notes.checks.iter().filter(move |it| share.includes(|| body[it.check].node))
        });
        solved.chain(self.executed.iter().flat_map(|executed| &executed.checks)).copied().collect()
    }

    pub(super) fn null_operands(&self) -> Vec<ExprId> {
        self.noted(|activation| &activation.notes.null_operands, |_| false)
    }

    pub(super) fn unset_reads(&self) -> Vec<ExprId> {
        let is_seen =
            |read| self.executed.iter().any(|it| it.unset_reads.binary_search(&read).is_ok());
        self.noted(|activation| &activation.notes.unset_reads, is_seen)
    }

    /// The expressions in a list of notes, in order. Where an execution counts, it must confirm them.
    fn noted(
        &self,
        list: impl Fn(&Activation) -> &[ExprId],
        is_confirmed: impl Fn(ExprId) -> bool,
    ) -> Vec<ExprId> {
        let mut all: Vec<ExprId> = Vec::new();
        for (activation, share) in self.counted() {
            let counts = |&&expr: &&ExprId| {
                share.includes(|| self.plan().flow.node_of(expr)) || is_confirmed(expr)
            };
            all.extend(list(activation).iter().filter(counts));
        }
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The values that all the sources together have on a page.
    pub(super) fn values(&self, page: usize) -> Recorder {
        // What a context observed is worth keeping only if another may change without it.
        if let ([(only, _)], []) = (&self.activations[..], &self.executed[..])
            && only.execution.is_none()
        {
            return only.record(page, None);
        }
        let (mut all, mut counted) = (Recorder::default(), Recorder::default());
        let is_refined = self.counted().any(|(_, share)| share.0.is_some());
        for (activation, share) in self.counted() {
            for (&subject, observation) in &activation.observations(page).seen {
                all.add(subject, observation.clone());
                if is_refined && share.includes(|| subject.node(self.plan())) {
                    counted.add(subject, observation.clone());
                }
            }
        }
        if !is_refined {
            return all;
        }
        for (&subject, observation) in self.executed.iter().flat_map(|it| &it.values.seen) {
            if subject.page(self.plan()) == page {
                counted.add(subject, observation.clone());
            }
        }
        let found_only = self.places_found(&counted);
        all.seen.retain(|&subject, observation| {
            let subject =
                if let Subject::Relations(expr) = subject { Subject::Read(expr) } else { subject };
            if matches!(subject, Subject::Read(expr) if found_only.contains(&expr)) {
                return true;
            }
            let Some(exact) = counted.seen.get(&subject) else { return false };
            *observation = exact.clone().related_like(observation);
            true
        });
        all
    }

    /// The places that runs have found. A run does not say what those held.
    fn places_found(&self, seen: &Recorder) -> FxHashSet<ExprId> {
        let body = &self.plan().body;
        let nodes = body.node_ids().filter(|&node| self.is_reachable(node));
        let mut places: FxHashSet<ExprId> = nodes.filter_map(|node| body.target(node)).collect();
        for expr in ExprId::all(body.exprs.len()) {
            if let Expr::AddressOf(place) = body[expr]
                && seen.seen.contains_key(&Subject::Read(expr))
            {
                places.insert(place);
            }
        }
        places
    }
}

/// What a register holds in any of these states.
pub(super) fn merged_value<'a>(
    states: impl Iterator<Item = &'a State>,
    register: Var,
) -> Option<Observation> {
    let observe = |state: &State| {
        let mut state = state.clone();
        state.close()?;
        Some(Observation::new(state.shape(register)?, state.numbers().range(register), &state.heap))
    };
    states.filter_map(observe).reduce(Observation::joined)
}
