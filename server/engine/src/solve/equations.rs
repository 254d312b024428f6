//! The equations of one function: where the transfer functions meet the solver.

use std::collections::BTreeMap;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};
use tip_absint::{
    Aside, BitSet, Equations, Graph, Lattice, Narrowing, Numeric, Outcome, Schedule, Solution,
    Step, Widener, Widening, solve,
};
use tip_ir::{NodeId, Statement};

use super::fixpoint::Fixpoint;
use super::guidance::{Invariants, Split};
use super::partitions::{Partitions, Token};
use super::unrolling::Unrolled;
use crate::effort;
use crate::effort::Fuel;
use crate::findings::Notes;
use crate::interface::{Input, Summary, Transcriber};
use crate::memory::{How, MOST_ALTERNATIVES, State};
use crate::plan::Plan;
use crate::transfer::{Tank, TransferOptions, Transformer};

/// One way of solving a function.
#[derive(Clone, Debug)]
pub(crate) struct Attempt {
    pub(super) options: TransferOptions,
    pub(super) schedule: Schedule,
    /// What an earlier attempt found. No state at a loop head goes beyond it.
    pub(super) invariants: Option<Arc<Invariants>>,
    pub(super) unrolled: Option<Arc<Unrolled>>,
    /// By loop, or empty.
    pub(super) splits: Arc<[Option<Split>]>,
    /// Whether paths stay apart by their last choices.
    pub(super) has_history: bool,
}

impl Attempt {
    pub(super) fn plain(options: TransferOptions, schedule: Schedule) -> Self {
        Self {
            options,
            schedule,
            invariants: None,
            unrolled: None,
            splits: Arc::default(),
            has_history: false,
        }
    }

    /// How many times as many nodes it has as the function.
    pub(super) fn growth(&self, plan: &Plan) -> usize {
        let vertices = self.unrolled.as_ref().map_or(0, |it| it.graph.node_count());
        (vertices / plan.body.nodes.len()).max(1)
    }
}

/// Sees each step of the solver, along with the transformer that can read its states.
type Observer<'a> =
    &'a mut dyn FnMut(&Transformer<'_>, Step<'_, Partitions>, Aside<'_, Partitions>);

/// The unknowns are the *vertices* of a graph, each a copy of a node of the function.
pub(crate) struct System<'a> {
    plan: &'a Plan,
    input: &'a Input,
    attempt: &'a Attempt,
    pub(crate) transformer: Transformer<'a>,
    /// What the last transfer of each vertex found.
    notes: Vec<Notes>,
    /// What the last transfer of each vertex that is a return gave back.
    returned: BTreeMap<usize, Summary>,
    pub(crate) observer: Option<Observer<'a>>,
}

impl<'a> System<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        input: &'a Input,
        attempt: &'a Attempt,
        callees: Transcriber<'a>,
        fuel: Fuel,
    ) -> Self {
        let transformer =
            Transformer::new(plan, &input.state, callees, attempt.options, Tank::holding(fuel));
        let mut system = Self {
            plan,
            input,
            attempt,
            transformer,
            notes: Vec::new(),
            returned: BTreeMap::new(),
            observer: None,
        };
        system.notes.resize(system.graph().node_count(), Notes::default());
        system
    }

    pub(crate) fn graph(&self) -> &'a Graph {
        self.attempt.unrolled.as_ref().map_or(&self.plan.flow.graph, |unrolled| &unrolled.graph)
    }

    /// The node that each vertex is a copy of.
    pub(crate) fn nodes(&self) -> Vec<NodeId> {
        (0..self.graph().node_count()).map(|vertex| self.node_of(vertex)).collect()
    }

    fn node_of(&self, vertex: usize) -> NodeId {
        self.attempt.unrolled.as_ref().map_or(NodeId::new(vertex), |it| it.originals[vertex].0)
    }

    pub(crate) fn solve(&mut self) -> Outcome<Partitions> {
        solve(self.graph(), self, self.attempt.schedule)
    }

    /// All that can hold before a node.
    pub(super) fn state_before(
        &self,
        node: NodeId,
        solution: &Solution<Partitions>,
    ) -> Option<State> {
        let joined = |vertex: usize| solution.before[vertex].as_ref()?.joined();
        if self.attempt.unrolled.is_none() {
            return joined(node.index());
        }
        let copies = (0..solution.before.len()).filter(|&vertex| self.node_of(vertex) == node);
        copies.map(joined).fold(None, |all, state| all.join(&state))
    }

    /// The summary, the notes and the reachable nodes of a solution.
    pub(super) fn findings(&mut self, solution: &Solution<Partitions>) -> (Summary, Notes, BitSet) {
        let is_reachable = |vertex: &usize| solution.before[*vertex].is_some();
        let vertices = (0..solution.before.len()).filter(is_reachable);
        let reachable: BitSet =
            vertices.clone().map(|vertex| self.node_of(vertex).index()).collect();
        let notes = Notes::gather(vertices.map(|vertex| std::mem::take(&mut self.notes[vertex])));
        let returned = std::mem::take(&mut self.returned).into_iter();
        let summaries =
            returned.filter(|(vertex, _)| is_reachable(vertex)).map(|(_, summary)| summary);
        let summary = summaries.reduce(|all, summary| all.with_exits_of(summary, self.plan));
        let summary = summary.map(|it| self.transformer.with_landmarks(it, &self.input.state));
        (summary.unwrap_or_default(), notes, reachable)
    }

    /// What it takes to read the values off a solution.
    pub(super) fn fixpoint(&self, solution: &Solution<Partitions>) -> Fixpoint {
        let mut states = Vec::with_capacity(solution.before.len());
        for (vertex, partitions) in solution.before.iter().enumerate() {
            let (node, is_unrolled) = (self.node_of(vertex), self.is_unrolled(vertex));
            let partitions = partitions.iter().flat_map(Partitions::iter);
            states.extend(partitions.map(|(_, state)| (node, is_unrolled, state.clone())));
        }
        Fixpoint { states, names: self.transformer.names.clone() }
    }

    /// Whether solving ends on a post-fixpoint.
    pub(crate) fn reaches_post_fixpoint(mut self) -> bool {
        let solution = self.solve().solution;
        solution.is_some_and(|solution| solution.is_post_fixpoint(self.graph(), &mut self))
    }

    fn is_unrolled(&self, vertex: usize) -> bool {
        self.attempt.unrolled.as_ref().is_some_and(|it| it.originals[vertex].1)
    }

    /// A token without the values of the loops that an edge leaves.
    fn leave(&self, mut token: Token, node: NodeId, next: NodeId) -> Token {
        if self.attempt.splits.is_empty() {
            return token;
        }
        let loops = self.plan.loops();
        for id in loops.around(node).take_while(|&id| !loops.contains(id, next)) {
            if let Some(split) = &self.attempt.splits[id.index()] {
                token = token.with_values(split.level, 0);
            }
        }
        token
    }

    /// The partitions that a state goes into on an edge to a node.
    fn arrive(
        &self,
        token: Token,
        mut state: State,
        next: NodeId,
    ) -> SmallVec<[(Token, State); 1]> {
        let (Some(invariants), Some(id)) =
            (&self.attempt.invariants, self.plan.loops().headed_by(next))
        else {
            return smallvec![(token, state)];
        };
        match (invariants.impose(id, &mut state), self.attempt.splits.get(id.index())) {
            (None, _) => SmallVec::new(),
            (_, Some(Some(split))) => {
                let parts = split.apply(state).into_iter();
                parts.map(|(values, part)| (token.with_values(split.level, values), part)).collect()
            }
            _ => smallvec![(token, state)],
        }
    }
}

impl Equations for System<'_> {
    type State = Partitions;

    fn initial(&mut self) -> Option<Partitions> {
        Some(Partitions::one(Token::default(), self.transformer.enter(&self.input.state)?))
    }

    fn transfer(&mut self, vertex: usize, before: &Partitions, after: &mut [Option<Partitions>]) {
        let (graph, node) = (self.graph(), self.node_of(vertex));
        self.transformer.is_unrolled = self.is_unrolled(vertex);
        self.notes[vertex].clear();
        std::mem::swap(&mut self.transformer.notes, &mut self.notes[vertex]);
        for (token, state) in before.iter() {
            let outcomes = self.transformer.run(node, state.clone());
            let sides = [outcomes.yes, outcomes.no].into_iter().zip(&mut *after);
            for ((states, partitions), (edge, &next)) in
                sides.zip(graph.edges_from(vertex).zip(graph.successors(vertex)))
            {
                let token = self.leave(token, node, self.node_of(next));
                let is_choice =
                    self.attempt.has_history && (states.len() > 1 || graph.in_degree(next) > 1);
                for (alternative, state) in states.into_iter().enumerate() {
                    let choice = 1 + edge * MOST_ALTERNATIVES + alternative;
                    let token = if is_choice { token.after_choice(choice) } else { token };
                    for (token, state) in self.arrive(token, state, self.node_of(next)) {
                        match partitions {
                            Some(partitions) => partitions.add(token, state),
                            None => *partitions = Some(Partitions::one(token, state)),
                        }
                    }
                }
            }
        }
        std::mem::swap(&mut self.transformer.notes, &mut self.notes[vertex]);
        if let Statement::Return(_) = self.plan.body[node].statement {
            self.returned.insert(vertex, std::mem::take(&mut self.transformer.summary));
        }
    }

    fn widen(&self, old: &Partitions, new: &Partitions, round: u32) -> Partitions {
        let chosen = self.attempt.schedule.widening;
        old.widen(new, chosen == Widening::Simple, |widenings| {
            // Each new partition of a head takes a round, which the others need not count.
            let round = if self.attempt.splits.is_empty() { round } else { round.min(widenings) };
            let is_late = self.plan.learns_thresholds() && round >= effort::ROUNDS_WITH_THRESHOLDS;
            let operator =
                if is_late && chosen == Widening::Thresholds { Widening::Classic } else { chosen };
            How::Widen(Widener {
                operator,
                thresholds: self.transformer.landmarks.thresholds(),
                round,
            })
        })
    }

    fn narrow(&self, old: &Partitions, new: &Partitions) -> Partitions {
        old.refine(new, |old, new| old.merge(new, How::Narrow(self.attempt.schedule.narrowing)))
    }

    fn meet(&self, first: &Partitions, second: &Partitions) -> Partitions {
        first.refine(second, State::meet)
    }

    fn has_a_bound_beyond(&self, partitions: &Partitions, larger: &Partitions) -> bool {
        partitions.iter().any(|(token, state)| {
            larger.get(token).is_some_and(|larger| {
                let numbers = larger.numbers();
                !numbers.leq(&numbers.narrow(state.numbers(), Narrowing::Classic))
            })
        })
    }

    fn observe_with(&mut self, step: Step<'_, Partitions>, aside: Aside<'_, Partitions>) {
        if let Some(observer) = &mut self.observer {
            observer(&self.transformer, step, aside);
        }
    }

    fn gives_up(&self) -> bool {
        self.transformer.tank.left == 0
    }
}
