//! Finding the place that an expression names, with the checks on the way.

use smallvec::{SmallVec, smallvec};
use tip_absint::{Interval, Lattice, Numeric, Var};
use tip_ir::{CheckId, Expr, ExprId, LocalId, Symbol};

use super::transformer::Transformer;
use crate::findings::{CheckNote, Demand, Kind};
use crate::memory::{
    Flags, Kinds, Location, Number, ObjectId, Operand, Place, Selector, Shape, Slot, State, Target,
};

/// Somewhere to read from or write to.
#[expect(clippy::large_enum_variant, reason = "it lives on the stack for one access")]
pub(super) enum Lvalue {
    /// A local whose address is never taken.
    Register(Var),
    Memory(Place),
    /// What a program assigns although it is no place. That is an error, so anything may follow.
    Invalid,
}

const POINTER_OR_NULL: Kinds = Kinds::POINTER.union(Kinds::NULL);

impl Transformer<'_> {
    /// With `before_call`, the place is found in a way that outlasts a call.
    pub(super) fn find_place(
        &mut self,
        state: &mut State,
        expr: ExprId,
        before_call: bool,
    ) -> Option<Lvalue> {
        let body = self.body;
        let (mut base, selector) = match body[expr] {
            Expr::Local(local) if body[local].address_taken => {
                return Some(Lvalue::Memory(self.place_of_boxed(local)));
            }
            Expr::Local(local) => {
                return Some(Lvalue::Register(self.plan.registers.of_local(local)));
            }
            Expr::Index(check, array, index) => {
                let place = self.find_element(state, check, [array, index], before_call)?;
                return Some(Lvalue::Memory(place));
            }
            Expr::Field(record, ref field) => {
                let mut value = self.evaluate(state, record)?;
                self.expect(state, &mut value, Kind::Record, record)?;
                let selector = self.select_field(state, &value, field, Demand::Field(expr, 0))?;
                (value, selector)
            }
            Expr::Deref(check, pointer) => {
                let mut value = self.evaluate(state, pointer)?;
                self.expect(state, &mut value, Kind::Pointer, pointer)?;
                self.check_dereference(state, check, &mut value)?;
                (value, Selector::Pointee)
            }
            Expr::DerefPath(check, base, ref fields) => {
                return self
                    .follow_path(state, (expr, check), base, fields, before_call)
                    .map(Lvalue::Memory);
            }
            _ => return self.evaluate(state, expr).map(|_| Lvalue::Invalid),
        };
        if before_call {
            self.shelter(state, &mut base)?;
        }
        Some(Lvalue::Memory(Place::of(&base, selector)))
    }

    pub(super) fn place_of_boxed(&self, local: LocalId) -> Place {
        Place::among(smallvec![(self.box_of(local), Slot::Content)], Kinds::empty())
    }

    /// Finds a place that is written after `value` is evaluated.
    pub(super) fn find_target(
        &mut self,
        state: &mut State,
        target: ExprId,
        value: ExprId,
    ) -> Option<Lvalue> {
        let before_call = self.plan.flow.has_call(value);
        let mut place = self.find_place(state, target, before_call)?;
        if let Lvalue::Memory(place) = &mut place {
            place.stamp = state.now();
            // The call may assign a whole record over the one that has this field. The waiting place
            // is then like a pointer into it. No call can do so to a record in a register.
            let is_in_register = match self.body[target] {
                Expr::Field(record, _) => self.register_of(record).is_some(),
                _ => false,
            };
            if before_call && !is_in_register {
                expose(state, place);
            }
        }
        Some(place)
    }

    pub(super) fn address_of(&mut self, state: &mut State, expr: ExprId) -> Option<Operand> {
        let Lvalue::Memory(place) = self.find_place(state, expr, false)? else {
            return Some(Operand::unknown(Kinds::GUESSED));
        };
        self.record_content(state, expr, &place);
        expose(state, &place);
        let pointers = place.locations.into_iter().map(|(id, slot)| Target::Pointer(id, slot));
        Some(Operand::unmeasured(Shape::new(place.guess, pointers)))
    }

    fn find_element(
        &mut self,
        state: &mut State,
        check: CheckId,
        [array_expr, index_expr]: [ExprId; 2],
        before_call: bool,
    ) -> Option<Place> {
        let mut array = self.evaluate(state, array_expr)?;

        if array.shape.is_suspected_null() {
            let note = CheckNote::new(check, true, array.shape.guess());
            self.notes.checks.push(note);
            self.notes.null_operands.push(array_expr);
        }
        let mut index = self.evaluate_after(state, &mut array, index_expr)?;
        self.expect(state, &mut array, Kind::Array, array_expr)?;
        self.record_relations(state, index_expr, &index);
        self.expect(state, &mut index, Kind::Integer, index_expr)?;
        let guess = array.shape.guess() | index.shape.guess();
        let note = CheckNote::new(check, false, guess);
        self.check_index(state, &mut index.number, &array.number, note)?;
        let spelt_index = before_call.then(|| index.number.form.clone());
        if before_call {
            self.shelter(state, &mut array)?;
            self.shelter(state, &mut index)?;
        }
        let mut place = Place::element(&array, index.number, guess);
        place.spelt_index = spelt_index;
        Some(place)
    }

    fn check_index(
        &mut self,
        state: &mut State,
        index: &mut Number,
        length: &Number,
        note: CheckNote,
    ) -> Option<()> {
        let negative = Interval::at_most(-1);
        index.range = self.range_hoping(state, index, Interval::NATURAL.into())?;
        let overshoot =
            Number { range: index.range - length.range, form: index.form.minus(&length.form) };
        let excess = self.range_hoping(state, &overshoot, negative.into())?;
        let (below, above) = (index.range.interval().lo() < 0, excess.interval().hi() >= 0);
        let mut is_open_to_help = true;
        if below {
            is_open_to_help &= self.note_need(state, &Number::constant(0), index, 0);
        }
        if above {
            is_open_to_help &= self.note_need(state, index, length, -1);
        }
        let note = CheckNote {
            may_fail: below || above,
            is_open_to_help,
            below,
            above,
            operand: Some(index.range),
            length: Some(length.range.interval()),
            ..note
        };
        let mut pass = |state: &mut State| {
            excess.within(negative)?;
            index.restrict(Interval::NATURAL.into(), state)?;
            state.restrict(&overshoot.form, negative.into())?;
            index.range =
                index.range.within(Interval::at_most(length.range.interval().hi() - 1))?;
            Some(())
        };
        // What took a search to prove is worth keeping too.
        let is_news = overshoot.form.fits_a_zone()
            && self.is_relational()
            && overshoot.range.interval().hi() >= 0
            && !state.numbers().facts().is_empty();
        let passed = if note.may_fail || is_news { pass(state) } else { Some(()) };
        self.notes.checks.push(CheckNote { may_pass: passed.is_some(), ..note });
        passed
    }

    /// Stops the runs in which a record lacks a field.
    fn select_field(
        &mut self,
        state: &State,
        record: &Operand,
        field: &Symbol,
        demand: Demand,
    ) -> Option<Selector> {
        let selector = Selector::Field(field.clone());
        let is_present = selector.locations(&record.shape).iter().any(|(id, slot)| {
            let object = state.heap.get(*id);
            object.is_escaped() || object.cell(slot).is_some()
        });
        let found = Operand::unmeasured(Target::Record(ObjectId::UNKNOWN));
        self.demand(demand, is_present, state, &found).map(|()| selector)
    }

    fn check_dereference(
        &mut self,
        state: &mut State,
        check: CheckId,
        pointer: &mut Operand,
    ) -> Option<()> {
        let shape = &pointer.shape;
        let may_fail = shape.has(Kinds::NULL);
        let note = CheckNote::new(check, may_fail, shape.guess());
        self.notes.checks.push(CheckNote { may_pass: shape.has(Kinds::POINTER), ..note });
        if may_fail { state.narrow_kinds(pointer, Kinds::POINTER) } else { Some(()) }
    }

    /// `*base.f.g`, where the `*` applies to the first pointer on the way.
    fn follow_path(
        &mut self,
        state: &mut State,
        (expr, check): (ExprId, CheckId),
        base: ExprId,
        fields: &[Symbol],
        before_call: bool,
    ) -> Option<Place> {
        let mut value = self.evaluate(state, base)?;
        let can_be_followed = value.shape.has(POINTER_OR_NULL | Kinds::RECORD);
        self.demand(Demand::Path(base), can_be_followed, state, &value)?;
        let mut next = 0;
        while next < fields.len() && value.shape.has(Kinds::RECORD) {
            if value.shape.has(POINTER_OR_NULL) {
                return self.follow_uncertain_path(state, check, value.shape, &fields[next..]);
            }
            let selector =
                self.select_field(state, &value, &fields[next], Demand::Field(expr, next))?;
            value = self.load(state, &Place::of(&value, selector))?;
            next += 1;
        }
        state.narrow_kinds(&mut value, POINTER_OR_NULL)?;
        self.check_dereference(state, check, &mut value)?;
        let mut selector = Selector::Pointee;
        for (position, field) in fields.iter().enumerate().skip(next) {
            value = self.load(state, &Place::of(&value, selector))?;
            selector = self.select_field(state, &value, field, Demand::Field(expr, position))?;
        }
        if before_call {
            self.shelter(state, &mut value)?;
        }
        Some(Place::of(&value, selector))
    }

    /// The same from a value that can be a record or a pointer.
    fn follow_uncertain_path(
        &mut self,
        state: &mut State,
        check: CheckId,
        mut before_star: Shape,
        fields: &[Symbol],
    ) -> Option<Place> {
        // `before_star` is the value so far in runs that have met no pointer, and `after_star` the
        // place so far in the others.
        let mut after_star: SmallVec<[Location; 2]> = SmallVec::new();
        let mut pointers = Shape::default();
        for field in fields.iter().map(Some).chain([None]) {
            pointers = pointers.join(&before_star.only(POINTER_OR_NULL));
            after_star.extend(Selector::Pointee.locations(&before_star));
            let Some(field) = field else { break };
            let selector = Selector::Field(field.clone());
            let shape_at = |locations| {
                let value = state.peek(&Place::among(locations, pointers.guess()));
                value.map(|value| value.shape).unwrap_or_default()
            };
            after_star = selector.locations(&shape_at(after_star));
            before_star = shape_at(selector.locations(&before_star));
        }
        after_star.sort_unstable();
        after_star.dedup();
        let guess = pointers.guess();
        self.check_dereference(state, check, &mut Operand::unmeasured(pointers))?;
        (!after_star.is_empty()).then(|| Place::among(after_star, guess))
    }
}

/// Notes that a pointer into these records exists.
fn expose(state: &mut State, place: &Place) {
    for (id, _) in place.locations.iter().filter(|location| matches!(location.1, Slot::Field(_))) {
        state.flag(*id, Flags::EXPOSED);
    }
}
