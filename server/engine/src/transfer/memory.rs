//! Loads and stores, and what they mean for copies of records and for unknown code.

use tip_absint::{Numeric, Var};
use tip_ir::{Expr, ExprId};

use super::place::Lvalue;
use super::transformer::Transformer;
use crate::memory::{Flags, Kinds, Number, Operand, Origin, Place, Shape, State, Write, Writer};
use crate::plan::adds_to_its_target;

impl Transformer<'_> {
    pub(super) fn read(
        &mut self,
        state: &mut State,
        from: &Lvalue,
        expr: ExprId,
    ) -> Option<Operand> {
        match from {
            Lvalue::Register(register) => self.read_register(state, *register, expr),
            Lvalue::Memory(place) => self.load(state, place),
            Lvalue::Invalid => Some(Operand::unknown(Kinds::GUESSED)),
        }
    }

    pub(super) fn read_register(
        &mut self,
        state: &State,
        register: Var,
        expr: ExprId,
    ) -> Option<Operand> {
        let mut value = state.value_of(register)?;
        if value.shape.has(Kinds::UNSET) {
            self.notes.unset_reads.extend(value.number.range.contains(0).then_some(expr));
            value.shape = value.shape.unmarked(Kinds::UNSET);
        }
        Some(value)
    }

    pub(super) fn load(&mut self, state: &mut State, place: &Place) -> Option<Operand> {
        let value = match state.variable_at(place) {
            Some(variable) => state.value_of(variable)?,
            None => self.bring_out(state, place)?,
        };
        Some(Operand { shape: value.shape.marked(place.guess), ..value })
    }

    /// Reads a cell that is no variable yet.
    fn bring_out(&mut self, state: &mut State, place: &Place) -> Option<Operand> {
        let parts = state.content(place);
        let relations = parts.iter().map(|part| part.relations.len()).sum::<usize>();
        self.burn(2 + parts.len())?;
        if let Some(ghost) = state.materialize(place, &mut self.names) {
            return state.draw_ghost(&parts, place, ghost);
        }
        if relations > 0
            && let Some(temporary) = self.temporary()
        {
            let shape = state.draw(&parts, place, temporary)?;
            return Some(Operand::new(shape, Number::of(temporary, state.numbers())));
        }
        state.peek(place)
    }

    pub(super) fn write(
        &mut self,
        state: &mut State,
        to: &Lvalue,
        target: ExprId,
        value: &Operand,
    ) -> Option<()> {
        self.assert_fresh(state, value);
        let old = value.shape.has(Kinds::RECORD).then(|| match to {
            Lvalue::Register(register) => state.shape(*register).cloned().unwrap_or_default(),
            Lvalue::Memory(place) => state.peek(place).map(|old| old.shape).unwrap_or_default(),
            Lvalue::Invalid => Shape::default(),
        });
        match to {
            Lvalue::Register(register) => state.assign(*register, value)?,
            Lvalue::Memory(place) => {
                state.assert_unchanged(place.variables(), place.stamp, |it| {
                    self.plan.registers.contains(it)
                });
                let respelt = place.respelt(state);
                self.store(state, respelt.as_ref().unwrap_or(place), target, value.clone())?;
            }
            Lvalue::Invalid => {}
        }
        // Where records are values, a pointer to a field of the old record now points into the new
        // one, and where they are references it does not. Giving up on both records covers both.
        if let Some(old) =
            old.filter(|old| state.has_record_with(old, Flags::EXPOSED | Flags::ESCAPED))
        {
            let records = [&old, &value.shape].map(|shape| shape.only(Kinds::RECORD));
            self.run_unknown_code(state, records.iter(), Kinds::empty());
        }
        Some(())
    }

    fn store(
        &mut self,
        state: &mut State,
        place: &Place,
        target: ExprId,
        mut value: Operand,
    ) -> Option<()> {
        self.burn(2 * place.locations.len())?;
        let is_counter = adds_to_its_target(self.body, self.node);
        if let Some(cell) = state.variable_at(place) {
            let is_from = |&(var, k): &(Var, i32)| {
                k > 0 && state.numbers().equals(var).iter().any(|it| it.0 == cell)
            };
            if is_counter || value.number.form.terms().iter().any(is_from) {
                self.landmarks.add_counter(cell);
            }
        }
        if state.stores_in_stages(place) {
            self.shelter(state, &mut value)?;
        }
        let position = place.index().filter(|it| self.is_unrolled || it.form.terms().is_empty());
        let origin = match position.and_then(|it| u32::try_from(it.range.as_constant()?).ok()) {
            Some(position) if (position as usize) < state.capacities().constant_positions => {
                Origin::Position(position)
            }
            // Only a thorough attempt relates a segment to its index. In any other, separate segments
            // would all cover the same positions, so the writes share one.
            _ => Origin::Write(if self.is_thorough() { target.index() as u32 } else { 0 }, 0),
        };
        state.store(place, &value, Writer { origin, is_counter }, &mut self.names)?;
        for (id, _) in &place.locations {
            let object = state.heap.get(*id);
            if object.is_escaped() {
                let guess = object.guess();
                state.heap_mut().wrote_escaped = true;
                self.escape(state, &value.shape, guess);
            }
        }
        Some(())
    }

    /// Evaluates an expression whose value is going to be stored.
    pub(super) fn evaluate_copy(&mut self, state: &mut State, expr: ExprId) -> Option<Operand> {
        let value = self.evaluate(state, expr)?;
        self.note_copy(state, expr, &value, Flags::COPIED);
        Some(value)
    }

    /// Where records are values, keeping one that has a place already makes a copy. One object then
    /// stands for both, which covers both readings of records. Nobody can tell the copy from the
    /// original if that is never used again.
    pub(super) fn note_copy(&self, state: &mut State, expr: ExprId, value: &Operand, flag: Flags) {
        if !value.shape.has(Kinds::RECORD) {
            return;
        }
        let is_unique = match self.body[expr] {
            Expr::Local(local) => {
                self.plan.flow.is_last_use(self.node, local)
                    && !state.has_record_with(&value.shape, Flags::EXPOSED | Flags::LENT)
            }
            ref kind => !kind.is_place(),
        };
        if !is_unique {
            copy_records(state, &value.shape, flag);
        }
    }

    pub(super) fn escape(&mut self, state: &mut State, shape: &Shape, guess: Kinds) {
        let escaped = &mut self.notes.escaped_functions;
        state.escape(shape, guess, |name| escaped.push((name.clone(), !guess.is_empty())));
    }

    /// Hands values to code that the analysis cannot see, and gives what that returns.
    pub(super) fn run_unknown_code<'s>(
        &mut self,
        state: &mut State,
        given: impl Iterator<Item = &'s Shape>,
        guess: Kinds,
    ) -> Operand {
        state.note_call();
        // There are no global variables, so it can write only to what it is given.
        let mut can_write = false;
        for shape in given {
            self.escape(state, shape, guess);
            can_write |= shape.objects().next().is_some();
        }
        if can_write {
            state.heap_mut().wrote_escaped = true;
            state.invalidate(Write { reaches_escaped: true, ..Write::default() });
        }
        Operand::unknown(guess)
    }
}

pub(super) fn copy_records(state: &mut State, shape: &Shape, flag: Flags) {
    if shape.has(Kinds::RECORD) {
        for record in state.records_in(shape) {
            state.flag(record, flag);
        }
    }
}
