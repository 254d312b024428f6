//! Writing a cell, whether it is a variable or lies in a segment.

use smallvec::SmallVec;
use tip_absint::{Interval, Lattice, Linear, Numeric, Scalar, Var};

use super::heap::Flags;
use super::names::Names;
use super::operand::{Number, Operand};
use super::overlap::{Overlap, Write};
use super::place::Place;
use super::reserved::{POSITION, VALUE, entry_value};
use super::segment::{self, Origin, Segment};
use super::shape::{Kinds, Shape, Slot};
use super::state::State;

/// What a statement that writes is like.
#[derive(Clone, Copy)]
pub(crate) struct Writer {
    pub(crate) origin: Origin,
    /// Whether it adds to what was there.
    pub(crate) is_counter: bool,
}

impl State {
    /// Writes a value. If it [`Self::stores_in_stages`], the value's form must be over locals alone.
    /// What is written to an escaped object has to escape too, and that is left to the caller.
    pub(crate) fn store(
        &mut self,
        place: &Place,
        value: &Operand,
        writer: Writer,
        names: &mut Names,
    ) -> Option<()> {
        let index = place.index().map(|index| &index.form);
        let write = Write {
            locations: &place.locations,
            index,
            reaches_escaped: false,
            is_no_array: !value.shape.has(Kinds::ARRAY),
        };
        let mut variables: SmallVec<[(Var, Overlap); 1]> = SmallVec::new();
        for location @ (id, slot) in &place.locations {
            let object = self.heap.get(*id);
            let (flags, Some(cell)) = (object.flags, object.cell(slot)) else { continue };
            if flags.contains(Flags::ESCAPED) {
                continue;
            }
            self.note_write(flags, cell);
            // The question is whether the write replaces the very cell that it names. The index is
            // the same on both sides, so 0 can stand for it, even where its form is not exact.
            let itself = Linear::from(Interval::ZERO);
            let at_itself = Write { index: index.map(|_| &itself), ..write };
            let overlap = self.overlap(at_itself, location, Some(&itself));
            let is_variable = self.shape(cell).is_some() && !flags.intersects(Flags::SHARED);
            if *slot != Slot::Elements && (is_variable || overlap == Overlap::Certainly) {
                variables.push((cell, overlap));
            } else {
                self.summarize(cell);
                self.write_segments(cell, place, value, (writer, overlap))?;
            }
        }
        let ghost = match variables[..] {
            [(_, Overlap::Certainly)] => None,
            _ => self.variable_at(place).or_else(|| self.materialize(place, names)),
        };
        let orphans = self.orphan_touched(write, ghost);
        if let Some(ghost) = ghost {
            self.assign(ghost, value)?;
        }
        for (cell, overlap) in variables {
            let before = (overlap != Overlap::Certainly).then(|| self.clone());
            if !self.heap.segments(cell).is_empty() {
                self.heap_mut().set_segments(cell, []);
            }
            self.assign(cell, value)?;
            if let Some(before) = before {
                *self = self.join(&before);
            }
        }
        self.release_all(&orphans);
        Some(())
    }

    /// Keeps what the caller needs in order to learn of a write to a cell.
    pub(crate) fn note_write(&mut self, flags: Flags, cell: Var) {
        if flags.contains(Flags::PASSED) && !self.heap.is_written(cell) {
            self.heap_mut().written.set(cell.0 as usize, true);
            if self.shape(cell).is_some_and(Shape::is_measured) {
                let Number { range, form } = Number::of(cell, &self.numbers);
                let _always_possible = self.numbers.assign(entry_value(cell), &form, range);
            }
        }
    }

    pub(super) fn write_segments(
        &mut self,
        cell: Var,
        place: &Place,
        value: &Operand,
        (Writer { origin, is_counter }, overlap): (Writer, Overlap),
    ) -> Option<()> {
        let old = self.heap.segments(cell);
        let is_element = place.locations.iter().any(|location| location.1 == Slot::Elements);
        let anywhere = if is_element { Interval::NATURAL } else { Interval::ZERO };
        let position =
            place.index().map_or(Some(anywhere), |it| it.range.interval().meet(anywhere))?;
        let origin = if place.index().is_some() { origin } else { Origin::Initial(0) };
        let mut plain = Segment::plain(origin, value, position, self.precision.room);
        plain.is_counter = self.precision.is_thorough && is_counter;
        let is_alike = |other: &Segment| {
            (&other.shape, other.value) == (&plain.shape, plain.value) && !other.relates_value()
        };
        let may_be_related = self.precision.relates_contents() && plain.value != Scalar::TOP;
        if !may_be_related && !old.is_empty() && old.iter().all(is_alike) {
            return Some(());
        }
        let is_written = |other: &&Segment| !matches!(other.origin, Origin::Position(_));
        if old.iter().filter(is_written).count() > self.capacities().written_segments
            && old.iter().all(|other| other.origin != origin)
            && is_written(&&plain)
        {
            plain.origin = old.last()?.origin;
        }
        let length = place.element.iter().map(|it| Linear::from(POSITION).minus(&it.1));
        let known = old.iter().flat_map(Segment::templates);
        let is_counter = plain.is_counter;
        let templates = known.filter(|it| is_counter && it.coefficient(VALUE) != 0).chain(length);
        let new = self.describe(plain, &value.number, place.index(), templates)?;
        let mut segments: Vec<Segment> = match place.index() {
            Some(index) if overlap == Overlap::Certainly && self.precision.has_extras => {
                // An index that is constant may be a loop's counter in its first turn. The cells
                // before it then get a segment of their own, as the loop will never write them.
                let start = index.range.as_constant().and_then(|start| u32::try_from(start).ok());
                let is_first = old
                    .iter()
                    .all(|it| matches!(it.origin, Origin::Initial(_) | Origin::Position(_)));
                let start = start.filter(|_| {
                    self.precision.is_thorough && is_first && matches!(origin, Origin::Write(..))
                });
                let split = start.map(|start| segment::split(old, start, &self.numbers));
                split
                    .as_deref()
                    .unwrap_or(old)
                    .iter()
                    .filter_map(|it| self.without(it, index))
                    .collect()
            }
            _ => old.to_vec(),
        };
        segment::add(&mut segments, self.fitted(new), &self.numbers);
        self.heap_mut().set_segments(cell, segments);
        Some(())
    }

    /// A segment less the cell at an index, which makes a difference if that is at one of its ends.
    fn without(&self, segment: &Segment, index: &Number) -> Option<Segment> {
        let distance = segment.distance_from(index, &self.numbers)?;
        if distance.lo() != 0 && distance.hi() != 0 {
            return Some(segment.clone());
        }
        let rest = Scalar::from(distance).meet(Scalar::NONZERO)?.interval();
        let position = segment.position.meet(index.range.interval() + rest)?;
        let mut relations = segment.relations.clone();
        if self.precision.is_thorough && index.is_exact() {
            let beyond = if rest.lo() > 0 { Interval::at_least(1) } else { Interval::at_most(-1) };
            relations.push(Linear::from(POSITION).minus(&index.form).minus(&beyond.into()));
        }
        Some(Segment { position, ..segment.with_relations(relations) })
    }
}
