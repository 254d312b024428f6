//! Reaching definitions.

use tip_absint::{BitSet, Equations, Lattice, Schedule, Var, VarMap, solve};
use tip_ir::{Body, Expr, ExprId, LocalId, NodeId, Statement};

use super::flow::Flow;

/// Loops nested this deeply take longer to solve than the answer is worth.
const STEPS_PER_NODE: u64 = 32;

/// For each node, the definitions that reach its start.
pub(super) struct Definitions {
    before: Vec<Option<Reaching>>,
    /// Each read of a variable with a node that makes it, in order.
    reads: Vec<(ExprId, NodeId)>,
}

impl Definitions {
    pub(super) fn of(flow: &Flow) -> Self {
        let body = &*flow.body;
        let (mut equations, nodes) = (ReachingEquations { flow }, flow.graph.node_count());
        let schedule = Schedule { step_limit: STEPS_PER_NODE * nodes as u64, ..Schedule::KLEENE };
        let before = match solve(&flow.graph, &mut equations, schedule).solution {
            Some(solution) => solution.before,
            None => vec![equations.anywhere(); nodes],
        };
        let mut reads = Vec::new();
        for node in body.node_ids() {
            body.for_each_read(node, |read, _| reads.push((read, node)));
        }
        reads.sort_unstable();
        Self { before, reads }
    }

    pub(super) fn reaching(&self, flow: &Flow, read: ExprId) -> Vec<NodeId> {
        let Expr::Local(local) = flow.body[read] else { return Vec::new() };
        let first = self.reads.partition_point(|entry| entry.0 < read);
        let mut definitions = BitSet::default();
        for &(_, node) in self.reads[first..].iter().take_while(|entry| entry.0 == read) {
            if let Some(Some(mut reaching)) = self.before.get(node.index()).cloned() {
                // A call earlier in the same statement comes before the read.
                reaching.add_possible(flow, node, flow.node_has_call(node));
                definitions = definitions.join(&reaching.0.get(key(local)));
            }
        }
        let mut nodes = Vec::new();
        definitions.for_each_not_in(&BitSet::default(), |node| nodes.push(NodeId::new(node)));
        nodes
    }
}

/// For each local, the nodes that may have assigned it last.
#[derive(Clone, Default)]
struct Reaching(VarMap<BitSet>);

fn key(local: LocalId) -> Var {
    Var(local.index() as u32)
}

impl Reaching {
    fn define(&mut self, local: LocalId, node: NodeId) {
        self.0.set(key(local), BitSet::from_iter([node.index()]));
    }

    /// Adds a node as a possible definition of what it can reach through a pointer.
    fn add_possible(&mut self, flow: &Flow, node: NodeId, writes_memory: bool) {
        for &local in flow.boxed.iter().filter(|_| writes_memory) {
            self.0.get_mut(key(local)).set(node.index(), true);
        }
    }
}

impl Lattice for Reaching {
    fn leq(&self, other: &Self) -> bool {
        self.0.all_differing(&other.0, |_, own, other| own.leq(other))
    }

    fn join(&self, other: &Self) -> Self {
        Self(self.0.merge(&other.0, |_, own, other| own.join(other)))
    }
}

struct ReachingEquations<'a> {
    flow: &'a Flow,
}

impl ReachingEquations<'_> {
    /// Every definition, whether or not it reaches.
    fn anywhere(&mut self) -> Option<Reaching> {
        let mut all = self.initial();
        for node in 0..self.flow.graph.node_count() {
            let mut after = vec![None; self.flow.graph.edges_from(node).len()];
            self.transfer(node, &Reaching::default(), &mut after);
            all = after.iter().fold(all, |all, defined| all.join(defined));
        }
        all
    }
}

impl Equations for ReachingEquations<'_> {
    type State = Reaching;

    fn initial(&mut self) -> Option<Reaching> {
        let mut reaching = Reaching::default();
        (0..self.flow.body.locals.len())
            .for_each(|local| reaching.define(LocalId::new(local), Body::ENTRY));
        Some(reaching)
    }

    fn transfer(&mut self, node: usize, before: &Reaching, after: &mut [Option<Reaching>]) {
        let (body, node) = (&*self.flow.body, NodeId::new(node));
        let mut reaching = before.clone();
        let stores_through_pointer = body
            .target(node)
            .is_some_and(|target| matches!(body[target], Expr::Deref(..) | Expr::DerefPath(..)));
        reaching.add_possible(
            self.flow,
            node,
            stores_through_pointer || self.flow.node_has_call(node),
        );
        for_each_in_unknown_code(body, node, |local| {
            reaching.0.get_mut(key(local)).set(node.index(), true)
        });
        for (successor, edge) in after.iter_mut().enumerate() {
            let reaching = edge.insert(reaching.clone());
            // A cursor that has run out assigns nothing.
            let has_run_out = successor == 1 && matches!(body[node].statement, Statement::Next(_));
            if let Some(local) = body.assigned_local(node)
                && !has_run_out
            {
                reaching.define(local, node);
            }
        }
    }
}

fn for_each_in_unknown_code(body: &Body, node: NodeId, mut visit: impl FnMut(LocalId)) {
    body.walk_node(node, |expr| {
        if let Expr::Unknown(names) = &body[expr] {
            names.iter().filter_map(|&name| body.local_of(name)).for_each(&mut visit);
        }
    });
}
