//! A system of equations, and a solution of it.

use super::{Aside, Step};
use crate::{Graph, Lattice};

/// What a system of equations computes. `None` is ⊥ throughout.
pub trait Equations {
    /// The lattice of the unknowns.
    type State: Lattice;

    /// What flows into an entry of the graph.
    fn initial(&mut self) -> Option<Self::State>;

    /// Fills in the states on a node's outgoing edges, which start as `None`. A node's last
    /// transfer is always of its final state, so what it notes down on the way can be kept.
    fn transfer(&mut self, node: usize, before: &Self::State, after: &mut [Option<Self::State>]);

    /// Widens `old` by `new`, after `round` earlier widenings in the same chain.
    fn widen(&self, old: &Self::State, new: &Self::State, _round: u32) -> Self::State {
        old.join(new)
    }

    /// Narrows `old` by `new`, which is the join of states below it.
    fn narrow(&self, _old: &Self::State, new: &Self::State) -> Self::State {
        new.clone()
    }

    /// A state that covers what two have in common, and is below both if the lattice can say that.
    /// The solver checks what it relies on, so no answer is unsound.
    fn meet(&self, first: &Self::State, second: &Self::State) -> Self::State {
        if second.leq(first) { second.clone() } else { first.clone() }
    }

    /// Whether `state` is bounded in a direction in which `larger` is not.
    fn has_a_bound_beyond(&self, state: &Self::State, larger: &Self::State) -> bool {
        !larger.leq(state)
    }

    /// Sees each step once it is done.
    fn observe(&mut self, _step: Step<'_, Self::State>) {}

    /// The same, with what is special to the solver.
    fn observe_with(&mut self, step: Step<'_, Self::State>, _aside: Aside<'_, Self::State>) {
        self.observe(step);
    }

    /// Whether to stop at once, with no solution.
    fn gives_up(&self) -> bool {
        false
    }
}

/// A value for every unknown.
#[derive(Clone, Debug)]
pub struct Solution<S> {
    /// The state before each node.
    pub before: Vec<Option<S>>,
    /// The state on each edge.
    pub edges: Vec<Option<S>>,
}

impl<S: Lattice> Solution<S> {
    pub(super) fn bottom(graph: &Graph) -> Self {
        Self { before: vec![None; graph.node_count()], edges: vec![None; graph.edge_count()] }
    }

    /// Whether applying any equation once more would add nothing.
    pub fn is_post_fixpoint(
        &self,
        graph: &Graph,
        equations: &mut impl Equations<State = S>,
    ) -> bool {
        let mut edges = vec![None; graph.edge_count()];
        for (node, before) in self.before.iter().enumerate() {
            if let Some(before) = before {
                equations.transfer(node, before, &mut edges[graph.edges_from(node)]);
            }
        }
        let initial = equations.initial();
        self.before.iter().enumerate().all(|(node, before)| {
            let start = graph.entries().contains(&node).then_some(&initial);
            let incoming = graph.incoming(node).iter().map(|incoming| &edges[incoming.edge]);
            let inflow = start.into_iter().chain(incoming);
            // Either shows it, and `leq` may see one where it misses the other.
            inflow.clone().all(|state| state.leq(before))
                || inflow.fold(None, |all, state| all.join(state)).leq(before)
        })
    }
}
