//! Proves that a loop has a bounded number of turns: a variable with two bounds moves the same way
//! in every turn.

use std::collections::HashSet;

use tip_analysis::Range;
use tip_lang::{BinaryOp, ExprId, ExprKind, LocalId, LoopId, LoopKind, NodeId, NodeKind};

use crate::file::AnalyzedFunction;
use crate::kinds::{Kind, Operand, integers_of};
use crate::notation::Extent;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Up,
    Down,
}

/// The most turns that a loop can take each time that it starts, if a limit is proved.
pub(super) fn most_turns(function: AnalyzedFunction, id: LoopId) -> Option<u64> {
    if let LoopKind::Each { array, .. } = function[id].kind {
        let lengths = Operand::read(function, array, Kind::Array)?.range_if_right()?;
        return lengths.hi.map(i64::unsigned_abs);
    }
    let Some(invariant) = function.report.details().invariant(id) else { return Some(0) };
    let limits = invariant.variables.iter().filter_map(|(local, fact)| {
        let range = Extent::integers(&fact.value)?;
        let width = range.hi?.abs_diff(range.lo?);
        let counts = !function[*local].address_taken && moves_in_every_turn(function, id, *local);
        counts.then_some(width.saturating_add(1))
    });
    limits.min()
}

fn moves_in_every_turn(function: AnalyzedFunction, id: LoopId, local: LocalId) -> bool {
    let (head, last) = (function[id].head, function[id].last);
    let assigns = |node: NodeId| {
        function.cfg.target(node).and_then(|it| function.local_of(it)) == Some(local)
    };
    let nodes = (head.index()..=last.index()).map(NodeId::new);
    let mut directions = nodes.filter(|&it| assigns(it)).map(|it| direction(function, it, local));
    let Some(Some(first)) = directions.next() else { return false };
    if !directions.all(|other| other == Some(first)) {
        return false;
    }

    // No path may get back to the test without such an assignment.
    let (mut seen, mut pending) = (HashSet::new(), vec![function[head].successors[0]]);
    while let Some(node) = pending.pop() {
        if node == head {
            return false;
        }
        if function.report.is_reachable(node) && !assigns(node) && seen.insert(node) {
            pending.extend(&function[node].successors);
        }
    }
    true
}

/// The way in which an assignment moves its variable, if it always does.
fn direction(function: AnalyzedFunction, node: NodeId, local: LocalId) -> Option<Direction> {
    let is_it = |expr: ExprId| function.local_of(expr) == Some(local);
    let is_at_least = |expr: ExprId, least: i64| {
        integers_of(function, expr).is_some_and(|range: Range| range.lo >= Some(least))
    };
    match function[node].kind {
        NodeKind::Increment { by, .. } => {
            Some(if by > 0 { Direction::Up } else { Direction::Down })
        }
        NodeKind::ForStep(id) => {
            let LoopKind::Range(range) = function[id].kind else { return None };
            range.step.is_none_or(|step| is_at_least(step, 1)).then_some(Direction::Up)
        }
        NodeKind::Assign { value, .. } => {
            let ExprKind::Binary(operator, left, right) = function[value].kind else { return None };
            let commutes = matches!(operator, BinaryOp::Add | BinaryOp::Multiply);
            let (own, other) = if commutes && is_it(right) { (right, left) } else { (left, right) };
            let scales = || is_at_least(own, 1) && is_at_least(other, 2);
            match operator {
                _ if !is_it(own) => None,
                BinaryOp::Add if is_at_least(other, 1) => Some(Direction::Up),
                BinaryOp::Subtract if is_at_least(other, 1) => Some(Direction::Down),
                BinaryOp::Multiply if scales() => Some(Direction::Up),
                BinaryOp::Divide if scales() => Some(Direction::Down),
                _ => None,
            }
        }
        _ => None,
    }
}
