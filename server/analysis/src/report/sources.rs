//! What is known of one function, and which of it counts.
//!
//! Where an execution has made all the runs that an activation stands for, it says what the values
//! and the verdicts are. The activation still says how values are related.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tip_lang::{ExprId, ExprKind, NodeId};

use crate::execution::Executed;
use crate::findings::{CheckNote, Recorder, Subject};
use crate::plan::Plan;
use crate::solve::Activation;

pub(crate) struct Sources {
    /// There is at least one. With each, whether some caller's execution covers it.
    pub(super) activations: Vec<(Arc<Activation>, bool)>,
    pub(super) executed: Vec<Arc<Executed>>,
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

    /// Each activation, with the end of the text for which it counts.
    pub(super) fn counted(&self) -> impl Iterator<Item = (&Activation, u32)> {
        let never_runs = self.never_runs();
        self.activations.iter().map(move |(activation, is_covered)| match is_covered {
            _ if never_runs => (&**activation, u32::MAX),
            true => (&**activation, 0),
            false => (&**activation, activation.first_executed_byte()),
        })
    }

    pub(super) fn is_reachable(&self, node: NodeId) -> bool {
        let start = self.plan().function[node].span.start;
        self.counted().any(|(it, end)| start < end && it.reachable.contains(node.index()))
            || self.executed.iter().any(|executed| executed.reachable.contains(node.index()))
    }

    pub(super) fn checks(&self) -> Vec<CheckNote> {
        let solved = self.counted().flat_map(|(activation, end)| {
            activation.notes.checks.iter().filter(move |note| note.site.0.start < end)
        });
        solved.chain(self.executed.iter().flat_map(|executed| &executed.checks)).copied().collect()
    }

    pub(super) fn null_operands(&self) -> Vec<ExprId> {
        let mut operands: Vec<ExprId> = Vec::new();
        for (activation, end) in self.counted() {
            let counts = |operand: &&ExprId| self.plan().function[**operand].span.start < end;
            operands.extend(activation.notes.null_operands.iter().filter(counts));
        }
        operands.sort_unstable();
        operands.dedup();
        operands
    }

    pub(super) fn unset_reads(&self) -> Vec<ExprId> {
        let is_seen = |read: &ExprId| {
            self.executed.iter().any(|it| it.unset_reads.binary_search(read).is_ok())
        };
        let mut reads: Vec<ExprId> = Vec::new();
        for (activation, end) in self.counted() {
            let counts =
                |read: &&ExprId| self.plan().function[**read].span.start < end || is_seen(read);
            reads.extend(activation.notes.unset_reads.iter().filter(counts));
        }
        reads.sort_unstable();
        reads.dedup();
        reads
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
        let is_refined = self.counted().any(|entry| entry.1 != u32::MAX);
        for (activation, end) in self.counted() {
            for (&subject, observation) in &activation.observations(page).seen {
                all.add(subject, observation.clone());
                if is_refined && self.start_of(subject) < end {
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
            let exact =
                counted.seen.get(&subject).map(|exact| exact.clone().related_like(observation));
            exact.map(|exact| *observation = exact).is_some()
        });
        all
    }

    /// The places that runs have found. A run does not say what those held.
    fn places_found(&self, seen: &Recorder) -> FxHashSet<ExprId> {
        let function = &self.plan().function;
        let nodes = function.cfg.node_ids().filter(|&node| self.is_reachable(node));
        let addressed =
            (0..).map(ExprId::new).zip(&function.exprs).filter_map(|(id, expr)| match expr.kind {
                ExprKind::AddressOf(place) => {
                    seen.seen.contains_key(&Subject::Read(id)).then_some(place)
                }
                _ => None,
            });
        nodes.filter_map(|node| function.cfg.target(node)).chain(addressed).collect()
    }

    fn start_of(&self, subject: Subject) -> u32 {
        let function = &self.plan().function;
        match subject {
            Subject::Read(it) | Subject::Relations(it) | Subject::Written(it) => {
                function[it].span.start
            }
            Subject::Loop(id) | Subject::AtLoopHead(id, _) => function[id].span.start,
            Subject::Parameter(_) => 0,
        }
    }
}
