//! Choosing the registers that integers in the heap are measured against.

use tip_absint::{BitSet, Var};
use tip_lang::{ExprKind, LocalId, Loop, NodeId, NodeKind};

use super::Plan;
use crate::dataflow::assigned_local;
use crate::tuning;

const MOST_PACES: usize = 3;

/// The anchors of a function. They stay related when they are dead.
#[derive(Default)]
pub(crate) struct Anchors {
    /// The steady ones, then the paces.
    all: Vec<Var>,
    steady_count: usize,
    /// The head of a loop that makes calls, and its counter. A cell that a callee steps once in each
    /// iteration, as the top of a stack, keeps its distance from that.
    paces: Vec<(NodeId, Var)>,
}

impl Anchors {
    pub(super) fn of(plan: &Plan) -> Self {
        let mut all = steady(plan);
        let steady_count = all.len();
        let loops = plan.function.cfg.loops.iter().filter(|_| plan.is_full());
        let paces: Vec<_> = loops
            .filter_map(|each| Some((each.head, pace(plan, each)?)))
            .take(MOST_PACES)
            .collect();
        for &(_, register) in &paces {
            all.extend((!all.contains(&register)).then_some(register));
        }
        Self { all, steady_count, paces }
    }

    /// Moving an anchor means visiting the whole heap, so only a thorough attempt has paces.
    pub(crate) fn for_attempt(&self, is_thorough: bool) -> &[Var] {
        if is_thorough { &self.all } else { &self.all[..self.steady_count] }
    }

    pub(crate) fn pace_of(&self, head: NodeId) -> Option<Var> {
        self.paces.iter().find(|pace| pace.0 == head).map(|pace| pace.1)
    }
}

/// The variable that the last statement of a loop with calls assigns.
fn pace(plan: &Plan, each: &Loop) -> Option<Var> {
    let function = &*plan.function;
    let counter =
        assigned_local(function, each.last).filter(|&local| !function[local].address_taken)?;
    let register = plan.registers.of_local(counter);
    let is_step = match function[each.last].kind {
        NodeKind::Assign { value, .. } => {
            plan.linear_form(value)?.as_shifted_variable()?.0 == register
        }
        _ => true,
    };
    let has_calls =
        || (each.head.index()..each.last.index()).any(|node| plan.has_call(NodeId::new(node)));
    (is_step && has_calls()).then_some(register)
}

/// The arguments, the variables that size an array, and those that no loop assigns.
fn steady(plan: &Plan) -> Vec<Var> {
    let function = &*plan.function;
    let mut sizes: Vec<LocalId> = Vec::new();
    for expr in &function.exprs {
        if let ExprKind::Fill(length, _) = expr.kind {
            function.walk(length, |part| {
                if let ExprKind::Local(local) = function[part].kind {
                    sizes.push(local);
                }
            });
        }
    }
    let in_loops = plan.nodes().filter(|&node| function[node].in_loop.is_some());
    let varying: BitSet =
        in_loops.filter_map(|node| assigned_local(function, node)).map(LocalId::index).collect();
    let steady =
        (0..function.locals.len()).filter(|&index| !varying.contains(index)).map(LocalId::new);
    let interface = plan.registers.interface;
    let mut anchors: Vec<Var> =
        interface.arguments().take(tuning::MOST_ANCHORS).chain(interface.extras()).collect();
    let most = anchors.len() + tuning::MOST_ANCHORS;
    for local in sizes.into_iter().chain(steady).filter(|&local| !function[local].address_taken) {
        let register = plan.registers.of_local(local);
        if anchors.len() < most && !anchors.contains(&register) {
            anchors.push(register);
        }
    }
    anchors
}
