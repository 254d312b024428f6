//! Expressions, evaluated for whether they hold. Each side learns what its outcome implies.

use tip_absint::{Congruence, Int, Interval, Lattice, Scalar, with_stack};
use tip_ir::{Expr, ExprId, Predicate};

use super::transformer::{Alternatives, Outcomes, Transformer};
use crate::findings::Kind;
use crate::memory::{Kinds, Operand, State};

/// How deep the right operands of `and` and `or` nest before they stop being evaluated once for each
/// outcome of the left, which takes exponential time.
pub(super) const MOST_REPETITIONS: u32 = 4;

/// The expressions in an operand that is long.
const LONG_OPERAND: usize = 48;

impl Outcomes {
    /// The outcomes of the opposite test, if `swap`.
    fn swapped_if(self, swap: bool) -> Self {
        if swap { Self { yes: self.no, no: self.yes } } else { self }
    }
}

impl Transformer<'_> {
    pub(super) fn branch(&mut self, state: State, test: ExprId) -> Outcomes {
        self.branch_before(state, test, None)
    }

    /// `next` is the right operand of an `and` or `or`, which runs even if `test` is no integer.
    fn branch_before(&mut self, mut state: State, test: ExprId, next: Option<ExprId>) -> Outcomes {
        let outcomes = with_stack(|| match self.body[test] {
            Expr::Not(operand) => Some(self.branch(state, operand).swapped_if(true)),
            Expr::Predicate(Predicate::And | Predicate::Or, ..)
                if self.repetitions >= MOST_REPETITIONS =>
            {
                let value = self.evaluate(&mut state, test)?;
                Some(self.compare_numbers(
                    state,
                    Predicate::NotEqual,
                    &value,
                    &Operand::constant(0),
                    false,
                ))
            }
            Expr::Predicate(op @ (Predicate::And | Predicate::Or), left, right) => {
                Some(self.branch_on_both(state, op, left, right))
            }
            Expr::Predicate(op, left, right) => {
                let (left, right) = self.evaluate_operands(&mut state, op, left, right)?;
                Some(self.compare(state, op, &left, &right))
            }
            _ => Some(self.branch_on_value(state, test, next)),
        });
        let outcomes = outcomes.unwrap_or_default();
        if self.recorder.is_some() && self.body[test].is_condition() {
            for (states, truth) in [(&outcomes.yes, 1), (&outcomes.no, 0)] {
                let value = Operand::constant(truth);
                states.iter().for_each(|state| self.record_read(state, test, &value));
            }
        }
        outcomes
    }

    /// Both sides always run, so the right one also runs where the left has settled the answer.
    fn branch_on_both(
        &mut self,
        state: State,
        op: Predicate,
        left: ExprId,
        right: ExprId,
    ) -> Outcomes {
        // `a or b` is `not (not a and not b)`.
        let is_or = op == Predicate::Or;
        let mut first = self.branch_before(state, left, Some(right)).swapped_if(is_or);
        let mut both = Outcomes::default();
        first.no.retain(|state| self.evaluate_again(state, left, right).is_some());
        self.repetitions += 1;
        both.no = first.no;
        for state in first.yes {
            let second = self.branch(state, right).swapped_if(is_or);
            self.keep_all(&mut both.yes, second.yes);
            self.keep_all(&mut both.no, second.no);
        }
        self.repetitions -= 1;
        both.swapped_if(is_or)
    }

    /// Evaluates a right operand whose value does not matter. A long one is not taken apart.
    fn evaluate_again(&mut self, state: &mut State, left: ExprId, right: ExprId) -> Option<()> {
        let (depth, is_long) = (self.repetitions, right.index() - left.index() > LONG_OPERAND);
        self.repetitions = if is_long { MOST_REPETITIONS } else { depth + 1 };
        let value = self.evaluate(state, right);
        self.repetitions = depth;
        self.expect(state, &mut value?, Kind::Integer, right)
    }

    fn branch_on_value(&mut self, state: State, test: ExprId, next: Option<ExprId>) -> Outcomes {
        let zero = Operand::constant(0);
        let mut all = Outcomes::default();
        for (mut state, mut value) in self.cases(state, test) {
            if let Some(next) = next.filter(|_| value.shape.kinds() != Kinds::INTEGER) {
                self.evaluate_again(&mut state.clone(), test, next);
            }
            if self.expect(&mut state, &mut value, Kind::Integer, test).is_some() {
                let outcomes =
                    self.compare_numbers(state, Predicate::NotEqual, &value, &zero, false);
                self.keep_all(&mut all.yes, outcomes.yes);
                self.keep_all(&mut all.no, outcomes.no);
            }
        }
        all
    }

    /// Splits a state by a comparison. An array stands for its length unless `op` is an equality.
    pub(super) fn compare(
        &mut self,
        mut state: State,
        op: Predicate,
        left: &Operand,
        right: &Operand,
    ) -> Outcomes {
        self.assert_fresh(&state, left);
        self.assert_fresh(&state, right);
        if (left.shape.guess() | right.shape.guess()) == Kinds::GUESSED {
            // The bounds that the variables get from this test rest on a guess, so they are marked too.
            for &(register, _) in left.number.form.terms().iter().chain(right.number.form.terms()) {
                state.mark(register, Kinds::GUESSED);
            }
        }
        if is_numeric(op, left, right) {
            self.note_comparison(&state, op, left, right);
            self.compare_numbers(state, op, left, right, self.options.splits)
        } else {
            self.compare_references(state, left, right).swapped_if(op == Predicate::NotEqual)
        }
    }

    /// A comparison says where widening should pause.
    fn note_comparison(&mut self, state: &State, op: Predicate, left: &Operand, right: &Operand) {
        if !self.plan.learns_thresholds() {
            return;
        }
        if let Some(constant) = right.number.range.as_constant().or(left.number.range.as_constant())
        {
            self.landmarks.add_constant(constant);
        }
        let Some(id) = self.plan.loops().innermost(self.node) else { return };
        let distance = left.number.form.minus(&right.number.form);
        if self.plan.loops().head(id) == self.node {
            let end = Int::from(op == Predicate::LessOrEqual)
                - Int::from(op == Predicate::GreaterOrEqual);
            self.landmarks.add_loop_test(id, &distance, end, state.numbers());
        } else {
            self.landmarks.add_guard(&distance, state.numbers());
        }
    }

    /// With `splits`, `x != y` keeps `x < y` and `x > y` apart, since their join says nothing.
    fn compare_numbers(
        &self,
        state: State,
        op: Predicate,
        left: &Operand,
        right: &Operand,
        splits: bool,
    ) -> Outcomes {
        let assume = |mut state: State, allowed: Scalar| {
            self.assume_distance(&mut state, left, right, allowed).map(|()| state)
        };
        let side = |state: State, allowed: Scalar| -> Alternatives {
            if splits && allowed == Scalar::NONZERO {
                return on_either_side()
                    .into_iter()
                    .filter_map(|part| assume(state.clone(), part))
                    .collect();
            }
            assume(state, allowed).into_iter().collect()
        };
        let [holds, fails] = distances(op);
        Outcomes { yes: side(state.clone(), holds), no: side(state, fails) }
    }

    /// Keeps the runs in which `left - right` lies in `allowed`.
    fn assume_distance(
        &self,
        state: &mut State,
        left: &Operand,
        right: &Operand,
        allowed: Scalar,
    ) -> Option<()> {
        let distance = (left.number.range - right.number.range).meet(allowed)?;
        state.restrict(&left.number.form.minus(&right.number.form), allowed)?;
        for (own, other, distance) in [(left, right, distance), (right, left, -distance)] {
            let Some((dividend, modulus)) = own.remainder_of.as_deref() else { continue };
            let remainder = own.number.range.meet(other.number.range + distance)?;
            let class = match modulus.abs() {
                2 if !remainder.contains(0) => Congruence::new(2, 1),
                _ => remainder
                    .congruence()
                    .join(&(remainder.congruence() + Congruence::new(0, *modulus))),
            };
            state.restrict(dividend, class.into())?;
        }
        Some(())
    }

    /// `left == right`, where either may be something other than an integer.
    fn compare_references(&self, state: State, left: &Operand, right: &Operand) -> Outcomes {
        let zero = Operand::constant(0);
        let case = |kinds: [Kinds; 2], distance: Option<Scalar>| {
            let sides = [left, right].into_iter().zip(kinds);
            if !sides.clone().all(|(side, kinds)| side.shape.has(kinds)) {
                return None;
            }
            let mut state = state.clone();
            sides.clone().try_for_each(|(it, kinds)| state.narrow_kinds(&mut it.clone(), kinds))?;
            let measure = |side, kinds| if kinds == Kinds::NULL { &zero } else { side };
            if let Some(distance) = distance {
                let (left, right) = (measure(left, kinds[0]), measure(right, kinds[1]));
                self.assume_distance(&mut state, left, right, distance)?;
            }
            Some(state)
        };
        let (same, others) = (Some(Scalar::constant(0)), Kinds::ANY - Kinds::MEASURED);
        let common = left.shape.kinds() & right.shape.kinds() & others;
        // Some implementations represent `null` as 0, so neither answer is ruled out for that pair.
        let equal = [
            case([Kinds::INTEGER; 2], same),
            case([Kinds::ARRAY; 2], same),
            case([common; 2], None),
            case([Kinds::INTEGER, Kinds::NULL], same),
            case([Kinds::NULL, Kinds::INTEGER], same),
        ];
        let mut outcomes = Outcomes::default();
        outcomes.yes.extend(equal.into_iter().flatten().reduce(|all, state| all.join(&state)));
        let unlike = |other: &Operand| {
            if other.shape.kinds() == Kinds::NULL { Kinds::ANY - Kinds::NULL } else { Kinds::ANY }
        };
        // Unequal integers have unequal measures, but other unequal values need not.
        let apart: &[Scalar] =
            if self.options.splits { &on_either_side() } else { &[Scalar::NONZERO] };
        let integers = apart.iter().map(|&apart| case([Kinds::INTEGER; 2], Some(apart)));
        let unequal = [
            case([unlike(right) - Kinds::INTEGER, unlike(left)], None),
            case([Kinds::INTEGER, unlike(left) - Kinds::INTEGER], None),
        ];
        self.keep_all(&mut outcomes.no, integers.chain(unequal).flatten());
        outcomes
    }

    /// The value, 0 or 1, of a comparison or of `and` or `or`.
    pub(super) fn truth_of(
        &self,
        state: &State,
        op: Predicate,
        left: &Operand,
        right: &Operand,
    ) -> Option<Operand> {
        self.assert_fresh(state, left);
        self.assert_fresh(state, right);
        let truths = |value: &Operand| {
            [value.number.range.as_constant() != Some(0), value.number.range.contains(0)]
        };
        let [may_hold, may_fail] = match op {
            Predicate::And => {
                [truths(left)[0] && truths(right)[0], truths(left)[1] || truths(right)[1]]
            }
            Predicate::Or => {
                [truths(left)[0] || truths(right)[0], truths(left)[1] && truths(right)[1]]
            }
            _ if is_numeric(op, left, right) => {
                let distance = self.distance(state, &left.number, &right.number)?;
                distances(op).map(|allowed| distance.meet(allowed).is_some())
            }
            _ => {
                let outcomes = self
                    .compare_references(state.clone(), left, right)
                    .swapped_if(op == Predicate::NotEqual);
                [!outcomes.yes.is_empty(), !outcomes.no.is_empty()]
            }
        };
        let truth = Interval::new((!may_fail).into(), may_hold.into())?;
        Some(self.integer(state, truth.into(), left.shape.guess() | right.shape.guess()))
    }
}

/// The integers below 0, and those above.
fn on_either_side() -> [Scalar; 2] {
    [Interval::at_most(-1).into(), Interval::at_least(1).into()]
}

fn is_numeric(op: Predicate, left: &Operand, right: &Operand) -> bool {
    !matches!(op, Predicate::Equal | Predicate::NotEqual)
        || left.shape.kinds() | right.shape.kinds() == Kinds::INTEGER
}

/// Where `left - right` lies when a comparison holds, and when it fails.
fn distances(op: Predicate) -> [Scalar; 2] {
    let split = |first_above| {
        [Interval::at_most(first_above - 1).into(), Interval::at_least(first_above).into()]
    };
    let swap = |[below, above]: [Scalar; 2]| [above, below];
    match op {
        Predicate::Less => split(0),
        Predicate::LessOrEqual => split(1),
        Predicate::Greater => swap(split(1)),
        Predicate::GreaterOrEqual => swap(split(0)),
        Predicate::Equal => [Scalar::constant(0), Scalar::NONZERO],
        _ => [Scalar::NONZERO, Scalar::constant(0)],
    }
}
