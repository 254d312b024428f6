//! Making objects. Each site has two: the one that it made last, and a summary of the rest.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tip_absint::{Interval, Numeric, Scalar};
use tip_lang::{CheckKind, ExprId, Field, LocalId, NodeId};

use super::{CheckNote, Machine, Number, Operand};
use crate::state::{
    Cell, Flags, Heap, Kinds, Merge, Object, ObjectId, Quantity, Shape, Slot, State, Target,
};
use crate::tuning;

/// The names of a call's objects: those passed in, then the boxes of its variables, then two for
/// each site in the order in which they were first needed.
pub(super) struct Sites {
    input_count: u32,
    next: u32,
    /// A call is a site for each of the objects that it returns.
    recent: FxHashMap<(ExprId, u32), ObjectId>,
    by_node: FxHashMap<NodeId, SmallVec<[ObjectId; 2]>>,
}

impl Sites {
    pub(super) fn after(input: &Heap, box_count: usize) -> Self {
        let input_count = input.ids().last().map_or(0, |id| id.0);
        Self {
            input_count,
            next: input_count + 1 + box_count as u32,
            recent: FxHashMap::default(),
            by_node: FxHashMap::default(),
        }
    }

    pub(super) fn input_count(&self) -> u32 {
        self.input_count
    }

    pub(super) fn recent(&mut self, node: NodeId, expr: ExprId, ordinal: u32) -> ObjectId {
        let id = *self.recent.entry((expr, ordinal)).or_insert_with(|| {
            self.next += 2;
            ObjectId(self.next - 2)
        });
        let of_node = self.by_node.entry(node).or_default();
        if !of_node.contains(&id) {
            of_node.push(id);
        }
        id
    }

    /// Frees the names that a node allocates under. It is done before the node runs, while no
    /// operand holds on to one.
    pub(super) fn age_those_of(&self, node: NodeId, state: &mut State) {
        for &recent in self.by_node.get(&node).into_iter().flatten() {
            state.age(recent, ObjectId(recent.0 + 1));
        }
    }
}

impl Machine<'_> {
    /// The box of a variable whose address is taken.
    pub(super) fn box_of(&self, local: LocalId) -> ObjectId {
        ObjectId(
            self.sites.input_count
                + 1
                + self.plan.boxed.partition_point(|&other| other < local) as u32,
        )
    }

    /// The variable that lives in an object, if one does.
    pub(super) fn local_in(&self, id: ObjectId) -> Option<LocalId> {
        self.plan.boxed.get(id.0.checked_sub(self.sites.input_count + 1)? as usize).copied()
    }

    /// Gives an object the name of its site.
    pub(super) fn name_for(&mut self, expr: ExprId, ordinal: u32) -> ObjectId {
        self.sites.recent(self.node, expr, ordinal)
    }

    /// Adds an object to the heap. The name is taken only if a node runs a site twice, as the step
    /// of a `for` loop does with its target.
    pub(super) fn place_object(&self, state: &mut State, id: ObjectId, object: Object) {
        let object = state
            .heap
            .find(id)
            .map(|other| other.summarize(&object, &state.numbers))
            .unwrap_or(object);
        state.heap.insert(id, object);
    }

    fn allocate(&mut self, state: &mut State, expr: ExprId, object: Object) -> ObjectId {
        let id = self.name_for(expr, 0);
        self.place_object(state, id, object);
        id
    }

    pub(super) fn allocate_box(
        &mut self,
        state: &mut State,
        expr: ExprId,
        value: ExprId,
    ) -> Option<Operand> {
        let value = self.evaluate_copy(state, value)?;
        let mut object = Object::default();
        object.set_cell(Slot::Content, self.cell(state, &value));
        Some(Operand::unmeasured(Target::Pointer(
            self.allocate(state, expr, object),
            Slot::Content,
        )))
    }

    pub(super) fn allocate_record(
        &mut self,
        state: &mut State,
        expr: ExprId,
        fields: &[(Field, ExprId)],
    ) -> Option<Operand> {
        let mut object = Object::default();
        for (field, value) in fields {
            let value = self.evaluate_copy(state, *value)?;
            object.set_cell(Slot::Field(field.name.clone()), self.cell(state, &value));
        }
        Some(Operand::unmeasured(Target::Record(self.allocate(state, expr, object))))
    }

    pub(super) fn allocate_array(
        &mut self,
        state: &mut State,
        expr: ExprId,
        elements: &[ExprId],
    ) -> Option<Operand> {
        let length =
            self.integer(state, Scalar::constant(elements.len() as _), Kinds::empty()).number;
        let mut object = Object::new(Flags::empty(), Some(length.range.into()));
        let keeps_apart = self.plan.is_full() && elements.len() <= tuning::MOST_ELEMENTS_APART;
        for (position, &element) in elements.iter().enumerate() {
            let value = self.evaluate_copy(state, element)?;
            let slot = if keeps_apart { Slot::At(position as u8) } else { Slot::Elements };
            let cell = self.cell(state, &value);
            let cell = object
                .cell(&slot)
                .map(|others| others.merge(&cell, Merge::within(&state.numbers)))
                .unwrap_or(cell);
            object.set_cell(slot, cell);
        }
        Some(Operand::new(Target::Array(self.allocate(state, expr, object)).into(), length))
    }

    /// `[length of value]`
    pub(super) fn allocate_filled(
        &mut self,
        state: &mut State,
        expr: ExprId,
        length_expr: ExprId,
        value: ExprId,
    ) -> Option<Operand> {
        let (mut length, value) =
            (self.evaluate(state, length_expr)?, self.evaluate(state, value)?);
        self.copy_records(state, &value.shape);
        self.expect(state, &mut length, Kinds::INTEGER, length_expr)?;
        let guess = length.shape.guess();
        let note = CheckNote::new(self.function[expr].operator, CheckKind::Length, false, guess);
        let mut length = length.number;
        self.check_within(state, &mut length, Interval::NATURAL.into(), note)?;
        let mut object = Object::new(Flags::empty(), Some(self.quantity(&state.numbers, &length)));
        let cell = self.cell(state, &value);
        let integer = cell.integer.map(|element| self.given_elements(state, element, &length));
        object.set_cell(Slot::Elements, Cell { integer, ..cell });
        let array = Shape::from(Target::Array(self.allocate(state, expr, object)));
        Some(Operand::new(array.marked(guess), length))
    }

    /// Every 0 in `[n of 0]` is below `n`, even if `n` can be 0, since there is then no element.
    fn given_elements(&self, state: &State, element: Quantity, length: &Number) -> Quantity {
        if length.is_opaque() || !length.range.contains(0) || !self.is_relational() {
            return element;
        }
        let mut numbers = state.numbers.clone();
        if numbers.restrict(&length.form, Interval::at_least(1).into()).is_none() {
            return element;
        }
        let mut related = Quantity::from(element.range);
        for &anchor in self.anchors {
            related.relate(
                anchor,
                element.offset_from(&anchor.into(), &numbers),
                state.numbers.range(anchor),
            );
        }
        related
    }
}
