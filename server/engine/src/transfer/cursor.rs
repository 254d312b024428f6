//! Cursors. Each keeps its own two values in registers.

use tip_absint::{Interval, Linear, Numeric};
use tip_ir::{CursorId, CursorKind, NodeId, Operation, Predicate, Statement};

use super::memory::copy_records;
use super::transformer::{Outcomes, Transformer};
use crate::findings::{Demand, Kind};
use crate::memory::{Flags, Kinds, Number, Operand, Place, State};

impl Transformer<'_> {
    pub(super) fn open_cursor(&mut self, state: &mut State, id: CursorId) -> Option<()> {
        let cursor = &self.body[id];
        let [first, second] = self.plan.registers.of_cursor(cursor);
        match cursor.kind {
            CursorKind::Count(count) => {
                let mut from = self.evaluate(state, count.from)?;
                self.shelter(state, &mut from)?;
                let to = self.evaluate(state, count.to)?;
                state.assign(first, &to)?;
                let step =
                    count.step.map_or(Some(Operand::constant(1)), |it| self.evaluate(state, it))?;
                state.assign(second, &step)?;
                let place = self.find_place(state, cursor.target, false)?;
                self.write(state, &place, cursor.target, &from)
            }
            CursorKind::Elements(array) => {
                let mut elements = self.evaluate(state, array)?;
                self.expect(state, &mut elements, Kind::Array, array)?;
                state.assign(first, &elements)?;
                state.assign(second, &Operand::constant(0))
            }
        }
    }

    pub(super) fn hand_out(&mut self, mut state: State, id: CursorId) -> Option<Outcomes> {
        let (cursor, target) = (&self.body[id], self.body[id].target);
        let [first, second] = self.plan.registers.of_cursor(cursor);
        match cursor.kind {
            CursorKind::Count(count) => {
                let place = self.find_place(&mut state, target, false)?;
                let mut counter = self.read(&mut state, &place, target)?;
                let mut end = state.value_of(first)?;
                self.record_read(&state, target, &counter);
                self.expect(&mut state, &mut counter, Kind::Integer, target)?;
                self.expect(&mut state, &mut end, Kind::Integer, count.to)?;
                let outcomes = self.compare(state, Predicate::Less, &counter, &end);
                for state in &outcomes.yes {
                    self.record_written(state, target, &place, &counter);
                }
                Some(outcomes)
            }
            CursorKind::Elements(_) => {
                let (array, position) = (state.value_of(first)?, state.value_of(second)?);
                let mut outcomes = self.compare(state, Predicate::Less, &position, &array);
                outcomes.yes.retain(|state| self.take_element(state, id).is_some());
                Some(outcomes)
            }
        }
    }

    fn take_element(&mut self, state: &mut State, id: CursorId) -> Option<()> {
        let (cursor, target) = (&self.body[id], self.body[id].target);
        let [array, position] = self.plan.registers.of_cursor(cursor).map(|it| state.value_of(it));
        let (array, position) = (array?, position?.number);
        let mut element =
            self.load(state, &Place::element(&array, position, array.shape.guess()))?;
        copy_records(state, &element.shape, Flags::COPIED);
        if self.plan.flow.has_call(target) {
            self.shelter(state, &mut element)?;
        }
        let place = self.find_place(state, target, false)?;
        self.write(state, &place, target, &element)?;
        self.record_written(state, target, &place, &element);
        Some(())
    }

    /// Adds 1 to the position in an array, on an edge by which a run comes back for the next element.
    /// Until then the position is the index of the element that was handed out.
    pub(super) fn move_cursor_on(&mut self, state: &mut State, next: NodeId) -> Option<()> {
        if let Statement::Next(id) = self.body[next].statement
            && let CursorKind::Elements(_) = self.body[id].kind
            && self.body[self.node].statement != Statement::Open(id)
        {
            let [_, position] = self.plan.registers.of_cursor(&self.body[id]);
            let form = Linear::from(position).with_offset(Interval::constant(1));
            let next = Number { range: state.numbers().evaluate(&form)?, form };
            state.assign_measure(position, Some(&next))?;
        }
        Some(())
    }

    pub(super) fn step_cursor(&mut self, state: &mut State, id: CursorId) -> Option<()> {
        let (cursor, target) = (&self.body[id], self.body[id].target);
        let CursorKind::Count(count) = cursor.kind else { return Some(()) };
        let mut step = state.value_of(self.plan.registers.of_cursor(cursor)[1])?;
        if self.is_relational() && step.number.is_opaque() {
            step.number = Number::opaque(step.number.range);
        }
        let place = self.find_place(state, target, false)?;
        let mut old = self.read(state, &place, target)?;
        // The test of the loop demands an integer of the same expression, and has met that demand.
        // If the body then stores something else, only a demand of the step's own reports it.
        self.demand(Demand::Counter(id), old.shape.has(Kinds::INTEGER), state, &old)?;
        self.expect(state, &mut old, Kind::Integer, target)?;
        self.expect(state, &mut step, Kind::Integer, count.step.unwrap_or(target))?;
        let new = self.arithmetic(state, Operation::add(count.overflow), (old, step))?;
        self.write(state, &place, target, &new)
    }
}
