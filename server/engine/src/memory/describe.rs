//! Making segments: from a value that is stored, and from a cell that stops being a variable.

use tip_absint::{Interval, Linear, Numeric, Scalar, Var};

use super::operand::Number;
use super::reserved::{POSITION, VALUE};
use super::segment::{self, Opened, Origin, Segment, in_terms_of_position, relation};
use super::state::State;

impl State {
    /// A segment for one cell that holds `value`, at `index` if it is an element. It bounds the
    /// sums in `templates` too.
    pub(super) fn describe(
        &self,
        plain: Segment,
        value: &Number,
        index: Option<&Number>,
        templates: impl IntoIterator<Item = Linear>,
    ) -> Option<Segment> {
        let plain = Segment { value: self.numbers.round(plain.value), ..plain };
        if !self.precision.relates_contents() || (index.is_none() && value.form.terms().is_empty())
        {
            return Some(plain);
        }
        let nowhere = Number::opaque(Scalar::from(plain.position));
        let index = index.filter(|_| self.precision.has_extras).unwrap_or(&nowhere);
        let position = Linear::from(POSITION).minus(&index.form);
        let opened = Opened::of_cell(&self.numbers, plain, value, index)?;
        // The domain keeps no relation to a variable that is constant, as a loop's counter is in its
        // first turn. So the forms of the value and of the index are stated as relations here.
        let of_value = Linear::from(VALUE).minus(&value.form);
        let twin =
            index.form.as_shifted_variable().filter(|twin| of_value.coefficient(twin.0) != 0);
        let by_position =
            twin.map(|(twin, distance)| in_terms_of_position(&of_value, twin, distance));
        let mut segment =
            opened.close([of_value, position].into_iter().chain(by_position), &[VALUE], |_| true);
        // A template without the value compares the position with the length. Only that it is
        // below is kept, as the distance changes with each write.
        let bound = |it: Linear| {
            let bounds = opened.bounds(&it.with_offset(Interval::ZERO));
            relation(
                &it,
                if it.coefficient(VALUE) == 0 {
                    Interval::at_most(bounds.hi().max(-1))
                } else {
                    bounds
                },
            )
        };
        segment.relations.extend(templates.into_iter().map(bound));
        Some(segment.with_relations(segment.relations.clone()))
    }

    /// The segment for elements of a new array that all hold one value.
    pub(crate) fn initial_segment(&self, plain: Segment, value: &Number, end: &Number) -> Segment {
        let mut segment = self.describe(plain.clone(), value, None, []).unwrap_or(plain);
        if self.precision.is_thorough {
            let bound = Linear::from(POSITION).minus(&end.form).plus(&Interval::at_least(1).into());
            segment.relations.push(bound);
        }
        segment.with_relations(segment.relations.clone())
    }

    /// A segment that says what a cell holds, if the cell is a variable.
    pub(super) fn as_segment(&self, cell: Var) -> Option<Segment> {
        let value = self.value_of(cell)?;
        let plain = Segment::plain(Origin::Initial(0), &value, Interval::ZERO, self.precision.room);
        Some(self.describe(plain.clone(), &value.number, None, []).unwrap_or(plain))
    }

    /// Makes a cell that is a variable stand for any number of cells.
    pub(crate) fn summarize(&mut self, cell: Var) -> bool {
        let Some(segment) = self.as_segment(cell) else { return false };
        self.heap_mut().set_segments(cell, [segment]);
        self.release(cell);
        true
    }

    /// Replaces the segments of a cell.
    pub(crate) fn replace_segments(&mut self, cell: Var, parts: impl Iterator<Item = Segment>) {
        let mut segments = Vec::new();
        parts.for_each(|part| segment::add(&mut segments, self.fitted(part), &self.numbers));
        if self.heap.segments(cell) != segments {
            self.heap_mut().set_segments(cell, segments);
        }
    }

    /// A segment with no more in it than the state's precision allows.
    pub(super) fn fitted(&self, mut segment: Segment) -> Segment {
        if !self.precision.relates_contents() {
            segment.relations.clear();
        }
        if !self.precision.has_extras {
            (segment.origin, segment.position) = (Origin::Initial(0), Interval::NATURAL);
        }
        segment
    }
}
