//! Finding the place that an expression names, with the checks on the way.

use smallvec::SmallVec;
use tip_absint::{Interval, Lattice, Numeric, Scalar, Var};
use tip_lang::{CheckKind, ExprId, ExprKind, Field};

use super::{CheckNote, Machine, Number, Operand};
use crate::state::{Flags, Kinds, ObjectId, Shape, Slot, State, Target};

/// Somewhere to read from or write to.
pub(super) enum Place {
    /// A variable whose address is never taken.
    Register(Var),
    Memory(Memory),
    /// What a program assigns although it is no place. That is an error, so anything may follow.
    Invalid,
}

/// One of some slots in the heap.
pub(super) struct Memory {
    pub(super) slots: SmallVec<[(ObjectId, Slot); 2]>,
    /// Which of the elements, where a slot is `Elements`.
    pub(super) index: Scalar,
    /// The register that remembers what the place holds.
    pub(super) memo: Option<Var>,
    pub(super) guess: Kinds,
}

impl Memory {
    fn of(base: &Shape, slots: impl Iterator<Item = (ObjectId, Slot)>) -> Self {
        Self { slots: slots.collect(), index: Scalar::TOP, memo: None, guess: base.guess() }
    }

    pub(super) fn element(array: &Shape, index: Scalar) -> Self {
        Self {
            index,
            ..Self::of(array, array.objects_of(Kinds::ARRAY).map(|id| (id, Slot::Elements)))
        }
    }

    fn field(record: &Shape, field: &Field) -> Self {
        Self::of(
            record,
            record.objects_of(Kinds::RECORD).map(|id| (id, Slot::Field(field.name.clone()))),
        )
    }

    pub(super) fn pointee(pointer: &Shape) -> Self {
        let slots = pointer.targets().iter().filter_map(|target| match target {
            Target::Pointer(id, slot) => Some((*id, slot.clone())),
            _ => None,
        });
        Self::of(pointer, slots)
    }

    fn or(mut self, other: Self) -> Self {
        self.slots.extend(other.slots);
        self.slots.sort_unstable();
        self.slots.dedup();
        Self { guess: self.guess | other.guess, ..self }
    }
}

impl Machine<'_> {
    pub(super) fn find_place(&mut self, state: &mut State, expr: ExprId) -> Option<Place> {
        let function = self.function;
        let mut memory = match function[expr].kind {
            ExprKind::Local(local) => {
                let register = self.plan.registers.of_local(local);
                if !function[local].address_taken {
                    return Some(Place::Register(register));
                }
                let content = Memory::of(
                    &Shape::default(),
                    [(self.box_of(local), Slot::Content)].into_iter(),
                );
                return Some(Place::Memory(Memory { memo: Some(register), ..content }));
            }
            ExprKind::Index(array, index) => self.find_element(state, expr, array, index)?,
            ExprKind::Field(record, ref field) => {
                let mut value = self.evaluate(state, record)?;
                self.expect(state, &mut value, Kinds::RECORD, record)?;
                Memory::field(&value.shape, field)
            }
            ExprKind::Deref(pointer) => {
                let mut value = self.evaluate(state, pointer)?;
                self.expect(state, &mut value, Kinds::POINTER | Kinds::NULL, pointer)?;
                self.check_dereference(expr, &value.shape);
                if value.shape.has(Kinds::NULL) {
                    self.narrow_kinds(state, &mut value, Kinds::POINTER)?;
                }
                Memory::pointee(&value.shape)
            }
            ExprKind::DerefPath(base, ref fields) => self.follow_path(state, expr, base, fields)?,
            _ => return self.evaluate(state, expr).map(|_| Place::Invalid),
        };
        memory.memo = self.plan.memos.of_expr(expr).map(|memo| memo.register);
        Some(Place::Memory(memory))
    }

    /// Finds a place that is written after something else is evaluated.
    pub(super) fn find_target(&mut self, state: &mut State, target: ExprId) -> Option<Place> {
        let mut place = self.find_place(state, target)?;
        if let (Place::Memory(memory), true) = (&mut place, self.plan.has_call(self.node)) {
            // A call in between can make the expression name another place, and meanwhile the place
            // that was found is like a pointer to a field.
            if self.plan.memos.of_expr(target).is_some_and(|memo| memo.is_indirect) {
                memory.memo = None;
            }
            let is_in_register = matches!(self.function[target].kind, ExprKind::Field(record, _) if self.register_of(record).is_some());
            if !is_in_register {
                expose(state, memory);
            }
        }
        Some(place)
    }

    pub(super) fn address_of(&mut self, state: &mut State, place: ExprId) -> Option<Operand> {
        let Place::Memory(memory) = self.find_place(state, place)? else {
            return Some(Operand::unknown(Kinds::GUESSED));
        };
        expose(state, &memory);
        let pointers = memory.slots.into_iter().map(|(id, slot)| Target::Pointer(id, slot));
        Some(Operand::unmeasured(Shape::new(memory.guess, pointers)))
    }

    fn find_element(
        &mut self,
        state: &mut State,
        expr: ExprId,
        array_expr: ExprId,
        index_expr: ExprId,
    ) -> Option<Memory> {
        let mut array = self.evaluate_as(state, array_expr, true)?;
        let mut index = self.evaluate(state, index_expr)?;
        self.expect(state, &mut array, Kinds::ARRAY, array_expr)?;
        self.expect(state, &mut index, Kinds::INTEGER, index_expr)?;
        self.record_relations(state, index_expr, &index);
        let guess = array.shape.guess() | index.shape.guess();
        let (index, length) = (&mut index.number, &array.number);

        index.range = self.range_hoping(state, index, Interval::NATURAL.into())?;
        let overshoot =
            Number { range: index.range - length.range, form: index.form.minus(&length.form) };
        let overshoot = self.range_hoping(state, &overshoot, Interval::at_most(-1).into())?;
        let (below, above) = (index.range.interval().lo() < 0, overshoot.interval().hi() >= 0);
        let note = CheckNote {
            below,
            above,
            operand: Some(index.range),
            length: Some(length.range.interval()),
            ..CheckNote::new(self.function[expr].operator, CheckKind::Index, below || above, guess)
        };
        let mut pass = || {
            overshoot.within(Interval::at_most(-1))?;
            index.restrict(Interval::NATURAL.into(), &mut state.numbers)?;
            state
                .numbers
                .restrict(&index.form.minus(&length.form), Interval::at_most(-1).into())?;
            index.range.within(Interval::at_most(length.range.interval().hi() - 1))
        };
        let passed = if note.may_fail { pass() } else { Some(index.range) };
        self.notes.checks.push(CheckNote { may_pass: passed.is_some(), ..note });
        Some(Memory { guess, ..Memory::element(&array.shape, passed?) })
    }

    fn check_dereference(&mut self, expr: ExprId, pointer: &Shape) {
        let operator = self.function[expr].operator;
        let note = CheckNote::new(
            operator,
            CheckKind::Dereference,
            pointer.has(Kinds::NULL),
            pointer.guess(),
        );
        // A run that stops for another reason does not fail this check.
        self.notes.checks.push(CheckNote { may_pass: pointer.kinds() != Kinds::NULL, ..note });
    }

    /// `*base.f.g`, where the `*` applies to the first pointer on the way.
    fn follow_path(
        &mut self,
        state: &mut State,
        expr: ExprId,
        base: ExprId,
        fields: &[Field],
    ) -> Option<Memory> {
        let start = self.evaluate(state, base)?;
        let followable = Kinds::POINTER | Kinds::NULL | Kinds::RECORD;
        self.judge_kind(
            start.shape.has(followable),
            self.function[base].span,
            state,
            &start,
            || "a record or a pointer to one".to_owned(),
        )?;
        // The value so far in runs that have not met a pointer, and the place so far in the others.
        let memo = start
            .home
            .and_then(|record| self.plan.memos.of_field(self.node, record, &fields[0].name));
        let mut remembered = memo
            .and_then(|memo| state.shape(memo.register))
            .filter(|_| start.shape.kinds() == Kinds::RECORD);
        let mut before_star = start.shape;
        let mut after_star = Memory::of(&before_star, std::iter::empty());
        let mut pointers = Shape::default();
        for field in fields.iter().map(Some).chain([None]) {
            pointers = pointers.join(&before_star.only(Kinds::POINTER | Kinds::NULL));
            after_star = after_star.or(Memory::pointee(&before_star));
            let Some(field) = field else { break };
            let shape_at = |memory: &Memory| self.content(state, memory).shape;
            after_star = Memory::field(&shape_at(&after_star), field);
            before_star = remembered
                .take()
                .cloned()
                .unwrap_or_else(|| shape_at(&Memory::field(&before_star, field)));
        }
        if !pointers.is_empty() {
            self.check_dereference(expr, &pointers);
        }
        (!after_star.slots.is_empty()).then_some(after_star)
    }
}

/// Notes that a pointer into these records exists.
fn expose(state: &mut State, memory: &Memory) {
    for (id, _) in memory.slots.iter().filter(|slot| matches!(slot.1, Slot::Field(_))) {
        state.heap.flag(*id, Flags::EXPOSED);
    }
}
