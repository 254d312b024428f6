//! The dependency graph of a system of equations.

use std::ops::Range;

use smallvec::SmallVec;

use crate::Wto;

/// A directed graph over the nodes `0..n`, with its weak topological order.
///
/// Edges are numbered by source, and then in the order that the source lists its successors.
#[derive(Clone, Debug)]
pub struct Graph {
    entries: Vec<usize>,
    first_edges: Vec<usize>,
    targets: Vec<usize>,
    incoming: Vec<SmallVec<[Incoming; 2]>>,
    order: Wto,
}

/// An edge, seen from its target.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Incoming {
    pub(crate) source: usize,
    pub(crate) edge: usize,
}

impl Graph {
    /// Builds a graph from the nodes where flow starts and the successors of each node.
    pub fn new<S: IntoIterator<Item = usize>>(
        entries: Vec<usize>,
        successors: impl ExactSizeIterator<Item = S>,
    ) -> Self {
        let mut graph = Self {
            entries,
            first_edges: Vec::with_capacity(successors.len() + 1),
            targets: Vec::with_capacity(successors.len() * 3 / 2),
            incoming: vec![SmallVec::new(); successors.len()],
            order: Wto::default(),
        };
        for (source, targets) in successors.enumerate() {
            graph.first_edges.push(graph.targets.len());
            for target in targets {
                graph.incoming[target].push(Incoming { source, edge: graph.targets.len() });
                graph.targets.push(target);
            }
        }
        graph.first_edges.push(graph.targets.len());
        graph.order = Wto::of(graph.node_count(), &graph.entries, &|node| graph.successors(node));
        graph
    }

    /// The graph with every edge turned round. Flow starts at the nodes that had no successor.
    #[must_use]
    pub fn reversed(&self) -> Self {
        let exits = (0..self.node_count()).filter(|&node| self.successors(node).is_empty());
        Self::new(exits.collect(), (0..self.node_count()).map(|node| self.sources(node)))
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.incoming.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.targets.len()
    }

    /// The numbers of the edges that leave a node.
    pub fn edges_from(&self, node: usize) -> Range<usize> {
        self.first_edges[node]..self.first_edges[node + 1]
    }

    /// The targets of the edges that leave a node.
    pub fn successors(&self, node: usize) -> &[usize] {
        &self.targets[self.edges_from(node)]
    }

    /// The sources of the edges that enter a node.
    pub fn sources(&self, node: usize) -> impl Iterator<Item = usize> {
        self.incoming[node].iter().map(|edge| edge.source)
    }

    /// The number of edges that enter a node.
    pub fn in_degree(&self, node: usize) -> usize {
        self.incoming[node].len()
    }

    /// The weak topological order of the nodes that an entry reaches.
    pub fn order(&self) -> &Wto {
        &self.order
    }

    pub(crate) fn entries(&self) -> &[usize] {
        &self.entries
    }

    pub(crate) fn incoming(&self, node: usize) -> &[Incoming] {
        &self.incoming[node]
    }
}
