//! A long function in parts, so that only the values that somebody looks at are collected.

use tip_ir::{ExprId, NodeId, Statement};

use crate::dataflow::Flow;

/// A page has this many nodes, or more if there would be more than so many pages.
const SHORTEST: usize = 64;
const MOST: usize = 100;

/// Each node and each expression is on one page. The nodes of a cursor stay together.
pub(crate) struct Pages<'a> {
    flow: &'a Flow,
    length: usize,
    pub(crate) count: usize,
}

impl<'a> Pages<'a> {
    pub(super) fn of(flow: &'a Flow) -> Self {
        let nodes = flow.body.nodes.len();
        let length = nodes.div_ceil(MOST).max(SHORTEST);
        Self { flow, length, count: nodes.div_ceil(length) }
    }

    pub(crate) fn of_node(&self, node: NodeId) -> usize {
        let node = match self.flow.body[node].statement {
            Statement::Open(cursor) | Statement::Step(cursor) => self.flow.node_of_cursor(cursor),
            _ => node,
        };
        node.index() / self.length
    }

    pub(crate) fn of_expr(&self, expr: ExprId) -> usize {
        if self.count == 1 { 0 } else { self.of_node(self.flow.node_of(expr)) }
    }
}
