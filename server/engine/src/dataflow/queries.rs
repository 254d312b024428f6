//! The questions about assignments and reads that a front end can ask.

use std::sync::{Arc, OnceLock};

use tip_absint::BitSet;
use tip_ir::{Body, Expr, ExprId, LocalId, NodeId, Statement};

use super::flow::Flow;
use super::reaching::Definitions;

/// Which assignments reach which reads in one function.
pub struct Dataflow {
    flow: Arc<Flow>,
    definitions: OnceLock<Definitions>,
}

impl Dataflow {
    pub(crate) fn new(flow: Arc<Flow>) -> Self {
        Self { flow, definitions: OnceLock::new() }
    }

    /// The nodes whose assignment a read of a local may see, in order. The entry stands for its
    /// first value. One whose address is taken may have been assigned by any call or store.
    pub fn reaching(&self, read: ExprId) -> Vec<NodeId> {
        self.definitions.get_or_init(|| Definitions::of(&self.flow)).reaching(&self.flow, read)
    }

    /// Whether the value that a local has just before a node may be read later.
    pub fn is_live_before(&self, node: NodeId, local: LocalId) -> bool {
        self.flow.liveness.before(node).contains(local.index())
    }

    /// The assignments and increments whose value is never read, in order.
    pub fn dead_stores(&self) -> Vec<NodeId> {
        let body = &self.flow.body;
        let pointed_into = pointed_into(body);
        let is_dead = |&id: &NodeId| {
            let node = &body[id];
            matches!(node.statement, Statement::Assign { .. } | Statement::Increment { .. })
                && body.assigned_local(id).is_some_and(|local| {
                    !pointed_into.contains(local.index())
                        && !node.successors.iter().any(|&next| self.is_live_before(next, local))
                })
        };
        body.node_ids().filter(is_dead).collect()
    }

    /// The locals that are never read, in order. The target of a cursor counts as read.
    pub fn unused_locals(&self) -> Vec<LocalId> {
        let body = &self.flow.body;
        let targets = body.cursors.iter().filter_map(|cursor| body.local_of(cursor.target));
        let mut used: BitSet = targets.map(LocalId::index).collect();
        for node in body.node_ids() {
            body.for_each_read(node, |_, local| used.set(local.index(), true));
        }
        body.local_ids().filter(|local| !used.contains(local.index())).collect()
    }
}

/// The locals such as `r` in `&r.f`. Where records are copied, the pointer sees what they get later.
fn pointed_into(body: &Body) -> BitSet {
    let mut pending: Vec<ExprId> = Vec::new();
    for expr in &body.exprs {
        if let Expr::AddressOf(place) = *expr {
            pending.push(place);
        }
    }
    let mut locals = BitSet::default();
    while let Some(place) = pending.pop() {
        match body[place] {
            Expr::Local(local) => locals.set(local.index(), true),
            Expr::Field(record, _) => pending.push(record),
            Expr::Conditional(_, then, otherwise) => pending.extend([then, otherwise]),
            _ => {}
        }
    }
    locals
}
