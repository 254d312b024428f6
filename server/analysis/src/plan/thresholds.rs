//! Where widening pauses, as far as the text says.
//!
//! Each threshold that a bound stops at costs a pass over the loop. The textbook domains try every
//! constant of the function on every variable. The full domain lets values settle that do not feed
//! on themselves, and learns the rest from the comparisons that it meets.

use tip_absint::Thresholds;

use super::Plan;
use super::counters::Counters;
use super::landmarks::constants;
use crate::budget;

pub(super) fn for_loops(plan: &Plan, tries_all: bool) -> Thresholds {
    if let Some(chosen) = &plan.settings.thresholds {
        return Thresholds::uniform(chosen.iter().map(|&threshold| threshold.into()).collect());
    }
    if !plan.learns_thresholds() {
        return Thresholds::uniform(constants(&plan.function, |_| true));
    }
    let Counters { registers, includes_memory } = Counters::of(&plan.flow, &plan.registers);
    let quick = Thresholds {
        patience: budget::PATIENCE,
        patience_with_values: budget::PATIENCE / if includes_memory { 3 } else { 1 },
        counters: registers,
        ..Thresholds::default()
    };
    if !tries_all {
        return quick;
    }
    Thresholds {
        variables: vec![0],
        values: plan.landmarks().to_vec(),
        differences: vec![-1, 0, 1],
        ..quick
    }
}
