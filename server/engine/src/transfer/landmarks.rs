//! Learning thresholds from the comparisons that an attempt meets, as in Simon and King, "Widening
//! polyhedra with landmarks". A field is then widened just as a local is.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use tip_absint::{BitSet, Int, Interval, Linear, Numbers, Numeric, Thresholds, Var};

use super::options::TransferOptions;

use crate::dataflow::LoopId;
use crate::effort;
use crate::plan::Plan;

pub(crate) struct Landmarks<'a> {
    plan: &'a Plan,
    /// Whether every threshold that might matter is tried, at the cost of a pass for each.
    tries_all: bool,
    /// Whether `constants` are thresholds for the values in summaries.
    tries_constants: bool,
    /// Absent in a function without loops.
    thresholds: Option<Cow<'a, Thresholds>>,
    /// The variables that a loop tests.
    tested: BitSet,
    /// The same by loop.
    tests: Vec<(LoopId, Var)>,
    /// The cells that something is added to.
    counters: BitSet,
    /// The first few constants that anything is compared with, here or in a callee.
    pub(super) constants: Vec<Int>,
}

impl<'a> Landmarks<'a> {
    pub(super) fn new(plan: &'a Plan, options: TransferOptions) -> Self {
        let (tries_all, tries_constants) =
            (options.splits, options.precision.is_thorough && plan.learns_thresholds());
        let has_loops = !plan.loops().is_empty();
        let thresholds = has_loops.then(|| Cow::Borrowed(plan.thresholds(tries_all)));
        Self {
            plan,
            tries_all,
            tries_constants,
            thresholds,
            tested: BitSet::default(),
            tests: Vec::new(),
            counters: BitSet::default(),
            constants: Vec::new(),
        }
    }

    pub(crate) fn thresholds(&self) -> &Thresholds {
        self.thresholds.as_deref().unwrap_or_else(|| self.plan.thresholds(self.tries_all))
    }

    /// The variables that a loop tests, each with whether it is a counter. Only a thorough attempt
    /// knows them.
    pub(crate) fn tested_by(&self, id: LoopId) -> impl Iterator<Item = (Var, bool)> {
        let tests = self.tests.iter().filter(move |test| test.0 == id);
        tests.map(|test| (test.1, self.thresholds().counters.contains(test.1.0 as usize)))
    }

    pub(super) fn is_counter(&self, cell: Var) -> bool {
        self.counters.contains(cell.0 as usize)
    }

    /// Notes that a cell is a counter: its new value is computed from its old one. It changes in
    /// every round, so widening need not wait for it to settle.
    pub(super) fn add_counter(&mut self, cell: Var) {
        if !self.is_counter(cell) && self.plan.learns_thresholds() {
            self.counters.set(cell.0 as usize, true);
            if let Some(thresholds) = &mut self.thresholds {
                thresholds.to_mut().counters.set(cell.0 as usize, true);
            }
        }
    }

    pub(super) fn add_constant(&mut self, constant: Int) {
        if self.constants.len() < effort::LEARNT_THRESHOLDS && !self.constants.contains(&constant) {
            self.constants.push(constant);
            if self.tries_constants
                && let Some(thresholds) = &mut self.thresholds
            {
                thresholds.to_mut().values.extend([constant - 1, constant]);
            }
        }
    }

    /// Notes that a loop ends when `distance` gets to `end`.
    pub(super) fn add_loop_test(
        &mut self,
        id: LoopId,
        distance: &Linear,
        end: Int,
        numbers: &Numbers,
    ) {
        for &(variable, _) in distance.terms() {
            self.tested.set(variable.0 as usize, true);
            if self.tries_constants && !self.tests.contains(&(id, variable)) {
                self.tests.push((id, variable));
            }
        }
        let reach = Int::from(self.tries_all);
        self.add(distance, end - reach..=end + reach, numbers);
    }

    /// Notes that a loop holds a comparison of `distance` with 0.
    pub(super) fn add_guard(&mut self, distance: &Linear, numbers: &Numbers) {
        // Narrowing finds the bound of a variable that a loop tests, whatever else it is compared with.
        let is_tested = |term: &(Var, i32)| self.tested.contains(term.0.0 as usize);
        if self.tries_all || !distance.terms().iter().all(is_tested) {
            self.add(distance, -1..=1, numbers);
        }
    }

    /// Adds the thresholds at which `distance` has each of these values.
    pub(super) fn add(
        &mut self,
        distance: &Linear,
        values: RangeInclusive<Int>,
        numbers: &Numbers,
    ) {
        if !self.plan.learns_thresholds() {
            return;
        }
        let Some(thresholds) = &mut self.thresholds else { return };
        let simple = |var: Var| {
            let constant = numbers.range(var).as_constant().filter(|_| distance.terms().len() > 2);
            constant.map_or(var.into(), |it| Interval::constant(it).into())
        };
        let distance = distance.substitute(simple);
        let Some(offset) = distance.offset().as_constant() else { return };
        let mut insert = |entry| {
            if let Err(index) = thresholds.particular.binary_search(&entry) {
                thresholds.to_mut().particular.insert(index, entry);
            }
        };
        for bound in values.map(|value| value - offset) {
            match *distance.terms() {
                [(x, sign @ (1 | -1))] => insert((x, None, bound * Int::from(sign))),
                [(x, 1), (y, -1)] | [(y, -1), (x, 1)] => {
                    insert((x, Some(y), bound));
                    insert((y, Some(x), -bound));
                }
                _ => {}
            }
        }
    }
}
