//! A long function in parts, so that only the values that somebody looks at are collected.

use tip_lang::{ExprId, Function, NodeId, NodeKind};

use crate::dataflow::roots;

/// A page has this many nodes, or more if there would be more than so many pages.
const SHORTEST: usize = 64;
const MOST: usize = 100;

/// Each node and each expression is on one page. The header of a `for` loop stays together.
pub(crate) struct Pages {
    length: usize,
    pub(crate) count: usize,
    /// Empty if there is only one page.
    of_exprs: Vec<u8>,
}

impl Pages {
    pub(super) fn of(function: &Function) -> Self {
        let nodes = function.cfg.nodes.len();
        let length = nodes.div_ceil(MOST).max(SHORTEST);
        let mut pages = Self { length, count: nodes.div_ceil(length), of_exprs: Vec::new() };
        if pages.count > 1 {
            pages.of_exprs.resize(function.exprs.len(), 0);
            for node in function.cfg.node_ids() {
                let page = pages.of_node(function, node) as u8;
                for root in roots(function, node).into_iter().chain(function.cfg.target(node)) {
                    function.walk(root, |expr| pages.of_exprs[expr.index()] = page);
                }
            }
        }
        pages
    }

    pub(crate) fn of_node(&self, function: &Function, node: NodeId) -> usize {
        let node = match function[node].kind {
            NodeKind::ForStart(id) | NodeKind::ForStep(id) => function[id].head,
            _ => node,
        };
        node.index() / self.length
    }

    pub(crate) fn of_expr(&self, expr: ExprId) -> usize {
        self.of_exprs.get(expr.index()).map_or(0, |&page| page.into())
    }
}
