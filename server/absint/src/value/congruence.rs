//! Residue classes, after Granger, "Static analysis of arithmetical congruences".

use std::ops::{Add, Mul, Neg};

use super::{Int, gcd};
use crate::Lattice;

/// The integers `residue + k * modulus`. Modulus 0 is a constant, and modulus 1 is every integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Congruence {
    modulus: i64,
    residue: i64,
}

impl Congruence {
    /// Every integer.
    pub const TOP: Self = Self { modulus: 1, residue: 0 };

    /// The class of `residue` modulo `modulus`, or every integer if that does not fit 64 bits.
    #[inline]
    pub fn new(modulus: Int, residue: Int) -> Self {
        let residue = match modulus {
            0 => residue,
            1 => return Self::TOP,
            _ => residue.rem_euclid(modulus),
        };
        match (i64::try_from(modulus.abs()), i64::try_from(residue)) {
            (Ok(modulus), Ok(residue)) => Self { modulus, residue },
            _ => Self::TOP,
        }
    }

    /// The distance between neighbouring members, or 0 for a constant.
    pub fn modulus(self) -> Int {
        self.modulus.into()
    }

    /// The least member that is not negative, or the constant.
    pub fn residue(self) -> Int {
        self.residue.into()
    }

    /// Whether `value` is a member.
    pub fn contains(self, value: Int) -> bool {
        divides(self.modulus, value - self.residue())
    }

    /// The intersection, by the Chinese remainder theorem.
    #[inline]
    pub fn meet(self, other: Self) -> Option<Self> {
        if self.leq(&other) { Some(self) } else { self.meet_another(other) }
    }

    fn meet_another(self, other: Self) -> Option<Self> {
        if other.leq(&self) {
            return Some(other);
        }
        let gap = other.residue() - self.residue();
        let common = gcd(self.modulus, other.modulus);
        if self.modulus == 0 || other.modulus == 0 || !divides(common, gap) {
            return None;
        }
        let period = other.modulus / common;
        let Some(modulus) = self.modulus.checked_mul(period) else {
            return Some(self);
        };
        let period = Int::from(period);
        let steps = gap / Int::from(common) * inverse((self.modulus / common).into(), period);
        Some(Self::new(modulus.into(), self.residue() + self.modulus() * (steps % period)))
    }

    /// The quotients, which are known only where every division is exact.
    #[must_use]
    pub fn divide(self, divisor: Self) -> Self {
        let by = divisor.residue();
        if divisor.modulus == 0 && by != 0 && self.modulus() % by == 0 && self.residue() % by == 0 {
            Self::new(self.modulus() / by, self.residue() / by)
        } else {
            Self::TOP
        }
    }

    /// The remainders: each differs from its dividend by a multiple of the divisor.
    #[must_use]
    pub fn remainder(self, divisor: Self) -> Self {
        let step = gcd(self.modulus, gcd(divisor.modulus, divisor.residue));
        Self::new(step.into(), self.residue())
    }
}

#[inline]
fn divides(modulus: i64, value: Int) -> bool {
    match modulus {
        0 => value == 0,
        1 => true,
        _ => value % Int::from(modulus) == 0,
    }
}

/// The `x` with `value * x ≡ 1` modulo `modulus`, by the extended Euclidean algorithm.
fn inverse(value: Int, modulus: Int) -> Int {
    let (mut current, mut next) = ((value, 1), (modulus, 0));
    while next.0 != 0 {
        let quotient = current.0 / next.0;
        (current, next) = (next, (current.0 - quotient * next.0, current.1 - quotient * next.1));
    }
    current.1
}

/// A common divisor of both, and the greatest if `right` fits 64 bits or `left` is not 0.
fn wide_gcd(left: i64, right: Int) -> i64 {
    match i64::try_from(right) {
        Ok(right) => gcd(left, right),
        Err(_) if left == 0 => 1,
        Err(_) => gcd(left, (right % Int::from(left)) as i64),
    }
}

impl Default for Congruence {
    fn default() -> Self {
        Self::TOP
    }
}

impl Lattice for Congruence {
    #[inline]
    fn leq(&self, other: &Self) -> bool {
        divides(other.modulus, self.modulus()) && other.contains(self.residue())
    }

    #[inline]
    fn join(&self, other: &Self) -> Self {
        if self.modulus == 1 || other.modulus == 1 {
            return Self::TOP;
        }
        let step = wide_gcd(gcd(self.modulus, other.modulus), self.residue() - other.residue());
        Self::new(step.into(), self.residue())
    }
}

impl Neg for Congruence {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(self.modulus(), -self.residue())
    }
}

impl Add for Congruence {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.modulus == 1 || other.modulus == 1 {
            return Self::TOP;
        }
        Self::new(gcd(self.modulus, other.modulus).into(), self.residue() + other.residue())
    }
}

impl Mul for Congruence {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let terms = [
            self.modulus() * other.modulus(),
            self.modulus() * other.residue(),
            self.residue() * other.modulus(),
        ];
        Self::new(terms.into_iter().fold(0, wide_gcd).into(), self.residue() * other.residue())
    }
}
