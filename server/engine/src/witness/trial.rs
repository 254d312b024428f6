//! The numbers that determine a run, and the ways to vary them.

use std::iter;

/// A parameter of the first function by its position, or after those, a statement that reads input.
pub(super) type Source = usize;

/// The most numbers that a run may read.
pub(super) const MOST_NUMBERS: usize = 10_000;

/// An argument or an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Number {
    pub(super) source: Source,
    pub(super) value: i64,
}

/// What a run is given. Each source takes its own numbers in order, and then one that it is likely
/// to accept. So when a count grows, what comes after the counted numbers still goes where it went.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Trial {
    pub(super) numbers: Vec<Number>,
    /// What every source takes if there are no numbers, and what a new source starts with.
    pub(super) filler: i64,
}

/// A direction in which to vary a trial.
#[derive(Clone, Debug)]
pub(super) enum Move {
    /// Adds to the numbers at some positions.
    Add(Vec<(usize, i64)>),
    /// Repeats a few inputs, so that the loop that reads them turns more often.
    Repeat { start: usize, length: usize },
}

impl Move {
    /// The positions of the numbers that it changes.
    pub(super) fn positions(&self) -> impl Iterator<Item = usize> {
        let changes = if let Self::Add(changes) = self { &changes[..] } else { &[] };
        changes.iter().map(|change| change.0)
    }
}

impl Trial {
    /// The trial in which every argument and input is the same.
    pub(super) fn uniform(value: i64) -> Self {
        Self { numbers: Vec::new(), filler: value }
    }

    /// Changes one number, and not those that its source takes after it.
    pub(super) fn set(&mut self, position: usize, value: i64) {
        let old = self.numbers[position];
        if self.numbers[position + 1..].iter().all(|later| later.source != old.source) {
            self.numbers.push(old);
        }
        self.numbers[position].value = value;
    }

    /// The trial after making a move some number of times.
    pub(super) fn moved(&self, direction: &Move, times: i64) -> Self {
        let mut trial = self.clone();
        match *direction {
            Move::Add(ref changes) => {
                for &(position, change) in changes {
                    let old = self.numbers[position].value;
                    trial.set(position, old.saturating_add(change.saturating_mul(times)));
                }
            }
            Move::Repeat { start, length } => {
                let times = (times.unsigned_abs() as usize).min(MOST_NUMBERS / length);
                let copies = iter::repeat_n(&self.numbers[start..start + length], times).flatten();
                trial.numbers.splice(start..start, copies.copied());
            }
        }
        trial
    }
}
