//! Abstractions of one integer.

mod congruence;
mod interval;
mod scalar;
mod sign;

pub use congruence::Congruence;
pub use interval::Interval;
pub use scalar::Scalar;
pub use sign::Sign;

use crate::{Ladder, Lattice, Narrowing};

/// The type that bounds are computed in. It is wide enough that adding two never overflows.
pub type Int = i128;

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

/// The greatest common divisor, which is never negative.
pub(crate) fn gcd(left: i64, right: i64) -> i64 {
    let (mut left, mut right) = (left.unsigned_abs(), right.unsigned_abs());
    while right != 0 {
        (left, right) = (right, left % right);
    }
    // Only 2^63 does not fit, and 1 divides it.
    i64::try_from(left).unwrap_or(1)
}
