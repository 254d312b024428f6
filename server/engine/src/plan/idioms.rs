//! Patterns in a body that suggest how to solve it. They steer effort, and never decide soundness.

use tip_ir::{Arithmetic, Body, Expr, ExprId, LocalId, NodeId, Statement};

use crate::dataflow::Flow;

/// The deepest nest of loops whose sums are worth solving afresh for each turn.
const DEEPEST_NEST: usize = 3;
/// How many statements may stand between reading a number and the test that rejects it.
const STATEMENTS_BEFORE_A_TEST: usize = 8;

/// The operator and the other operand, if a node is of the form `x = x op E` or `x = E op x`.
pub(crate) fn update_at(body: &Body, node: NodeId) -> Option<(Arithmetic, ExprId)> {
    let Statement::Assign { target, value } = body[node].statement else { return None };
    let Expr::Arithmetic(operation, left, right) = body[value] else { return None };
    let commutes = matches!(operation.op, Arithmetic::Add | Arithmetic::Multiply);
    if body.is_same_term(left, target) {
        Some((operation.op, right))
    } else if commutes && body.is_same_term(right, target) {
        Some((operation.op, left))
    } else {
        None
    }
}

/// Whether what a node writes may grow for ever by feeding on itself.
pub(crate) fn adds_to_its_target(body: &Body, node: NodeId) -> bool {
    use Arithmetic::{Add, Multiply, Subtract};
    matches!(body[node].statement, Statement::Increment { .. } | Statement::Step(_))
        || matches!(update_at(body, node), Some((Add | Subtract | Multiply, _)))
}

/// Whether something is added to in a loop inside another, and no nest of loops is very deep.
pub(crate) fn accumulates_in_a_nest(flow: &Flow) -> bool {
    let body = &*flow.body;
    let depth = |node: NodeId| flow.loops.around(node).take(DEEPEST_NEST + 1).count();
    let accumulates = |node: NodeId| {
        !matches!(body[node].statement, Statement::Step(_)) && adds_to_its_target(body, node)
    };
    body.node_ids().all(|node| depth(node) <= DEEPEST_NEST)
        && body.node_ids().any(|node| depth(node) > 1 && accumulates(node))
}

/// Whether a failure rejects what was just read, so that nothing could prove it unreachable.
pub(crate) fn rejects_input(flow: &Flow, failure: NodeId) -> bool {
    let body = &*flow.body;
    let only_source = |node: NodeId| match flow.graph.in_degree(node.index()) {
        1 => flow.graph.sources(node.index()).next().map(NodeId::new),
        _ => None,
    };
    let Some(test) = only_source(failure) else { return true };
    let mut tested: Vec<LocalId> = Vec::new();
    body.for_each_read(test, |_, local| tested.push(local));
    let earlier = std::iter::successors(only_source(test), |&node| only_source(node));
    earlier.take(STATEMENTS_BEFORE_A_TEST).any(|node| match body[node].statement {
        Statement::Assign { target, value } if matches!(body[value], Expr::Input(_)) => {
            body.local_of(target).is_none_or(|local| tested.contains(&local))
        }
        _ => false,
    })
}
