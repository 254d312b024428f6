//! The reduced product of interval, congruence and sign.

use std::ops::{Add, Mul, Neg, Sub};

use super::{Congruence, Int, Interval};
use crate::Lattice;

/// All that is known of one integer on its own.
///
/// Each part is as tight as the others allow: both bounds are members, for one. The only thing
/// that a sign adds to an interval is whether zero is a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scalar {
    interval: Interval,
    congruence: Congruence,
    pub(super) nonzero: bool,
}

impl Scalar {
    /// Every integer.
    pub const TOP: Self =
        Self { interval: Interval::TOP, congruence: Congruence::TOP, nonzero: false };
    /// Every integer but 0.
    pub const NONZERO: Self = Self { nonzero: true, ..Self::TOP };

    /// One integer.
    pub fn constant(value: Int) -> Self {
        Interval::constant(value).into()
    }

    /// The bounds.
    #[inline]
    pub fn interval(self) -> Interval {
        self.interval
    }

    /// The residue class.
    pub fn congruence(self) -> Congruence {
        self.congruence
    }

    /// The only member, if there is only one.
    pub fn as_constant(self) -> Option<Int> {
        self.interval.as_constant()
    }

    /// Whether `value` is a member.
    pub fn contains(self, value: Int) -> bool {
        self.interval.contains(value)
            && self.congruence.contains(value)
            && !(self.nonzero && value == 0)
    }

    /// How many members it has, counting 0 if that lies among them. It is huge if there is no end.
    pub fn count(self) -> Int {
        (self.interval.hi() - self.interval.lo()) / self.congruence.modulus().max(1) + 1
    }

    /// Those members, in order.
    pub fn members_in_order(self) -> impl Iterator<Item = Int> + Clone {
        (0..self.count()).map(move |index| self.interval.lo() + index * self.congruence.modulus())
    }

    /// The intersection.
    #[inline]
    pub fn meet(self, other: Self) -> Option<Self> {
        let congruence = self.congruence.meet(other.congruence)?;
        Self::reduced(
            self.interval.meet(other.interval)?,
            congruence,
            self.nonzero || other.nonzero,
        )
    }

    /// The members that lie in an interval.
    #[inline]
    pub fn within(self, interval: Interval) -> Option<Self> {
        if self.interval.leq(&interval) {
            return Some(self);
        }
        Self::reduced(self.interval.meet(interval)?, self.congruence, self.nonzero)
    }

    /// The products of the members with a constant.
    #[inline]
    #[must_use]
    pub fn scale(self, factor: i64) -> Self {
        match factor {
            1 => self,
            -1 => -self,
            _ => self * Self::constant(factor.into()),
        }
    }

    /// The quotients, truncated toward zero, by every divisor but 0.
    pub fn divide(self, divisor: Self) -> Option<Self> {
        let congruence = self.congruence.divide(divisor.congruence);
        Self::reduced(self.interval.divide(divisor.interval)?, congruence, false)
    }

    /// The remainders, which take the dividend's sign, by every divisor but 0.
    pub fn remainder(self, divisor: Self) -> Option<Self> {
        let congruence = self.congruence.remainder(divisor.congruence);
        Self::reduced(self.interval.remainder(divisor.interval)?, congruence, false)
    }

    /// Lets each part tighten the others.
    #[inline]
    fn reduced(interval: Interval, congruence: Congruence, nonzero: bool) -> Option<Self> {
        let (mut lo, mut hi) = (interval.lo(), interval.hi());
        let (modulus, residue) = (congruence.modulus(), congruence.residue());
        if modulus == 0 {
            let is_member = interval.contains(residue) && !(nonzero && residue == 0);
            return is_member.then(|| Self::constant(residue));
        }
        if modulus > 1 && lo > -Interval::INFINITY {
            lo += (residue - lo).rem_euclid(modulus);
        }
        if modulus > 1 && hi < Interval::INFINITY {
            hi -= (hi - residue).rem_euclid(modulus);
        }
        if nonzero && lo == 0 {
            lo = modulus;
        }
        if nonzero && hi == 0 {
            hi = -modulus;
        }
        let interval = Interval::new(lo, hi)?;
        if lo == hi {
            return Some(interval.into());
        }
        Some(Self {
            interval,
            congruence,
            nonzero: nonzero || residue != 0 || !interval.contains(0),
        })
    }

    /// [`Self::reduced`] for parts that are known to share a member.
    #[inline]
    pub(super) fn of_parts(interval: Interval, congruence: Congruence, nonzero: bool) -> Self {
        Self::reduced(interval, congruence, nonzero).unwrap_or_else(|| interval.into())
    }
}

impl Default for Scalar {
    fn default() -> Self {
        Self::TOP
    }
}

impl From<Interval> for Scalar {
    #[inline]
    fn from(interval: Interval) -> Self {
        let congruence = interval.as_constant().map_or(Congruence::TOP, |c| Congruence::new(0, c));
        Self { interval, congruence, nonzero: !interval.contains(0) }
    }
}

impl From<Congruence> for Scalar {
    fn from(congruence: Congruence) -> Self {
        Self::of_parts(Interval::TOP, congruence, false)
    }
}

impl Lattice for Scalar {
    #[inline]
    fn leq(&self, other: &Self) -> bool {
        self.interval.leq(&other.interval)
            && self.nonzero >= other.nonzero
            && self.congruence.leq(&other.congruence)
    }

    #[inline]
    fn join(&self, other: &Self) -> Self {
        Self {
            interval: self.interval.join(&other.interval),
            congruence: self.congruence.join(&other.congruence),
            nonzero: self.nonzero && other.nonzero,
        }
    }
}

impl Neg for Scalar {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { interval: -self.interval, congruence: -self.congruence, ..self }
    }
}

impl Add for Scalar {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (interval, congruence) =
            (self.interval + other.interval, self.congruence + other.congruence);
        match (self.interval, other.interval) {
            (Interval::ZERO, _) => other,
            (_, Interval::ZERO) => self,
            _ if congruence == Congruence::TOP => interval.into(),
            _ => Self::of_parts(interval, congruence, false),
        }
    }
}

impl Sub for Scalar {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Scalar {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let nonzero = self.nonzero && other.nonzero;
        Self::of_parts(self.interval * other.interval, self.congruence * other.congruence, nonzero)
    }
}
