//! Where the value of a variable comes from, within its function.

use tip_lang::{ExprId, ExprKind, Function, NodeId, NodeKind};

use crate::file::AnalyzedFunction;

/// The most copies from variable to variable that the search for an allocation follows.
const MOST_COPIES: usize = 8;

/// The definitions that reach the read of a variable, less those that no run gets to.
pub(crate) fn assignments_reaching(function: AnalyzedFunction, read: ExprId) -> Vec<NodeId> {
    let mut nodes = function.report.dataflow().reaching(read);
    nodes.retain(|&node| function.report.is_reachable(node));
    nodes
}

/// The value that a node gives to the variable named by `read`, if it is a plain assignment.
pub(crate) fn assigned_value(function: &Function, node: NodeId, read: ExprId) -> Option<ExprId> {
    match function[node].kind {
        NodeKind::Assign { target, value } if function[target].kind == function[read].kind => {
            Some(value)
        }
        _ => None,
    }
}

/// The array literals and the calls that an expression can have its array from.
pub(crate) fn allocations(function: AnalyzedFunction, array: ExprId) -> Vec<ExprId> {
    let mut found = Vec::new();
    let mut pending = vec![array];
    for _ in 0..MOST_COPIES {
        let Some(expr) = pending.pop() else { break };
        match function[expr].kind {
            ExprKind::Array(_) | ExprKind::Fill(..) | ExprKind::Call(..) if expr != array => {
                found.push(expr);
            }
            ExprKind::Conditional(_, then, otherwise) => pending.extend([then, otherwise]),
            ExprKind::Local(_) => {
                let nodes = assignments_reaching(function, expr).into_iter();
                pending.extend(nodes.filter_map(|node| assigned_value(&function, node, expr)));
            }
            _ => {}
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

/// Why a function other than `main` has unknown arguments, if it does: "no `main` calls".
pub(crate) fn unknown_caller(function: AnalyzedFunction) -> Option<&'static str> {
    let report = function.report;
    let why = if report.has_unseen_callers() { "unknown code may call" } else { "no `main` calls" };
    (report.is_entry_point && function.name != "main").then_some(why)
}
