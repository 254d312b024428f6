//! Stating a check that may fail in terms of the values on entry.

use smallvec::SmallVec;
use tip_absint::{Int, Interval, Linear, Numeric, Var};

use super::transformer::Transformer;
use crate::interface::{Given, Handover, Need};
use crate::memory::{Flags, Number, Operand, Shape, State, entry_value, reserved};

/// The most values on entry that a check is compared with.
const MOST_GIVEN: usize = 16;

/// An upper bound: a value on entry or 0, and how far above that.
type Bound = (Option<Given>, Int);

impl Transformer<'_> {
    /// Notes what would make `lesser - greater ≤ slack` hold. Says whether a caller may be able to
    /// help, which is so unless one side is a counter that nothing on entry bounds, or a sum of elements.
    pub(super) fn note_need(
        &mut self,
        state: &State,
        lesser: &Number,
        greater: &Number,
        slack: Int,
    ) -> bool {
        if !self.plan.is_full() {
            return true;
        }
        let is_sum = |term: &(Var, i32)| {
            self.plan.registers.local_in(term.0).is_some_and(|it| self.plan.is_sum_of_elements(it))
        };
        if lesser.form.terms().iter().any(is_sum) {
            return false;
        }
        let given = self.given(state);
        let (Some(above), Some(below)) =
            (bound(state, &given, lesser, 1), bound(state, &given, greater, -1))
        else {
            return !(self.runs_away(lesser, 1) || self.runs_away(greater, -1));
        };
        if above.0 != below.0 {
            self.notes.needs.push(Need {
                lesser: above.0,
                greater: below.0,
                slack: slack - above.1 - below.1,
            });
        }
        true
    }

    /// Takes over the needs of a callee that this call is not known to meet.
    pub(super) fn inherit_needs(
        &mut self,
        state: &State,
        needs: &[Need],
        handover: &Handover,
        arguments: &[Operand],
    ) {
        let number = |side: &Option<Given>| match side {
            None => Some(Number::constant(0)),
            Some(Given::Argument(variable)) => {
                let position = (variable.0 - reserved::argument(0).0) as usize;
                Some(arguments.get(position)?.number.clone())
            }
            Some(Given::Cell((object, slot))) => {
                let &[original] = handover.originals(*object) else { return None };
                Some(state.value_of(state.heap.get(original).cell(slot)?)?.number)
            }
        };
        for need in needs {
            if let Some((lesser, greater)) = number(&need.lesser).zip(number(&need.greater)) {
                self.note_need(state, &lesser, &greater, need.slack);
            }
        }
    }

    /// The values on entry, each with the variable that has it now.
    fn given(&self, state: &State) -> SmallVec<[(Given, Var); MOST_GIVEN]> {
        let is_number = |variable: Var| state.shape(variable).is_some_and(Shape::has_one_measure);
        let arguments = self.plan.registers.arguments().filter(|&it| is_number(it));
        let mut given: SmallVec<[(Given, Var); MOST_GIVEN]> =
            arguments.map(|it| (Given::Argument(it), it)).take(MOST_GIVEN).collect();
        for id in state.heap.ids() {
            let object = state.heap.get(id);
            if !object.flags.contains(Flags::PASSED) {
                break;
            }
            for (slot, cell) in
                object.cells.iter().filter(|cell| is_number(cell.1)).take(MOST_GIVEN - given.len())
            {
                let on_entry =
                    if state.heap.is_written(*cell) { entry_value(*cell) } else { *cell };
                given.push((Given::Cell((id, slot.clone())), on_entry));
            }
        }
        given
    }

    /// Whether a number is a local that counts without bound, upward if `sign` is 1.
    fn runs_away(&self, number: &Number, sign: i64) -> bool {
        let counters = &self.landmarks.thresholds().counters;
        let is_counter = |term: &(Var, i32)| {
            self.plan.registers.local_in(term.0).is_some() && counters.contains(term.0.0 as usize)
        };
        !self.plan.loops().is_empty()
            && number.range.interval().scale(sign).hi() == Interval::INFINITY
            && !number.form.terms().is_empty()
            && number.form.terms().iter().all(is_counter)
    }
}

/// The most telling upper bound of `sign * number`, in terms of `sign` times a value on entry.
fn bound(state: &State, given: &[(Given, Var)], number: &Number, sign: i64) -> Option<Bound> {
    let most = number.range.interval().scale(sign).hi();
    let mut best: Option<Bound> = None;
    for (value, variable) in given.iter().filter(|_| !number.is_opaque()) {
        let gap =
            state.numbers().estimate(&number.form.minus(&Linear::from(*variable))).scale(sign).hi();
        let by_ranges =
            (number.range - state.numbers().range(*variable)).interval().scale(sign).hi();
        if gap < by_ranges && best.as_ref().is_none_or(|best| gap.abs() < best.1.abs()) {
            best = Some((Some(value.clone()), gap));
        }
    }
    best.or((most < Interval::INFINITY).then_some((None, most)))
}
