//! Making an input coarser, so that many calls share it.
//!
//! Rounding may forget numbers, but never that an index fits an array that is passed with it.

use tip_absint::{
    Abstraction, Int, Interval, Linear, Numbers, Numeric, Scalar, Thresholds, Var, Widener,
    Widening,
};

use super::input::Input;
use super::needs::Need;
use crate::memory::{Kinds, Object, Origin, Segment, State, reserved};

/// The most arrays that each integer after those is compared with.
const COMPARED_ARRAYS: usize = 8;

impl Input {
    /// A coarser input, one of few. Bounds go out to the constants, and of a relation only the sign
    /// of each side remains, which is enough for `i < #a`.
    pub(crate) fn rounded(&self, constants: &[Int]) -> Self {
        let thresholds = Thresholds {
            values: constants.to_vec(),
            differences: vec![-1, 0, 1],
            ..Thresholds::default()
        };
        let widener = Widener { operator: Widening::Simple, thresholds: &thresholds, round: 0 };
        let rounder = Rounder { old: &self.state, widener };
        let mut state = State::clone(&self.state);
        state.weaken_numbers(rounder.numbers());
        // Only a thorough state can say that an index fits each row of a table.
        let may_relate_rows = state.precision.has_extras;
        state.set_thorough(state.precision.is_thorough || may_relate_rows);
        for id in rounder.old.heap.ids() {
            let object = rounder.old.heap.get(id);
            let length = object.length.and_then(|it| rounder.value(it).within(Interval::NATURAL));
            state.heap_mut().insert(id, Object { length, ..object.clone() });
            for &(_, cell) in object.cells.iter() {
                if let Some(segment) = rounder.segment(cell, object.length.is_some()) {
                    state.replace_segments(cell, [segment].into_iter());
                }
            }
        }
        state.into()
    }

    /// This input, with those of some needs that a finer one meets.
    pub(crate) fn with_needs_met_by(&self, finer: &Self, needs: &[Need]) -> Option<Self> {
        let mut state = State::clone(&self.state);
        let mut met = needs
            .iter()
            .filter(|it| it.holds_in(&finer.state) && !it.holds_in(&self.state))
            .peekable();
        met.peek()?;
        met.try_for_each(|need| need.assume_in(&mut state))?;
        Some(state.into())
    }
}

struct Rounder<'a> {
    old: &'a State,
    widener: Widener<'a>,
}

impl Rounder<'_> {
    fn value(&self, value: Scalar) -> Scalar {
        let bounds =
            Scalar::from(value.interval().widen(value.interval(), self.widener.for_value()));
        let bounds =
            if value.contains(0) { bounds } else { bounds.meet(Scalar::NONZERO).unwrap_or(bounds) };
        self.old.numbers().round(bounds)
    }

    fn relation(&self, relation: &Linear) -> Linear {
        let offset = relation.offset();
        relation.with_offset(offset.widen(offset, self.widener.for_difference(None)))
    }

    /// The variables that are of one kind, or else all that have a measure.
    fn variables(&self, kind: Option<Kinds>) -> Vec<Var> {
        let mut variables = Vec::new();
        self.old.for_each_variable(|variable, shape| {
            if kind.map_or(shape.is_measured(), |kind| shape.kinds() == kind) {
                variables.push(variable);
            }
        });
        variables
    }

    fn numbers(&self) -> Numbers {
        let (old, variables) = (self.old.numbers(), self.variables(None));
        let mut numbers = State::empty(self.old.precision).numbers().clone();
        for &variable in &variables {
            let _always_possible =
                numbers.assign(variable, &Linear::unknown(), self.value(old.range(variable)));
        }
        if !self.old.precision.domain.is_relational() {
            return numbers;
        }
        let mut relations: Vec<Linear> = Vec::new();
        let ordered = &variables[..variables.len().min(self.old.capacities().rounded_variables)];
        for (position, &variable) in ordered.iter().enumerate() {
            for difference in ordered[..position].iter().map(|&it| Linear::difference(variable, it))
            {
                relations.push(self.relation(&difference.with_offset(-old.estimate(&difference))));
            }
        }
        let arrays = self.variables(Some(Kinds::ARRAY));
        for integer in self.variables(Some(Kinds::INTEGER)) {
            for &array in arrays.iter().take(COMPARED_ARRAYS) {
                if !(ordered.contains(&integer) && ordered.contains(&array)) {
                    let excess = Linear::difference(integer, array);
                    relations.extend(fit(&excess, old.estimate(&excess)));
                }
            }
        }
        relations.extend(old.facts().iter().map(|fact| self.relation(fact)));
        for relation in &relations {
            let _always_possible = numbers.restrict(relation, Scalar::constant(0));
        }
        numbers
    }

    /// One segment for all that a cell holds, if it is no variable.
    fn segment(&self, cell: Var, is_element: bool) -> Option<Segment> {
        let segments = self.old.heap.segments(cell).iter().cloned();
        let all = segments.reduce(|all, it| all.union(&it, self.old.numbers()))?;
        let mut relations: Vec<Linear> = all.relations.iter().map(|it| self.relation(it)).collect();
        // The cells may be rows that an integer indexes, or indices into an array.
        let (others, sign) = match all.shape.kinds() {
            Kinds::ARRAY => (self.variables(Some(Kinds::INTEGER)), -1),
            Kinds::INTEGER if all.value.interval().lo() >= -1 => {
                (self.variables(Some(Kinds::ARRAY)), 1)
            }
            _ => (Vec::new(), 1),
        };
        for other in others.into_iter().take(self.old.capacities().rounded_variables) {
            let excess = Linear::difference(reserved::VALUE, other).scale(sign.into());
            relations.extend(fit(
                &excess,
                (all.value - self.old.numbers().range(other)).interval().scale(sign),
            ));
        }
        let position = if is_element { Interval::NATURAL } else { all.position };
        let rounded =
            Segment { origin: Origin::Initial(0), value: self.value(all.value), position, ..all };
        Some(rounded.with_relations(relations))
    }
}

/// The relation that an index is below a length, or at most that, if its excess over it says so.
fn fit(excess: &Linear, bounds: Interval) -> Option<Linear> {
    let most = bounds.hi().max(-1);
    (most <= 0).then(|| excess.with_offset(-Interval::at_most(most)))
}
