//! Zones, after Miné, "A new numerical abstract domain based on difference-bound matrices", in the
//! split form of Gange et al., "Exploiting sparsity in difference-bound matrices".
//!
//! Bounds on single variables are kept apart from bounds on differences, and a difference that the
//! bounds imply need not be stored. So only variables that really are related cost anything.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Numeric;
use super::environment::Environment;
use super::matrix::{self, Matrix, UNBOUNDED, WINDOW, Weight};
use super::pairing::{self, Term};
use crate::{
    Abstraction, BitSet, Int, Interval, Lattice, Linear, Narrowing, Scalar, Var, Widener, Widening,
    work,
};

/// A range for each variable, and bounds on differences.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Zone<V: Abstraction> {
    pub(super) ranges: Environment<V>,
    differences: Arc<Matrix>,
    /// The variables that a join should not try to relate.
    detached: BitSet,
    /// Whether a widening has left conclusions undrawn.
    pub(super) is_open: bool,
}

impl<V: Abstraction> Zone<V> {
    /// The least upper bound known for `x - y`.
    #[inline]
    fn upper_difference(&self, x: Var, y: Var) -> Int {
        let implied = (self.ranges.bounds(x) - self.ranges.bounds(y)).hi();
        implied.min(matrix::bound(self.differences.between(x, y)))
    }

    /// `(y, c)` for each other variable with `x = y + c`.
    pub(super) fn twins(&self, x: Var) -> impl Iterator<Item = (Var, Int)> {
        let (matrix, slot) = (&self.differences, self.differences.slot(x));
        matrix.occupants().filter_map(move |(j, y)| {
            let i = slot.filter(|&i| i != j)?;
            (matrix.at(i, j) + matrix.at(j, i) == 0).then(|| (y, matrix.at(i, j).into()))
        })
    }

    /// What is known of `x - y` beyond the two ranges, as a form that can be 0.
    fn relation(&self, x: Var, y: Var) -> Option<Linear> {
        let implied = self.ranges.bounds(x) - self.ranges.bounds(y);
        let news = |stored: Weight, implied: Int| {
            let bound = matrix::bound(stored);
            if bound < implied { bound } else { Interval::INFINITY }
        };
        let hi = news(self.differences.between(x, y), implied.hi());
        let lo = -news(self.differences.between(y, x), -implied.lo());
        let range = Interval::new(lo, hi).filter(|range| *range != Interval::TOP)?;
        Some(Linear::difference(x, y).with_offset(-range))
    }

    /// What is known of some variables, each under a new name. Equal zones give equal results.
    pub(super) fn select(&self, pairs: &[(Var, Var)]) -> Self {
        let mut ranges = Environment::default();
        work::add(4 + 2 * pairs.len());
        pairs.iter().for_each(|&(old, new)| ranges.values.set(new, self.ranges.values.get(old)));
        let related = pairs.iter().filter(|pair| self.is_related(pair.0));
        let (old, new): (SmallVec<[Var; WINDOW]>, SmallVec<[Var; WINDOW]>) =
            related.copied().unzip();
        let view = View::new(self, &old);
        let entry = |i: usize, j: usize| {
            let weight = view.at(i, j);
            if weight < view.variables[i].1.minus(view.variables[j].1) { weight } else { UNBOUNDED }
        };
        let is_used = |&i: &usize| {
            (0..old.len()).any(|j| i != j && entry(i, j).min(entry(j, i)) != UNBOUNDED)
        };
        let used: SmallVec<[usize; WINDOW]> = (0..old.len()).filter(is_used).collect();
        let vars: SmallVec<[Var; WINDOW]> = used.iter().map(|&i| new[i]).collect();
        let differences = Arc::new(Matrix::from_fn(&vars, |i, j| entry(used[i], used[j])));
        Self { ranges, differences, detached: BitSet::default(), is_open: self.is_open }
    }

    /// The bounds of a form, or `None` if they cross.
    pub(super) fn bounds(&self, form: &Linear) -> Option<Interval> {
        let terms = match *form.terms() {
            [] => return Some(form.offset()),
            [(x, k)] => self.ranges.bounds(x).scale(k.into()),
            [(x, 1), (y, -1)] | [(y, -1), (x, 1)] => {
                Interval::new(-self.upper_difference(y, x), self.upper_difference(x, y))?
            }
            ref terms => {
                let describe = |&(var, coefficient): &(Var, i32)| Term {
                    coefficient,
                    bounds: self.ranges.bounds(var),
                    slot: self.differences.slot(var),
                };
                let terms: SmallVec<[Term; 6]> = terms.iter().map(describe).collect();
                let bound = |sign| pairing::upper_bound(&terms, sign, &self.differences);
                work::add(terms.len() - 1);
                Interval::new(-bound(-1), bound(1))?
            }
        };
        Some(terms + form.offset())
    }

    /// Gives a variable a smaller range, and passes its bounds on to the variables related to it.
    pub(super) fn refine(&mut self, var: Var, value: Scalar) -> Option<()> {
        let moved = value.interval() != self.ranges.bounds(var);
        self.ranges.values.set(var, V::covering(value));
        if moved { self.spread_bounds(var) } else { Some(()) }
    }

    fn spread_bounds(&mut self, var: Var) -> Option<()> {
        let Some(slot) = self.differences.slot(var) else { return Some(()) };
        let own = self.ranges.bounds(var);
        work::add(2);
        for (j, other) in self.differences.occupants().filter(|other| other.0 != slot) {
            let (below, above) = (self.differences.at(slot, j), self.differences.at(j, slot));
            if below == UNBOUNDED && above == UNBOUNDED {
                continue;
            }
            let implied = own + Interval::new(-matrix::bound(below), matrix::bound(above))?;
            if !self.ranges.bounds(other).leq(&implied) {
                let value = self.ranges.range(other).within(implied)?;
                self.ranges.values.set(other, V::covering(value));
            }
        }
        Some(())
    }

    /// Keeps the valuations in which `x - y` lies in `allowed`.
    pub(super) fn relate(&mut self, x: Var, y: Var, allowed: Interval) -> Option<()> {
        for (x, y, limit) in [(x, y, allowed.hi()), (y, x, -allowed.lo())] {
            if limit >= self.upper_difference(x, y) {
                continue;
            }
            if limit < -self.upper_difference(y, x) {
                return None;
            }
            Arc::make_mut(&mut self.differences).add_closed(x, y, matrix::weight(limit));
            self.spread_bounds(x)?;
            self.spread_bounds(y)?;
        }
        Some(())
    }

    /// Adds bounds `(x, y, allowed)` on differences, where few variables occur as `x`.
    pub(super) fn relate_all(
        &mut self,
        bounds: impl Iterator<Item = (Var, Var, Interval)>,
    ) -> Option<()> {
        let mut hubs: SmallVec<[Var; 4]> = SmallVec::new();
        for (hub, other, allowed) in bounds {
            let implied = self.ranges.bounds(other) + allowed;
            if !self.ranges.bounds(hub).leq(&implied) {
                self.ranges.values.set(hub, V::covering(self.ranges.range(hub).within(implied)?));
            }
            for (x, y, limit) in [(hub, other, allowed.hi()), (other, hub, -allowed.lo())] {
                if matrix::weight(limit) < self.differences.between(x, y) {
                    (limit >= -self.upper_difference(y, x)).then_some(())?;
                    Arc::make_mut(&mut self.differences).add_closed(x, y, matrix::weight(limit));
                }
            }
            hubs.extend((!hubs.contains(&hub)).then_some(hub));
        }
        hubs.iter().try_for_each(|&hub| self.spread_bounds(hub))
    }

    /// [`Numeric::restrict`], for an `allowed` that is known to lie within the form's values.
    pub(super) fn confine(&mut self, form: &Linear, allowed: Scalar) -> Option<()> {
        for &term in form.terms() {
            let mut value = self.ranges.solve_for(term, form, allowed)?;
            if form.terms().len() > 2 {
                let rest = self.bounds(&form.combine(1, &term.0.into(), (-term.1).into()))?;
                value = value.within((allowed.interval() - rest).unscale(term.1.into())?)?;
            }
            self.refine(term.0, value)?;
        }
        for &(x, k) in form.terms().iter().filter(|term| term.1 > 0) {
            for &(y, l) in form.terms().iter().filter(|term| term.1 < 0) {
                let shared = i64::from(k.min(-l));
                let rest = self.bounds(&form.combine(1, &Linear::difference(x, y), -shared))?;
                self.relate(x, y, (allowed.interval() - rest).unscale(shared)?)?;
            }
        }
        Some(())
    }

    fn unrelate(&mut self, var: Var) {
        if let Some(slot) = self.differences.slot(var) {
            Arc::make_mut(&mut self.differences).vacate(slot);
        }
    }

    fn is_detached(&self, var: Var) -> bool {
        self.detached.contains(var.0 as usize)
    }

    /// The variables that two zones together may relate: those that either relates, and those
    /// whose bounds differ. `x = y = 0` joined with `x = y = 1` relates `x` and `y`.
    pub(super) fn candidates(&self, other: &Self) -> SmallVec<[Var; WINDOW]> {
        let mut vars: SmallVec<[Var; WINDOW]> = SmallVec::new();
        let mut consider = |var: Var| {
            if !vars.contains(&var) && !self.is_detached(var) && !other.is_detached(var) {
                vars.push(var);
            }
            vars.len() < WINDOW
        };
        let _has_room = self.differences.occupants().all(|slot| consider(slot.1))
            && other.differences.occupants().all(|slot| consider(slot.1))
            && self.ranges.values.all_differing(&other.ranges.values, |var, own, other| {
                own.members().interval().join(&other.members().interval()) == Interval::TOP
                    || consider(var)
            });
        vars
    }

    /// A zone with these ranges, and with each difference bounded by `merge` of its two bounds.
    fn combine(
        &self,
        other: &Self,
        vars: &[Var],
        ranges: Environment<V>,
        mut merge: impl FnMut(Var, Var, Weight, Weight) -> Weight,
    ) -> Self {
        work::add(4 + vars.len() + vars.len().pow(2) / 12);
        let (left, right) = (View::new(self, vars), View::new(other, vars));
        let limits: SmallVec<[Limits; WINDOW]> =
            vars.iter().map(|&var| Limits::of(ranges.bounds(var))).collect();
        let differences = Matrix::from_fn(vars, |i, j| {
            let merged = merge(vars[i], vars[j], left.at(i, j), right.at(i, j));
            if merged < limits[i].minus(limits[j]) { merged } else { UNBOUNDED }
        });
        let is_open = self.is_open || other.is_open;
        Self {
            ranges,
            differences: Arc::new(differences),
            detached: self.detached.clone(),
            is_open,
        }
    }
}

/// The bounds of a variable as weights: on `x - 0` and on `0 - x`.
#[derive(Clone, Copy)]
struct Limits(Weight, Weight);

impl Limits {
    fn of(bounds: Interval) -> Self {
        Self(matrix::weight(bounds.hi()), matrix::weight(-bounds.lo()))
    }

    #[inline]
    fn minus(self, other: Self) -> Weight {
        matrix::add(self.0, other.1)
    }
}

/// The differences of some variables in a zone, stored or implied, by position in a list.
struct View<'a> {
    matrix: &'a Matrix,
    variables: SmallVec<[(Option<usize>, Limits); WINDOW]>,
}

impl<'a> View<'a> {
    fn new<V: Abstraction>(zone: &'a Zone<V>, vars: &[Var]) -> Self {
        let describe = |&var| (zone.differences.slot(var), Limits::of(zone.ranges.bounds(var)));
        Self { matrix: &zone.differences, variables: vars.iter().map(describe).collect() }
    }

    #[inline]
    fn at(&self, i: usize, j: usize) -> Weight {
        let ((row, x), (column, y)) = (self.variables[i], self.variables[j]);
        let stored = row.zip(column).map_or(UNBOUNDED, |(row, column)| self.matrix.at(row, column));
        stored.min(x.minus(y))
    }
}

impl<V: Abstraction> Lattice for Zone<V> {
    fn leq(&self, other: &Self) -> bool {
        if self.is_open {
            let mut closed = self.clone();
            return closed.close().is_none() || closed.leq(other);
        }
        if !self.ranges.leq(&other.ranges) {
            return false;
        }
        if Arc::ptr_eq(&self.differences, &other.differences) {
            return true;
        }
        let (slots, vars): (SmallVec<[usize; WINDOW]>, SmallVec<[Var; WINDOW]>) =
            other.differences.occupants().unzip();
        let own = View::new(self, &vars);
        work::add(2 + vars.len() / 2);
        slots.iter().enumerate().all(|(i, &row)| {
            let holds = |(j, &column): (usize, &usize)| {
                let limit = other.differences.at(row, column);
                limit == UNBOUNDED || i == j || own.at(i, j) <= limit
            };
            slots.iter().enumerate().all(holds)
        })
    }

    fn join(&self, other: &Self) -> Self {
        self.combine(
            other,
            &self.candidates(other),
            self.ranges.join(&other.ranges),
            |_, _, own, other| own.max(other),
        )
    }
}

impl<V: Abstraction> Numeric for Zone<V> {
    #[inline]
    fn range(&self, var: Var) -> Scalar {
        self.ranges.range(var)
    }

    fn evaluate(&self, form: &Linear) -> Option<Scalar> {
        let sum = self.ranges.sum(form, None);
        if form.terms().len() < 2 { Some(sum) } else { sum.within(self.bounds(form)?) }
    }

    #[inline]
    fn round(&self, value: Scalar) -> Scalar {
        self.ranges.round(value)
    }

    fn assign(&mut self, var: Var, form: &Linear, value: Scalar) -> Option<()> {
        let mut distances: SmallVec<[(Var, Interval); 4]> = SmallVec::new();
        for &(other, _) in form.terms().iter().filter(|term| term.1 > 0) {
            distances.push((other, self.bounds(&form.minus(&other.into()))?));
        }
        let step = distances.iter().find(|distance| distance.0 == var);
        match step.zip(self.differences.slot(var)) {
            Some((&(_, step), slot)) => Arc::make_mut(&mut self.differences).shift(slot, step),
            None => self.unrelate(var),
        }
        self.detached.set(var.0 as usize, false);
        self.ranges.values.set(var, V::covering(value));
        distances
            .into_iter()
            .filter(|distance| distance.0 != var)
            .try_for_each(|(other, distance)| self.relate(var, other, distance))
    }

    fn restrict(&mut self, form: &Linear, allowed: Scalar) -> Option<()> {
        let value = self.evaluate(form)?;
        if value.leq(&allowed) { Some(()) } else { self.confine(form, value.meet(allowed)?) }
    }

    fn forget(&mut self, var: Var) {
        self.unrelate(var);
        self.ranges.forget(var);
    }

    fn widen(&self, newer: &Self, widener: Widener<'_>) -> Self {
        let widen = |x: Var, y: Var, old: Weight, new: Weight| {
            if old == UNBOUNDED || (new <= old && widener.operator != Widening::Simple) {
                return old;
            }
            let ladder = widener.for_difference(Some((x, y)));
            matrix::weight(ladder.raise(matrix::bound(old), matrix::bound(new)))
        };
        // A threshold for `i - n` bounds `i` even if `n` is constant, and so related to nothing.
        let mut vars = self.candidates(newer);
        for partner in vars.clone().into_iter().flat_map(|var| widener.thresholds.partners(var)) {
            if vars.len() < WINDOW && !vars.contains(&partner) && !self.is_detached(partner) {
                vars.push(partner);
            }
        }
        Self {
            is_open: true,
            ..self.combine(newer, &vars, self.ranges.widen(&newer.ranges, widener), widen)
        }
    }

    fn narrow(&self, newer: &Self, narrowing: Narrowing) -> Self {
        if narrowing == Narrowing::Repeat {
            return newer.clone();
        }
        let narrow = |_, _, old: Weight, new: Weight| {
            if narrowing == Narrowing::Classic && old != UNBOUNDED { old } else { new }
        };
        let ranges = self.ranges.narrow(&newer.ranges, narrowing);
        Self { is_open: true, ..self.combine(newer, &self.candidates(newer), ranges, narrow) }
    }

    fn detach(&mut self, var: Var) {
        self.unrelate(var);
        self.detached.set(var.0 as usize, true);
    }

    fn close(&mut self) -> Option<()> {
        if std::mem::take(&mut self.is_open) {
            Arc::make_mut(&mut self.differences).close()?;
            let matrix = Arc::clone(&self.differences);
            matrix.occupants().try_for_each(|(_, var)| self.spread_bounds(var))?;
        }
        Some(())
    }

    fn relations(&self) -> Vec<Linear> {
        let mut vars = self.related();
        vars.sort_unstable();
        let pairs = vars.iter().flat_map(|&x| vars.iter().map(move |&y| (x, y)));
        pairs.filter(|(x, y)| x < y).filter_map(|(x, y)| self.relation(x, y)).collect()
    }

    fn relations_of(&self, var: Var) -> Vec<Linear> {
        let others =
            self.differences.occupants().filter(|other| other.1 != var && self.is_related(var));
        others.filter_map(|(_, other)| self.relation(var, other)).collect()
    }

    fn equals(&self, var: Var) -> SmallVec<[(Var, Int); 4]> {
        self.twins(var).collect()
    }

    fn related(&self) -> Vec<Var> {
        self.differences.occupants().map(|slot| slot.1).collect()
    }

    fn is_related(&self, var: Var) -> bool {
        self.differences.slot(var).is_some()
    }
}
