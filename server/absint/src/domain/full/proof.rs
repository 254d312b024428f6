//! Bounding a form with the help of the facts.

use smallvec::SmallVec;

use super::{Full, QUICK_SUMS, THOROUGH_SUMS};
use crate::value::gcd;
use crate::{Interval, Lattice, Linear, Numeric, Var};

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
        let mut sums: SmallVec<[(Linear, i64, u32); THOROUGH_SUMS + 1]> = SmallVec::new();
        sums.push((form.clone(), 1, 0));
        for next in 0..most {
            let Some((known, known_scale, used)) = sums.get(next).cloned() else { break };
            let twins = if self.is_thorough { self.twins_in(&known) } else { SmallVec::new() };
            for (index, fact) in
                self.facts().iter().enumerate().filter(|fact| used >> fact.0 & 1 == 0)
            {
                for (scale, factor) in cancellations(&known, &twins, fact) {
                    let (sum, scale) = (known.combine(scale, fact, factor), scale * known_scale);
                    crate::work::add(1);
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

    /// Each variable that equals one in a form up to a constant, with that one's coefficient.
    fn twins_in(&self, form: &Linear) -> SmallVec<[(Var, i32); 8]> {
        let twins = |&(var, coefficient): &(Var, i32)| {
            self.zone.twins(var).map(move |it| (it.0, coefficient))
        };
        form.terms().iter().flat_map(twins).collect()
    }
}

/// The pairs `(a, b)`, with `a` positive, for which `a * form + b * fact` loses a variable or sets
/// one against its twin.
fn cancellations(form: &Linear, twins: &[(Var, i32)], fact: &Linear) -> SmallVec<[(i64, i64); 4]> {
    let mut pairs = SmallVec::new();
    for &(var, own) in form.terms().iter().chain(twins) {
        let other = fact.coefficient(var);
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
