//! The constants of a function that are worth rounding a bound to.

use tip_absint::{BitSet, Int};
use tip_lang::{BinaryOp, ExprId, ExprKind, Function, NodeKind};

use crate::budget;
use crate::dataflow::{assigned_local, roots};

/// The literals among some expressions, nearest to zero first, with a minus sign where they are
/// written with one.
pub(super) fn constants(function: &Function, is_wanted: impl Fn(usize) -> bool) -> Vec<Int> {
    let mut constants: Vec<Int> = Vec::new();
    for (_, expr) in function.exprs.iter().enumerate().filter(|expr| is_wanted(expr.0)) {
        match expr.kind {
            ExprKind::Integer(value) => constants.push(value),
            ExprKind::Negate(operand) if matches!(function[operand].kind, ExprKind::Integer(_)) => {
                constants.last_mut().into_iter().for_each(|last| *last = -*last);
            }
            _ => {}
        }
    }
    constants.retain(|&constant| i64::try_from(constant).is_ok());
    constants.sort_unstable_by_key(|&constant| (constant.abs(), constant));
    constants.dedup();
    constants
}

/// The first few of some constants, each with its neighbours, in order.
pub(super) fn around(constants: Vec<Int>) -> Vec<Int> {
    let constants = constants.into_iter().take(4 * budget::PATIENCE as usize).chain([0]);
    let mut landmarks: Vec<Int> =
        constants.flat_map(|constant| constant - 1..=constant + 1).collect();
    landmarks.sort_unstable();
    landmarks.dedup();
    landmarks
}

/// The expressions whose value can come to decide a branch or a check, or go to memory or a callee.
/// The others only flow into what is printed or returned. This is a backward slice that ignores
/// the order of statements.
pub(super) fn decisive(function: &Function) -> BitSet {
    let mut values: Vec<Vec<ExprId>> = vec![Vec::new(); function.locals.len()];
    let mut pending: Vec<ExprId> = Vec::new();
    for node in function.cfg.node_ids() {
        match (&function[node].kind, assigned_local(function, node)) {
            (&NodeKind::Assign { value, .. }, Some(local)) if !function[local].address_taken => {
                values[local.index()].push(value);
            }
            (NodeKind::Output(_) | NodeKind::Return(_), _) => {}
            _ => pending.extend(roots(function, node)),
        }
    }
    for expr in &function.exprs {
        match expr.kind {
            ExprKind::Binary(op, _, divisor) if op.is_arithmetic() => {
                let divides = matches!(op, BinaryOp::Divide | BinaryOp::Remainder);
                let is_literal = matches!(function[divisor].kind, ExprKind::Integer(_));
                pending.extend((divides && !is_literal).then_some(divisor));
            }
            ExprKind::Negate(_) => {}
            ref kind => kind.for_each_operand(|operand| pending.push(operand)),
        }
    }
    let mut decisive = BitSet::default();
    while let Some(expr) = pending.pop() {
        if !decisive.contains(expr.index()) {
            decisive.set(expr.index(), true);
            function[expr].kind.for_each_operand(|operand| pending.push(operand));
            if let Some(local) = function.local_of(expr) {
                pending.append(&mut values[local.index()]);
            }
        }
    }
    decisive
}
