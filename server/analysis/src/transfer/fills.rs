//! Dropping the old elements of an array that a loop has overwritten.

use tip_absint::{Linear, Numeric, Var};
use tip_lang::NodeId;

use super::{Machine, Outcomes};
use crate::state::{Kinds, Object, ObjectId, Slot, State, Target};

impl Machine<'_> {
    /// Sets an array's elements aside just before a loop that overwrites it. If the loop ends at
    /// the end of the array they are dropped, and otherwise they are put back, since a loop around
    /// this one may have written them.
    pub(super) fn follow_fills(&self, outcomes: &mut Outcomes) {
        for fill in self.plan.fills_at(NodeId::new(self.node.index() + 1)) {
            for state in &mut outcomes.yes {
                if let Some(id) = only_array(state, fill.array) {
                    state
                        .heap
                        .update(id, |array| array.gather_elements(Slot::Former, &state.numbers));
                }
            }
        }
        for fill in self.plan.fills_at(self.node) {
            for state in &mut outcomes.no {
                let beyond = state.numbers.evaluate(&Linear::difference(fill.counter, fill.array));
                let is_complete = beyond.is_some_and(|beyond| beyond.interval().lo() >= 0);
                match only_array(state, fill.array).filter(|_| is_complete) {
                    Some(id) => state.heap.update(id, Object::drop_former_elements),
                    None => put_back(state, fill.array),
                }
            }
        }
    }
}

fn only_array(state: &State, register: Var) -> Option<ObjectId> {
    match *state.shape(register)?.targets() {
        [Target::Array(id)] if state.heap.get(id).is_single() => Some(id),
        _ => None,
    }
}

fn put_back(state: &mut State, register: Var) {
    for id in state.shapes.get(register).objects_of(Kinds::ARRAY) {
        if state.heap.get(id).cell(&Slot::Former).is_some() {
            state.heap.update(id, |array| array.gather_elements(Slot::Elements, &state.numbers));
        }
    }
}
