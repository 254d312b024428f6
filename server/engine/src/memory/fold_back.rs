//! Keeping what a test has shown of an element, when a loop moves on to the next.
//!
//! After `if (a[i] < 0) error 1;` the ghost for `a[i]` is known to be at least 0. `i++` ends that
//! ghost. So its value is first written back to the array, as if by `a[i] = a[i]`, and a loop that
//! rejects bad elements leaves a segment of good ones.

use tip_absint::{Interval, Linear, Numeric, Var};

use super::heap::Flags;
use super::operand::{Number, Operand};
use super::overlap::Overlap;
use super::place::Place;
use super::reserved::VALUE;
use super::segment::{self, Origin, Segment};
use super::shape::{Kinds, ObjectId, Slot, Target};
use super::state::State;
use super::store::Writer;
use super::term::Base;

impl State {
    /// Writes back what tests have shown of the elements that a variable is about to move on from.
    pub(super) fn fold_back(&mut self, variable: Var) {
        let is_left =
            |index: &Linear| index.as_shifted_variable().is_some_and(|it| it.0 == variable);
        let elements = self.loads().filter_map(|(ghost, base, selector)| match base {
            Base::Array(id) => {
                Some((ghost, id, selector.index().filter(|it| is_left(it))?.clone()))
            }
            Base::Variable(_) => None,
        });
        for (ghost, id, index) in elements.collect::<Vec<_>>() {
            self.fold_back_element(ghost, id, index);
        }
    }

    fn fold_back_element(&mut self, ghost: Var, id: ObjectId, form: Linear) -> Option<()> {
        let (object, value) = (self.heap.get(id), self.value_of(ghost)?);
        let flags = object.flags;
        if flags.intersects(Flags::SHARED) {
            return None;
        }
        let cell = object.cell(&Slot::Elements)?;
        let index = Number { range: self.numbers.evaluate(&form)?, form };
        let plain =
            Segment::plain(Origin::Test(ghost), &value, Interval::NATURAL, self.precision.room);
        let mut relations: Vec<Linear> =
            self.numbers.relations_of(ghost).iter().map(segment::near_sides).collect();
        // An equation only ties the element to a copy of it, or to something computed from it. The
        // bounds are what tests have shown.
        relations.retain(|it| {
            it.offset() != Interval::TOP && it.offset().as_constant().is_none() && it.fits_a_zone()
        });
        let of_value = |it: &Linear| {
            it.substitute(|var| if var == ghost { VALUE.into() } else { Linear::from(var) })
        };
        let is_known = |segment: &Segment| {
            segment.has_values_within(&plain) && relations.is_empty()
                || segment.open(&self.numbers, Some(&index)).is_none_or(|opened| {
                    opened.plain().has_values_within(&plain)
                        && relations.iter().all(|it| opened.satisfies(&of_value(it)))
                })
        };
        if self.heap.segments(cell).iter().all(is_known) {
            return None;
        }
        self.note_write(flags, cell);
        let place = Place::element(&Operand::unmeasured(Target::Array(id)), index, Kinds::empty());
        self.write_segments(
            cell,
            &place,
            &value,
            (Writer { origin: plain.origin, is_counter: false }, Overlap::Certainly),
        )
    }
}
