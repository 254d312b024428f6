//! Where the value of a variable comes from, within its function.

use tip_lang::{Cfg, ExprId, ExprKind, Function, NodeId, NodeKind};

use crate::file::AnalyzedFunction;

/// The most expressions that the search for the origins of a value looks at.
const MOST_COPIES: usize = 16;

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

/// The array literals and the calls that an expression can have its array from. There are none
/// if it can come from anywhere else too, as a message would then point at the wrong one.
pub(crate) fn allocations(function: AnalyzedFunction, array: ExprId) -> Vec<ExprId> {
    let Origins { mut values, are_all } = origins(function, array);
    values.retain(|&value| function[value].kind != ExprKind::Null);
    let is_allocation = |&value: &ExprId| {
        let kind = &function[value].kind;
        value != array
            && matches!(kind, ExprKind::Array(_) | ExprKind::Fill(..) | ExprKind::Call(..))
    };
    if are_all && values.iter().all(is_allocation) { values } else { Vec::new() }
}

/// The `null` literals that an expression can have its value from.
pub(crate) fn null_literals(function: AnalyzedFunction, expr: ExprId) -> Vec<ExprId> {
    let mut values = origins(function, expr).values;
    values.retain(|&value| function[value].kind == ExprKind::Null);
    values
}

/// Where an expression has its value from, behind copies and the branches of `?:`.
struct Origins {
    /// Those that some run evaluates, in order.
    values: Vec<ExprId>,
    /// Whether no argument, loop or store through a pointer can give it another.
    are_all: bool,
}

fn origins(function: AnalyzedFunction, root: ExprId) -> Origins {
    let (mut values, mut are_all) = (Vec::new(), true);
    let mut seen = vec![root];
    for next in 0..MOST_COPIES {
        let Some(&expr) = seen.get(next) else { break };
        let mut sources = Vec::new();
        match function[expr].kind {
            ExprKind::Conditional(_, then, otherwise) => sources.extend([then, otherwise]),
            ExprKind::Local(local) => {
                for node in assignments_reaching(function, expr) {
                    let value = assigned_value(&function, node, expr);
                    // A variable that was never assigned holds 0, which is no array and no `null`.
                    let is_unset = node == Cfg::ENTRY && !function.is_parameter(local);
                    are_all &= value.is_some() || is_unset;
                    sources.extend(value);
                }
            }
            _ => values.push(expr),
        }
        for source in sources {
            if !seen.contains(&source) && function.report.details().read(source).is_some() {
                seen.push(source);
            }
        }
    }
    values.sort_unstable();
    Origins { values, are_all: are_all && seen.len() <= MOST_COPIES }
}

/// Why a function other than `main` has unknown arguments, if it does: "no `main` calls".
pub(crate) fn unknown_caller(function: AnalyzedFunction) -> Option<&'static str> {
    let report = function.report;
    let why = if report.is_analysed_apart() {
        "it takes too much work to follow the calls of"
    } else if report.has_unseen_callers() {
        "unknown code may call"
    } else if function.file.program.resolve("main").is_some() {
        "no run of `main` calls"
    } else {
        "no `main` calls"
    };
    (report.is_entry_point && function.name != "main").then_some(why)
}
