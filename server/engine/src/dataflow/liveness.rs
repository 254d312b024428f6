//! Live variables: a backward analysis, solved forward on the reversed graph.

use tip_absint::{BitSet, Equations, Graph, Schedule, solve};
use tip_ir::{Body, NodeId, Statement};

use super::loops::Loops;

/// The locals whose value may still be read, before each node. One whose address is taken always
/// may be.
pub(crate) struct Liveness(Vec<BitSet>);

impl Liveness {
    pub(super) fn of(body: &Body, graph: &Graph, loops: &Loops) -> Self {
        let nodes = 0..graph.node_count();
        // A loop may have no way out, so the flow backward starts at each head as well as each end.
        let ends = nodes.clone().filter(|&node| graph.successors(node).is_empty());
        let starts = ends.chain(loops.ids().map(|id| loops.head(id).index())).collect();
        let reversed = Graph::new(starts, nodes.map(|node| graph.sources(node)));
        let before = vec![BitSet::default(); graph.node_count()];
        let mut equations = LivenessEquations { body, before };
        solve(&reversed, &mut equations, Schedule::KLEENE);
        Self(equations.before)
    }

    pub(crate) fn before(&self, node: NodeId) -> &BitSet {
        &self.0[node.index()]
    }
}

struct LivenessEquations<'a> {
    body: &'a Body,
    before: Vec<BitSet>,
}

impl Equations for LivenessEquations<'_> {
    type State = BitSet;

    fn initial(&mut self) -> Option<BitSet> {
        let boxed = self.body.local_ids().filter(|&local| self.body[local].address_taken);
        Some(boxed.map(|local| local.index()).collect())
    }

    fn transfer(&mut self, node: usize, live_after: &BitSet, towards_entry: &mut [Option<BitSet>]) {
        let (body, id) = (self.body, NodeId::new(node));
        let mut live = live_after.clone();
        // A cursor that has run out leaves its target as it was, so only other assignments kill.
        if let Some(local) = body.assigned_local(id)
            && !matches!(body[id].statement, Statement::Next(_))
            && !body[local].address_taken
        {
            live.set(local.index(), false);
        }
        body.for_each_read(id, |_, local| live.set(local.index(), true));
        towards_entry.fill(Some(live.clone()));
        self.before[node] = live;
    }
}
