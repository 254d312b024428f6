//! The eight-element lattice of signs.

use super::{Abstraction, Interval, Scalar};
use crate::Lattice;

/// Which signs an integer can have. At least one is possible.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sign {
    negative: bool,
    zero: bool,
    positive: bool,
}

impl Default for Sign {
    fn default() -> Self {
        Self { negative: true, zero: true, positive: true }
    }
}

impl Lattice for Sign {
    fn leq(&self, other: &Self) -> bool {
        self.join(other) == *other
    }

    fn join(&self, other: &Self) -> Self {
        Self {
            negative: self.negative || other.negative,
            zero: self.zero || other.zero,
            positive: self.positive || other.positive,
        }
    }
}

impl Abstraction for Sign {
    fn covering(scalar: Scalar) -> Self {
        let interval = scalar.interval();
        Self { negative: interval.lo() < 0, zero: scalar.contains(0), positive: interval.hi() > 0 }
    }

    fn members(self) -> Scalar {
        let parts = [
            (self.negative, Interval::at_most(-1)),
            (self.zero, Interval::ZERO),
            (self.positive, Interval::at_least(1)),
        ];
        let present = parts.into_iter().filter(|part| part.0).map(|part| Scalar::from(part.1));
        present.reduce(|all, part| all.join(&part)).unwrap_or_default()
    }
}
