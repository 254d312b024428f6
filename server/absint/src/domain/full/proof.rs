//! Bounding a form with the help of the facts.

use smallvec::SmallVec;

use super::Full;
use crate::value::gcd;
use crate::{Interval, Lattice, Linear, Numeric};

/// How many sums of facts a proof tries.
pub(super) const QUICK_SUMS: usize = 6;
const THOROUGH_SUMS: usize = 14;
/// The same for a goal that the caller names. There are far fewer of those than of joins.
pub(super) const SUMS_FOR_A_GOAL: usize = 48;

impl Full {
    /// The bounds of a form. The search may stop once they lie within `goal`.
    pub(super) fn bounds(&self, form: &Linear, goal: Option<Interval>) -> Option<Interval> {
        self.search(form, goal, if self.is_thorough { THOROUGH_SUMS } else { QUICK_SUMS })
    }

    /// Asks the zone about the form, then about the form plus a multiple of one fact, then of two,
    /// and so on, until it has tried `most` sums.
    pub(super) fn search(
        &self,
        form: &Linear,
        goal: Option<Interval>,
        most: usize,
    ) -> Option<Interval> {
        let is_enough = |best: Interval| {
            best.as_constant().is_some() || goal.is_some_and(|goal| best.leq(&goal))
        };
        let mut best = self.zone.bounds(form)?;
        if self.facts.is_none() || most == 0 || is_enough(best) {
            return Some(best);
        }
        // Each sum is `scale` times the form, plus the facts in a bit set.
        let mut sums: Vec<(Linear, i64, u32)> = Vec::with_capacity(most + 1);
        sums.push((form.clone(), 1, 0));
        for next in 0..most {
            let Some((known, known_scale, used)) = sums.get(next).cloned() else { break };
            for (index, fact) in
                self.facts().iter().enumerate().filter(|fact| used >> fact.0 & 1 == 0)
            {
                for (scale, factor) in self.cancellations(&known, fact) {
                    let (sum, scale) = (known.combine(scale, fact, factor), scale * known_scale);
                    let is_hopeless = sum.offset() == Interval::TOP || scale > i32::MAX.into();
                    if is_hopeless || sums.iter().any(|earlier| earlier.0 == sum) {
                        continue;
                    }
                    best = best.meet(self.zone.bounds(&sum)?.unscale(scale)?)?;
                    if is_enough(best) || sums.len() == most {
                        return Some(best);
                    }
                    sums.push((sum, scale, used | 1 << index));
                }
            }
        }
        Some(best)
    }

    /// The pairs `(a, b)`, with `a` positive, for which `a * form + b * fact` loses a variable or
    /// sets one against its equal.
    fn cancellations(&self, form: &Linear, fact: &Linear) -> SmallVec<[(i64, i64); 4]> {
        let mut pairs = SmallVec::new();
        for &(var, own) in form.terms() {
            let mut other = fact.coefficient(var);
            if other == 0 && self.is_thorough {
                let mut of_equals = self.zone.equals(var).map(|equal| fact.coefficient(equal.0));
                other = of_equals.find(|&coefficient| coefficient != 0).unwrap_or(0);
            }
            if other != 0 {
                let common = gcd(own.into(), other);
                let pair = (other.abs() / common, -i64::from(own) * other.signum() / common);
                if !pairs.contains(&pair) {
                    pairs.push(pair);
                }
            }
        }
        pairs
    }
}
