//! The states that an activation has before each node.

use tip_ir::{LocalId, NodeId};

use super::claim::Claim;
use super::laws::{Law, laws_of};
use crate::memory::{ObjectId, State};
use crate::plan::Plan;
use crate::solve::Activation;

/// What an activation says of every call that its input covers.
pub(super) struct Claims<'a> {
    pub(super) plan: &'a Plan,
    /// The first is the entry.
    pub(super) vertices: Vec<Vertex>,
    /// The box of each local whose address is taken.
    pub(super) boxes: Vec<(LocalId, ObjectId)>,
}

/// A node, or one copy of it in an unrolled loop.
pub(super) struct Vertex {
    pub(super) node: NodeId,
    successors: Vec<usize>,
    /// A run that gets here is covered by one of these.
    pub(super) partitions: Vec<Claim>,
    /// Those of two states that meet here, if any do.
    pub(super) laws: Vec<Law>,
}

impl<'a> Claims<'a> {
    /// Solves an activation again. `None` means that it was abandoned, and so claims nothing.
    pub(super) fn of(activation: &'a Activation) -> Option<Self> {
        let plan = &*activation.plan;
        let mut system = activation.replay(activation.chosen.as_ref()?);
        let solution = system.solve().solution.expect("an attempt that finished does so again");
        let graph = system.graph();
        let mut arrivals: Vec<Vec<&State>> = vec![Vec::new(); graph.node_count()];
        for vertex in 0..graph.node_count() {
            for (edge, &next) in graph.edges_from(vertex).zip(graph.successors(vertex)) {
                let partitions = solution.edges[edge].iter().flat_map(|it| it.iter());
                arrivals[next].extend(partitions.map(|(_, state)| state));
            }
        }
        let mut vertices = Vec::new();
        for (vertex, node) in system.nodes().into_iter().enumerate() {
            let states = solution.before[vertex].iter().flat_map(|partitions| partitions.iter());
            vertices.push(Vertex {
                node,
                successors: graph.successors(vertex).to_vec(),
                partitions: states.filter_map(|(_, state)| Claim::of(state.clone())).collect(),
                laws: match arrivals[vertex][..] {
                    [first, .., last] => laws_of(first, last, plan.thresholds(false)),
                    _ => Vec::new(),
                },
            });
        }
        let boxes = plan.flow.boxed.iter().map(|&it| (it, system.transformer.box_of(it)));
        Some(Self { plan, vertices, boxes: boxes.collect() })
    }

    /// The vertex that a run gets to when it goes on from `vertex` to a node.
    pub(super) fn step(&self, vertex: usize, next: NodeId) -> usize {
        let mut successors = self.vertices[vertex].successors.iter().copied();
        successors.find(|&it| self.vertices[it].node == next).expect("a run follows the edges")
    }
}
