//! Where exact execution can take over: the first node after which nothing is read from the input,
//! and before which the locals can have few values.

use tip_absint::{Int, Numeric, Scalar};
use tip_ir::{Body, Expr, NodeId, Statement};

use crate::budget;
use crate::memory::{Kinds, State};
use crate::plan::Plan;

/// A [cut](cuts), and all the values that the locals can have there.
pub(crate) struct Start {
    pub(super) node: NodeId,
    pub(super) locals: Vec<Vec<i64>>,
}

impl Start {
    /// Whether the body allows one.
    pub(crate) fn may_exist(plan: &Plan) -> bool {
        !candidates(plan).is_empty()
    }

    pub(crate) fn find(
        plan: &Plan,
        mut state_before: impl FnMut(NodeId) -> Option<State>,
    ) -> Option<Self> {
        candidates(plan).into_iter().find_map(|node| {
            Some(Self { node, locals: valuations(plan, node, &state_before(node)?)? })
        })
    }
}

/// The cuts after which the function reads no input, as long as there is a call or a loop left, in
/// which the equations might lose precision.
fn candidates(plan: &Plan) -> Vec<NodeId> {
    let body = &*plan.body;
    if body.is_guessed {
        return Vec::new();
    }
    let (mut last_input, mut last_hard) = (None, plan.is_entry().then_some(Body::ENTRY));
    for node in body.node_ids() {
        body.walk_node(node, |expr| match body[expr] {
            Expr::Input(_) => last_input = Some(node),
            Expr::Call(..) => last_hard = Some(node),
            _ => {}
        });
        if plan.loops().headed_by(node).is_some() {
            last_hard = Some(node);
        }
    }
    let is_useful = |&node: &NodeId| last_input < Some(node) && Some(node) <= last_hard;
    cuts(plan).filter(is_useful).take(budget::PARTITIONS).collect()
}

/// The nodes that cut the list of nodes in two. A run gets to a later node, or to a return, only by
/// passing the cut. It never comes back, and has no cursor open.
fn cuts(plan: &Plan) -> impl Iterator<Item = NodeId> {
    let body = &*plan.body;
    // How many spans start at each position, less those that end there. No cut lies in a span.
    let mut changes = vec![0; body.nodes.len() + 1];
    let mut rule_out = |first: usize, end: usize| {
        changes[first] += 1;
        changes[end] -= 1;
    };
    for (index, node) in body.nodes.iter().enumerate() {
        for next in node.successors.iter().map(|next| next.index()) {
            if next > index { rule_out(index + 1, next) } else { rule_out(next, index + 1) }
        }
        match node.statement {
            Statement::Return(_) => rule_out(index + 1, body.nodes.len()),
            Statement::Open(cursor) | Statement::Step(cursor) => {
                let next = plan.flow.node_of_cursor(cursor).index();
                rule_out(index.min(next) + 1, index.max(next) + 1);
            }
            _ => {}
        }
    }
    let mut spans = 0;
    body.node_ids().filter(move |node| {
        spans += changes[node.index()];
        spans == 0
    })
}

/// Each way of giving values to the locals that a state allows, if those are few integers.
fn valuations(plan: &Plan, start: NodeId, state: &State) -> Option<Vec<Vec<i64>>> {
    let body = &*plan.body;
    let mut matters = vec![false; body.locals.len()];
    if start == Body::ENTRY {
        matters[..body.parameter_count].fill(true);
    }
    for node in body.node_ids().skip(start.index()) {
        body.for_each_read(node, |_, local| matters[local.index()] = true);
        if let Some(local) = body.assigned_local(node) {
            matters[local.index()] = true;
        }
        if let Some(watch) = body[node].watch {
            body[watch].locals.iter().for_each(|local| matters[local.index()] = true);
        }
    }
    let mut room = budget::PARTITIONS.pow(if plan.is_entry() { 3 } else { 2 }) as Int;
    let mut open = Vec::new();
    let mut fixed = vec![0; body.locals.len()];
    for local in body.local_ids().filter(|local| matters[local.index()]) {
        let register = plan.registers.of_local(local);
        let range = state.numbers().range(register);
        if state.shape(register)?.kinds() != Kinds::INTEGER || range.count() > room {
            return None;
        }
        room /= range.count();
        match range.as_constant() {
            Some(value) => fixed[local.index()] = value.try_into().ok()?,
            None => open.push((local, register, range)),
        }
    }
    let mut all = vec![(fixed, state.numbers().clone())];
    for (local, register, range) in open {
        let mut longer = Vec::new();
        for (locals, numbers) in &all {
            for value in range.members_in_order() {
                let (mut locals, mut numbers) = (locals.clone(), numbers.clone());
                locals[local.index()] = value.try_into().ok()?;
                if numbers.restrict(&register.into(), Scalar::constant(value)).is_some() {
                    longer.push((locals, numbers));
                }
            }
        }
        all = longer;
    }
    Some(all.into_iter().map(|valuation| valuation.0).collect())
}
