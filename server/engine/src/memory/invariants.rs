//! What is true of every state between two statements, and of every operand that is used. Only a
//! debug build checks it.

use tip_absint::{BitSet, Var, work};

use super::freshness::{Event, Log, Stamp};
use super::heap::Flags;
use super::segment::Segment;
use super::shape::{ObjectId, Shape};
use super::state::State;

/// A state with more objects is not checked, as that would make each step cost as much as the heap.
const MOST_OBJECTS_CHECKED: usize = 64;

impl State {
    /// Ends a statement. No operand may be in use.
    pub(crate) fn end_statement(&mut self) {
        self.log = Log::default();
        if cfg!(debug_assertions) && self.heap.object_count() <= MOST_OBJECTS_CHECKED {
            work::uncounted(|| {
                self.assert_ghosts_are_well_formed();
                self.assert_heap_is_well_formed();
            });
        }
    }

    fn assert_ghosts_are_well_formed(&self) {
        for (index, ghost) in self.ghosts.iter().enumerate() {
            let is_first = self.ghosts[..index].iter().all(|it| it.variable != ghost.variable);
            assert!(is_first, "the variable of {ghost:?} has two meanings");
            // Else it would get a new meaning when one of those variables is used again.
            let mut variables = ghost.definition.variables().chain([ghost.variable]);
            assert!(variables.all(|it| self.has_meaning(it)), "{ghost:?} outlives a variable");
            self.assert_targets_exist(ghost.variable);
        }
    }

    fn assert_heap_is_well_formed(&self) {
        let (ids, mut cells) = (self.heap.ids(), BitSet::default());
        assert_eq!(ids.len(), self.heap.object_count());
        for id in ids {
            let object = self.heap.get(id);
            for &(_, cell) in object.cells.iter() {
                assert!(!cells.contains(cell.0 as usize), "{cell:?} is two cells");
                cells.set(cell.0 as usize, true);
                if self.shape(cell).is_some() {
                    assert!(!object.flags.intersects(Flags::SUMMARY), "{id:?} has a variable");
                    assert!(self.heap.segments(cell).is_empty(), "{cell:?} has segments too");
                }
                self.assert_targets_exist(cell);
            }
        }
        self.heap.summaries.for_each(|cell, _| {
            let segments = self.heap.segments(cell);
            assert!(cells.contains(cell.0 as usize), "{cell:?} outlives its object");
            assert!(segments.is_sorted_by(|one, other| one.origin < other.origin), "{segments:?}");
            for variable in segments.iter().flat_map(Segment::variables) {
                assert!(self.is_quantified(variable), "a change of {variable:?} would be missed");
                assert!(self.has_meaning(variable), "a segment of {cell:?} outlives {variable:?}");
            }
        });
    }

    fn assert_targets_exist(&self, holder: Var) {
        for id in self.shapes_in(holder).flat_map(Shape::objects) {
            let exists = id == ObjectId::UNKNOWN || self.heap.find(id).is_some();
            assert!(exists, "{holder:?} refers to {id:?}, which is gone");
        }
    }

    /// Whether a variable is in use, or has the entry value of a cell.
    fn has_meaning(&self, variable: Var) -> bool {
        let is_entry_value = variable.0 > 0 && self.heap.is_written(Var(variable.0 - 1));
        is_entry_value || self.shape(variable).is_some()
    }

    /// The stamp for an operand that is made now.
    pub(crate) fn now(&self) -> Stamp {
        self.log.now()
    }

    /// Notes that a call is made, which only operands over registers outlast.
    pub(crate) fn note_call(&mut self) {
        self.log.add(Event::Call);
    }

    /// Asserts that some variables still have the values that they had at a moment.
    pub(crate) fn assert_unchanged(
        &self,
        variables: impl Iterator<Item = Var> + Clone,
        since: Stamp,
        is_register: impl Fn(Var) -> bool,
    ) {
        for event in self.log.since(since) {
            let stale = variables.clone().find(|&variable| match *event {
                Event::Release(released) => variable == released,
                Event::Call => !is_register(variable),
            });
            assert!(stale.is_none(), "an operand over {stale:?} is used after {event:?}");
        }
    }
}

#[cfg(all(test, debug_assertions))]
mod tests {
    use tip_absint::{Domain, Lattice};

    use super::*;
    use crate::memory::capacities::Room;
    use crate::memory::operand::Operand;
    use crate::memory::state::Precision;
    use crate::memory::term::Definition;

    const REGISTER: Var = Var(20);
    const CELL: Var = Var(21);

    /// A state with two variables, and an operand that has just been read from one of them.
    fn after_reading(variable: Var) -> (State, Operand) {
        let (domain, room) = (Domain::Full, Room::Usual);
        let mut state =
            State::empty(Precision { domain, has_extras: true, is_thorough: true, room });
        for variable in [REGISTER, CELL] {
            state.assign(variable, &Operand::constant(1)).unwrap();
        }
        let operand = state.value_of(variable).unwrap();
        (state, operand)
    }

    fn use_in(state: &State, operand: &Operand) {
        state.assert_unchanged(operand.variables(), operand.stamp, |it| it == REGISTER);
    }

    #[test]
    #[should_panic(expected = "Some(Var(21)) is used after Call")]
    fn only_an_operand_over_registers_outlasts_a_call() {
        let (mut state, of_cell) = after_reading(CELL);
        let of_register = state.value_of(REGISTER).unwrap();
        state.note_call();
        use_in(&state, &of_register);
        use_in(&state, &of_cell);
    }

    #[test]
    #[should_panic(expected = "is used after Release")]
    fn an_operand_is_stale_if_its_variable_was_used_anew_on_one_path() {
        let (state, operand) = after_reading(CELL);
        let mut other = state.clone();
        other.release(CELL);
        other.assign(CELL, &Operand::constant(2)).unwrap();
        use_in(&state.join(&other), &operand);
    }

    #[test]
    #[should_panic(expected = "outlives a variable")]
    fn a_ghost_over_an_unused_variable_is_ill_formed() {
        let (mut state, _) = after_reading(CELL);
        state.add_ghost(CELL, Definition::Product(REGISTER, Var(22)));
        state.end_statement();
    }
}
