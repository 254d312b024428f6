//! Which values feed on themselves.
//!
//! In `i = i + 1` a value flows back into its own variable and changes on the way, so its range
//! can grow for ever and has to be widened. In `best = i` it does not, and the range of `best`
//! settles by itself one pass after that of `i`. Widening it would only lose its bound.

use smallvec::{SmallVec, smallvec};
use tip_absint::{BitSet, Graph};
use tip_ir::{Arithmetic, Body, CursorKind, Expr, ExprId, LocalId, Operation, Statement};

use super::registers::Registers;
use crate::dataflow::Flow;

/// What lies on a cycle of assignments with arithmetic on it.
pub(super) struct Counters {
    pub(super) registers: BitSet,
    pub(super) includes_memory: bool,
}

/// A flow of a value from one local to another, and whether the value changes on the way. The
/// index after the last local stands for all of memory.
type Edge = (usize, usize, bool);

impl Counters {
    pub(super) fn of(flow: &Flow, registers: &Registers) -> Self {
        let (body, memory) = (&*flow.body, flow.body.locals.len());
        let mut counters = Self { registers: BitSet::default(), includes_memory: false };
        let mut flows: Vec<Edge> = Vec::new();
        for node in body.node_ids().filter(|&node| flow.loops.innermost(node).is_some()) {
            let target = body.assigned_local(node).map_or(memory, |local| local.index());
            match body[node].statement {
                Statement::Assign { value, .. } => add_flows(body, value, target, &mut flows),
                Statement::Increment { .. } | Statement::Step(_) => {
                    flows.push((target, target, true))
                }
                Statement::Next(id) if matches!(body[id].kind, CursorKind::Elements(_)) => {
                    counters.registers.set(registers.of_cursor(&body[id])[1].0 as usize, true);
                    flows.push((memory, target, false));
                }
                _ => {}
            }
            flows.extend(flow.node_has_call(node).then_some((memory, memory, true)));
        }
        flows.sort_unstable();
        let from = |source: usize| {
            &flows[flows.partition_point(|flow| flow.0 < source)
                ..flows.partition_point(|flow| flow.0 <= source)]
        };
        let graph = Graph::new(
            (0..=memory).collect(),
            (0..memory + 1).map(|source| from(source).iter().map(|flow| flow.1)),
        );
        for (members, _) in graph.order().strongly_connected() {
            let changes = |&member: &usize| {
                from(member).iter().any(|flow| flow.2 && members.contains(&flow.1))
            };
            for &member in if members.iter().any(changes) { members } else { &[] } {
                if member == memory {
                    counters.includes_memory = true;
                } else {
                    counters
                        .registers
                        .set(registers.of_local(LocalId::new(member)).0 as usize, true);
                }
            }
        }
        counters
    }
}

fn add_flows(body: &Body, value: ExprId, target: usize, flows: &mut Vec<Edge>) {
    let memory = body.locals.len();
    let mut pending: SmallVec<[(ExprId, bool); 8]> = smallvec![(value, false)];
    while let Some((expr, changes)) = pending.pop() {
        match &body[expr] {
            &Expr::Local(local) => {
                flows.push((local.index(), target, changes));
                flows.extend(body[local].address_taken.then_some((memory, target, changes)));
            }
            kind if kind.is_place() => flows.push((memory, target, changes)),
            &Expr::Conditional(_, then, otherwise) => {
                pending.extend([(then, changes), (otherwise, changes)])
            }
            // `3 - player` swaps two values.
            &Expr::Arithmetic(Operation { op: Arithmetic::Subtract, .. }, left, right) => {
                pending.extend([(left, true), (right, false)])
            }
            &Expr::Negate(_, operand) => pending.push((operand, false)),
            Expr::Predicate(..) | Expr::Not(_) => {}
            kind => {
                flows.extend(matches!(kind, Expr::Call(..)).then_some((memory, target, true)));
                kind.for_each_operand(|operand| pending.push((operand, true)));
            }
        }
    }
}
