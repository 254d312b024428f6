//! Live variables: a backward analysis, solved forward on the reversed graph.

use tip_absint::{BitSet, Equations, Graph, Schedule, solve};
use tip_lang::{Function, NodeId};

use super::{assigned_local, assigns_towards, for_each_read};

/// The locals whose value may still be read, before each node. One whose address is taken always
/// may be.
pub(crate) struct Liveness(Vec<BitSet>);

impl Liveness {
    pub(crate) fn of(function: &Function, graph: &Graph) -> Self {
        let mut equations =
            LivenessEquations { function, before: vec![BitSet::default(); graph.node_count()] };
        solve(&graph.reversed(), &mut equations, Schedule::KLEENE);
        Self(equations.before)
    }

    pub(crate) fn before(&self, node: NodeId) -> &BitSet {
        &self.0[node.index()]
    }
}

struct LivenessEquations<'a> {
    function: &'a Function,
    before: Vec<BitSet>,
}

impl Equations for LivenessEquations<'_> {
    type State = BitSet;

    fn initial(&mut self) -> Option<BitSet> {
        let locals = self.function.locals.iter().enumerate();
        Some(locals.filter(|(_, local)| local.address_taken).map(|(index, _)| index).collect())
    }

    fn transfer(&mut self, node: usize, live_after: &BitSet, towards_entry: &mut [Option<BitSet>]) {
        let (function, id) = (self.function, NodeId::new(node));
        let mut live = live_after.clone();
        // An array loop that ends leaves its target as it was, so only other assignments kill.
        let assigned = assigned_local(function, id).filter(|_| assigns_towards(function, id, 1));
        if let Some(local) = assigned.filter(|&local| !function[local].address_taken) {
            live.set(local.index(), false);
        }
        for_each_read(function, id, |_, local| live.set(local.index(), true));
        towards_entry.fill(Some(live.clone()));
        self.before[node] = live;
    }
}
