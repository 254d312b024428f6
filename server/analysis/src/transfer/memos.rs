//! Keeping the memos true, and the heap as well informed as they are.

use smallvec::SmallVec;
use tip_absint::{Lattice, Var};

use super::place::Memory;
use super::{Machine, Number, Operand};
use crate::plan::Source;
use crate::state::{Cell, Kinds, ObjectId, Shape, Slot, State};

/// A change to memory that memos may have to be dropped for.
#[derive(Default)]
pub(super) struct Write<'a> {
    pub(super) slots: &'a [(ObjectId, Slot)],
    /// Whether any slot of any escaped object may have changed too.
    pub(super) everything_escaped: bool,
    /// What was stored, if it was one value.
    pub(super) value: Option<&'a Shape>,
    /// The register that was given the new value, so that it stays true.
    pub(super) register: Option<Var>,
}

impl Write<'_> {
    fn may_reach(&self, state: &State, id: ObjectId, slot: &Slot) -> bool {
        let is_escaped = |id: ObjectId| state.heap.get(id).is_escaped();
        let is_hit = |(written, written_slot): &(ObjectId, Slot)| {
            written_slot.overlaps(slot)
                && (*written == id || (is_escaped(*written) && is_escaped(id)))
        };
        (self.everything_escaped && is_escaped(id)) || self.slots.iter().any(is_hit)
    }
}

impl Machine<'_> {
    /// Drops every memo that a write may have made untrue, and those computed from it.
    pub(super) fn drop_memos(&self, state: &mut State, write: &Write<'_>) {
        let mut changed: SmallVec<[Var; 4]> = write.register.into_iter().collect();
        let reaches_escaped = write.everything_escaped
            || write.slots.iter().any(|slot| state.heap.get(slot.0).is_escaped());
        let written = write.slots.iter().filter_map(|slot| self.local_in(slot.0));
        for local in self.plan.boxed.iter().copied().filter(|_| reaches_escaped).chain(written) {
            let register = self.plan.registers.of_local(local);
            if write.register != Some(register)
                && write.may_reach(state, self.box_of(local), &Slot::Content)
            {
                state.release(register);
                changed.push(register);
            }
        }
        for memo in self.plan.memos.at(self.node) {
            let is_outdated = match memo.source {
                Source::Anywhere if write.everything_escaped || !write.slots.is_empty() => true,
                _ => memo.inputs.iter().any(|input| changed.contains(input)),
            };
            if is_outdated
                || (write.register != Some(memo.register)
                    && self.is_overwritten(state, memo.register, &memo.source, write))
            {
                state.release(memo.register);
                changed.push(memo.register);
            }
        }
    }

    /// Whether a write may have changed the place of a memo. An array that can only have been
    /// replaced by something else is kept, marked stale: `m[i][j] = 0` leaves `#m[i]` as it was,
    /// unless `m[i]` is `m` itself, and then the run stops before it can tell.
    fn is_overwritten(
        &self,
        state: &mut State,
        register: Var,
        source: &Source,
        write: &Write<'_>,
    ) -> bool {
        let Some(remembered) = state.shape(register) else { return false };
        let is_reached = match source {
            Source::Product(_) | Source::Anywhere => false,
            Source::Slot(base, slot) => state
                .shape(*base)
                .is_none_or(|base| base.objects().any(|id| write.may_reach(state, id, slot))),
            Source::Pointee(base) => state.shape(*base).is_none_or(|base| {
                Memory::pointee(base)
                    .slots
                    .iter()
                    .any(|(id, slot)| write.may_reach(state, *id, slot))
            }),
        };
        let is_array = remembered.kinds() == Kinds::ARRAY || remembered.has(Kinds::STALE);
        match write.value.filter(|value| is_reached && is_array && !value.has(Kinds::ARRAY)) {
            Some(value) => {
                let stale = remembered.join(value).marked(Kinds::STALE);
                state.shapes.set(register, stale);
                false
            }
            None => is_reached,
        }
    }

    /// Tells the heap what guards have taught the memos of integers, so that a callee knows it too.
    pub(super) fn write_back(&self, state: &mut State, arguments: &[Operand]) {
        let boxes =
            arguments.iter().flat_map(|argument| argument.shape.objects()).filter_map(|id| {
                Some((self.plan.registers.of_local(self.local_in(id)?), id, Slot::Content))
            });
        let fields = self.plan.memos.at(self.node).filter_map(|memo| {
            let slots = match &memo.source {
                Source::Slot(base, slot @ Slot::Field(_)) => {
                    state.shape(*base)?.objects().map(|id| (id, slot.clone())).collect()
                }
                Source::Pointee(base) => Memory::pointee(state.shape(*base)?).slots,
                _ => return None,
            };
            let [(id, slot)] = &slots[..] else { return None };
            (*slot != Slot::Elements).then(|| (memo.register, *id, slot.clone()))
        });
        for (register, id, slot) in boxes.chain(fields).collect::<SmallVec<[_; 4]>>() {
            let object = state.heap.get(id);
            let is_integer =
                state.shape(register).is_some_and(|shape| shape.kinds() == Kinds::INTEGER);
            if let Some(cell) = object.cell(&slot).filter(|_| is_integer && object.is_single()) {
                let known = self.quantity(&state.numbers, &Number::of(register, &state.numbers));
                let refined = Cell {
                    integer: cell.integer.as_ref().map(|own| own.refined_by(&known)),
                    ..cell.clone()
                };
                state.heap.update(id, |object| object.set_cell(slot, refined));
            }
        }
    }
}
