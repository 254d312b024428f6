//! What the abstractions of one integer have in common, and how each widens and narrows.

use super::interval::is_finite;
use super::{Congruence, Int, Interval, Scalar};
use crate::{Ladder, Lattice, Narrowing};

/// A lattice of non-empty sets of integers, whose `Default` is the set of all of them.
///
/// [`Scalar`] can express every one of them, so arithmetic is written once: an operation
/// converts, computes, and rounds the result back with [`Abstraction::covering`].
pub trait Abstraction: Lattice + Copy + Default + Eq {
    /// The least element that covers `scalar`.
    fn covering(scalar: Scalar) -> Self;

    /// The integers that this element stands for.
    fn members(self) -> Scalar;

    /// An upper bound of both that makes ascending chains end. Where they all end anyway, the
    /// join will do.
    #[must_use]
    fn widen(self, newer: Self, _ladder: Ladder<'_>) -> Self {
        self.join(&newer)
    }

    /// An element between `newer` and `self`, given that `newer` is the smaller.
    #[must_use]
    fn narrow(self, newer: Self, _narrowing: Narrowing) -> Self {
        newer
    }
}

impl Abstraction for Congruence {
    fn covering(scalar: Scalar) -> Self {
        scalar.congruence()
    }

    fn members(self) -> Scalar {
        self.into()
    }
}

impl Abstraction for Interval {
    fn covering(scalar: Scalar) -> Self {
        scalar.interval()
    }

    fn members(self) -> Scalar {
        self.into()
    }

    fn widen(self, newer: Self, ladder: Ladder<'_>) -> Self {
        Self::rounded(ladder.lower(self.lo, newer.lo), ladder.raise(self.hi, newer.hi))
    }

    fn narrow(self, newer: Self, narrowing: Narrowing) -> Self {
        let (keep_lo, keep_hi) = match narrowing {
            Narrowing::Repeat => (false, false),
            Narrowing::None => (true, true),
            Narrowing::Classic => (is_finite(self.lo), is_finite(self.hi)),
            Narrowing::Bounded(limit) => {
                let limit = Int::from(limit);
                (
                    newer.lo > limit && !is_finite(newer.hi),
                    newer.hi < -limit && !is_finite(newer.lo),
                )
            }
        };
        Self {
            lo: if keep_lo { self.lo } else { newer.lo },
            hi: if keep_hi { self.hi } else { newer.hi },
        }
    }
}

impl Abstraction for Scalar {
    fn covering(scalar: Scalar) -> Self {
        scalar
    }

    fn members(self) -> Scalar {
        self
    }

    fn widen(self, newer: Self, ladder: Ladder<'_>) -> Self {
        let both = self.join(&newer);
        Self::of_parts(
            self.interval().widen(both.interval(), ladder),
            both.congruence(),
            both.nonzero,
        )
    }

    fn narrow(self, newer: Self, narrowing: Narrowing) -> Self {
        if narrowing == Narrowing::Repeat {
            return newer;
        }
        let interval = self.interval().narrow(newer.interval(), narrowing);
        Self::of_parts(interval, self.congruence(), self.nonzero)
    }
}
