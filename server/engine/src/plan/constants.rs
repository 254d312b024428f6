//! The constants of a function that are worth rounding a bound to.

use tip_absint::{BitSet, Int};
use tip_ir::{Arithmetic, Body, Expr, ExprId, Statement};

use crate::effort;

/// The literals among some expressions, nearest to zero first, with a minus sign where they are
/// written with one.
pub(super) fn among(body: &Body, is_wanted: impl Fn(usize) -> bool) -> Vec<Int> {
    let mut constants: Vec<Int> = Vec::new();
    for (_, expr) in body.exprs.iter().enumerate().filter(|expr| is_wanted(expr.0)) {
        match *expr {
            Expr::Integer(value) => constants.push(value),
            Expr::Negate(_, operand) if matches!(body[operand], Expr::Integer(_)) => {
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
    let constants = constants.into_iter().take(effort::ROUNDING_CONSTANTS).chain([0]);
    let mut nearby: Vec<Int> = constants.flat_map(|constant| constant - 1..=constant + 1).collect();
    nearby.sort_unstable();
    nearby.dedup();
    nearby
}

/// The expressions whose value can come to decide a branch or a check, or go to memory or a callee.
/// The others only flow into what is printed or returned. This is a backward slice that ignores
/// the order of statements.
pub(super) fn decisive(body: &Body) -> BitSet {
    let mut values: Vec<Vec<ExprId>> = vec![Vec::new(); body.locals.len()];
    let mut pending: Vec<ExprId> = Vec::new();
    for node in body.node_ids() {
        match (&body[node].statement, body.assigned_local(node)) {
            (&Statement::Assign { value, .. }, Some(local)) if !body[local].address_taken => {
                values[local.index()].push(value);
            }
            (Statement::Output(_) | Statement::Return(_), _) => {}
            _ => pending.extend(body.roots(node)),
        }
    }
    for expr in &body.exprs {
        match *expr {
            Expr::Arithmetic(operation, _, divisor) => {
                let divides = matches!(operation.op, Arithmetic::Divide | Arithmetic::Remainder);
                let is_literal = matches!(body[divisor], Expr::Integer(_));
                pending.extend((divides && !is_literal).then_some(divisor));
            }
            Expr::Negate(..) => {}
            ref kind => kind.for_each_operand(|operand| pending.push(operand)),
        }
    }
    let mut decisive = BitSet::default();
    while let Some(expr) = pending.pop() {
        if !decisive.contains(expr.index()) {
            decisive.set(expr.index(), true);
            body[expr].for_each_operand(|operand| pending.push(operand));
            if let Some(local) = body.local_of(expr) {
                pending.append(&mut values[local.index()]);
            }
        }
    }
    decisive
}
