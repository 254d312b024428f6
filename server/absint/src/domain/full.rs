//! The full domain: a zone over the reduced product of sign, congruence and interval, and a few
//! linear facts that a zone cannot hold, such as `k = i + j` or `2 * mid ≤ lo + hi`.
//!
//! The facts are no polyhedron. They come from assignments, guards and affine hulls; a join keeps
//! those that both sides can prove; and a proof adds a few of them to the zone. This is
//! the design of Laviron and Logozzo, "SubPolyhedra", with a bounded search in place of a simplex.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Numeric;
use super::affine::common_equalities;
use super::zone::Zone;
use crate::value::gcd;
use crate::{Interval, Lattice, Linear, Narrowing, Scalar, Var, Widener};

const MOST_FACTS: usize = 8;
/// How many sums of facts a proof tries.
const QUICK_SUMS: usize = 6;
const THOROUGH_SUMS: usize = 14;
/// An equality with larger coefficients than this is most likely an accident of the first
/// iterations, and so is one with more variables.
const LARGEST_GUESSED_COEFFICIENT: i32 = 16;
const MOST_GUESSED_TERMS: usize = 4;
/// Later widenings take up no new facts, so that the chain ends.
const ROUNDS_WITH_NEW_FACTS: u32 = 8;

/// A zone with facts. Each fact is a normalized form that can be 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Full {
    zone: Zone<Scalar>,
    facts: Option<Arc<Vec<Linear>>>,
    is_thorough: bool,
}

impl Full {
    pub(super) fn set_thorough(&mut self, is_thorough: bool) {
        self.is_thorough = is_thorough;
    }

    fn set_facts(&mut self, facts: Vec<Linear>) {
        self.facts = (!facts.is_empty()).then(|| Arc::new(facts));
    }

    /// The bounds of a form. The search may stop once they lie within `goal`.
    fn bounds(&self, form: &Linear, goal: Option<Interval>) -> Option<Interval> {
        self.search(form, goal, if self.is_thorough { THOROUGH_SUMS } else { QUICK_SUMS })
    }

    /// Asks the zone about the form, then about the form plus a multiple of one fact, then of two,
    /// and so on, until it has tried `most` sums.
    fn search(&self, form: &Linear, goal: Option<Interval>, most: usize) -> Option<Interval> {
        let is_enough = |best: Interval| {
            best.as_constant().is_some() || goal.is_some_and(|goal| best.leq(&goal))
        };
        let mut best = self.zone.bounds(form)?;
        if self.facts.is_none() || is_enough(best) {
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

    /// The form with each variable that is constant replaced by its value.
    fn without_constants(&self, form: &Linear) -> Linear {
        let is_constant = |var: Var| self.zone.ranges.bounds(var).as_constant().is_some();
        if !form.terms().iter().any(|term| is_constant(term.0)) {
            return form.clone();
        }
        form.substitute(|var| {
            if is_constant(var) { self.zone.ranges.bounds(var).into() } else { var.into() }
        })
    }

    /// Records that `fact` can be 0, in the zone if it fits there.
    fn learn(&mut self, fact: &Linear) -> Option<()> {
        let fact = self.without_constants(fact).normalized()?;
        if fact.offset() == Interval::TOP {
            return Some(());
        }
        if fact.fits_a_zone() {
            return self.zone.restrict(&fact, Scalar::constant(0));
        }
        let facts = Arc::make_mut(self.facts.get_or_insert_default());
        if let Some(same) = facts.iter_mut().find(|known| known.terms() == fact.terms()) {
            *same = same.with_offset(same.offset().meet(fact.offset())?);
        } else {
            if facts.len() == MOST_FACTS {
                facts.remove(MOST_FACTS / 2);
            }
            facts.push(fact);
        }
        Some(())
    }

    /// Tells the zone what the facts that pass `is_affected` imply for their variables.
    fn reduce(&mut self, is_affected: impl Fn(&Linear) -> bool) -> Option<()> {
        let Some(facts) = self.facts.clone() else { return Some(()) };
        for fact in facts.iter().filter(|fact| is_affected(fact)) {
            self.zone.confine(fact, Scalar::constant(0))?;
            // `kx + ly` is `(k + l)x + l(y - x)`, so a bound on the difference bounds each.
            let &[(x, k), (y, l)] = fact.terms() else { continue };
            let total = i64::from(k + l);
            for (x, y, l) in [(x, y, l), (y, x, k)] {
                let rest =
                    self.zone.bounds(&Linear::difference(y, x))?.scale(l.into()) + fact.offset();
                self.zone.refine(x, self.zone.range(x).within((-rest).unscale(total)?)?)?;
            }
        }
        Some(())
    }

    /// Removes the facts that mention a variable, and gives them.
    fn take_facts_about(&mut self, var: Var) -> Vec<Linear> {
        if self.facts().iter().all(|fact| fact.coefficient(var) == 0) {
            return Vec::new();
        }
        let (about, rest) =
            self.facts().iter().cloned().partition(|fact| fact.coefficient(var) != 0);
        self.set_facts(rest);
        about
    }

    /// Restates the facts about a variable without it, as far as they can be.
    fn project_out(&mut self, var: Var) {
        let facts = self.take_facts_about(var);
        if facts.is_empty() {
            return;
        }
        let equal = self.definition(var, |_| true);
        let by_range = Linear::from(var).with_offset(-self.zone.ranges.bounds(var));
        let width = |fact: &&Linear| fact.offset().hi() - fact.offset().lo();
        let Some(pivot) = equal.iter().chain(&facts).chain([&by_range]).min_by_key(width) else {
            return;
        };
        for fact in &facts {
            let pivot = if fact == pivot { &by_range } else { pivot };
            let rest = fact.combine(pivot.coefficient(var), pivot, -fact.coefficient(var));
            // A contradiction means that there is no valuation, and then any element covers them.
            let _ = self.learn(&rest);
        }
    }

    /// The zone's equation of a variable with a constant, or with a variable that `is_wanted`.
    fn definition(&self, var: Var, is_wanted: impl Fn(Var) -> bool) -> Option<Linear> {
        let bounds = self.zone.ranges.bounds(var);
        if bounds.as_constant().is_some() {
            return Some(Linear::from(var).with_offset(-bounds));
        }
        let (other, distance) = self.zone.equals(var).find(|equal| is_wanted(equal.0))?;
        Some(Linear::difference(var, other).with_offset(Interval::constant(-distance)))
    }

    /// The equalities over `vars` that the element states.
    fn equalities(&self, vars: &[Var]) -> Vec<Linear> {
        let define =
            |&var: &Var| self.definition(var, |other| other < var && vars.contains(&other));
        let exact = self.facts().iter().filter(|fact| fact.offset().as_constant().is_some());
        vars.iter().filter_map(define).chain(exact.cloned()).collect()
    }

    /// The sums worth bounding in an upper bound of both elements.
    fn guesses(&self, other: &Self) -> Vec<Linear> {
        let mut guesses: Vec<Linear> = self.facts().iter().chain(other.facts()).cloned().collect();
        if self.is_thorough {
            let in_facts = guesses.iter().flat_map(|fact| fact.terms().iter().map(|term| term.0));
            let mut vars: Vec<Var> =
                self.zone.candidates(&other.zone).into_iter().chain(in_facts).collect();
            vars.sort_unstable();
            vars.dedup();
            let common =
                common_equalities(&vars, &self.equalities(&vars), &other.equalities(&vars));
            let is_plausible = |guess: &Linear| {
                guess.terms().len() <= MOST_GUESSED_TERMS
                    && guess.terms().iter().all(|term| term.1.abs() <= LARGEST_GUESSED_COEFFICIENT)
            };
            guesses.extend(common.into_iter().filter_map(Linear::normalized).filter(is_plausible));
        }
        guesses
    }

    /// The offset that makes the terms of `guess` a fact here.
    fn offset_for(&self, guess: &Linear) -> Interval {
        if let Some(same) = self.facts().iter().find(|fact| fact.terms() == guess.terms())
            && same.offset().leq(&guess.offset())
        {
            return same.offset();
        }
        let sum = guess.with_offset(Interval::ZERO);
        -self.bounds(&sum, Some(-guess.offset())).unwrap_or_default()
    }

    /// An element with this zone, and with each guess bounded by `merge` of its two offsets.
    fn combine(
        &self,
        other: &Self,
        zone: Zone<Scalar>,
        guesses: &[Linear],
        merge: impl Fn(Interval, Interval) -> Interval,
    ) -> Self {
        let mut facts: Vec<Linear> = Vec::new();
        for (index, guess) in guesses.iter().enumerate() {
            let is_repeat = guesses[..index].iter().any(|earlier| earlier.terms() == guess.terms());
            if is_repeat || guess.fits_a_zone() || facts.len() == MOST_FACTS {
                continue;
            }
            let offset = merge(self.offset_for(guess), other.offset_for(guess));
            let implied = zone.bounds(&guess.with_offset(Interval::ZERO));
            if implied.is_some_and(|implied| !(-implied).leq(&offset)) {
                facts.push(guess.with_offset(offset));
            }
        }
        let mut combined = Self { zone, facts: None, is_thorough: self.is_thorough };
        combined.set_facts(facts);
        combined
    }
}

impl Lattice for Full {
    fn leq(&self, other: &Self) -> bool {
        self.zone.leq(&other.zone)
            && other.facts().iter().all(|fact| self.offset_for(fact).leq(&fact.offset()))
    }

    fn join(&self, other: &Self) -> Self {
        let zone = self.zone.join(&other.zone);
        self.combine(other, zone, &self.guesses(other), |own, other| own.join(&other))
    }
}

impl Numeric for Full {
    #[inline]
    fn range(&self, var: Var) -> Scalar {
        self.zone.range(var)
    }

    fn evaluate(&self, form: &Linear) -> Option<Scalar> {
        let value = self.zone.evaluate(form)?;
        if self.facts.is_none() { Some(value) } else { value.within(self.bounds(form, None)?) }
    }

    #[inline]
    fn round(&self, value: Scalar) -> Scalar {
        value
    }

    fn assign(&mut self, var: Var, form: &Linear, value: Scalar) -> Option<()> {
        if self.facts.is_none()
            && form.terms().len() < 2
            && form.terms().iter().all(|term| term.1 == 1)
        {
            return self.zone.assign(var, form, value);
        }
        // The facts may place the new value near variables that the form does not mention.
        let mut distances: SmallVec<[(Var, Interval); 4]> = SmallVec::new();
        let is_copy = matches!(form.terms(), [(_, 1)]);
        for fact in self.facts().iter().filter(|fact| !is_copy && shares_a_variable(fact, form)) {
            for &(other, _) in fact.terms() {
                if other != var && distances.iter().all(|known| known.0 != other) {
                    distances.push((other, self.bounds(&form.minus(&other.into()), None)?));
                }
            }
        }
        let own = form.coefficient(var);
        let facts = if own == 0 {
            self.project_out(var);
            vec![form.minus(&var.into())]
        } else {
            // `own` times the old value is the new value less the rest of the form.
            let scaled_old = Linear::from(var).combine(own + 1, form, -1);
            let restate = |fact: Linear| {
                let k = fact.coefficient(var);
                fact.combine(1, &var.into(), -k).combine(own, &scaled_old, k)
            };
            let mut facts = self.take_facts_about(var);
            if !is_copy {
                facts.extend(self.definition(var, |_| true));
            }
            facts.into_iter().map(restate).collect()
        };
        self.zone.assign(var, form, value)?;
        distances
            .into_iter()
            .try_for_each(|(other, distance)| self.zone.relate(var, other, distance))?;
        facts.iter().try_for_each(|fact| self.learn(fact))
    }

    fn restrict(&mut self, form: &Linear, allowed: Scalar) -> Option<()> {
        let in_zone = self.zone.evaluate(form)?;
        if in_zone.leq(&allowed) {
            return Some(());
        }
        let value =
            if self.facts.is_some() { in_zone.within(self.bounds(form, None)?)? } else { in_zone };
        let narrowed = value.meet(allowed)?;
        self.zone.confine(form, narrowed)?;
        self.reduce(|fact| shares_a_variable(fact, form))?;
        if form.fits_a_zone() || narrowed.interval() == value.interval() {
            return Some(());
        }
        // Only the side that moved is news.
        let (new, old) = (narrowed.interval(), value.interval());
        let news = match (new.lo() > old.lo(), new.hi() < old.hi()) {
            _ if new.as_constant().is_some() => new,
            (true, false) => Interval::at_least(new.lo()),
            (false, true) => Interval::at_most(new.hi()),
            _ => new,
        };
        self.learn(&form.minus(&news.into()))?;
        // Pairing off terms misses some differences: `2q ≤ lo + hi` and `lo < hi` give `q < hi`.
        for &(x, _) in form.terms().iter().filter(|term| term.1.abs() > 1) {
            for &(y, _) in form.terms().iter().filter(|term| term.0 != x) {
                self.zone.relate(
                    x,
                    y,
                    self.search(&Linear::difference(x, y), None, QUICK_SUMS)?,
                )?;
            }
        }
        Some(())
    }

    fn forget(&mut self, var: Var) {
        self.project_out(var);
        self.zone.forget(var);
    }

    fn widen(&self, newer: &Self, widener: Widener<'_>) -> Self {
        let takes_new_facts = widener.round < ROUNDS_WITH_NEW_FACTS;
        let guesses = if takes_new_facts { self.guesses(newer) } else { self.facts().to_vec() };
        let keep_stable = |old: Interval, new: Interval| {
            let lo = if new.lo() < old.lo() { -Interval::INFINITY } else { old.lo() };
            let hi = if new.hi() > old.hi() { Interval::INFINITY } else { old.hi() };
            Interval::new(lo, hi).unwrap_or_default()
        };
        self.combine(newer, self.zone.widen(&newer.zone, widener), &guesses, keep_stable)
    }

    fn narrow(&self, newer: &Self, narrowing: Narrowing) -> Self {
        let mut narrowed = Self { zone: self.zone.narrow(&newer.zone, narrowing), ..self.clone() };
        if narrowing == Narrowing::Repeat {
            // The old facts stay, since the join that made `newer` may have missed some of them.
            let is_new =
                |fact: &&Linear| self.facts().iter().all(|old| old.terms() != fact.terms());
            let tighten = |old: &Linear| {
                old.with_offset(old.offset().meet(newer.offset_for(old)).unwrap_or(old.offset()))
            };
            let facts = self
                .facts()
                .iter()
                .map(tighten)
                .chain(newer.facts().iter().filter(is_new).cloned());
            narrowed.set_facts(facts.take(MOST_FACTS).collect());
        }
        narrowed
    }

    fn detach(&mut self, var: Var) {
        self.project_out(var);
        self.zone.detach(var);
    }

    fn close(&mut self) -> Option<()> {
        let was_open = self.zone.is_open;
        self.zone.close()?;
        self.reduce(|_| was_open)
    }

    fn relations(&self) -> Vec<Linear> {
        let mut relations = self.zone.relations();
        relations.extend_from_slice(self.facts());
        relations
    }

    fn facts(&self) -> &[Linear] {
        self.facts.as_deref().map_or(&[], Vec::as_slice)
    }

    fn related(&self) -> Vec<Var> {
        self.zone.related()
    }

    fn is_related(&self, var: Var) -> bool {
        self.zone.is_related(var) || self.facts().iter().any(|fact| fact.coefficient(var) != 0)
    }
}

fn shares_a_variable(left: &Linear, right: &Linear) -> bool {
    left.terms().iter().any(|term| right.coefficient(term.0) != 0)
}
