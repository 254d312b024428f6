//! The steps that the solver took, as data for people to watch.

use std::sync::Arc;

use tip_absint::{Cost, Interval, Operator};
use tip_ir::{CheckId, LocalId, NodeId};

use crate::findings::Observation;

/// The solving of one function in one calling context. Throughout, a missing picture is ⊥.
pub struct Recording {
    /// What the context passes for each parameter.
    pub arguments: Vec<Option<Observation>>,
    /// The checks that can fail in it.
    pub doubts: Vec<CheckId>,
    /// The weak topological order, in Bourdoncle's notation over the numbers of the nodes.
    pub order: String,
    /// The nodes at which it widens.
    pub heads: Vec<NodeId>,
    /// As many of the steps as were asked for.
    pub steps: Vec<Step>,
    /// The cost of all of them.
    pub cost: Cost,
    /// Whether the solver ended by itself.
    pub converged: bool,
    /// The sound final states around each node.
    pub results: Vec<Surroundings>,
}

/// The states around one node.
#[derive(Clone)]
pub struct Surroundings {
    /// The one before it.
    pub before: Option<Picture>,
    /// The one on the way to each successor.
    pub after: Vec<Option<Picture>>,
}

/// The solver at one node.
pub struct Step {
    /// The node.
    pub node: NodeId,
    /// The head of the innermost component around it.
    pub component: Option<NodeId>,
    /// What gave the state before it.
    pub operator: Operator,
    /// Whether that state is new.
    pub changed: bool,
    /// Whether the solver is on its way down.
    pub descending: bool,
    /// The states afterwards.
    pub states: Surroundings,
    /// What is special to a solver.
    pub aside: Aside,
}

/// What only some solvers have.
pub struct Aside {
    /// The nodes that wait, for the worklist solver.
    pub worklist: Option<Vec<NodeId>>,
    /// For lookahead widening.
    pub pilot: Option<Pilot>,
    /// For guided analysis.
    pub stage: Option<Stage>,
    /// The edges that Halbwachs and Henry's second ascent starts from.
    pub seeds: Option<Arc<[Edge]>>,
}

/// A node, and the position of one of its successors.
pub type Edge = (NodeId, usize);

/// The second states of lookahead widening.
pub struct Pilot {
    /// Here a missing picture is one that equals the main state.
    pub states: Surroundings,
    /// Whether a stable pilot has just become the main state.
    pub is_promoted: bool,
}

/// A restriction of the graph that guided analysis solves.
pub struct Stage {
    /// It counts from 1.
    pub number: u32,
    /// Whether its edges are still being found.
    pub is_opening: bool,
    /// Its edges, in order.
    pub edges: Arc<[Edge]>,
}

/// One abstract state, in terms of the locals.
#[derive(Clone)]
pub struct Picture {
    /// By local.
    pub values: Vec<Option<Observation>>,
    /// The elements of each local that can be an array.
    pub elements: Vec<(LocalId, Observation)>,
    /// What the ranges alone do not say.
    pub constraints: Vec<Constraint>,
    /// How many trace partitions it joins.
    pub partitions: usize,
}

/// Bounds on a sum.
#[derive(Clone)]
pub struct Constraint {
    /// The terms of the sum.
    pub terms: Vec<Term>,
    /// Its bounds.
    pub bounds: Interval,
}

/// A multiple of a local.
#[derive(Clone, Copy)]
pub struct Term {
    /// The local.
    pub local: LocalId,
    /// Whether it is an array, which stands for its length.
    pub is_array: bool,
    /// The factor.
    pub coefficient: i32,
}
