//! Where widening pauses, as far as the body says.
//!
//! Each threshold that a bound stops at costs a pass over the loop. The textbook domains try every
//! constant of the function on every variable. The full domain lets values settle that do not feed
//! on themselves, and learns the rest from the comparisons that it meets.

use tip_absint::{Int, Thresholds};
use tip_ir::Body;

use super::constants;
use super::counters::Counters;
use super::registers::Registers;
use crate::dataflow::Flow;
use crate::effort;

/// Every constant, for everything.
pub(super) fn textbook(body: &Body) -> Thresholds {
    Thresholds::indexed(constants::among(body, |_| true))
}

/// No constant at all, but a wait for whatever is no counter.
pub(super) fn patient(flow: &Flow, registers: &Registers) -> Thresholds {
    let Counters { registers, includes_memory } = Counters::of(flow, registers);
    Thresholds {
        patience: effort::PATIENCE,
        patience_with_values: if includes_memory {
            effort::PATIENCE_WITH_CELLS
        } else {
            effort::PATIENCE
        },
        counters: registers,
        ..Thresholds::default()
    }
}

/// The patient ones, with the signs of variables and differences, and with constants for cells.
pub(super) fn eager(patient: &Thresholds, constants: &[Int]) -> Thresholds {
    Thresholds {
        variables: vec![0],
        values: constants.to_vec(),
        differences: vec![-1, 0, 1],
        ..patient.clone()
    }
}
