//! The classic dataflow analyses of Padhye and Aldrich's lectures, on the same solver as ranges.

mod liveness;
mod reaching;

use std::sync::{Arc, OnceLock};

pub(crate) use liveness::Liveness;
use reaching::Definitions;
use smallvec::SmallVec;
use tip_absint::BitSet;
use tip_lang::{ExprId, ExprKind, Function, LocalId, NodeId, NodeKind};

use crate::plan::Plan;

/// Which assignments reach which reads in one function.
pub struct Dataflow {
    plan: Arc<Plan>,
    /// The reads at which the range analysis cannot rule out that nothing was assigned.
    unset_reads: Vec<ExprId>,
    definitions: OnceLock<Definitions>,
}

impl Dataflow {
    pub(crate) fn new(plan: Arc<Plan>, unset_reads: Vec<ExprId>) -> Self {
        Self { plan, unset_reads, definitions: OnceLock::new() }
    }

    /// The nodes whose assignment a read of a variable may see, in order. The entry node stands
    /// for an argument or for the initial 0. A variable whose address is taken may also have been
    /// assigned by any call or store.
    pub fn reaching(&self, read: ExprId) -> Vec<NodeId> {
        self.definitions.get_or_init(|| Definitions::of(&self.plan)).reaching(&self.plan, read)
    }

    /// Whether the value that a variable has just before a node may be read later.
    pub fn is_live_before(&self, node: NodeId, local: LocalId) -> bool {
        self.plan.liveness.before(node).contains(local.index())
    }

    /// The reads of a variable that may not have been assigned, in source order. Paths that the
    /// ranges rule out do not count.
    pub fn uninitialized_reads(&self) -> Vec<ExprId> {
        let mut reads = self.unset_reads.clone();
        reads.sort_by_key(|&read| self.plan.function[read].span);
        reads
    }

    /// The assignments and increments whose value is never read, in order. Those of a variable that
    /// is not read at all are among them.
    pub fn dead_stores(&self) -> Vec<NodeId> {
        let function = &self.plan.function;
        let is_dead = |&id: &NodeId| {
            let node = &function[id];
            matches!(node.kind, NodeKind::Assign { .. } | NodeKind::Increment { .. })
                && assigned_local(function, id).is_some_and(|local| {
                    !node.successors.iter().any(|&next| self.is_live_before(next, local))
                })
        };
        function.cfg.node_ids().filter(is_dead).collect()
    }

    /// The parameters and variables that are never read, in order. The target of a `for` loop
    /// counts as read.
    pub fn unused_locals(&self) -> Vec<LocalId> {
        let function = &self.plan.function;
        let mut used = BitSet::default();
        for node in function.cfg.node_ids() {
            for_each_read(function, node, |_, local| used.set(local.index(), true));
            if let (NodeKind::ForTest(_), Some(local)) =
                (&function[node].kind, assigned_local(function, node))
            {
                used.set(local.index(), true);
            }
        }
        (0..function.locals.len())
            .filter(|&index| !used.contains(index))
            .map(LocalId::new)
            .collect()
    }
}

/// The variable that a node assigns by name.
pub(crate) fn assigned_local(function: &Function, node: NodeId) -> Option<LocalId> {
    function.local_of(function.cfg.target(node)?)
}

/// Whether the assignment of a node, if it has one, happens on the way to this successor.
fn assigns_towards(function: &Function, node: NodeId, successor: usize) -> bool {
    successor == 0 || !matches!(function[node].kind, NodeKind::ForTest(_))
}

/// The outermost expressions that a node evaluates, a target too unless it is a plain variable.
pub(crate) fn roots(function: &Function, node: NodeId) -> SmallVec<[ExprId; 3]> {
    let mut roots = function.cfg.operands(node);
    let target = function.cfg.target(node).filter(|_| assigned_local(function, node).is_none());
    roots.extend(target.filter(|target| !function.cfg.operands(node).contains(target)));
    roots
}

/// Calls `visit` on each mention of a variable in a node, apart from one that is only assigned.
fn for_each_read(function: &Function, node: NodeId, mut visit: impl FnMut(ExprId, LocalId)) {
    for root in roots(function, node) {
        function.walk(root, |expr| {
            if let ExprKind::Local(local) = function[expr].kind {
                visit(expr, local);
            }
        });
    }
}
