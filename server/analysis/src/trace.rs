//! The steps that the solver took, for people to watch.

use std::sync::Arc;

use tip_absint::{Cost, Operator};
use tip_lang::{CheckSite, LocalId, NodeId};

use crate::facts::Value;

/// The solving of one function in one calling context.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// The arguments of this context.
    pub arguments: Vec<Value>,
    /// The weak topological order over node numbers, such as `0 1 (2 3) 4`.
    pub order: String,
    /// The heads of its components, where widening applies.
    pub heads: Vec<NodeId>,
    /// The steps, up to the limit that was asked for.
    pub steps: Vec<Step>,
    /// What the whole iteration cost, recorded or not.
    pub cost: Cost,
    /// Whether the iteration ended by itself and not at the solver's step limit.
    pub converged: bool,
    /// The sound final result on each edge, by node and then by successor.
    pub edges: Vec<Vec<Option<Snapshot>>>,
}

/// One application of one node's equation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The node.
    pub node: NodeId,
    /// How the state before the node was computed.
    pub operator: Operator,
    /// Whether the step belongs to a descending phase.
    pub descending: bool,
    /// Whether the state before the node changed.
    pub changed: bool,
    /// The nodes that wait after this step, for the worklist solver alone.
    pub worklist: Option<Vec<NodeId>>,
    /// The head of the innermost component that holds the node.
    pub component: Option<NodeId>,
    /// The state before the node. `None` is ⊥: not reached.
    pub before: Option<Snapshot>,
    /// The state on the edge to each successor.
    pub after: Vec<Option<Snapshot>>,
}

/// One abstract state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    /// Every local, in order of declaration.
    pub variables: Vec<(LocalId, Value)>,
    /// Relations between locals that their ranges do not imply, such as `i - #a ≤ -1`.
    pub relations: Vec<String>,
}

/// A trace, and what more there is to know of its steps. These types may gain fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recording {
    /// The trace.
    pub trace: Trace,
    /// For each of [`Trace::steps`].
    pub steps: Vec<StepDetails>,
    /// The sound final state before each node. `None` is ⊥.
    pub results: Vec<Option<(Snapshot, StateDetails)>>,
    /// The checks that can fail in this context.
    pub doubts: Vec<CheckSite>,
}

/// What a [`Step`] leaves out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepDetails {
    /// For [`Step::before`]. It is empty for ⊥.
    pub before: StateDetails,
    /// For each of [`Step::after`].
    pub after: Vec<StateDetails>,
    /// For the ascent of lookahead widening.
    pub pilot: Option<Pilot>,
    /// For guided analysis.
    pub stage: Option<Stage>,
    /// For Halbwachs and Henry's second ascent and the descent after it: the edges that it starts
    /// from, which kept a bound that their target lost.
    pub seeds: Option<Arc<[Edge]>>,
}

/// An edge, as its source and its position among that node's successors.
pub type Edge = (NodeId, usize);

/// The pilots beside the states of a [`Step`]. `None` is one that equals its main state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pilot {
    /// Beside [`Step::before`]. At a loop head, this is the state that is widened.
    pub before: Option<(Snapshot, StateDetails)>,
    /// Beside each of [`Step::after`].
    pub after: Vec<Option<(Snapshot, StateDetails)>>,
    /// Whether the step made a stable pilot the main state.
    pub is_promoted: bool,
}

/// One of the restrictions of the function that guided analysis solves in turn.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// Its number, from 1.
    pub number: u32,
    /// Whether the step belongs to the pass that finds the stage's edges.
    pub is_opening: bool,
    /// The edges along which states flow, in order. Every other one carries ⊥.
    pub edges_in_play: Arc<[Edge]>,
}

/// What a [`Snapshot`] leaves out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateDetails {
    /// [`Snapshot::relations`] as numbers, less those whose bounds are beyond 64 bits.
    pub constraints: Vec<Constraint>,
    /// What an element can be, for each local that can be an array with elements.
    pub elements: Vec<(LocalId, Value)>,
    /// How many trace partitions the snapshot joins.
    pub partitions: usize,
}

/// `lo ≤ k₁x₁ + … + kₙxₙ ≤ hi`. An array stands for its length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    /// Each local with its coefficient.
    pub terms: Vec<(LocalId, i64)>,
    /// The lower bound, or `None` for -∞.
    pub lo: Option<i64>,
    /// The upper bound, or `None` for +∞.
    pub hi: Option<i64>,
}
