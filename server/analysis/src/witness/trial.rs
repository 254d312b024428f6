//! The numbers that determine a run, and the ways to vary them.

use std::iter;

/// The most numbers that a run may read.
pub(super) const MOST_NUMBERS: usize = 10_000;

/// What a run is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Trial {
    /// The arguments of `main`, then the inputs.
    pub(super) numbers: Vec<i64>,
    /// Every input after those.
    pub(super) filler: i64,
}

/// A direction in which to vary a trial.
#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// Adds to the number at a position.
    Add(usize),
    /// Repeats a few inputs, so that the loop that reads them turns more often.
    Repeat { start: usize, length: usize },
}

impl Trial {
    /// The trial in which every argument and input is the same.
    pub(super) fn uniform(argument_count: usize, value: i64) -> Self {
        Self { numbers: vec![value; argument_count], filler: value }
    }

    pub(super) fn with(&self, position: usize, value: i64) -> Self {
        let mut trial = self.clone();
        trial.numbers[position] = value;
        trial
    }

    pub(super) fn moved(&self, direction: Move, amount: i64) -> Self {
        match direction {
            Move::Add(position) => {
                self.with(position, self.numbers[position].saturating_add(amount))
            }
            Move::Repeat { start, length } => {
                let times = (amount.unsigned_abs() as usize).min(MOST_NUMBERS / length);
                let copies = iter::repeat_n(&self.numbers[start..start + length], times).flatten();
                let mut trial = self.clone();
                trial.numbers.splice(start..start, copies.copied());
                trial
            }
        }
    }
}
