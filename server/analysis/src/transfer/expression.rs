//! Expressions, evaluated for their value.

use smallvec::{SmallVec, smallvec};
use tip_absint::{Lattice, Numeric, Scalar, Var, with_stack};
use tip_lang::{BinaryOp, ExprId, ExprKind};

use super::condition::is_condition;
use super::{Machine, Number, Operand};
use crate::state::{Flags, Kinds, Shape, State, Target};
use crate::tuning;

/// The ways in which an expression can turn out, each with the state that goes with it.
pub(super) type Results = SmallVec<[(State, Operand); 1]>;

impl Machine<'_> {
    pub(super) fn evaluate(&mut self, state: &mut State, expr: ExprId) -> Option<Operand> {
        self.evaluate_as(state, expr, false)
    }

    /// `as_array` promises that the value is only used once it is known to be an array.
    pub(super) fn evaluate_as(
        &mut self,
        state: &mut State,
        expr: ExprId,
        as_array: bool,
    ) -> Option<Operand> {
        self.fuel = self.fuel.checked_sub(1)?;
        let value = match self.function[expr].kind {
            ExprKind::Integer(value) => {
                self.integer(state, Scalar::constant(value), Kinds::empty())
            }
            ExprKind::Local(local) if !self.function[local].address_taken => {
                self.read(state, self.plan.registers.of_local(local), expr)?
            }
            _ => with_stack(|| self.evaluate_compound(state, expr, as_array))?,
        };
        self.record_read(state, expr, &value);
        Some(value)
    }

    fn evaluate_compound(
        &mut self,
        state: &mut State,
        expr: ExprId,
        as_array: bool,
    ) -> Option<Operand> {
        let (function, unguessed) = (self.function, Kinds::empty());
        match function[expr].kind {
            ExprKind::Integer(_) => unreachable!("`evaluate_as` takes literals itself"),
            ExprKind::Input => Some(self.integer(state, self.width().into(), unguessed)),
            ExprKind::Null => Some(Operand::unmeasured(Shape::NULL)),
            ExprKind::Global(ref name) => Some(match self.line.signature(name) {
                Some(_) => Operand::unmeasured(Target::Function(Some(name.clone()))),
                None => Operand::unknown(Kinds::GUESSED),
            }),
            ExprKind::Negate(operand) => {
                let zero = self.integer(state, Scalar::constant(0), unguessed);
                let value = self.evaluate_integer(state, operand)?;
                self.arithmetic(
                    state,
                    BinaryOp::Subtract,
                    (zero, value),
                    function[expr].operator,
                    None,
                )
            }
            ExprKind::Not(operand) => {
                let (value, zero) = (self.evaluate_integer(state, operand)?, Number::constant(0));
                self.truth_of(state, BinaryOp::Equal, &value, &Operand::integer(zero, unguessed))
            }
            ExprKind::Length(operand) => {
                let mut array = self.evaluate_as(state, operand, true)?;
                self.expect(state, &mut array, Kinds::ARRAY, operand)?;
                Some(Operand::integer(array.number, array.shape.guess()))
            }
            ExprKind::Binary(op, left, right) => {
                let operands = self.evaluate_operands(state, op, left, right)?;
                if op.is_arithmetic() {
                    self.arithmetic(state, op, operands, function[expr].operator, Some(expr))
                } else {
                    self.truth_of(state, op, &operands.0, &operands.1)
                }
            }
            ExprKind::AddressOf(place) => self.address_of(state, place),
            ExprKind::Local(_)
            | ExprKind::Deref(_)
            | ExprKind::DerefPath(..)
            | ExprKind::Field(..)
            | ExprKind::Index(..) => {
                let place = self.find_place(state, expr)?;
                self.load(state, &place, expr, as_array)
            }
            ExprKind::Alloc(value) => self.allocate_box(state, expr, value),
            ExprKind::Record(ref fields) => self.allocate_record(state, expr, fields),
            ExprKind::Array(ref elements) => self.allocate_array(state, expr, elements),
            ExprKind::Fill(length, value) => self.allocate_filled(state, expr, length, value),
            ExprKind::Conditional(..) | ExprKind::Call(..) => {
                let results = self.cases(state.clone(), expr);
                let value;
                (*state, value) = self.join_results(results)?;
                Some(value)
            }
            ExprKind::Broken(ref names) => self.guess_at(state, names),
        }
    }

    /// Evaluates both operands, and only then looks at their kinds. The language does not say when
    /// a wrong kind stops a run, and the latest moment covers the others.
    pub(super) fn evaluate_operands(
        &mut self,
        state: &mut State,
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
    ) -> Option<(Operand, Operand)> {
        let mut operands = (self.evaluate(state, left)?, self.evaluate(state, right)?);
        if !matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) {
            self.expect(state, &mut operands.0, Kinds::INTEGER, left)?;
            self.expect(state, &mut operands.1, Kinds::INTEGER, right)?;
        }
        Some(operands)
    }

    fn evaluate_integer(&mut self, state: &mut State, expr: ExprId) -> Option<Operand> {
        let mut value = self.evaluate(state, expr)?;
        self.expect(state, &mut value, Kinds::INTEGER, expr)?;
        Some(value)
    }

    /// An integer that is related to no register. Its form stays exact where the domain rounds its
    /// range, so that `x > 5` makes `x` positive in the sign domain.
    pub(super) fn integer(&self, state: &State, range: Scalar, guess: Kinds) -> Operand {
        Operand::integer(
            Number { range: state.numbers.round(range), form: range.interval().into() },
            guess,
        )
    }

    /// The register of a variable whose address is never taken.
    pub(super) fn register_of(&self, expr: ExprId) -> Option<Var> {
        match self.function[expr].kind {
            ExprKind::Local(local) if !self.function[local].address_taken => {
                Some(self.plan.registers.of_local(local))
            }
            _ => None,
        }
    }

    pub(super) fn read(&mut self, state: &State, register: Var, expr: ExprId) -> Option<Operand> {
        let mut value = Operand::of(register, state)?;
        if value.shape.has(Kinds::UNSET) && value.number.range.contains(0) {
            self.notes.unset_reads.push(expr);
        }
        value.shape = value.shape.unmarked(Kinds::UNSET);
        Some(value)
    }

    /// Evaluates an expression whose value is going to be stored or passed.
    pub(super) fn evaluate_copy(&mut self, state: &mut State, expr: ExprId) -> Option<Operand> {
        let value = self.evaluate(state, expr)?;
        self.note_copy(state, expr, &value);
        Some(value)
    }

    /// Where records are values, storing one that has a place already makes a copy.
    pub(super) fn note_copy(&self, state: &mut State, expr: ExprId, value: &Operand) {
        if self.function[expr].kind.is_place() {
            self.copy_records(state, &value.shape);
        }
    }

    /// One object stands for a record and its copies, which covers both readings of records.
    pub(super) fn copy_records(&self, state: &mut State, shape: &Shape) {
        if shape.has(Kinds::RECORD) {
            for record in state.heap.records_in(shape) {
                state.heap.flag(record, Flags::MANY);
            }
        }
    }

    /// Evaluates an expression, keeping apart the ways in which it can turn out.
    pub(super) fn cases(&mut self, mut state: State, expr: ExprId) -> Results {
        let results = match self.function[expr].kind {
            ExprKind::Conditional(test, then, otherwise) => {
                with_stack(|| self.choose(state, test, [then, otherwise]))
            }
            ExprKind::Call(callee, ref arguments) => {
                self.call(state, expr, callee, arguments).unwrap_or_default()
            }
            ref kind if is_condition(kind) => {
                let outcomes = self.branch(state, expr);
                let guess = self.guess_in(outcomes.yes.iter().chain(&outcomes.no), expr);
                let with =
                    |truth| move |state| (state, Operand::integer(Number::constant(truth), guess));
                return outcomes
                    .yes
                    .into_iter()
                    .map(with(1))
                    .chain(outcomes.no.into_iter().map(with(0)))
                    .collect();
            }
            _ => {
                return self
                    .evaluate(&mut state, expr)
                    .map(|value| (state, value))
                    .into_iter()
                    .collect();
            }
        };
        results.iter().for_each(|(state, value)| self.record_read(state, expr, value));
        results
    }

    /// The mark `GUESSED`, if a variable in an expression has it.
    fn guess_in<'s>(&self, mut states: impl Iterator<Item = &'s State>, expr: ExprId) -> Kinds {
        let mut guess = Kinds::empty();
        if let Some(state) = states.next() {
            self.function.walk(expr, |part| {
                guess |= self
                    .register_of(part)
                    .and_then(|r| state.shape(r))
                    .map(Shape::guess)
                    .unwrap_or_default();
            });
        }
        guess
    }

    /// `test ? arms[0] : arms[1]`
    fn choose(&mut self, state: State, test: ExprId, arms: [ExprId; 2]) -> Results {
        let outcomes = self.branch(state, test);
        let mut results = Results::new();
        for (mut states, arm) in [outcomes.yes, outcomes.no].into_iter().zip(arms) {
            if self.split_depth >= tuning::DEEPEST_SPLIT {
                states =
                    states.into_iter().reduce(|all, state| all.join(&state)).into_iter().collect();
            }
            let splits = u32::from(states.len() > 1);
            self.split_depth += splits;
            for state in states {
                for (mut state, value) in self.cases(state, arm) {
                    self.note_copy(&mut state, arm, &value);
                    results.push((state, value));
                }
            }
            self.split_depth -= splits;
        }
        if results.len() > tuning::MOST_ALTERNATIVES {
            self.join_results(results).into_iter().collect()
        } else {
            results
        }
    }

    pub(super) fn join_results(&mut self, mut results: Results) -> Option<(State, Operand)> {
        if results.len() <= 1 {
            return results.pop();
        }
        let temporary = self.temporary();
        let share = |(mut state, value): (State, Operand)| {
            if let Some(temporary) = temporary {
                state.numbers.assign(temporary, &value.number.form, value.number.range)?;
            }
            Some((state, value.shape, value.number.range))
        };
        let join = |a: (State, Shape, Scalar), b: (State, Shape, Scalar)| {
            (a.0.join(&b.0), a.1.join(&b.1), a.2.join(&b.2))
        };
        let (state, shape, range) = results.into_iter().filter_map(share).reduce(join)?;
        let range = state.numbers.round(range);
        let number = temporary
            .map_or(Number::opaque(range), |temporary| Number { range, form: temporary.into() });
        Some((state, Operand::new(shape, number)))
    }

    /// Text that does not parse may do anything to what it mentions.
    pub(super) fn guess_at(&mut self, state: &mut State, names: &[ExprId]) -> Option<Operand> {
        let unknown = Operand::unknown(Kinds::GUESSED);
        let mut mentioned: SmallVec<[Shape; 4]> = smallvec![];
        for &name in names {
            if let Some(register) = self.register_of(name) {
                mentioned.extend(state.shape(register).cloned());
                self.assign_register(state, register, &unknown)?;
            } else if self.function[name].kind.is_place() {
                mentioned.push(self.address_of(state, name)?.shape);
            } else {
                mentioned.push(self.evaluate(state, name)?.shape);
            }
        }
        Some(self.run_unknown_code(state, mentioned.iter(), Kinds::GUESSED))
    }
}
