//! Loops that overwrite an array from its first element on.
//!
//! After `for (i : 0 .. #a) a[i] = [m of 0];` nothing is left of what `a` held before, although no
//! single write replaces it all. Finding such loops lets the analysis drop the old elements.

use tip_absint::Var;
use tip_lang::{ExprId, ExprKind, LocalId, LoopId, LoopKind, NodeId, NodeKind};

use super::Plan;
use crate::dataflow::assigned_local;

/// Longer loops are not looked at.
const MOST_NODES: usize = 64;

/// At the loop's test, every element of the array below the counter has been written in the loop.
pub(crate) struct Fill {
    pub(crate) head: NodeId,
    pub(crate) array: Var,
    pub(crate) counter: Var,
}

/// The fills of a function, in order of loop.
pub(super) fn fills(plan: &Plan) -> Vec<Fill> {
    let function = &*plan.function;
    let mut fills = Vec::new();
    for (index, each) in function.cfg.loops.iter().enumerate().filter(|_| !function.is_broken) {
        let nodes = each.head.index()..=each.last.index();
        if nodes.clone().count() <= MOST_NODES {
            fills.extend(
                nodes.filter_map(|node| fill_by(plan, LoopId::new(index), NodeId::new(node))),
            );
        }
    }
    fills
}

fn fill_by(plan: &Plan, id: LoopId, store: NodeId) -> Option<Fill> {
    let function = &*plan.function;
    let NodeKind::Assign { target, .. } = function[store].kind else { return None };
    let ExprKind::Index(array, index) = function[target].kind else { return None };
    let (array, counter) = (plain_local(plan, array)?, plain_local(plan, index)?);
    let (head, last) = (function[id].head, function[id].last);
    let assignments_of = |local: LocalId| {
        let nodes = (head.index()..=last.index()).map(NodeId::new);
        nodes.filter(move |&node| assigned_local(function, node) == Some(local))
    };
    let mut steps = assignments_of(counter);
    let step = steps.next().filter(|&step| step > store && steps.next().is_none())?;
    let is_fill = runs_every_time(plan, id, store)
        && assignments_of(array).next().is_none()
        && function[step].in_loop == Some(id)
        && adds_one(plan, step, counter)
        && starts_at_zero(plan, head, counter);
    is_fill.then(|| Fill {
        head,
        array: plan.registers.of_local(array),
        counter: plan.registers.of_local(counter),
    })
}

fn plain_local(plan: &Plan, expr: ExprId) -> Option<LocalId> {
    plan.function.local_of(expr).filter(|&local| !plan.function[local].address_taken)
}

/// Whether no path through the body of a loop goes round a node.
fn runs_every_time(plan: &Plan, id: LoopId, node: NodeId) -> bool {
    let body = plan.function[id].head.index() + 1..=node.index();
    let stays =
        |earlier: usize| plan.graph.successors(earlier).iter().all(|next| body.contains(next));
    plan.function[node].in_loop == Some(id) && (*body.start()..node.index()).all(stays)
}

fn adds_one(plan: &Plan, node: NodeId, counter: LocalId) -> bool {
    let function = &*plan.function;
    match function[node].kind {
        NodeKind::Increment { by, .. } => by == 1,
        NodeKind::Assign { value, .. } => {
            plan.linear_form(value).and_then(|form| form.as_shifted_variable())
                == Some((plan.registers.of_local(counter), 1))
        }
        NodeKind::ForStep(id) => {
            matches!(function[id].kind, LoopKind::Range(range) if range.step.is_none())
        }
        _ => false,
    }
}

/// Whether a straight line of statements leads to the loop, and sets the counter to 0.
fn starts_at_zero(plan: &Plan, head: NodeId, counter: LocalId) -> bool {
    let function = &*plan.function;
    let is_only_way_in = |&node: &usize| {
        plan.graph.successors(node) == [node + 1]
            && plan
                .graph
                .sources(node + 1)
                .all(|source| source >= node && (source == node || node + 1 == head.index()))
    };
    let mut line =
        (0..head.index()).rev().take(MOST_NODES).take_while(is_only_way_in).map(NodeId::new);
    let last_assignment = line.find(|&node| assigned_local(function, node) == Some(counter));
    last_assignment.is_some_and(|node| {
        matches!(function[node].kind, NodeKind::Assign { .. } | NodeKind::ForStart(_))
            && function
                .cfg
                .operands(node)
                .first()
                .is_some_and(|&value| function[value].kind == ExprKind::Integer(0))
    })
}
