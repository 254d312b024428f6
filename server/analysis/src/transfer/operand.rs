//! The value of an expression while its statement is being evaluated.

use tip_absint::{Int, Interval, Linear, Numbers, Numeric, Scalar, Var};
use tip_lang::{ExprId, Span};

use super::{Machine, Observation};
use crate::TypeError;
use crate::state::{Cell, Flags, Kinds, Quantity, Shape, State};

/// An integer, known in two ways at once: as a set, and as a form over registers.
#[derive(Clone, Debug)]
pub(crate) struct Number {
    pub(crate) range: Scalar,
    pub(crate) form: Linear,
}

impl Number {
    pub(crate) fn constant(value: Int) -> Self {
        Self::opaque(Scalar::constant(value))
    }

    /// A number that is related to no register.
    pub(crate) fn opaque(range: Scalar) -> Self {
        Self { range, form: range.interval().into() }
    }

    /// The measure in a register.
    pub(crate) fn of(register: Var, numbers: &Numbers) -> Self {
        let range = numbers.range(register);
        if range.as_constant().is_some() {
            Self::opaque(range)
        } else {
            Self { range, form: register.into() }
        }
    }

    pub(crate) fn is_opaque(&self) -> bool {
        self.form.terms().is_empty()
    }

    /// The range, given all that is known now.
    pub(crate) fn range_in(&self, numbers: &Numbers) -> Option<Scalar> {
        if self.is_opaque() {
            Some(self.range)
        } else {
            self.range.meet(numbers.evaluate(&self.form)?)
        }
    }

    /// Keeps the runs in which the number lies in `allowed`.
    pub(crate) fn restrict(&mut self, allowed: Scalar, numbers: &mut Numbers) -> Option<()> {
        self.range = self.range.meet(allowed)?;
        if self.is_opaque() {
            self.form = self.form.offset().meet(self.range.interval())?.into();
            return Some(());
        }
        numbers.restrict(&self.form, allowed)
    }

    /// Keeps the runs in which the number is one of those in `quantity`.
    fn restrict_to(&mut self, quantity: &Quantity, numbers: &mut Numbers) -> Option<()> {
        self.restrict(quantity.range, numbers)?;
        for &(anchor, offset) in &quantity.offsets {
            numbers.restrict(&self.form.minus(&anchor.into()), offset.into())?;
        }
        self.range = self.range_in(numbers)?;
        Some(())
    }
}

/// Any value. Its number is its measure, as in a register.
#[derive(Clone, Debug)]
pub(crate) struct Operand {
    pub(crate) shape: Shape,
    pub(crate) number: Number,
    /// The register that it was read from. What is learnt of its kind is true of that too.
    pub(crate) home: Option<Var>,
    /// `(n, m)` if it is `n % m` for a constant `m`. What is learnt of it says something of `n`.
    pub(crate) remainder_of: Option<Box<(Linear, Int)>>,
}

impl Operand {
    pub(crate) fn new(shape: Shape, number: Number) -> Self {
        Self { shape, number, home: None, remainder_of: None }
    }

    pub(crate) fn integer(number: Number, guess: Kinds) -> Self {
        Self::new(Shape::INTEGER.marked(guess), number)
    }

    /// A value that is neither an integer nor an array.
    pub(crate) fn unmeasured(shape: impl Into<Shape>) -> Self {
        Self::new(shape.into(), Number::constant(0))
    }

    pub(crate) fn unknown(guess: Kinds) -> Self {
        Self::new(Shape::unknown(guess), Number::opaque(Scalar::TOP))
    }

    /// The content of a register, if it is in use.
    pub(crate) fn of(register: Var, state: &State) -> Option<Self> {
        let shape = state.shape(register)?.clone();
        Some(Self {
            home: Some(register),
            ..Self::new(shape, Number::of(register, &state.numbers))
        })
    }
}

impl Machine<'_> {
    /// Puts a value in a register.
    pub(super) fn fill(&self, state: &mut State, register: Var, value: &Operand) -> Option<()> {
        state.shapes.set(register, value.shape.clone().unmarked(Kinds::UNSET));
        state.numbers.assign(register, &value.number.form, value.number.range)
    }

    /// The same number, held in a temporary if there is one, so that relations can refer to it.
    pub(super) fn hold(&mut self, state: &mut State, number: Number) -> Option<Number> {
        let Some(temporary) = self.temporary() else { return Some(Number::opaque(number.range)) };
        state.numbers.assign(temporary, &number.form, number.range)?;
        Some(Number { range: number.range, form: temporary.into() })
    }

    /// One of the integers that a quantity stands for.
    pub(super) fn draw(&mut self, state: &mut State, quantity: &Quantity) -> Option<Number> {
        let opaque = Number::opaque(quantity.range);
        if quantity.offsets.is_empty() {
            return Some(opaque);
        }
        let mut number =
            match quantity.offsets.iter().find(|offset| offset.1.as_constant().is_some()) {
                Some(&(anchor, offset)) => {
                    Number { form: Linear::from(anchor).with_offset(offset), ..opaque }
                }
                None => self.hold(state, opaque)?,
            };
        number.restrict_to(quantity, &mut state.numbers)?;
        Some(number)
    }

    /// A number as the heap can hold it.
    pub(super) fn quantity(&self, numbers: &Numbers, number: &Number) -> Quantity {
        let mut quantity = Quantity::from(numbers.round(number.range));
        for &anchor in self.anchors.iter().filter(|_| !number.is_opaque()) {
            if numbers.is_related(anchor) || number.form.coefficient(anchor) != 0 {
                let offset =
                    numbers.evaluate(&number.form.minus(&anchor.into())).unwrap_or_default();
                quantity.relate(anchor, offset.interval(), numbers.range(anchor));
            }
        }
        quantity
    }

    /// A value as the heap can hold it.
    pub(super) fn cell(&self, state: &mut State, value: &Operand) -> Cell {
        if let (Kinds::ARRAY, [target]) = (value.shape.kinds(), value.shape.targets())
            && let Some(id) =
                target.object().filter(|&id| !state.heap.get(id).flags.contains(Flags::MANY))
        {
            // The register is about to be left behind, so the array takes over what it knew.
            let mut array = state.heap.get(id).clone();
            let measured = self.quantity(&state.numbers, &value.number);
            array.length = array.length.map(|length| length.refined_by(&measured));
            state.heap.insert(id, array);
        }
        let integer =
            value.shape.has(Kinds::INTEGER).then(|| self.quantity(&state.numbers, &value.number));
        Cell { shape: value.shape.clone().unmarked(Kinds::UNSET), integer, is_written: true }
    }

    /// Keeps the runs in which an operand is of one of these kinds.
    pub(super) fn expect(
        &mut self,
        state: &mut State,
        value: &mut Operand,
        kinds: Kinds,
        expr: ExprId,
    ) -> Option<()> {
        self.judge_kind(value.shape.has(kinds), self.function[expr].span, state, value, || {
            let noun = match kinds {
                Kinds::INTEGER => "an integer",
                Kinds::ARRAY => "an array",
                Kinds::RECORD => "a record",
                Kinds::FUNCTION => "a function",
                _ => "a pointer",
            };
            noun.to_owned()
        })?;
        if kinds.contains(value.shape.kinds()) {
            return Some(());
        }
        self.narrow_kinds(state, value, kinds)?;
        if kinds == Kinds::ARRAY {
            let length = state.length(&value.shape)?;
            if value.number.is_opaque() {
                let range = length.range.meet(value.number.range)?;
                value.number = self.draw(state, &Quantity { range, ..length })?;
            } else {
                value.number.restrict_to(&length, &mut state.numbers)?;
            }
        }
        Some(())
    }

    /// Keeps the runs in which an operand is of one of these kinds, with no complaint if none are.
    pub(super) fn narrow_kinds(
        &self,
        state: &mut State,
        value: &mut Operand,
        kinds: Kinds,
    ) -> Option<()> {
        value.shape = Some(value.shape.only(kinds).unmarked(Kinds::STALE))
            .filter(|shape| !shape.is_empty())?;
        if let Some(home) = value.home {
            let stays_unset =
                value.shape.has(Kinds::INTEGER) && state.shapes.get(home).has(Kinds::UNSET);
            let mark = if stays_unset { Kinds::UNSET } else { Kinds::empty() };
            state.shapes.set(home, value.shape.clone().marked(mark));
        }
        Some(())
    }

    /// Notes whether an operand can be what is `expected`, and stops the run if it cannot.
    pub(super) fn judge_kind(
        &mut self,
        can_be_right: bool,
        span: Span,
        state: &State,
        value: &Operand,
        expected: impl FnOnce() -> String,
    ) -> Option<()> {
        if !can_be_right {
            let found = Observation::new(&value.shape, value.number.range, state).value();
            self.notes.wrong_kinds.push(TypeError { span, expected: expected(), found });
            return None;
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.right_kinds.insert(span);
        }
        Some(())
    }

    /// The integers that the settings allow a run to hold.
    pub(super) fn width(&self) -> Interval {
        self.plan.settings.width()
    }
}
