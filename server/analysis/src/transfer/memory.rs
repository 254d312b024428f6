//! Loads and stores.

use tip_absint::{Numeric, Var};
use tip_lang::{ExprId, ExprKind};

use super::memos::Write;
use super::place::{Memory, Place};
use super::{Machine, Operand};
use crate::state::{Cell, Kinds, Merge, ObjectId, Shape, Slot, State, Target};

impl Machine<'_> {
    /// `as_array` promises that the value is only used once it is known to be an array.
    pub(super) fn load(
        &mut self,
        state: &mut State,
        place: &Place,
        expr: ExprId,
        as_array: bool,
    ) -> Option<Operand> {
        let memory = match place {
            Place::Register(register) => return self.read(state, *register, expr),
            Place::Invalid => return Some(Operand::unknown(Kinds::GUESSED)),
            Place::Memory(memory) => memory,
        };
        let is_usable = |shape: &Shape| as_array || !shape.has(Kinds::STALE);
        let is_remembered = memory.memo.and_then(|memo| state.shape(memo)).is_some_and(is_usable);
        if !is_remembered {
            let cell = self.content(state, memory);
            self.require_field(state, expr, !cell.shape.is_empty())?;
            let measure = state.measure(&cell)?;
            let value = Operand::new(cell.shape, self.draw(state, &measure)?);
            let Some(memo) = memory.memo else { return Some(value) };
            self.fill(state, memo, &value)?;
        }
        let mut value = Operand::of(memory.memo?, state)?;
        if self.plan.has_call(self.node) {
            // A call later in the statement may drop the memo while this value is still needed.
            value.home = None;
            if !value.number.is_opaque() {
                value.number = self.hold(state, value.number)?;
            }
        }
        Some(value)
    }

    /// All that a place in memory can hold.
    pub(super) fn content(&self, state: &State, memory: &Memory) -> Cell {
        let mut content: Option<Cell> = None;
        let mut add = |cell: &Cell| {
            content = Some(content.take().map_or_else(
                || cell.clone(),
                |all| all.merge(cell, Merge::within(&state.numbers)),
            ));
        };
        for (id, wanted) in &memory.slots {
            let object = state.heap.get(*id);
            if object.is_escaped() {
                add(&Cell::unknown(object.guess()));
            }
            let is_read = |slot: &Slot| match slot {
                Slot::At(position) if !memory.index.contains((*position).into()) => false,
                _ => slot.overlaps(wanted),
            };
            object.cells().iter().filter(|entry| is_read(&entry.0)).for_each(|entry| add(&entry.1));
        }
        let content = content.unwrap_or_default();
        Cell { shape: content.shape.marked(memory.guess), ..content }
    }

    /// Stops the run if a load finds nothing, which for a field is the program's mistake.
    fn require_field(&mut self, state: &State, expr: ExprId, is_present: bool) -> Option<()> {
        let field = match &self.function[expr].kind {
            ExprKind::Field(_, field) => field,
            ExprKind::DerefPath(_, fields) => fields.last()?,
            _ => return is_present.then_some(()),
        };
        let record = Operand::unmeasured(Target::Record(ObjectId::UNKNOWN));
        self.judge_kind(is_present, field.span, state, &record, || {
            format!("a record with the field `{}`", field.name)
        })
    }

    pub(super) fn store(
        &mut self,
        state: &mut State,
        place: &Place,
        value: &Operand,
    ) -> Option<()> {
        match place {
            Place::Register(register) => self.assign_register(state, *register, value),
            Place::Memory(memory) => self.store_in_memory(state, memory, value),
            Place::Invalid => Some(()),
        }
    }

    pub(super) fn assign_register(
        &mut self,
        state: &mut State,
        register: Var,
        value: &Operand,
    ) -> Option<()> {
        let old = value.shape.has(Kinds::RECORD).then(|| state.shapes.get(register));
        if self.anchors.contains(&register) {
            let step = state.numbers.evaluate(&value.number.form.minus(&register.into()))?;
            state.heap.move_anchor(register, step.as_constant());
        }
        self.fill(state, register, value)?;
        self.drop_memos(state, &Write { register: Some(register), ..Write::default() });
        old.into_iter().for_each(|old| self.overwrite_record(state, &old, &value.shape));
        Some(())
    }

    fn store_in_memory(
        &mut self,
        state: &mut State,
        memory: &Memory,
        value: &Operand,
    ) -> Option<()> {
        let old = value.shape.has(Kinds::RECORD).then(|| self.content(state, memory).shape);
        let mut cell = self.cell(state, value);
        if let (Some(element), &[(id, Slot::Elements)]) = (&mut cell.integer, &memory.slots[..]) {
            // An element is often an index, so how it compares with the length is worth keeping.
            let sizes = state
                .heap
                .get(id)
                .length
                .iter()
                .flat_map(|length| &length.offsets)
                .map(|offset| offset.0);
            let holds_it = |anchor: &Var| {
                state.shape(*anchor).is_some_and(|shape| shape.targets() == [Target::Array(id)])
            };
            let anchors = sizes.chain(self.anchors.iter().copied().filter(holds_it));
            anchors
                .filter(|&anchor| state.numbers.range(anchor).as_constant().is_none())
                .for_each(|anchor| element.pin(anchor, &state.numbers));
        }
        for (id, slot) in &memory.slots {
            let object = state.heap.get(*id);
            if object.is_escaped() {
                let guess = object.guess();
                state.heap.wrote_escaped = true;
                self.escape(state, &value.shape, guess);
                continue;
            }
            let position = memory.index.as_constant().and_then(|index| u8::try_from(index).ok());
            let slot = position
                .map(Slot::At)
                .filter(|slot| object.cell(slot).is_some())
                .unwrap_or_else(|| slot.clone());
            let is_strong = memory.slots.len() == 1 && object.is_single() && slot != Slot::Elements;
            let kept = object.cell(&slot).filter(|_| !is_strong);
            let new = kept.map_or_else(
                || cell.clone(),
                |kept| kept.merge(&cell, Merge::within(&state.numbers)),
            );
            if object.cell(&slot) != Some(&new) {
                state.heap.update(*id, |object| object.set_cell(slot, new));
            }
        }
        if let Some(memo) = memory.memo {
            self.fill(state, memo, value)?;
        }
        let write = Write {
            slots: &memory.slots,
            everything_escaped: false,
            value: Some(&value.shape),
            register: memory.memo,
        };
        self.drop_memos(state, &write);
        old.into_iter().for_each(|old| self.overwrite_record(state, &old, &value.shape));
        Some(())
    }

    /// Where records are values, a pointer to a field of the old record now points into the new
    /// one, and where they are references it does not. Giving up on both records covers both.
    fn overwrite_record(&mut self, state: &mut State, old: &Shape, new: &Shape) {
        if state.heap.is_exposed(old) {
            let records = [old, new].map(|shape| shape.only(Kinds::RECORD));
            self.run_unknown_code(state, records.iter(), Kinds::empty());
        }
    }

    pub(super) fn escape(&mut self, state: &mut State, shape: &Shape, guess: Kinds) {
        let escaped = &mut self.notes.escaped_functions;
        state.heap.escape(shape, guess, |name| escaped.push((name.clone(), !guess.is_empty())));
    }

    /// Hands values to code that the analysis cannot see, and gives what that returns.
    pub(super) fn run_unknown_code<'s>(
        &mut self,
        state: &mut State,
        given: impl Iterator<Item = &'s Shape>,
        guess: Kinds,
    ) -> Operand {
        // There are no global variables, so it can write only to what it is given.
        let mut can_write = false;
        for shape in given {
            self.escape(state, shape, guess);
            can_write |= shape.objects().next().is_some();
        }
        if can_write {
            state.heap.wrote_escaped = true;
            self.drop_memos(state, &Write { everything_escaped: true, ..Write::default() });
        }
        Operand::unknown(guess)
    }
}
