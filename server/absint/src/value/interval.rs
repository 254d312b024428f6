//! Intervals, after Cousot and Cousot, "Static determination of dynamic properties of programs".

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use super::{INFINITY, Int};
use crate::Lattice;

/// The integers between two bounds, of which there is at least one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Interval {
    pub(super) lo: Int,
    pub(super) hi: Int,
}

impl Interval {
    /// An upper bound that says nothing. It is so far beyond every finite bound that a sum or a
    /// product involving it rounds to infinity again.
    pub const INFINITY: Int = INFINITY;
    /// The largest finite bound. It leaves room to see that a result does not fit 64 bits.
    const LARGEST: Int = 1 << 64;
    /// Every integer.
    pub const TOP: Self = Self { lo: -Self::INFINITY, hi: Self::INFINITY };
    /// 0 and up.
    pub const NATURAL: Self = Self { lo: 0, hi: Self::INFINITY };
    /// 0 alone.
    pub const ZERO: Self = Self { lo: 0, hi: 0 };
    /// 0 and 1.
    pub const BOOLEAN: Self = Self { lo: 0, hi: 1 };

    /// The integers from `lo` to `hi`, if there are any. Bounds that are too large round outward.
    #[inline]
    pub fn new(lo: Int, hi: Int) -> Option<Self> {
        (lo <= hi).then(|| Self::rounded(lo, hi))
    }

    #[inline]
    pub(super) fn rounded(lo: Int, hi: Int) -> Self {
        Self {
            lo: if lo < -Self::LARGEST { -Self::INFINITY } else { lo.min(Self::LARGEST) },
            hi: if hi > Self::LARGEST { Self::INFINITY } else { hi.max(-Self::LARGEST) },
        }
    }

    /// One integer.
    pub fn constant(value: Int) -> Self {
        Self::rounded(value, value)
    }

    /// The integers from `lo` up.
    pub fn at_least(lo: Int) -> Self {
        Self::rounded(lo, Self::INFINITY)
    }

    /// The integers up to `hi`.
    pub fn at_most(hi: Int) -> Self {
        Self::rounded(-Self::INFINITY, hi)
    }

    /// The lower bound, which may be `-INFINITY`.
    pub fn lo(self) -> Int {
        self.lo
    }

    /// The upper bound, which may be `INFINITY`.
    pub fn hi(self) -> Int {
        self.hi
    }

    /// The only member, if there is only one.
    pub fn as_constant(self) -> Option<Int> {
        (self.lo == self.hi).then_some(self.lo)
    }

    /// Whether `value` is a member.
    pub fn contains(self, value: Int) -> bool {
        self.lo <= value && value <= self.hi
    }

    /// The intersection.
    #[inline]
    pub fn meet(self, other: Self) -> Option<Self> {
        let (lo, hi) = (self.lo.max(other.lo), self.hi.min(other.hi));
        (lo <= hi).then_some(Self { lo, hi })
    }

    /// The products of the members with a constant.
    #[inline]
    #[must_use]
    pub fn scale(self, factor: i64) -> Self {
        match factor {
            1 => self,
            -1 => -self,
            _ => {
                let (a, b) = (product(self.lo, factor.into()), product(self.hi, factor.into()));
                Self::rounded(a.min(b), a.max(b))
            }
        }
    }

    /// The integers whose product with `factor`, which is not zero, is a member.
    pub fn unscale(self, factor: i64) -> Option<Self> {
        match factor {
            1 => Some(self),
            _ if factor < 0 => (-self).unscale(-factor),
            _ => Self::new(-floor_divide(-self.lo, factor), floor_divide(self.hi, factor)),
        }
    }

    /// The quotients, truncated toward zero, by every divisor but 0.
    pub fn divide(self, divisor: Self) -> Option<Self> {
        let by_positive = divisor.positive_part().map(|part| self.divide_by_positive(part));
        let by_negative = (-divisor).positive_part().map(|part| -self.divide_by_positive(part));
        by_positive.join(&by_negative)
    }

    /// The remainders, which take the dividend's sign, by every divisor but 0.
    pub fn remainder(self, divisor: Self) -> Option<Self> {
        let magnitude = divisor.positive_part().join(&(-divisor).positive_part())?;
        let of_naturals = |dividend: Self| {
            dividend.meet(Self::NATURAL).map(|part| part.remainder_of_naturals(magnitude))
        };
        of_naturals(self).join(&of_naturals(-self).map(Neg::neg))
    }

    fn positive_part(self) -> Option<Self> {
        self.meet(Self::at_least(1))
    }

    fn divide_by_positive(self, divisor: Self) -> Self {
        // A bound moves furthest from zero under the least divisor, and nearest under the greatest.
        let outer = |bound: Int| if is_finite(bound) { bound / divisor.lo } else { bound };
        let inner = |bound: Int| bound / divisor.hi;
        Self {
            lo: if self.lo < 0 { outer(self.lo) } else { inner(self.lo) },
            hi: if self.hi > 0 { outer(self.hi) } else { inner(self.hi) },
        }
    }

    /// This is exact unless there are more than `DIVISORS_TRIED` divisors to consider.
    fn remainder_of_naturals(self, divisor: Self) -> Self {
        const DIVISORS_TRIED: Int = 32;
        if self.hi < divisor.lo {
            return self;
        }
        let coarse = Self::rounded(0, self.hi.min(divisor.hi - 1));
        // Every divisor above the dividend leaves it as it is, so one of them is enough.
        let last = divisor.hi.min(self.hi + 1);
        if !is_finite(self.hi) || last - divisor.lo > DIVISORS_TRIED {
            return coarse;
        }
        let by_one_divisor = |divisor: Int| {
            if self.lo / divisor == self.hi / divisor {
                Self { lo: self.lo % divisor, hi: self.hi % divisor }
            } else {
                Self { lo: 0, hi: divisor - 1 }
            }
        };
        (divisor.lo..=last).map(by_one_divisor).reduce(|a, b| a.join(&b)).unwrap_or(coarse)
    }
}

#[inline]
fn product(left: Int, right: Int) -> Int {
    match (i64::try_from(left), i64::try_from(right)) {
        // This is one instruction, and the general case is many.
        (Ok(left), Ok(right)) => Int::from(left) * Int::from(right),
        _ => left.saturating_mul(right),
    }
}

pub(super) fn is_finite(bound: Int) -> bool {
    bound.abs() < Interval::INFINITY
}

fn floor_divide(bound: Int, divisor: i64) -> Int {
    if is_finite(bound) { bound.div_euclid(divisor.into()) } else { bound }
}

impl Default for Interval {
    fn default() -> Self {
        Self::TOP
    }
}

impl Lattice for Interval {
    #[inline]
    fn leq(&self, other: &Self) -> bool {
        other.lo <= self.lo && self.hi <= other.hi
    }

    #[inline]
    fn join(&self, other: &Self) -> Self {
        Self { lo: self.lo.min(other.lo), hi: self.hi.max(other.hi) }
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::rounded(self.lo + other.lo, self.hi + other.hi)
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::rounded(self.lo - other.hi, self.hi - other.lo)
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (a, b) = (product(self.lo, other.lo), product(self.lo, other.hi));
        let (c, d) = (product(self.hi, other.lo), product(self.hi, other.hi));
        Self::rounded(a.min(b).min(c).min(d), a.max(b).max(c).max(d))
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |bound: Int, infinity: &str| {
            if is_finite(bound) { bound.to_string() } else { infinity.to_owned() }
        };
        write!(f, "[{}, {}]", show(self.lo, "-∞"), show(self.hi, "+∞"))
    }
}
