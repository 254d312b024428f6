//! Unrolling: a graph with a copy of a loop for each of its first turns, and one for all the rest.
//! The last copy is still a loop, so a wrong guess at the number of turns costs only precision.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tip_absint::Graph;
use tip_ir::{Body, NodeId};

use crate::dataflow::LoopId;
use crate::effort;
use crate::plan::Plan;

/// A control-flow graph with some loops unrolled.
#[derive(Debug)]
pub(crate) struct Unrolled {
    pub(crate) graph: Graph,
    /// The node that each vertex is a copy of, and whether it runs once for each time that its
    /// innermost loop starts.
    pub(super) originals: Vec<(NodeId, bool)>,
}

/// A node, and which turn it is of each loop around it, outermost first.
type Vertex = (NodeId, SmallVec<[u8; 8]>);

impl Unrolled {
    /// Unrolls as many of these loops, in this order, as the size of the graph allows.
    pub(super) fn new(plan: &Plan, wishes: impl Iterator<Item = (LoopId, usize)>) -> Option<Self> {
        let body = &*plan.body;
        let mut turns: Vec<usize> = vec![0; plan.loops().count()];
        for (id, count) in wishes {
            turns[id.index()] = count;
            let copies = |node| {
                plan.loops()
                    .around(node)
                    .fold(1, |all: usize, id| all.saturating_mul(turns[id.index()] + 1))
            };
            if body.node_ids().map(copies).fold(0, usize::saturating_add) > effort::THOROUGH_NODES {
                turns[id.index()] = 0;
            }
        }
        turns.iter().any(|&count| count > 0).then(|| Self::with_turns(plan, &turns))
    }

    fn with_turns(plan: &Plan, turns: &[usize]) -> Self {
        let body = &*plan.body;
        let step = |(node, counts): &Vertex, next: NodeId| {
            let (loops, mut counts) = (plan.loops(), counts.clone());
            counts.truncate(loops.around(next).filter(|&id| loops.contains(id, *node)).count());
            if let Some(id) = loops.headed_by(next)
                && loops.contains(id, *node)
                && let Some(turn) = counts.last_mut()
            {
                *turn = (*turn + 1).min(turns[id.index()] as u8);
            }
            counts.resize(loops.around(next).count(), 0);
            (next, counts)
        };
        let mut vertices: Vec<Vertex> = vec![(Body::ENTRY, SmallVec::new())];
        let mut numbers: FxHashMap<Vertex, usize> = FxHashMap::default();
        let mut successors: Vec<SmallVec<[usize; 2]>> = Vec::new();
        while let Some(vertex) = vertices.get(successors.len()).cloned() {
            let number = |&next: &NodeId| {
                *numbers.entry(step(&vertex, next)).or_insert_with_key(|next| {
                    vertices.push(next.clone());
                    vertices.len() - 1
                })
            };
            successors.push(body[vertex.0].successors.iter().map(number).collect());
        }
        let original = |(node, counts): &Vertex| {
            let innermost = plan.loops().innermost(*node).zip(counts.last());
            (*node, innermost.is_some_and(|(id, &count)| usize::from(count) < turns[id.index()]))
        };
        let originals = vertices.iter().map(original).collect();
        Self { graph: Graph::new(vec![0], successors.into_iter()), originals }
    }
}
