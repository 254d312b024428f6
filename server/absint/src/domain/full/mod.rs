//! The full domain: a zone over the reduced product of sign, congruence and interval, and a few
//! linear facts that a zone cannot hold, such as `k = i + j` or `2 * mid ≤ lo + hi`.
//!
//! The facts are no polyhedron. They come from assignments, guards and affine hulls; a join keeps
//! those that both sides can prove; and a proof adds a few of them to the zone. This is
//! the design of Laviron and Logozzo, "SubPolyhedra", with a bounded search in place of a simplex.

mod affine;
mod merge;
mod proof;

use std::sync::Arc;

use smallvec::SmallVec;

use super::Numeric;
use super::zone::Zone;
use crate::{Int, Interval, Lattice, Linear, Narrowing, Scalar, Var, Widener};

/// Later widenings take up no new facts, so that the chain ends.
const ROUNDS_WITH_NEW_FACTS: u32 = 8;

/// How many sums of facts a proof tries.
const QUICK_SUMS: usize = 6;
const THOROUGH_SUMS: usize = 14;
/// The same for a goal that the caller names. There are far fewer of those than of joins.
const SUMS_FOR_A_GOAL: usize = 48;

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

    fn most_facts(&self) -> usize {
        if self.is_thorough { 14 } else { 8 }
    }

    pub(super) fn candidates(&self, other: &Self) -> Vec<Var> {
        self.zone.candidates(&other.zone).to_vec()
    }

    /// What is known of some variables, each under a new name.
    pub(super) fn select(&self, pairs: &[(Var, Var)]) -> Option<Self> {
        let new_name = |var: Var| pairs.iter().find(|pair| pair.0 == var).map(|pair| pair.1);
        let mut known = self.clone();
        // Eliminating a variable loses some of the differences that the facts imply.
        let is_in_a_fact = |var: Var| self.facts().iter().any(|fact| fact.coefficient(var) != 0);
        let depends =
            |var: Var| is_in_a_fact(var) || self.zone.twins(var).any(|twin| is_in_a_fact(twin.0));
        let vars = pairs
            .iter()
            .map(|pair| pair.0)
            .filter(|&var| self.facts.is_some() && self.is_related(var));
        let vars: SmallVec<[(Var, bool); 8]> =
            vars.take(8).map(|var| (var, depends(var))).collect();
        for (index, &(x, x_depends)) in vars.iter().enumerate() {
            for &(y, _) in vars[..index].iter().filter(|other| x_depends && other.1) {
                known.zone.relate(x, y, self.bounds(&Linear::difference(x, y), None)?)?;
            }
        }
        let stranger = |known: &Self| {
            known
                .facts()
                .iter()
                .flat_map(Linear::terms)
                .map(|term| term.0)
                .find(|&var| new_name(var).is_none())
        };
        while let Some(var) = stranger(&known) {
            known.project_out(var, |twin| new_name(twin).is_some());
            known.zone.forget(var);
        }
        let mut selected =
            Self { zone: known.zone.select(pairs), facts: None, is_thorough: self.is_thorough };
        let renamed = |fact: &Linear| {
            fact.substitute(|var| new_name(var).map_or_else(Linear::unknown, Linear::from))
        };
        let mut facts: Vec<Linear> =
            known.facts().iter().map(|it| renamed(it).normalized()).collect::<Option<_>>()?;
        facts.sort_by(|one, other| one.terms().cmp(other.terms()));
        selected.set_facts(facts);
        Some(selected)
    }

    fn set_facts(&mut self, facts: Vec<Linear>) {
        self.facts = (!facts.is_empty()).then(|| Arc::new(facts));
    }

    /// The zone's values of a form, within the bounds that a search of the facts finds.
    fn values(&self, form: &Linear, goal: Option<Interval>, most: usize) -> Option<Scalar> {
        let value = self.zone.evaluate(form)?;
        if self.facts.is_none() || most == 0 {
            Some(value)
        } else {
            value.within(self.search(form, goal, most)?)
        }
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
        let most = self.most_facts();
        let facts = Arc::make_mut(self.facts.get_or_insert_default());
        if let Some(same) = facts.iter_mut().find(|known| known.terms() == fact.terms()) {
            *same = same.with_offset(same.offset().meet(fact.offset())?);
        } else {
            if facts.len() >= most {
                facts.remove(most / 2);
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

    /// Restates the facts about a variable without it, as far as they can be, and by choice
    /// with a twin of it that `is_preferred`.
    fn project_out(&mut self, var: Var, is_preferred: impl Fn(Var) -> bool) {
        let facts = self.take_facts_about(var);
        if facts.is_empty() {
            return;
        }
        let equal = self.definition(var, is_preferred).or_else(|| self.definition(var, |_| true));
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
        let (other, distance) = self.zone.twins(var).find(|equal| is_wanted(equal.0))?;
        Some(Linear::difference(var, other).with_offset(Interval::constant(-distance)))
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
        // The range of a variable has taken in what the facts imply for it.
        self.values(form, None, if form.terms().len() < 2 { 0 } else { QUICK_SUMS })
    }

    fn evaluate_towards(&self, form: &Linear, goal: Interval) -> Option<Scalar> {
        self.values(form, Some(goal), if self.is_thorough { SUMS_FOR_A_GOAL } else { QUICK_SUMS })
    }

    fn estimate(&self, form: &Linear) -> Interval {
        // The zone knows nearly all that the facts imply for a difference.
        let most = if form.fits_a_zone() { 0 } else { QUICK_SUMS };
        self.search(form, None, most).unwrap_or_default()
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
            self.project_out(var, |_| true);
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

    fn restrict_all(&mut self, relations: &[Linear]) -> Option<()> {
        let difference = |relation: &Linear| match *relation.terms() {
            [(x, 1), (y, -1)] => Some((x, y, -relation.offset())),
            _ => None,
        };
        self.zone.relate_all(relations.iter().filter_map(difference))?;
        for relation in relations.iter().filter(|relation| difference(relation).is_none()) {
            self.zone.restrict(relation, Scalar::constant(0))?;
            self.learn(relation)?;
        }
        Some(())
    }

    fn forget(&mut self, var: Var) {
        self.project_out(var, |_| true);
        self.zone.forget(var);
    }

    fn widen(&self, newer: &Self, widener: Widener<'_>) -> Self {
        let takes_new_facts = widener.round < ROUNDS_WITH_NEW_FACTS;
        let mut guesses = if takes_new_facts { self.guesses(newer) } else { self.facts().to_vec() };
        if widener.round < ROUNDS_WITH_NEW_FACTS / 2 && self.is_thorough {
            guesses.extend(self.tilted(newer, widener));
        }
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
            narrowed.set_facts(facts.take(self.most_facts()).collect());
        }
        narrowed
    }

    fn detach(&mut self, var: Var) {
        self.project_out(var, |_| true);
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

    fn relations_of(&self, var: Var) -> Vec<Linear> {
        let mut relations = self.zone.relations_of(var);
        relations.extend(self.facts().iter().filter(|fact| fact.coefficient(var) != 0).cloned());
        relations
    }

    fn equals(&self, var: Var) -> SmallVec<[(Var, Int); 4]> {
        self.zone.equals(var)
    }

    fn facts(&self) -> &[Linear] {
        self.facts.as_deref().map_or(&[], Vec::as_slice)
    }

    fn related(&self) -> Vec<Var> {
        let mut related = self.zone.related();
        for &(var, _) in self.facts().iter().flat_map(Linear::terms) {
            if !related.contains(&var) {
                related.push(var);
            }
        }
        related
    }

    fn is_related(&self, var: Var) -> bool {
        self.zone.is_related(var) || self.facts().iter().any(|fact| fact.coefficient(var) != 0)
    }
}

fn shares_a_variable(left: &Linear, right: &Linear) -> bool {
    left.terms().iter().any(|term| right.coefficient(term.0) != 0)
}
