//! Expressions, evaluated for their value.

use smallvec::{SmallVec, smallvec};
use tip_absint::{Lattice, Numeric, Scalar, Var, with_stack};
use tip_ir::{Expr, ExprId, Operation, Predicate};

use super::condition::MOST_REPETITIONS;
use super::transformer::Transformer;
use crate::findings::Kind;
use crate::memory::{Flags, Kinds, Number, Operand, Shape, State, Target, members_of};

/// The ways in which an expression can turn out, each with the state that goes with it.
pub(super) type Results = SmallVec<[(State, Operand); 1]>;

impl Transformer<'_> {
    pub(super) fn evaluate(&mut self, state: &mut State, expr: ExprId) -> Option<Operand> {
        self.burn(1)?;
        let value = match self.body[expr] {
            Expr::Integer(value) => self.integer(state, Scalar::constant(value), Kinds::empty()),
            Expr::Local(local) if !self.body[local].address_taken => {
                self.read_register(state, self.plan.registers.of_local(local), expr)?
            }
            _ => with_stack(|| self.evaluate_compound(state, expr))?,
        };
        self.record_read(state, expr, &value);
        Some(Operand { stamp: state.now(), ..value })
    }

    fn evaluate_compound(&mut self, state: &mut State, expr: ExprId) -> Option<Operand> {
        let (body, unguessed) = (self.body, Kinds::empty());
        match body[expr] {
            Expr::Integer(_) => unreachable!("`evaluate` takes literals itself"),
            Expr::Input(width) => Some(self.integer(state, members_of(width).into(), unguessed)),
            Expr::Null => Some(Operand::unmeasured(Shape::NULL)),
            Expr::Function(ref name) => Some(match self.callees.signature(name) {
                Some(_) => Operand::unmeasured(Target::Function(Some(name.clone()))),
                None => Operand::unknown(Kinds::GUESSED),
            }),
            Expr::Negate(overflow, operand) => {
                let zero = self.integer(state, Scalar::constant(0), unguessed);
                let value = self.evaluate_integer(state, operand)?;
                self.arithmetic(state, Operation::subtract(overflow), (zero, value))
            }
            Expr::Not(operand) => {
                let value = self.evaluate_integer(state, operand)?;
                self.truth_of(state, Predicate::Equal, &value, &Operand::constant(0))
            }
            Expr::Length(operand) => {
                let mut array = self.evaluate(state, operand)?;
                self.expect(state, &mut array, Kind::Array, operand)?;
                Some(Operand::integer(array.number, array.shape.guess()))
            }
            Expr::Arithmetic(operation, left, right) => {
                let operands = self.evaluate_integers(state, left, right)?;
                self.arithmetic(state, operation, operands)
            }
            Expr::Predicate(op, left, right) => {
                let (left, right) = self.evaluate_operands(state, op, left, right)?;
                self.truth_of(state, op, &left, &right)
            }
            Expr::AddressOf(place) => self.address_of(state, place),
            Expr::Local(_)
            | Expr::Deref(..)
            | Expr::DerefPath(..)
            | Expr::Field(..)
            | Expr::Index(..) => {
                let place = self.find_place(state, expr, false)?;
                self.read(state, &place, expr)
            }
            Expr::Alloc(value) => self.allocate_box(state, expr, value),
            Expr::Record(ref fields) => self.allocate_record(state, expr, fields),
            Expr::Array(ref elements) => self.allocate_array(state, expr, elements),
            Expr::Fill(check, length, value) => {
                self.allocate_filled(state, expr, check, [length, value])
            }
            Expr::Conditional(..) | Expr::Call(..) => {
                let results = self.cases(state.clone(), expr);
                let value;
                (*state, value) = self.join_results(results)?;
                Some(value)
            }
            Expr::Unknown(ref names) => self.guess_at(state, names),
        }
    }

    /// Evaluates the operands of a predicate.
    pub(super) fn evaluate_operands(
        &mut self,
        state: &mut State,
        op: Predicate,
        left: ExprId,
        right: ExprId,
    ) -> Option<(Operand, Operand)> {
        match op {
            Predicate::Equal | Predicate::NotEqual => self.evaluate_both(state, left, right),
            _ => self.evaluate_integers(state, left, right),
        }
    }

    /// Evaluates both operands, and only then looks at their kinds. An implementation may stop at a
    /// left operand of the wrong kind before it evaluates the right one, or after. Going on for
    /// longer covers both.
    fn evaluate_integers(
        &mut self,
        state: &mut State,
        left: ExprId,
        right: ExprId,
    ) -> Option<(Operand, Operand)> {
        let mut operands = self.evaluate_both(state, left, right)?;
        self.expect(state, &mut operands.0, Kind::Integer, left)?;
        self.expect(state, &mut operands.1, Kind::Integer, right)?;
        Some(operands)
    }

    /// Evaluates one expression and then another, which may change what the first was read from.
    pub(super) fn evaluate_both(
        &mut self,
        state: &mut State,
        first: ExprId,
        second: ExprId,
    ) -> Option<(Operand, Operand)> {
        let mut value = self.evaluate(state, first)?;
        let other = self.evaluate_after(state, &mut value, second)?;
        Some((value, other))
    }

    /// Evaluates an expression while an earlier operand waits.
    pub(super) fn evaluate_after(
        &mut self,
        state: &mut State,
        earlier: &mut Operand,
        expr: ExprId,
    ) -> Option<Operand> {
        if self.plan.flow.has_call(expr) {
            self.shelter(state, earlier)?;
        }
        self.evaluate(state, expr)
    }

    fn evaluate_integer(&mut self, state: &mut State, expr: ExprId) -> Option<Operand> {
        let mut value = self.evaluate(state, expr)?;
        self.expect(state, &mut value, Kind::Integer, expr)?;
        Some(value)
    }

    /// An integer that is related to no register. Its form stays exact where the domain rounds its
    /// range, so that `x > 5` makes `x` positive in the sign domain.
    pub(super) fn integer(&self, state: &State, range: Scalar, guess: Kinds) -> Operand {
        Operand::integer(
            Number { range: state.numbers().round(range), form: range.interval().into() },
            guess,
        )
    }

    /// The register of a variable whose address is never taken.
    pub(super) fn register_of(&self, expr: ExprId) -> Option<Var> {
        match self.body[expr] {
            Expr::Local(local) if !self.body[local].address_taken => {
                Some(self.plan.registers.of_local(local))
            }
            _ => None,
        }
    }

    /// Evaluates an expression, keeping apart the ways in which it can turn out.
    pub(super) fn cases(&mut self, mut state: State, expr: ExprId) -> Results {
        let results = match self.body[expr] {
            Expr::Conditional(test, then, otherwise) => {
                with_stack(|| self.choose(state, test, [then, otherwise]))
            }
            Expr::Call(callee, ref arguments) => {
                self.call(state, expr, callee, arguments).unwrap_or_default()
            }
            ref kind if kind.is_condition() => {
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
    pub(super) fn guess_in<'s>(
        &self,
        mut states: impl Iterator<Item = &'s State>,
        expr: ExprId,
    ) -> Kinds {
        let mut guess = Kinds::empty();
        if let Some(state) = states.next() {
            self.body.walk(expr, |part| {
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
        let capacities = state.capacities();
        let outcomes = self.branch(state, test);
        let mut results = Results::new();
        for (mut states, arm) in [outcomes.yes, outcomes.no].into_iter().zip(arms) {
            if self.repetitions >= MOST_REPETITIONS {
                states =
                    states.into_iter().reduce(|all, state| all.join(&state)).into_iter().collect();
            }
            let splits = u32::from(states.len() > 1);
            self.repetitions += splits;
            for state in states {
                for (mut state, value) in self.cases(state, arm) {
                    self.note_copy(&mut state, arm, &value, Flags::COPIED);
                    results.push((state, value));
                }
            }
            self.repetitions -= splits;
        }
        if results.len() > capacities.conditional_results {
            self.join_results(results).into_iter().collect()
        } else {
            results
        }
    }

    pub(super) fn join_results(&mut self, mut results: Results) -> Option<(State, Operand)> {
        if results.len() <= 1 {
            return results.pop();
        }
        self.burn(results.len())?;
        let temporary = self.temporary();
        let is_measured = |result: &&(State, Operand)| result.1.shape.is_measured();
        let ranges = results.iter().filter(is_measured).map(|result| result.1.number.range);
        let range = ranges.reduce(|all, range| all.join(&range)).unwrap_or_default();
        let share = |(mut state, value): (State, Operand)| {
            if let Some(temporary) = temporary {
                state.assign(temporary, &value)?;
            }
            Some((state, value.shape))
        };
        let join = |a: (State, Shape), b: (State, Shape)| (a.0.join(&b.0), a.1.join(&b.1));
        let (state, shape) = results.into_iter().filter_map(share).reduce(join)?;
        let range = state.numbers().round(range);
        let number = temporary
            .map_or(Number::opaque(range), |temporary| Number { range, form: temporary.into() });
        Some((state, Operand::new(shape, number)))
    }

    /// Unknown code may do anything to what it mentions.
    pub(super) fn guess_at(&mut self, state: &mut State, names: &[ExprId]) -> Option<Operand> {
        let mut mentioned: SmallVec<[Shape; 4]> = smallvec![];
        for &name in names {
            if let Some((local, register)) = self.body.local_of(name).zip(self.register_of(name)) {
                mentioned.extend(state.shape(register).cloned());
                state.assign(register, &Operand::any_of(self.body[local].ty, Kinds::GUESSED))?;
            } else if self.body[name].is_place() {
                mentioned.push(self.address_of(state, name)?.shape);
            } else {
                mentioned.push(self.evaluate(state, name)?.shape);
            }
        }
        Some(self.run_unknown_code(state, mentioned.iter(), Kinds::GUESSED))
    }
}
