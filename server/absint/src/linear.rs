//! Linear forms with an interval for a constant, after Miné, "Symbolic methods to enhance the
//! precision of numerical abstract domains".

use smallvec::SmallVec;

use crate::value::gcd;
use crate::{Int, Interval, Var};

/// Variables with their coefficients, in order of variable. No coefficient is zero.
pub(crate) type Terms = SmallVec<[(Var, i32); 5]>;

/// `k₁x₁ + … + kₙxₙ + c` for some `c` in an interval.
///
/// The interval absorbs whatever is not linear, so every expression has a form. One that would
/// grow too large becomes [`Linear::unknown`].
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Linear {
    terms: Terms,
    offset: Interval,
}

const MOST_TERMS: usize = 6;
const LARGEST_COEFFICIENT: i64 = 1 << 24;

impl Clone for Linear {
    #[inline]
    fn clone(&self) -> Self {
        Self { terms: Terms::from_slice(&self.terms), offset: self.offset }
    }
}

impl Linear {
    /// A form that says nothing.
    pub fn unknown() -> Self {
        Interval::TOP.into()
    }

    /// `x - y`
    pub fn difference(x: Var, y: Var) -> Self {
        Self::from(x).minus(&y.into())
    }

    /// The sum of `terms`, which are in order of variable.
    pub fn sum(terms: impl IntoIterator<Item = (Var, i64)>) -> Self {
        let mut sum = Self::from(Interval::ZERO);
        for (var, coefficient) in terms.into_iter().filter(|term| term.1 != 0) {
            if coefficient.abs() > LARGEST_COEFFICIENT || sum.terms.len() == MOST_TERMS {
                return Self::unknown();
            }
            sum.terms.push((var, coefficient as i32));
        }
        sum
    }

    /// The form or its negation, whichever has a positive first coefficient. Both can be 0 if one can.
    #[must_use]
    pub fn leading_positive(self) -> Self {
        if self.terms.first().is_some_and(|term| term.1 < 0) { self.scale(-1) } else { self }
    }

    /// The variables with their coefficients.
    pub fn terms(&self) -> &[(Var, i32)] {
        &self.terms
    }

    /// The constant.
    pub fn offset(&self) -> Interval {
        self.offset
    }

    /// The coefficient of a variable, or 0.
    pub fn coefficient(&self, var: Var) -> i64 {
        self.terms.iter().find(|term| term.0 == var).map_or(0, |term| term.1.into())
    }

    /// `(x, c)`, if the form is exactly `x + c`.
    pub fn as_shifted_variable(&self) -> Option<(Var, Int)> {
        match self.terms[..] {
            [(var, 1)] => Some((var, self.offset.as_constant()?)),
            _ => None,
        }
    }

    /// The same terms with another constant.
    #[must_use]
    pub fn with_offset(&self, offset: Interval) -> Self {
        Self { offset, ..self.clone() }
    }

    /// `self + other`
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        self.combine(1, other, 1)
    }

    /// `self - other`
    #[must_use]
    pub fn minus(&self, other: &Self) -> Self {
        self.combine(1, other, -1)
    }

    /// `factor * self`
    #[must_use]
    pub fn scale(&self, factor: Int) -> Self {
        match i32::try_from(factor) {
            Ok(factor) => self.combine(factor.into(), &Interval::ZERO.into(), 1),
            Err(_) => Self::unknown(),
        }
    }

    /// `own_factor * self + other_factor * other`, for factors that fit 32 bits.
    #[must_use]
    pub fn combine(&self, own_factor: i64, other: &Self, other_factor: i64) -> Self {
        let (mut left, mut right) = (&self.terms[..], &other.terms[..]);
        let merged = std::iter::from_fn(|| {
            let var = match (left.first(), right.first()) {
                (Some(a), Some(b)) => a.0.min(b.0),
                (a, b) => a.or(b)?.0,
            };
            Some((var, own_factor * take(&mut left, var) + other_factor * take(&mut right, var)))
        });
        let mut sum = Self::sum(merged);
        if sum.offset == Interval::ZERO {
            sum.offset = self.offset.scale(own_factor) + other.offset.scale(other_factor);
        }
        sum
    }

    /// The form with each variable replaced by a form.
    #[must_use]
    pub fn substitute(&self, mut replacement: impl FnMut(Var) -> Self) -> Self {
        let add = |sum: Self, &(var, k): &(Var, i32)| sum.combine(1, &replacement(var), k.into());
        self.terms.iter().fold(self.offset.into(), add)
    }

    /// Read as the constraint `0 ∈ self`: the same constraint with coprime coefficients of which
    /// the first is positive, or `None` if no integers satisfy it.
    pub(crate) fn normalized(mut self) -> Option<Self> {
        let Some(&(_, first)) = self.terms.first() else {
            return self.offset.contains(0).then_some(self);
        };
        let divisor = self.terms.iter().fold(0, |all, term| gcd(all, term.1.into()));
        let divisor = divisor as i32 * first.signum();
        self.terms.iter_mut().for_each(|term| term.1 /= divisor);
        self.offset = self.offset.unscale(divisor.into())?;
        Some(self)
    }

    /// Whether a zone can hold a bound on the form exactly.
    pub fn fits_a_zone(&self) -> bool {
        match self.terms[..] {
            [] | [_] => true,
            [(_, first), (_, second)] => first == -second,
            _ => false,
        }
    }
}

/// Removes the first term if it is of `var`, and gives its coefficient.
#[inline]
fn take(terms: &mut &[(Var, i32)], var: Var) -> i64 {
    match terms.split_first() {
        Some((&(first, coefficient), rest)) if first == var => {
            *terms = rest;
            coefficient.into()
        }
        _ => 0,
    }
}

impl From<Var> for Linear {
    #[inline]
    fn from(var: Var) -> Self {
        Self { terms: Terms::from_slice(&[(var, 1)]), offset: Interval::ZERO }
    }
}

impl From<Interval> for Linear {
    #[inline]
    fn from(offset: Interval) -> Self {
        Self { terms: Terms::new(), offset }
    }
}
