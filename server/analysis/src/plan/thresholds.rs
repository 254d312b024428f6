//! Where widening pauses.
//!
//! Each threshold that a bound stops at costs a pass over the loop. The textbook domains try every
//! constant of the function on every variable. The full domain tries a constant only on the
//! variable that is compared with it, and lets values that do not feed on themselves settle.

use tip_absint::{BitSet, Int, Linear, Thresholds, Var, Widening};
use tip_lang::{BinaryOp, ExprId, ExprKind, Function, LoopId, LoopKind, NodeKind};

use super::Plan;
use super::counters::Counters;
use crate::tuning;

type Particular = Vec<(Var, Option<Var>, Int)>;

pub(super) fn for_loops(plan: &Plan, is_thorough: bool) -> Thresholds {
    if let Some(chosen) = &plan.settings.thresholds {
        return Thresholds::uniform(chosen.iter().map(|&threshold| threshold.into()).collect());
    }
    if !plan.is_full() || plan.settings.widening == Widening::Simple {
        return Thresholds::uniform(constants(&plan.function));
    }
    let mut particular = particular(plan, is_thorough);
    particular.sort_unstable();
    let Counters { registers, includes_memory } = Counters::of(plan);
    let quick = Thresholds {
        particular,
        patience: tuning::PATIENCE,
        patience_with_values: if includes_memory {
            tuning::PATIENCE_WITH_GROWING_HEAP
        } else {
            tuning::PATIENCE
        },
        counters: registers,
        ..Thresholds::default()
    };
    if !is_thorough {
        return quick;
    }
    Thresholds {
        variables: vec![0],
        values: plan.landmarks().to_vec(),
        differences: vec![-1, 0, 1],
        ..quick
    }
}

/// The literals, with a minus sign where they are written with one.
fn constants(function: &Function) -> Vec<Int> {
    let mut constants: Vec<Int> = Vec::new();
    for expr in &function.exprs {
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

pub(super) fn landmarks(function: &Function) -> Vec<Int> {
    let constants = constants(function).into_iter().take(tuning::MOST_CONSTANTS).chain([0]);
    let mut landmarks: Vec<Int> =
        constants.flat_map(|constant| constant - 1..=constant + 1).collect();
    landmarks.sort_unstable();
    landmarks.dedup();
    landmarks
}

fn particular(plan: &Plan, is_thorough: bool) -> Particular {
    let function = &*plan.function;
    let mut of_loops = Particular::new();
    for (index, each) in function.cfg.loops.iter().enumerate() {
        let registers = || plan.registers.of_loop(LoopId::new(index));
        match (&each.kind, &function[each.head].kind) {
            (LoopKind::Range(range), _) if range.step.is_none() => {
                let distance = plan
                    .linear_form(range.target)
                    .map(|target| target.minus(&registers()[0].into()));
                distance.into_iter().for_each(|distance| add(&mut of_loops, &distance, 0..=0));
            }
            (LoopKind::Each { .. }, _) => {
                add(&mut of_loops, &Linear::difference(registers()[1], registers()[0]), 0..=0)
            }
            (_, &NodeKind::Branch(test)) => function.walk(test, |expr| {
                let Some((op, distance)) = comparison(plan, expr) else { return };
                let beyond = Int::from(op == BinaryOp::LessOrEqual)
                    - Int::from(op == BinaryOp::GreaterOrEqual);
                add(&mut of_loops, &distance, beyond..=beyond);
            }),
            _ => {}
        }
    }
    let mut of_guards = Particular::new();
    for node in plan.nodes().filter(|&node| function[node].in_loop.is_some()) {
        // `x = … % m` keeps `x` below `m`, even where it is not assigned on every path.
        if let NodeKind::Assign { target, value } = function[node].kind
            && let ExprKind::Binary(BinaryOp::Remainder, _, modulus) = function[value].kind
            && let Some((target, modulus)) = plan.linear_form(target).zip(plan.linear_form(modulus))
        {
            add(&mut of_guards, &target.minus(&modulus), -1..=-1);
        }
        let is_loop_test = function[node].in_loop.is_some_and(|id| function[id].head == node);
        for operand in
            function.cfg.operands(node).into_iter().filter(|_| is_thorough || !is_loop_test)
        {
            function.walk(operand, |expr| {
                if let Some((_, distance)) = comparison(plan, expr) {
                    add(&mut of_guards, &distance, -1..=1);
                }
            });
        }
    }
    // Narrowing finds the bound of a variable that a loop tests, whatever else it is compared with.
    let tested: BitSet = of_loops
        .iter()
        .flat_map(|&(x, y, _)| [Some(x), y])
        .flatten()
        .map(|var| var.0 as usize)
        .collect();
    let is_tested = |var: Var| tested.contains(var.0 as usize);
    of_guards.retain(|&(x, y, _)| is_thorough || !(is_tested(x) && y.is_none_or(is_tested)));
    of_loops.extend(of_guards);
    of_loops
}

/// The operator, and the left side minus the right.
fn comparison(plan: &Plan, expr: ExprId) -> Option<(BinaryOp, Linear)> {
    let ExprKind::Binary(op, left, right) = plan.function[expr].kind else { return None };
    if op.is_arithmetic() || matches!(op, BinaryOp::And | BinaryOp::Or) {
        return None;
    }
    Some((op, plan.linear_form(left)?.minus(&plan.linear_form(right)?)))
}

/// Adds the thresholds at which `distance` has each of these values.
fn add(thresholds: &mut Particular, distance: &Linear, values: std::ops::RangeInclusive<Int>) {
    for bound in values.map(|value| value - distance.offset().lo()) {
        match *distance.terms() {
            [(x, sign @ (1 | -1))] => thresholds.push((x, None, bound * Int::from(sign))),
            [(x, 1), (y, -1)] | [(y, -1), (x, 1)] => {
                thresholds.extend([(x, Some(y), bound), (y, Some(x), -bound)])
            }
            _ => {}
        }
    }
}
