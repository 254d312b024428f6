//! The doubts of an activation, and taking over what another attempt has shown of them.

use std::collections::BTreeMap;
use std::sync::Arc;

use tip_absint::BitSet;
use tip_ir::{CheckKind, ExprId, NodeId};

use super::activation::Activation;
use crate::effort::Doubt;
use crate::execution::Execution;
use crate::findings::{CallNote, CheckNote};
use crate::interface::{Doubts, Outlook};

impl Activation {
    fn is_executed(&self, node: NodeId) -> bool {
        self.execution.as_ref().is_some_and(|execution| node >= execution.from)
    }

    /// Whether an execution has made all the runs of an expression.
    pub(crate) fn has_executed(&self, expr: ExprId) -> bool {
        (self.execution.is_some() && self.is_executed(self.plan.flow.node_of(expr)))
            || self.notes.executed_calls.contains(&expr)
    }

    fn open_checks(&self) -> impl Iterator<Item = &CheckNote> {
        let is_open = |note: &&CheckNote| {
            note.is_doubtful()
                && note.weight.any()
                && !self.is_executed(self.plan.body[note.check].node)
        };
        self.notes.checks.iter().filter(is_open)
    }

    fn open_reads(&self) -> impl Iterator<Item = NodeId> {
        let nodes = self.notes.unset_reads.iter().map(|&read| self.plan.flow.node_of(read));
        nodes.filter(|&node| !self.is_executed(node))
    }

    /// The contexts of each call that leaves a doubt outside the function's own recursion.
    fn open_calls(&self) -> impl Iterator<Item = &[CallNote]> {
        let calls = self.notes.calls.chunk_by(|one, other| one.expr == other.expr);
        calls.filter(|contexts| {
            CallNote::worst(contexts).any() && !self.has_executed(contexts[0].expr)
        })
    }

    /// What no attempt has proved, and no execution has tried.
    pub(super) fn open_doubts(&self) -> Doubts {
        let reads = Doubts { checks: 0, lesser: self.open_reads().count() as u32 };
        let checks = self.open_checks().map(|note| note.weight);
        checks.chain(self.open_calls().map(CallNote::worst)).fold(reads, Doubts::plus)
    }

    /// Brings the outlook in the summary up to date.
    pub(crate) fn count_doubts(&mut self) {
        // A caller who knows its arguments better may avoid what a run has failed.
        let failed = self.executions().map(Execution::doubts).fold(Doubts::default(), Doubts::plus);
        let is_own_open = failed.any()
            || self.open_checks().any(|note| note.is_open_to_help)
            || self.open_reads().next().is_some();
        let in_calls =
            |test: fn(&Outlook) -> bool| self.open_calls().flatten().any(|it| test(&it.outlook));
        let outlook = Outlook {
            doubts: self.open_doubts().plus(failed),
            is_open_to_help: is_own_open || in_calls(|it| it.is_open_to_help),
            is_shallow: self.plan.loops().is_empty()
                && (is_own_open || in_calls(|it| it.is_shallow)),
        };
        if self.summary.outlook != outlook {
            Arc::make_mut(&mut self.summary).outlook = outlook;
        }
    }

    /// Adds the doubts of the activations that answer the calls inside its recursion.
    pub(crate) fn count_doubts_of_recursion(&mut self, inner: &[Self]) {
        if !self.notes.calls.iter().any(|call| call.is_inner && !self.has_executed(call.expr)) {
            return;
        }
        let outlook = &mut Arc::make_mut(&mut self.summary).outlook;
        for other in inner.iter().map(|member| member.summary.outlook) {
            outlook.doubts = outlook.doubts.plus(other.doubts);
            outlook.is_open_to_help |= other.is_open_to_help;
        }
    }

    /// The calls whose doubts this function may be able to settle.
    fn helpable_calls(&self) -> impl Iterator<Item = &CallNote> {
        self.open_calls().flatten().filter(|it| it.is_computed && it.outlook.is_open_to_help)
    }

    /// Those of them that are made at some nodes, each once.
    pub(super) fn doubtful_calls(&self, nodes: &[NodeId]) -> Vec<ExprId> {
        let mut calls: Vec<ExprId> = self.helpable_calls().map(|call| call.expr).collect();
        calls.retain(|&call| nodes.contains(&self.plan.flow.node_of(call)));
        calls.dedup();
        calls
    }

    /// The nodes with a doubt, in order. Those of one outermost loop are together, as each of them
    /// leads to the others.
    pub(super) fn doubts_by_region(&self) -> Vec<Vec<NodeId>> {
        let (plan, mut regions) = (&self.plan, BTreeMap::<NodeId, Vec<NodeId>>::new());
        let checks = self.open_checks().map(|note| plan.body[note.check].node);
        let calls = self.helpable_calls().map(|call| plan.flow.node_of(call.expr));
        for node in checks.chain(self.open_reads()).chain(calls) {
            let outermost = plan.loops().around(node).last();
            let region =
                regions.entry(outermost.map_or(node, |it| plan.loops().head(it))).or_default();
            if !region.contains(&node) {
                region.push(node);
            }
        }
        regions.into_values().collect()
    }

    /// What is in doubt at a node, if anything is.
    pub(super) fn doubt_at(&self, node: NodeId) -> Option<Doubt> {
        let (plan, mut doubt) = (&self.plan, None::<Doubt>);
        for note in self.open_checks().filter(|note| plan.body[note.check].node == node) {
            let doubt = doubt.get_or_insert_default();
            doubt.is_near |= note.weight.checks > 0;
            doubt.is_lesser |= note.weight.lesser > 0;
        }
        if self.open_reads().any(|read| read == node) {
            doubt.get_or_insert_default().is_lesser = true;
        }
        for call in self.helpable_calls().filter(|call| plan.flow.node_of(call.expr) == node) {
            let doubt = doubt.get_or_insert_default();
            doubt.is_near |= call.outlook.is_shallow && call.outlook.doubts.checks > 0;
            doubt.passes_a_test |= call.passes_a_test;
        }
        doubt
    }

    /// Whether all that is in doubt at some nodes is a counter that nothing on entry bounds.
    pub(super) fn has_only_runaway_counters(&self, nodes: &[NodeId]) -> bool {
        let mut checks =
            self.open_checks().filter(|note| nodes.contains(&self.plan.body[note.check].node));
        checks.all(|note| !note.is_open_to_help)
            && !self.open_reads().any(|read| nodes.contains(&read))
            && self.doubtful_calls(nodes).is_empty()
    }

    /// Tells callers that better arguments may settle the checks at some nodes.
    pub(super) fn open_to_help(&mut self, nodes: &[NodeId]) {
        for note in &mut self.notes.checks {
            note.is_open_to_help |= nodes.contains(&self.plan.body[note.check].node);
        }
    }

    pub(super) fn nodes_that_may_fail(&self) -> BitSet {
        let failing = self.notes.checks.iter().filter(|note| note.may_fail);
        failing.map(|note| self.plan.body[note.check].node.index()).collect()
    }

    /// Takes over what another attempt has proved at some nodes.
    pub(super) fn take_proofs(&mut self, other: &Self, nodes: &BitSet) {
        self.take_checks(&other.notes.checks, |node| nodes.contains(node.index()));
        let flow = &self.plan.flow;
        let stands = |expr: &ExprId, others: &[ExprId]| {
            !nodes.contains(flow.node_of(*expr).index()) || others.binary_search(expr).is_ok()
        };
        self.notes.unset_reads.retain(|read| stands(read, &other.notes.unset_reads));
        self.notes.null_operands.retain(|operand| stands(operand, &other.notes.null_operands));
    }

    /// The same for an attempt at the whole function.
    pub(super) fn take_all_proofs(&mut self, other: &Self) {
        self.take_proofs(other, &(0..self.plan.body.nodes.len()).collect());
        self.count_doubts();
    }

    /// `others` has a note, in order, for each check that may be made at the nodes that it covers.
    fn take_checks(&mut self, others: &[CheckNote], covers: impl Fn(NodeId) -> bool) {
        let (body, reachable) = (&self.plan.body, &mut self.reachable);
        self.notes.checks.retain_mut(|note| {
            let check = body[note.check];
            if !note.may_fail || !covers(check.node) {
                return true;
            }
            let Ok(found) = others.binary_search_by_key(&note.check, |other| other.check) else {
                if check.kind == CheckKind::Failure {
                    reachable.set(check.node.index(), false);
                }
                return false;
            };
            if !others[found].may_fail {
                *note = others[found];
            }
            true
        });
    }

    /// Answers a call from the contexts that another attempt gave it.
    pub(super) fn take_contexts(&mut self, call: ExprId, contexts: Vec<CallNote>, other: &Self) {
        self.notes.calls.retain(|note| note.expr != call);
        self.notes.calls.extend(contexts);
        self.notes.calls.sort_unstable();
        // The other attempt may have taken one of the call's targets for unknown code.
        Arc::make_mut(&mut self.summary).add_escapes(other.summary.escaped_functions.clone());
    }

    /// Lets an execution of the whole function speak for it from its start on.
    pub(super) fn take_execution(&mut self, execution: Execution) {
        if let Some(results) = execution.integer_results() {
            Arc::make_mut(&mut self.summary).restrict_result(results);
        }
        self.execution = Some(Arc::new(execution));
        self.count_doubts();
    }

    /// Takes the verdicts of an execution of a slice, which also speaks for the calls that it made.
    pub(super) fn take_runs_of_slice(&mut self, mut execution: Execution, kept: &BitSet) {
        let from = execution.from;
        let covers = |node: NodeId| node >= from && kept.contains(node.index());
        let mut checks = std::mem::take(&mut execution.checks_of_slice);
        checks.sort_unstable_by_key(|note| note.check);
        self.take_checks(&checks, covers);
        // A slice can have runs that the function has not, and one of those may be what failed.
        if execution.doubts().any() {
            return;
        }
        let calls = self.notes.calls.iter().map(|call| call.expr);
        let made: Vec<ExprId> =
            calls.filter(|&call| covers(self.plan.flow.node_of(call))).collect();
        self.notes.executed_calls.extend(made);
        self.runs_of_slices.push(Arc::new(execution));
    }

    /// Shows the values of another attempt at the whole function from now on.
    pub(super) fn take_values(&mut self, other: Self) {
        self.take_all_proofs(&other);
        for note in &mut self.notes.checks {
            if let Ok(found) = other.notes.checks.binary_search_by_key(&note.check, |it| it.check)
                && other.notes.checks[found].may_fail == note.may_fail
            {
                *note = CheckNote {
                    may_pass: note.may_pass && other.notes.checks[found].may_pass,
                    ..other.notes.checks[found]
                };
            }
        }
        let is_made = |note: &CheckNote| {
            other.notes.checks.binary_search_by_key(&note.check, |it| it.check).is_ok()
        };
        self.notes.checks.retain(is_made);
        let body = &self.plan.body;
        let is_reached =
            |node: &usize| self.reachable.contains(*node) && other.reachable.contains(*node);
        self.reachable = (0..body.nodes.len()).filter(is_reached).collect();
        self.show_like(other);
    }
}
