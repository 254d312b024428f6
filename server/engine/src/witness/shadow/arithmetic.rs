//! The forms of the results of operations, and the conditions that comparisons make.

use tip_ir::interpreter::Value;
use tip_ir::{Arithmetic, NodeId, Predicate, Statement};

use super::{CONSTANT, Frame, Shadow, Tracer};
use crate::witness::path::{Condition, FormId, Meaning, Role, Sign, Variable};
use crate::witness::solver::{Allowed, Form};

/// A longer form keeps its latest variables.
const MOST_TERMS: usize = 64;
/// A term with a larger coefficient is left out.
const LARGEST_COEFFICIENT: i128 = 1 << 40;
/// Later conditions are not recorded.
const MOST_CONDITIONS: usize = 8_000;
/// After handling this many terms, every new form is constant.
const MOST_WORK: u64 = 400_000;

impl Tracer<'_> {
    pub(super) fn arithmetic(&mut self, op: Arithmetic, left: Shadow, right: Shadow) -> FormId {
        let (x, y) = (left.form, right.form);
        match op {
            _ if x == CONSTANT && y == CONSTANT => CONSTANT,
            Arithmetic::Add => self.combine([(x, 1), (y, 1)]),
            Arithmetic::Subtract => self.combine([(x, 1), (y, -1)]),
            // This is exact as long as one of the factors stays as it is.
            Arithmetic::Multiply => self.combine([(x, right.measure()), (y, left.measure())]),
            Arithmetic::Divide => self.divide(left, right.measure()).0,
            Arithmetic::Remainder => self.divide(left, right.measure()).1,
        }
    }

    /// Records how a predicate turned out.
    pub(super) fn predicate(&mut self, op: Predicate, left: Shadow, right: Shadow) {
        match op {
            _ if left.form == CONSTANT && right.form == CONSTANT => {}
            Predicate::Less | Predicate::GreaterOrEqual => self.compare(left, right, self.role()),
            Predicate::Greater | Predicate::LessOrEqual => self.compare(right, left, self.role()),
            Predicate::Equal | Predicate::NotEqual => self.equate(left, right, self.role()),
            Predicate::And | Predicate::Or => {
                [left, right].into_iter().for_each(|it| self.test(it))
            }
        }
    }

    /// Records whether `left` is less than `right`.
    pub(super) fn compare(&mut self, left: Shadow, right: Shadow, role: Role) {
        let sign = if left.measure() < right.measure() { Sign::Negative } else { Sign::Natural };
        self.record(left, right, sign, role);
    }

    /// Records whether two integers are equal.
    pub(super) fn equate(&mut self, left: Shadow, right: Shadow, role: Role) {
        if let (Value::Integer(own), Value::Integer(other)) = (left.value, right.value) {
            self.record(left, right, if own == other { Sign::Zero } else { Sign::NonZero }, role);
        }
    }

    /// Records whether an integer counts as true.
    pub(super) fn test(&mut self, tested: Shadow) {
        if tested.form != CONSTANT {
            self.equate(tested, Shadow::ZERO, self.role());
        }
    }

    pub(super) fn take_number(&mut self, value: i64) -> FormId {
        self.taken += 1;
        self.variable(Meaning::Number { position: self.taken - 1, value })
    }

    /// The quotient and the remainder, for as long as the dividend keeps its sign.
    fn divide(&mut self, dividend: Shadow, divisor: i128) -> (FormId, FormId) {
        if dividend.form == CONSTANT || !(1..=LARGEST_COEFFICIENT).contains(&divisor.abs()) {
            return (CONSTANT, CONSTANT);
        }
        let (value, reach) = (dividend.measure() % divisor, divisor.abs() - 1);
        let mut lo = 0;
        if dividend.measure() < 0 {
            // Only turning this round can make the remainder positive.
            self.compare(dividend, Shadow::ZERO, Role::Choice);
            lo = -reach;
        }
        let allowed = Allowed::Within(lo - value, lo + reach - value);
        let quotient = self.variable(Meaning::Quotient { remainder: CONSTANT, allowed });
        let remainder = self.combine([(dividend.form, 1), (quotient, -divisor)]);
        let last = self.path.variables.len() - 1;
        self.path.variables[last].meaning = Meaning::Quotient { remainder, allowed };
        (quotient, remainder)
    }

    /// The sum of two forms, each with a factor.
    fn combine(&mut self, parts: [(FormId, i128); 2]) -> FormId {
        match parts {
            [(CONSTANT, _), (form, 1)] | [(form, 1), (CONSTANT, _)] => return form,
            [(CONSTANT, _), (CONSTANT, _)] => return CONSTANT,
            _ if self.work > MOST_WORK => return CONSTANT,
            _ => {}
        }
        let [mut left, mut right] = parts.map(|part| self.path.forms[part.0].iter().peekable());
        let mut sum = Form::new();
        while let Some(variable) = left.peek().into_iter().chain(right.peek()).map(|it| it.0).min()
        {
            let [left, right] = [&mut left, &mut right]
                .map(|terms| terms.next_if(|it| it.0 == variable).map_or(0, |it| i128::from(it.1)));
            let coefficient = left * parts[0].1 + right * parts[1].1;
            if (1..=LARGEST_COEFFICIENT).contains(&coefficient.abs()) {
                sum.push((variable, coefficient as i64));
            }
            self.work += 2;
        }
        if sum.is_empty() {
            return CONSTANT;
        }
        sum.drain(..sum.len().saturating_sub(MOST_TERMS));
        self.path.forms.push(sum);
        self.path.forms.len() - 1
    }

    fn variable(&mut self, meaning: Meaning) -> FormId {
        self.path.forms.push([(self.path.variables.len(), 1)].into_iter().collect());
        self.path.variables.push(Variable { meaning, conditions: Vec::new() });
        self.path.forms.len() - 1
    }

    fn record(&mut self, left: Shadow, right: Shadow, sign: Sign, role: Role) {
        let index = self.path.conditions.len();
        if index >= MOST_CONDITIONS {
            return;
        }
        let form = self.combine([(left.form, 1), (right.form, -1)]);
        if form != CONSTANT {
            let value = left.measure() - right.measure();
            let (Frame { node, started: statement, .. }, time) = (self.frame(), self.time);
            self.path.conditions.push(Condition { form, value, sign, role, node, time, statement });
            for &(variable, _) in &self.path.forms[form] {
                self.path.variables[variable].conditions.push(index);
                self.work += 4;
            }
        }
    }

    /// What the conditions of the current statement are for.
    fn role(&self) -> Role {
        let Frame { body, loops, node, .. } = self.frame();
        let fails = |&next: &NodeId| matches!(body[next].statement, Statement::Fail { .. });
        match &body[node].successors[..] {
            _ if loops.headed_by(node).is_some() => Role::Loop,
            [yes, no] if fails(yes) || fails(no) => Role::Guard,
            _ => Role::Choice,
        }
    }
}
