//! Patterns in a body that suggest how to solve it. They steer effort, and never decide soundness.

use tip_ir::{Arithmetic, Body, CursorKind, Expr, ExprId, LocalId, NodeId, Statement};

use crate::dataflow::{Flow, LoopId};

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

/// The locals that add up elements of an array, one step at a time, and that no test looks at. No
/// choice of paths bounds such a sum.
pub(crate) fn sums_of_elements(flow: &Flow) -> Vec<LocalId> {
    let (body, loops) = (&*flow.body, &flow.loops);
    let assigns =
        |id: LoopId, local| loops.nodes(id).any(|it| body.assigned_local(it) == Some(local));
    // The element must be the same one on every turn.
    let is_fixed_element = |id: LoopId, expr: ExprId| match body[expr] {
        Expr::Index(_, _, index) => body.local_of(index).is_some_and(|index| !assigns(id, index)),
        _ => false,
    };
    let turns_by_an_element = |id: LoopId| match body[loops.head(id)].statement {
        Statement::Next(cursor) => {
            matches!(body[cursor].kind, CursorKind::Count(count) if is_fixed_element(id, count.to))
        }
        Statement::Branch(test) => matches!(body[test], Expr::Predicate(_, left, right)
            if is_fixed_element(id, left) || is_fixed_element(id, right)),
        _ => false,
    };
    let is_such_a_step = |&node: &NodeId| {
        !matches!(body[node].statement, Statement::Step(_))
            && adds_to_its_target(body, node)
            && loops.around(node).nth(1).is_some()
            && loops.innermost(node).is_some_and(turns_by_an_element)
    };
    let steps = body.node_ids().filter(is_such_a_step);
    let mut sums: Vec<LocalId> = steps.filter_map(|node| body.assigned_local(node)).collect();
    for node in body.node_ids() {
        if matches!(body[node].statement, Statement::Branch(_) | Statement::Open(_)) {
            body.for_each_read(node, |_, tested| sums.retain(|&sum| sum != tested));
        }
    }
    sums
}
