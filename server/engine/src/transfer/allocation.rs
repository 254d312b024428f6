//! Making objects. Each site has two: the one that it made last, and a summary of the rest.

use rustc_hash::FxHashSet;

use tip_absint::{Int, Interval, Numeric, Scalar};
use tip_ir::{CheckId, ExprId, LocalId, Symbol};

use super::memory::copy_records;
use super::transformer::Transformer;
use crate::findings::Kind;
use crate::memory::{
    Flags, Kinds, Number, Object, ObjectId, Operand, Origin, Segment, Shape, Slot, State, Target,
};

impl Transformer<'_> {
    /// The box of a local whose address is taken.
    pub(crate) fn box_of(&self, local: LocalId) -> ObjectId {
        ObjectId(self.first_box.0 + self.plan.flow.boxed.partition_point(|&it| it < local) as u32)
    }

    /// Adds an object with empty cells.
    fn allocate(
        &mut self,
        state: &mut State,
        site: ExprId,
        length: Option<Scalar>,
        mut slots: Vec<Slot>,
    ) -> (ObjectId, Object) {
        let id = self.names.object(site.index(), 0, &state.heap);
        let mut seen = FxHashSet::default();
        slots.retain(|slot| seen.insert(slot.clone()));
        let cells = slots.into_iter().map(|slot| (slot.clone(), self.names.cell(id, &slot)));
        let length = length.and_then(|length| length.within(Interval::NATURAL));
        let object = Object { flags: Flags::empty(), length, cells: cells.collect() };
        state.heap_mut().insert(id, object.clone());
        (id, object)
    }

    /// Evaluates the parts of a literal.
    fn evaluate_parts(&mut self, state: &mut State, parts: &[ExprId]) -> Option<Vec<Operand>> {
        let last_call = parts.iter().rposition(|&part| self.plan.flow.has_call(part));
        let mut values = Vec::with_capacity(parts.len());
        for (index, &part) in parts.iter().enumerate() {
            let mut value = self.evaluate_copy(state, part)?;
            if Some(index) < last_call {
                self.shelter(state, &mut value)?;
            }
            values.push(value);
        }
        values.iter().for_each(|value| self.assert_fresh(state, value));
        Some(values)
    }

    pub(super) fn allocate_box(
        &mut self,
        state: &mut State,
        site: ExprId,
        value: ExprId,
    ) -> Option<Operand> {
        let value = self.evaluate_copy(state, value)?;
        let (id, object) = self.allocate(state, site, None, vec![Slot::Content]);
        state.assign(object.cells[0].1, &value)?;
        Some(Operand::unmeasured(Target::Pointer(id, Slot::Content)))
    }

    pub(super) fn allocate_record(
        &mut self,
        state: &mut State,
        site: ExprId,
        fields: &[(Symbol, ExprId)],
    ) -> Option<Operand> {
        let values =
            self.evaluate_parts(state, &fields.iter().map(|it| it.1).collect::<Vec<_>>())?;
        let slots = || fields.iter().map(|field| Slot::Field(field.0.clone()));
        let (id, object) = self.allocate(state, site, None, slots().collect());
        for (slot, value) in slots().zip(&values) {
            state.assign(object.cell(&slot)?, value)?;
        }
        Some(Operand::unmeasured(Target::Record(id)))
    }

    /// `[E, ...]`. A long literal has one segment for each run of neighbouring elements.
    pub(super) fn allocate_array(
        &mut self,
        state: &mut State,
        site: ExprId,
        elements: &[ExprId],
    ) -> Option<Operand> {
        let values = self.evaluate_parts(state, elements)?;
        let length =
            self.integer(state, Scalar::constant(values.len() as Int), Kinds::empty()).number;
        let (id, object) = self.allocate(state, site, Some(length.range), vec![Slot::Elements]);
        let run = values.len().div_ceil(state.capacities().literal_segments);
        let segment = |(position, value): (usize, &Operand)| {
            let origin = Origin::Position((position / run * run) as u32);
            let plain = Segment::plain(
                origin,
                value,
                Interval::constant(position as Int),
                state.precision.room,
            );
            state.initial_segment(plain, &value.number, &Number::opaque(Scalar::TOP))
        };
        let segments: Vec<Segment> = values.iter().enumerate().map(segment).collect();
        state.replace_segments(object.cells[0].1, segments.into_iter());
        Some(Operand::new(Target::Array(id).into(), length))
    }

    /// `[length of value]`
    pub(super) fn allocate_filled(
        &mut self,
        state: &mut State,
        site: ExprId,
        check: CheckId,
        [length_expr, value]: [ExprId; 2],
    ) -> Option<Operand> {
        let (mut length, value) = self.evaluate_both(state, length_expr, value)?;
        self.assert_fresh(state, &value);
        copy_records(state, &value.shape, Flags::COPIED);
        self.expect(state, &mut length, Kind::Integer, length_expr)?;
        let (guess, mut length) = (length.shape.guess(), length.number);
        self.check_within(state, &mut length, Interval::NATURAL.into(), check, guess)?;
        if self.is_thorough() && !length.is_exact() {
            length = self.hold(state, length)?;
        }
        let lengths = state.numbers().round(length.range);
        let (id, object) = self.allocate(state, site, Some(lengths), vec![Slot::Elements]);
        let segment = Interval::new(0, lengths.interval().hi() - 1).map(|positions| {
            let plain = Segment::plain(Origin::Initial(0), &value, positions, state.precision.room);
            state.initial_segment(plain, &value.number, &length)
        });
        state.replace_segments(object.cells[0].1, segment.into_iter());
        Some(Operand::new(Shape::from(Target::Array(id)).marked(guess), length))
    }
}
