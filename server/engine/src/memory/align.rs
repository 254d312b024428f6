//! Making the same variables mean the same in two states, so that the numeric domain can compare
//! or merge them.
//!
//! Each step weakens one state until it has the form of the other. A ghost that only one has is
//! released. A cell that is a variable in only one becomes a segment. A variable that has a measure
//! in only one gets, in the other, the measure that loses least.

use std::sync::Arc;

use smallvec::SmallVec;
use tip_absint::{Int, Interval, Lattice, Linear, Numeric, Scalar, Var};

use super::heap::{Flags, Object};
use super::operand::Number;
use super::segment::{self, Origin};
use super::shape::{Kinds, ObjectId, Shape};
use super::state::State;

impl State {
    /// Both states, with objects of `other` renamed to match this one. After
    /// `if (c) p = alloc 1; else p = alloc 2;` the two boxes get one name, so that `*p` stays a
    /// variable. `None` means that there is nothing to rename. No operand may be in use.
    pub(crate) fn with_names_for(&self, other: &Self) -> Option<(Self, Self)> {
        let has_same_objects = Arc::ptr_eq(&self.heap, &other.heap)
            || self.heap.objects.all_differing(&other.heap.objects, |_, own, other| {
                own.is_some() == other.is_some()
            });
        if has_same_objects {
            return None;
        }
        let (mut left, mut right) = (self.clone(), other.clone());
        left.collect_garbage();
        right.collect_garbage();
        while let Some((name, old_name)) = left.counterparts(&right) {
            right.rename(old_name, name, left.heap.get(name));
        }
        Some((left, right))
    }

    /// Two like objects that one variable refers to, each of which is in one of the states only.
    fn counterparts(&self, other: &Self) -> Option<(ObjectId, ObjectId)> {
        let mut found = None;
        let only_in = |shape: &Shape, own: &Self, other: &Self| {
            let mut objects = shape.objects();
            let id = objects.next().filter(|_| objects.next().is_none())?;
            let object = own.heap.find(id).filter(|_| other.heap.find(id).is_none())?;
            (!object.flags.intersects(Flags::PINNED | Flags::SUMMARY)).then_some(id)
        };
        self.shapes.all_differing(&other.shapes, |_, own, theirs| {
            found =
                only_in(own, self, other).zip(only_in(theirs, other, self)).filter(|&(a, b)| {
                    let (a, b) = (&self.heap.get(a).cells, &other.heap.get(b).cells);
                    a.len() == b.len() && a.has_slots_of(b)
                });
            found.is_none()
        });
        found
    }

    /// Gives an object the name and the variables of `model`.
    fn rename(&mut self, old_name: ObjectId, name: ObjectId, model: &Object) {
        self.forget_loads_from(|id| id == old_name);
        let Some(object) = self.heap_mut().remove(old_name) else { return };
        for &(ref slot, old) in object.cells.iter() {
            let new = model.cell(slot).expect("counterparts have the same slots");
            if let Some(value) = self.value_of(old) {
                let _always_possible = self.assign(new, &value);
                self.release(old);
            } else {
                let segments = self.heap.segments(old).to_vec();
                self.heap_mut().set_segments(old, []);
                self.heap_mut().set_segments(new, segments);
            }
        }
        self.heap_mut().insert(name, Object { cells: model.cells.clone(), ..*object });
        self.redirect(|id| (id == old_name).then_some(name));
    }

    /// Makes the same variables mean the same in both. Says whether `self` had to give anything up.
    pub(super) fn align(&mut self, other: &mut Self, is_inner: bool) -> bool {
        let mut has_lost = self.align_ghosts(other);
        if !Arc::ptr_eq(&self.heap, &other.heap) {
            has_lost |= self.align_cells(other);
            other.align_cells(self);
        }
        let mut lopsided: SmallVec<[(Var, bool); 4]> = SmallVec::new();
        self.shapes.all_differing(&other.shapes, |variable, own, other| {
            if own.is_measured() != other.is_measured() {
                lopsided.push((variable, own.is_measured()));
            }
            true
        });
        for &(variable, is_own) in &lopsided {
            let (state, model) = if is_own { (&mut *other, &*self) } else { (&mut *self, &*other) };
            // Each step so far may have ended a ghost. A segment must not come to rely on its variable.
            let has_ended = state.is_ghost(variable) != model.is_ghost(variable)
                || model.shape(variable).is_none();
            if !has_ended {
                state.invent(variable, model, is_inner);
                has_lost |= !is_own;
            }
        }
        has_lost | self.align_ghosts(other)
    }

    fn align_ghosts(&mut self, other: &mut Self) -> bool {
        let mut has_lost = false;
        // Releasing a ghost can release or restate others.
        while !Arc::ptr_eq(&self.ghosts, &other.ghosts) {
            let own = self.release_ghosts(|_, ghost| !other.ghosts.contains(ghost));
            has_lost |= own;
            if !(other.release_ghosts(|_, ghost| !self.ghosts.contains(ghost)) || own) {
                break;
            }
        }
        has_lost
    }

    /// Catches up with the cells that are written in `other`, or are no variables there.
    fn align_cells(&mut self, other: &Self) -> bool {
        let mut has_lost = false;
        let heap = Arc::clone(&self.heap);
        other.heap.written.for_each_not_in(&heap.written, |cell| {
            self.note_write(Flags::PASSED, Var(cell as u32));
            has_lost = true;
        });
        heap.objects.all_differing(&other.heap.objects, |_, own, other| {
            if let (Some(own), Some(other)) = (own, other)
                && other.flags.intersects(Flags::SUMMARY)
            {
                own.cells.iter().for_each(|cell| has_lost |= self.summarize(cell.1));
            }
            true
        });
        heap.summaries.all_differing(&other.heap.summaries, |cell, _, other| {
            has_lost |= other.is_some() && self.summarize(cell);
            for segment in other.iter().flat_map(|segments| segments.iter()) {
                let own = self.heap.segments(cell);
                if let Origin::Before(start) = segment.origin
                    && own.iter().all(|it| it.origin != segment.origin)
                {
                    let parts = segment::split(own, start, &self.numbers);
                    has_lost |= parts != own;
                    self.heap_mut().set_segments(cell, parts);
                }
            }
            true
        });
        has_lost
    }

    /// Chooses the arbitrary measure of a variable so as to agree with a state where it has one.
    fn invent(&mut self, variable: Var, model: &Self, is_inner: bool) {
        // Assigning it would end the ghosts over it, which a waiting operand may rely on.
        if is_inner && self.has_ghosts_of(variable) {
            return;
        }
        let has_measure = |var: Var| {
            [&*self, model].iter().all(|state| state.shape(var).is_some_and(Shape::has_one_measure))
        };
        // Following a twin keeps a relation through the join, but may widen the variable's range.
        // For an array that loses nothing, as its objects know the range of its length too.
        let is_array = !model.shapes.get(variable).has(Kinds::INTEGER);
        let twins = model.numbers.equals(variable).into_iter();
        let range = model.numbers.range(variable);
        let like = |(twin, distance): (Var, Int)| Number {
            range: self.numbers.range(twin) + Scalar::constant(distance),
            form: Linear::from(twin).with_offset(Interval::constant(distance)),
        };
        let number = (twins.filter(|twin| is_array && has_measure(twin.0)).min().map(like))
            .filter(|number| !is_inner || number.range.leq(&range))
            .unwrap_or_else(|| Number::constant(some_member(range)));
        let _always_possible = self.assign_measure(variable, Some(&number));
    }
}

/// The member that is nearest to 0, or nearly so.
fn some_member(set: Scalar) -> Int {
    let naturals = set.within(Interval::NATURAL).map(|part| part.interval().lo());
    naturals.unwrap_or_else(|| set.interval().hi())
}
