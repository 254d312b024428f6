//! The facts about a body that everything else builds on.

use std::sync::{Arc, OnceLock};

use tip_absint::{BitSet, Graph};
use tip_ir::{Body, CursorId, Expr, ExprId, LocalId, NodeId, Statement};

use super::liveness::Liveness;
use super::loops::{Loops, graph_of};

pub(crate) struct Flow {
    pub(crate) body: Arc<Body>,
    pub(crate) graph: Graph,
    pub(crate) loops: Loops,
    pub(crate) liveness: Liveness,
    /// The locals whose address is taken, in order.
    pub(crate) boxed: Vec<LocalId>,
    /// The expressions during which memory can change.
    with_calls: BitSet,
    /// By cursor: its `Next` node.
    cursor_nodes: Vec<NodeId>,
    /// By expression: a node that evaluates it.
    owners: OnceLock<Vec<NodeId>>,
}

impl Flow {
    pub(crate) fn of(body: Arc<Body>) -> Self {
        let graph = graph_of(&body);
        let mut with_calls = BitSet::default();
        for (index, expr) in body.exprs.iter().enumerate() {
            let mut has_call = matches!(expr, Expr::Call(..) | Expr::Unknown(_));
            expr.for_each_operand(|operand| has_call |= with_calls.contains(operand.index()));
            with_calls.set(index, has_call);
        }
        let mut cursor_nodes = vec![Body::ENTRY; body.cursors.len()];
        for node in body.node_ids() {
            if let Statement::Next(cursor) = body[node].statement {
                cursor_nodes[cursor.index()] = node;
            }
        }
        let loops = Loops::of(&body, &graph);
        Self {
            liveness: Liveness::of(&body, &graph, &loops),
            boxed: body.local_ids().filter(|&local| body[local].address_taken).collect(),
            owners: OnceLock::new(),
            with_calls,
            cursor_nodes,
            loops,
            body,
            graph,
        }
    }

    /// Whether memory can change while an expression is being evaluated.
    pub(crate) fn has_call(&self, expr: ExprId) -> bool {
        self.with_calls.contains(expr.index())
    }

    pub(crate) fn node_has_call(&self, node: NodeId) -> bool {
        self.body.roots(node).into_iter().any(|root| self.has_call(root))
    }

    /// The node at which a cursor hands out its values.
    pub(crate) fn node_of_cursor(&self, cursor: CursorId) -> NodeId {
        self.cursor_nodes[cursor.index()]
    }

    /// The node that evaluates an expression. For the target of a cursor, it is one of several.
    pub(crate) fn node_of(&self, expr: ExprId) -> NodeId {
        let owners = self.owners.get_or_init(|| {
            let mut owners = vec![Body::ENTRY; self.body.exprs.len()];
            for node in self.body.node_ids() {
                for root in self.body.roots(node).into_iter().chain(self.body.target(node)) {
                    self.body.walk(root, |expr| owners[expr.index()] = node);
                }
            }
            owners
        });
        owners.get(expr.index()).copied().unwrap_or(Body::ENTRY)
    }

    /// The nodes that cut the list of nodes in two. A run gets from an earlier node to a later one only
    /// by passing the cut. It never comes back, and has no cursor open.
    pub(crate) fn cuts(&self) -> impl Iterator<Item = NodeId> {
        // How many spans start at each position, less those that end there. No cut lies in a span.
        let mut changes = vec![0; self.body.nodes.len() + 1];
        let mut rule_out = |first: usize, end: usize| {
            changes[first] += 1;
            changes[end] -= 1;
        };
        for (index, node) in self.body.nodes.iter().enumerate() {
            for next in node.successors.iter().map(|next| next.index()) {
                if next > index { rule_out(index + 1, next) } else { rule_out(next, index + 1) }
            }
            if let Statement::Open(cursor) | Statement::Step(cursor) = node.statement {
                let next = self.node_of_cursor(cursor).index();
                rule_out(index.min(next) + 1, index.max(next) + 1);
            }
        }
        let mut spans = 0;
        self.body.node_ids().filter(move |node| {
            spans += changes[node.index()];
            spans == 0
        })
    }

    /// Whether a node mentions a variable once, and nothing reads its value after that.
    pub(crate) fn is_last_use(&self, node: NodeId, local: LocalId) -> bool {
        let body = &*self.body;
        let is_live = |next: &NodeId| self.liveness.before(*next).contains(local.index());
        let is_replaced = matches!(body[node].statement, Statement::Assign { .. })
            && body.assigned_local(node) == Some(local);
        let mut mentions = 0;
        if is_replaced || !body[node].successors.iter().any(is_live) {
            body.for_each_read(node, |_, read| mentions += usize::from(read == local));
        }
        mentions == 1 && !body[local].address_taken
    }
}
