//! The states that an activation has before each node.

use std::fmt;

use tip_absint::{Linear, Numeric};
use tip_ir::{LocalId, NodeId};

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
}

/// A closed state, with its relations listed once for all runs.
pub(super) struct Claim {
    pub(super) state: State,
    pub(super) relations: Vec<Linear>,
}

impl<'a> Claims<'a> {
    /// Solves an activation again. `None` means that it was abandoned, and so claims nothing.
    pub(super) fn of(activation: &'a Activation) -> Option<Self> {
        let plan = &*activation.plan;
        let mut system = activation.replay(activation.chosen.as_ref()?);
        let solution = system.solve().solution.expect("an attempt that finished does so again");
        let mut vertices = Vec::new();
        for (vertex, node) in system.nodes().into_iter().enumerate() {
            let states = solution.before[vertex].iter().flat_map(|partitions| partitions.iter());
            vertices.push(Vertex {
                node,
                successors: system.graph().successors(vertex).to_vec(),
                partitions: states.filter_map(|(_, state)| Claim::of(state.clone())).collect(),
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

impl Claim {
    /// `None` means that the state turns out to be empty.
    pub(super) fn of(mut state: State) -> Option<Self> {
        state.close()?;
        Some(Self { relations: state.numbers().relations(), state })
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (state, mut lines) = (&self.state, Vec::new());
        state.for_each_variable(|variable, shape| {
            lines.push(format!("{variable:?}: {shape:?}, {:?}", state.numbers().range(variable)));
        });
        lines.extend(self.relations.iter().map(|relation| format!("0 in {relation:?}")));
        lines.extend(state.ghosts().iter().map(|ghost| format!("{ghost:?}")));
        for id in state.heap.ids() {
            let object = state.heap.get(id);
            lines.push(format!("{id:?}: {object:?}"));
            for (_, cell) in object.cells.iter() {
                lines.extend(
                    state.heap.segments(*cell).iter().map(|it| format!("{cell:?}: {it:?}")),
                );
            }
        }
        lines.iter().try_for_each(|line| writeln!(f, "    {line}"))
    }
}
