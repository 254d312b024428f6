//! Plain integers.

/// The type that bounds are computed in. It is wide enough that adding two never overflows.
pub type Int = i128;

/// An upper bound that says nothing.
pub(crate) const INFINITY: Int = 1 << 100;

/// The greatest common divisor, which is never negative.
pub(crate) fn gcd(left: i64, right: i64) -> i64 {
    let (mut left, mut right) = (left.unsigned_abs(), right.unsigned_abs());
    while right != 0 {
        (left, right) = (right, left % right);
    }
    // Only 2^63 does not fit, and 1 divides it.
    i64::try_from(left).unwrap_or(1)
}
