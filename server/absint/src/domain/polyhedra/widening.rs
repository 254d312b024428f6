//! The standard widening, from Halbwachs's thesis as Bagnara, Hill, Ricci and Zaffanella state it in
//! "Precise widening operators for convex polyhedra", and narrowing.
//!
//! The standard widening sees only the constraints that are written down. So with a slanted side
//! it drops the bounds that this side implied, even those that did not move. Here they stay: each
//! variable's, and that of the sum or difference of any two that a dropped constraint had.

use super::Polyhedron;
use super::integer::Integer;
use super::row::{Axis, Row};
use super::system::{Origin, System, simplest_first};
use crate::{Abstraction, Int, Interval, Ladder, Lattice, Narrowing, Var, Widener, Widening};

/// A bound that is only implied comes back as a constraint, and two of those can push each other up
/// without end. So after this many widenings, bounds stop at thresholds alone.
const ROUNDS_WITH_IMPLIED_BOUNDS: u32 = 16;

impl Polyhedron {
    pub(super) fn widened(&self, newer: &Self, widener: Widener<'_>) -> Self {
        let vars = match widener.operator {
            Widening::None => return self.hull(newer),
            Widening::Simple => self.parts.differing(&Self::default().parts),
            Widening::Classic | Widening::Thresholds => self.parts.differing(&newer.parts),
        };
        let old = self.system_of(&vars);
        let (mut widened, mut system) = self.stable_constraints(&old, newer, &vars, widener.round);
        if widener.operator == Widening::Simple {
            system = rounded_outward(&system, widener);
        }
        let bounds = |var: Var| self.widened_bounds(newer, var, widener);
        for &var in &vars {
            Row::of(var).within(bounds(var)).for_each(|row| system.add_inequality(row));
        }
        widened.set_to_selection(&vars, system, &bounds);
        if widener.operator == Widening::Thresholds {
            let mut pairs = differences_with_thresholds(&old, &vars, widener);
            pairs.retain(|&(x, y)| !self.parts.is_detached(x) && !self.parts.is_detached(y));
            for (x, y) in pairs {
                let row = Row::of(y).combine(&1.into(), &Row::of(x), &(-1).into());
                let limit = self.raised(newer, &row, widener.for_difference(Some((x, y))), widener);
                widened.add_if_news(row, Interval::at_least(-limit));
            }
        }
        widened
    }

    pub(super) fn narrowed(&self, newer: &Self, narrowing: Narrowing) -> Self {
        match narrowing {
            Narrowing::Repeat => return newer.clone(),
            Narrowing::None => return self.clone(),
            Narrowing::Classic | Narrowing::Bounded(_) => {}
        }
        let mut narrowed = Self { is_cut: self.is_cut || newer.is_cut, ..self.clone() };
        let vars = self.parts.differing(&newer.parts);
        for &var in &vars {
            let bounds = self.bounds(var).narrow(newer.outer_bounds(var), narrowing);
            narrowed.add_if_news(Row::of(var), bounds);
        }
        for row in halves(&newer.system_of(&vars)).filter(|row| row.terms.len() > 1) {
            if narrowing != Narrowing::Classic || self.minimum(&row).is_none() {
                narrowed.add_if_news(row, Interval::NATURAL);
            }
        }
        narrowed
    }

    /// The old constraints on `vars` that still hold, written or implied, and those of the hull that
    /// could stand in for an old one. They come with a polyhedron that is right about the rest.
    fn stable_constraints(
        &self,
        old: &System,
        newer: &Self,
        vars: &[Var],
        round: u32,
    ) -> (Self, System) {
        let mut stable = System::default();
        let mut others = Self { is_cut: self.is_cut || newer.is_cut, ..self.clone() };
        if old.equalities.iter().all(|row| newer.entails_equality(row)) {
            // With the same equalities, a constraint has only one form, so the hull adds nothing.
            stable.equalities.clone_from(&old.equalities);
        } else {
            let hull = self.hull(newer);
            others.is_cut |= hull.is_cut;
            stable = hull.system_of(vars);
            stable.inequalities.retain(|row| {
                let restricted = old.reduced(row.clone());
                let is_tight = restricted.terms.is_empty() && restricted.constant.is_zero();
                is_tight || old.inequalities.contains(&restricted)
            });
        }
        let (kept, dropped): (Vec<Row>, Vec<Row>) = halves(old).partition(|row| newer.entails(row));
        kept.into_iter().for_each(|row| stable.add_inequality(row));
        if round < ROUNDS_WITH_IMPLIED_BOUNDS {
            for pair in simplest_first(dropped.iter().flat_map(pairs_in).collect()) {
                let reach = self.reach(&pair);
                if reach < Interval::INFINITY && newer.reach(&pair) <= reach {
                    stable.add_inequality(pair.plus(reach));
                }
            }
        }
        (others, stable)
    }

    fn widened_bounds(&self, newer: &Self, var: Var, widener: Widener<'_>) -> Interval {
        let ladder = widener.for_variable(var);
        let (old, new) = (self.outer_bounds(var), newer.outer_bounds(var));
        if widener.round < ROUNDS_WITH_IMPLIED_BOUNDS {
            return old.widen(new, ladder);
        }
        let both = old.join(&new);
        let (lo, hi) = (both.lo(), both.hi());
        Interval::new(ladder.lower(lo + 1, lo), ladder.raise(hi - 1, hi)).unwrap_or_default()
    }

    /// The widening of the upper bound of a row's negation.
    fn raised(&self, newer: &Self, row: &Row, ladder: Ladder<'_>, widener: Widener<'_>) -> Int {
        let new = self.reach(row).max(newer.reach(row));
        let is_early = widener.round < ROUNDS_WITH_IMPLIED_BOUNDS;
        ladder.raise(if is_early { self.reach(row) } else { new - 1 }, new)
    }

    /// Bounds on a variable that every rational point lies within. Tighter ones could cut such a
    /// point off, and then it could not be shown that the result includes this polyhedron.
    fn outer_bounds(&self, var: Var) -> Interval {
        let row = Row::of(var);
        Interval::new(-self.reach(&row), self.reach(&row.negated())).unwrap_or_default()
    }

    /// An upper bound of a row's negation, over the rational points.
    fn reach(&self, row: &Row) -> Int {
        self.minimum(row).map_or(Interval::INFINITY, |least| -least.exact.floor().to_bound())
    }

    /// Replaces what is known of some variables by constraints that some point satisfies.
    fn set_to_selection(
        &mut self,
        vars: &[Var],
        mut system: System,
        range: &dyn Fn(Var) -> Interval,
    ) {
        system.inequalities.retain(|row| !row.terms.is_empty());
        system.is_untidy = true;
        self.parts.clear(vars);
        for (vars, mut part) in system.split(vars) {
            let is_tidy = vars.len() < 2 || part.tidy(Origin::Selection, &vars, range).is_some();
            if !is_tidy || self.replace(&vars, part).is_none() {
                self.set_to_box(&vars, |_| Interval::TOP);
            }
        }
    }

    /// Keeps a row within some bounds, unless it is already or no integer point would be left.
    fn add_if_news(&mut self, row: Row, bounds: Interval) {
        if !row.within(bounds).all(|side| self.entails(&side)) {
            let mut smaller = self.clone();
            if smaller.confine(row, bounds, Origin::Selection).is_some() {
                *self = smaller;
            }
        }
    }
}

/// Every constraint as inequalities.
fn halves(system: &System) -> impl Iterator<Item = Row> {
    let equalities = system.equalities.iter().flat_map(|row| [row.clone(), row.negated()]);
    equalities.chain(system.inequalities.iter().cloned())
}

/// The sum of each two variables of a row, with the signs that they have there.
fn pairs_in(row: &Row) -> impl Iterator<Item = Row> {
    let unit = |(axis, k): &(Axis, Integer)| (*axis, Integer::Small(k.sign()));
    row.terms.iter().enumerate().flat_map(move |(index, second)| {
        row.terms[..index].iter().map(move |first| Row::sum([unit(first), unit(second)]))
    })
}

/// The relations of a system, each moved out to a threshold.
fn rounded_outward(system: &System, widener: Widener<'_>) -> System {
    let mut rounded = System::default();
    for mut row in halves(system).filter(|row| row.terms.len() > 1) {
        let bound = row.constant.to_bound();
        let rung = widener.for_difference(None).raise(bound, bound);
        if rung < Interval::INFINITY {
            row.constant = rung.into();
            rounded.add_inequality(row);
        }
    }
    rounded
}

/// The pairs `(x, y)` for which the upper bound of `x - y` climbs thresholds: those that a
/// constraint bounds, and those that have thresholds of their own.
fn differences_with_thresholds(
    old: &System,
    vars: &[Var],
    widener: Widener<'_>,
) -> Vec<(Var, Var)> {
    let bounded = halves(old).filter_map(|row| match &row.terms[..] {
        [(x, k), (y, l)] | [(y, l), (x, k)] if l.is_one() && (-k).is_one() => {
            Some((x.var(), y.var()))
        }
        _ => None,
    });
    let named = widener.thresholds.pairs();
    let has_moved = |&(x, y): &(Var, Var)| [x, y].iter().any(|var| vars.binary_search(var).is_ok());
    let mut pairs: Vec<(Var, Var)> = bounded.chain(named.filter(has_moved)).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
