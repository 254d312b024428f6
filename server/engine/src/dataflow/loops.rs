//! The loops of a graph, which need no syntax: they are the components of its weak topological order.
//!
//! A way out of a loop's body that can only end in a failure counts as part of the loop too, as
//! `error 1;` does in `while (c) { if (bad) error 1; }`. It then gets a copy for each turn when the
//! loop is unrolled, and so is judged on the values of that turn.

use tip_absint::{BitSet, Graph};
use tip_ir::{Body, NodeId, Statement};

/// A loop of one body. An outer loop comes just before those inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LoopId(u32);

impl LoopId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
pub(crate) struct Loops {
    loops: Vec<Loop>,
    /// By node: the innermost loop around it. It is empty if there are no loops.
    innermost: Vec<Option<LoopId>>,
}

struct Loop {
    head: NodeId,
    parent: Option<LoopId>,
    /// The first later loop that is not inside it.
    end: LoopId,
}

/// The edges of a body, for the solver.
pub(super) fn graph_of(body: &Body) -> Graph {
    let successors = body.nodes.iter().map(|it| it.successors.iter().map(|next| next.index()));
    Graph::new(vec![Body::ENTRY.index()], successors)
}

impl Loops {
    pub(crate) fn of_body(body: &Body) -> Self {
        Self::of(body, &graph_of(body))
    }

    pub(super) fn of(body: &Body, graph: &Graph) -> Self {
        if !graph.order().strongly_connected().any(|(_, is_cycle)| is_cycle) {
            return Self::default();
        }
        let nesting = Nesting::of(body, graph);
        let mut children: Vec<Vec<usize>> = vec![Vec::new(); graph.node_count()];
        let mut outermost = Vec::new();
        for head in (0..graph.node_count()).filter(|&node| graph.order().is_head(node)) {
            nesting.around[head].map_or(&mut outermost, |parent| &mut children[parent]).push(head);
        }

        let mut ids: Vec<Option<LoopId>> = vec![None; graph.node_count()];
        let mut loops: Vec<Loop> = Vec::new();
        let mut pending: Vec<usize> = outermost.into_iter().rev().collect();
        while let Some(head) = pending.pop() {
            let (id, parent) = (LoopId(loops.len() as u32), nesting.around[head]);
            ids[head] = Some(id);
            let parent = parent.and_then(|parent| ids[parent]);
            loops.push(Loop { head: NodeId::new(head), parent, end: LoopId(id.0 + 1) });
            pending.extend(children[head].iter().rev());
        }
        for index in (0..loops.len()).rev() {
            if let Loop { parent: Some(parent), end, .. } = loops[index] {
                loops[parent.index()].end = loops[parent.index()].end.max(end);
            }
        }
        let innermost = |node: usize| ids[node].or_else(|| ids[nesting.around[node]?]);
        Self { innermost: (0..graph.node_count()).map(innermost).collect(), loops }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.loops.is_empty()
    }

    pub(crate) fn count(&self) -> usize {
        self.loops.len()
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = LoopId> + use<> {
        (0..self.loops.len() as u32).map(LoopId)
    }

    /// The node at which a loop is widened.
    pub(crate) fn head(&self, id: LoopId) -> NodeId {
        self.loops[id.index()].head
    }

    pub(crate) fn innermost(&self, node: NodeId) -> Option<LoopId> {
        *self.innermost.get(node.index())?
    }

    pub(crate) fn headed_by(&self, node: NodeId) -> Option<LoopId> {
        let id = self.innermost(node)?;
        (self.head(id) == node).then_some(id)
    }

    /// The loops around a node, innermost first.
    pub(crate) fn around(&self, node: NodeId) -> impl Iterator<Item = LoopId> {
        std::iter::successors(self.innermost(node), |id| self.loops[id.index()].parent)
    }

    pub(crate) fn contains(&self, id: LoopId, node: NodeId) -> bool {
        self.innermost(node).is_some_and(|inner| (id..self.loops[id.index()].end).contains(&inner))
    }

    /// The nodes of a loop and of those inside it, in order.
    pub(crate) fn nodes(&self, id: LoopId) -> impl Iterator<Item = NodeId> {
        NodeId::all(self.innermost.len()).filter(move |&node| self.contains(id, node))
    }
}

/// For each node, the head of the innermost loop around it, apart from one that it heads itself.
struct Nesting {
    around: Vec<Option<usize>>,
    depths: Vec<usize>,
}

impl Nesting {
    fn of(body: &Body, graph: &Graph) -> Self {
        let (order, count) = (graph.order(), graph.node_count());
        let mut nesting = Self { around: vec![None; count], depths: vec![0; count] };
        let (returning, mut is_placed) = (returning_nodes(body, graph), vec![false; count]);
        // The components that the current position is in, each with its head and its end.
        let mut open: Vec<(usize, usize)> = Vec::new();
        for (position, &node) in order.nodes().iter().enumerate() {
            open.retain(|&(_, end)| position < end);
            let around = match open.last() {
                Some(&(head, _)) => Some(head),
                None if returning.contains(node) => None,
                None => {
                    let sources = graph.sources(node).filter(|&source| is_placed[source]);
                    let loops = sources.map(|source| nesting.around[source]);
                    loops.reduce(|one, other| nesting.common(one, other)).flatten()
                }
            };
            nesting.around[node] = around;
            nesting.depths[node] = around.map_or(0, |head| nesting.depths[head] + 1);
            is_placed[node] = true;
            open.extend(order.component_at(position).map(|component| (node, component.end)));
        }
        nesting
    }

    /// The innermost loop that holds two others, each given by its head.
    fn common(&self, one: Option<usize>, other: Option<usize>) -> Option<usize> {
        let (mut one, mut other) = (one?, other?);
        while one != other {
            let deeper = if self.depths[one] > self.depths[other] { &mut one } else { &mut other };
            *deeper = self.around[*deeper]?;
        }
        Some(one)
    }
}

/// The nodes from which there is a path to a return.
fn returning_nodes(body: &Body, graph: &Graph) -> BitSet {
    let is_return = |node: &NodeId| matches!(body[*node].statement, Statement::Return(_));
    let mut pending: Vec<usize> = body.node_ids().filter(is_return).map(NodeId::index).collect();
    let mut found = BitSet::default();
    while let Some(node) = pending.pop() {
        if !found.contains(node) {
            found.set(node, true);
            pending.extend(graph.sources(node));
        }
    }
    found
}
