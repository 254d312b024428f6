//! Where exact execution can take over: the first statement after which nothing is read from the
//! input, and before which the locals can have few values.

use tip_absint::{Int, Numeric, Scalar};
use tip_lang::interpreter::Value;
use tip_lang::{Cfg, ExprKind, Function, LocalId, NodeId};

use crate::budget;
use crate::memory::{Kinds, State};
use crate::plan::Plan;

/// A node that every run passes at most once, and all the values that the locals can have there.
pub(crate) struct Start {
    pub(super) node: NodeId,
    pub(super) locals: Vec<Vec<Value>>,
}

impl Start {
    /// Whether the text of a function allows one.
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

/// Where the text starts that the runs from a node on cover.
pub(super) fn first_byte(function: &Function, node: NodeId) -> u32 {
    if node == Cfg::ENTRY { 0 } else { function[node].span.start }
}

/// The nodes that no edge jumps over, and after which the function has no `input`, as long as there
/// is something left for which the equations might lose precision.
fn candidates(plan: &Plan) -> Vec<NodeId> {
    let function = &*plan.function;
    let inputs = function.exprs.iter().filter(|expr| expr.kind == ExprKind::Input);
    let last_input = inputs.map(|expr| expr.span.end).max();
    let calls = function.exprs.iter().filter(|expr| matches!(expr.kind, ExprKind::Call(..)));
    let last_hard = calls
        .map(|call| call.span.start)
        .chain(function.cfg.loops.iter().map(|it| it.span.start))
        .max();
    let is_main = function.name == "main";
    let (mut found, mut furthest) = (Vec::new(), Cfg::ENTRY);
    for id in function.cfg.node_ids().filter(|_| !function.is_broken) {
        let node = &function[id];
        let start = first_byte(function, id);
        if Some(start) > last_hard && !(is_main && id == Cfg::ENTRY)
            || found.len() == budget::PARTITIONS
        {
            break;
        }
        if furthest <= id && node.in_loop.is_none() && last_input <= Some(start) {
            found.push(id);
        }
        furthest = node.successors.iter().copied().fold(furthest, NodeId::max);
    }
    found
}

/// Each way of giving values to the locals that a state allows, if those are few integers.
fn valuations(plan: &Plan, node: NodeId, state: &State) -> Option<Vec<Vec<Value>>> {
    let function = &*plan.function;
    let mut matters = vec![false; function.locals.len()];
    matters[..if node == Cfg::ENTRY { function.parameter_count } else { 0 }].fill(true);
    for expr in function.exprs.iter().filter(|expr| expr.span.start >= first_byte(function, node)) {
        if let ExprKind::Local(local) = expr.kind {
            matters[local.index()] = true;
        }
    }
    let mut room = budget::PARTITIONS.pow(if function.name == "main" { 3 } else { 2 }) as Int;
    let mut open = Vec::new();
    let mut fixed = vec![Value::Integer(0); function.locals.len()];
    for index in (0..function.locals.len()).filter(|&index| matters[index]) {
        let register = plan.registers.of_local(LocalId::new(index));
        let range = state.numbers.range(register);
        (state.shape(register)?.kinds() == Kinds::INTEGER && range.count() <= room).then_some(())?;
        room /= range.count();
        match range.as_constant() {
            Some(value) => fixed[index] = Value::Integer(value.try_into().ok()?),
            None => open.push((index, register, range)),
        }
    }
    let mut all = vec![(fixed, state.numbers.clone())];
    for (index, register, range) in open {
        let mut longer = Vec::new();
        for (locals, numbers) in &all {
            for value in range.members_in_order() {
                let (mut locals, mut numbers) = (locals.clone(), numbers.clone());
                locals[index] = Value::Integer(value.try_into().ok()?);
                longer.extend(
                    numbers
                        .restrict(&register.into(), Scalar::constant(value))
                        .map(|()| (locals, numbers)),
                );
            }
        }
        all = longer;
    }
    Some(all.into_iter().map(|valuation| valuation.0).collect())
}
