//! `+ - * / %`, with the relations that survive them.

use tip_absint::{Int, Interval, Lattice, Linear, Numeric, Scalar};
use tip_ir::{Arithmetic, CheckId, CheckKind, Operation, Overflow, Width};

use super::products::with_lemmas;
use super::transformer::Transformer;
use crate::findings::CheckNote;
use crate::memory::{Kinds, Number, Operand, State, members_of};

impl Transformer<'_> {
    /// Applies an arithmetic operator to two integers.
    pub(super) fn arithmetic(
        &mut self,
        state: &mut State,
        Operation { op, overflow, divisor }: Operation,
        (left, right): (Operand, Operand),
    ) -> Option<Operand> {
        let guess = left.shape.guess() | right.shape.guess();
        let rounded =
            right.remainder_of.filter(|it| op == Arithmetic::Subtract && it.0 == left.number.form);
        let (left, mut right) = (left.number, right.number);
        if let Some(check) = divisor {
            self.check_within(state, &mut right, Scalar::NONZERO, check, guess)?;
        }
        let mut number = match op {
            Arithmetic::Add => {
                self.linear(state, left.range + right.range, left.form.plus(&right.form))?
            }
            Arithmetic::Subtract => {
                self.linear(state, left.range - right.range, left.form.minus(&right.form))?
            }
            Arithmetic::Multiply => self.multiply(state, &left, &right)?,
            Arithmetic::Divide => self.divide(state, &left, &right)?,
            Arithmetic::Remainder => {
                self.last_modulus = Some(right.form.clone());
                self.remainder(state, &left, &right)?
            }
        };
        if let Some(remainder_of) = rounded.filter(|_| self.plan.is_full() && left.is_exact()) {
            // `n - n % m` is `n / m * m`.
            let modulus = Scalar::constant(remainder_of.1);
            number.range = number.range.meet(left.range.divide(modulus)? * modulus)?;
        }
        number.range = state.numbers().round(number.range);
        match overflow {
            Overflow::Exact => {}
            Overflow::Checked(width, check) => {
                self.check_within(state, &mut number, members_of(width).into(), check, guess)?;
            }
            Overflow::Wrapping(width) => {
                return Some(Operand::integer(self.wrap(state, number, width)?, guess));
            }
        }
        let modulus =
            constant_of(&right).filter(|_| op == Arithmetic::Remainder && !left.is_opaque());
        let remainder_of = modulus.map(|modulus| Box::new((left.form, modulus)));
        Some(Operand { remainder_of, ..Operand::integer(number, guess) })
    }

    /// The low bits of a number. It keeps its relations if all its values wrap by the same amount.
    fn wrap(&self, state: &State, number: Number, width: Width) -> Option<Number> {
        let members = members_of(width);
        let range = self.range_hoping(state, &number, members.into())?;
        let (lo, hi) = (range.interval().lo(), range.interval().hi());
        let is_finite = lo > -Interval::INFINITY && hi < Interval::INFINITY;
        let shift = if is_finite { width.wrap(lo) - lo } else { 0 };
        let shifted = range + Scalar::constant(shift);
        Some(if shifted.interval().leq(&members) {
            let form = number.form.plus(&Interval::constant(shift).into());
            Number { range: state.numbers().round(shifted), form }
        } else {
            Number::opaque(state.numbers().round(members.into()))
        })
    }

    fn linear(&self, state: &State, range: Scalar, form: Linear) -> Option<Number> {
        if form.offset() == Interval::TOP {
            return Some(Number::opaque(range));
        }
        let may_know_more = self.is_relational()
            && (form.terms().len() != 1 || !state.numbers().facts().is_empty());
        let range =
            if may_know_more { range.meet(state.numbers().evaluate(&form)?)? } else { range };
        Some(Number { range, form })
    }

    fn multiply(&mut self, state: &mut State, left: &Number, right: &Number) -> Option<Number> {
        let mut range = left.range * right.range;
        for (factor, other) in [(left, right), (right, left)] {
            if let Some(factor) = constant_of(factor) {
                return self.linear(state, range, other.form.scale(factor));
            }
        }
        if !self.plan.is_full() || left.is_opaque() || right.is_opaque() {
            return Some(Number::opaque(range));
        }
        if left.form == right.form && left.is_exact() {
            range = range.within(Interval::NATURAL)?;
        }
        if self.is_thorough()
            && let Some(form) = self.product(state, left, right)
        {
            return Some(Number { range, form });
        }
        Some(Number::opaque(range))
    }

    fn divide(&mut self, state: &mut State, dividend: &Number, divisor: &Number) -> Option<Number> {
        let quotient = Number::opaque(dividend.range.divide(divisor.range)?);
        let is_shrinking =
            dividend.range.interval().lo() >= 0 && divisor.range.interval().lo() >= 1;
        let by = constant_of(divisor);
        if !self.plan.is_full() || dividend.is_opaque() || !(is_shrinking || by.is_some()) {
            return Some(quotient);
        }
        let quotient = self.hold(state, quotient)?;
        let (rest, allowed) = match by {
            Some(by) => (
                dividend.form.minus(&quotient.form.scale(by)),
                dividend.range.remainder(divisor.range)?,
            ),
            None => (dividend.form.minus(&quotient.form), Interval::NATURAL.into()),
        };
        state.restrict(&rest, allowed.interval().into())?;
        if by.is_none()
            && self.is_thorough()
            && let Some(product) = self.product(state, &quotient, divisor)
        {
            let remainder = dividend.form.minus(&product);
            state.restrict(&remainder, Interval::NATURAL.into())?;
            state.restrict(&remainder.minus(&divisor.form), Interval::at_most(-1).into())?;
        }
        Some(quotient)
    }

    fn remainder(
        &mut self,
        state: &mut State,
        dividend: &Number,
        divisor: &Number,
    ) -> Option<Number> {
        let remainder = Number::opaque(dividend.range.remainder(divisor.range)?);
        let is_natural = dividend.range.interval().lo() >= 0;
        let is_bounded_by_divisor = !divisor.is_opaque() && divisor.range.interval().lo() >= 1;
        let is_bounded_by_dividend = !dividend.is_opaque() && is_natural;
        if !self.plan.is_full()
            || !(is_bounded_by_divisor || (is_bounded_by_dividend && self.is_thorough()))
        {
            return Some(remainder);
        }
        if is_natural && self.distance(state, dividend, divisor)?.interval().hi() < 0 {
            return Some(dividend.clone());
        }
        let remainder = self.hold(state, remainder)?;
        let mut at_least =
            |form: Linear, least: Int| state.restrict(&form, Interval::at_least(least).into());
        if is_bounded_by_divisor {
            at_least(divisor.form.minus(&remainder.form), 1)?;
            at_least(divisor.form.plus(&remainder.form), 1)?;
        }
        if is_bounded_by_dividend {
            at_least(dividend.form.minus(&remainder.form), 0)?;
        }
        Some(remainder)
    }

    /// `left - right`, as far as the domain can tell.
    pub(super) fn distance(&self, state: &State, left: &Number, right: &Number) -> Option<Scalar> {
        let by_ranges = left.range - right.range;
        if !self.is_relational() || (left.is_opaque() && right.is_opaque()) {
            return Some(by_ranges);
        }
        by_ranges.meet(state.numbers().evaluate(&left.form.minus(&right.form))?)
    }

    /// The range of a number, asking the domain again only if that could show it to lie in `hoped`.
    pub(super) fn range_hoping(
        &self,
        state: &State,
        number: &Number,
        hoped: Scalar,
    ) -> Option<Scalar> {
        if number.range.leq(&hoped) || !self.is_relational() {
            return Some(number.range);
        }
        let lemmas = with_lemmas(state, &number.form);
        let numbers = lemmas.as_ref().unwrap_or(state.numbers());
        number.range.meet(numbers.evaluate_towards(&number.form, hoped.interval())?)
    }

    /// Notes whether a number lies in `allowed`, and keeps the runs in which it does.
    pub(super) fn check_within(
        &mut self,
        state: &mut State,
        number: &mut Number,
        allowed: Scalar,
        check: CheckId,
        guess: Kinds,
    ) -> Option<()> {
        number.range = self.range_hoping(state, number, allowed)?;
        let (range, limits) = (number.range, allowed.interval());
        let may_fail = !range.leq(&allowed);
        if may_fail && self.body[check].kind != CheckKind::Overflow {
            // A length needs to be no less than 0, and a divisor is most often meant to be positive.
            let least = Int::from(self.body[check].kind == CheckKind::Division);
            self.note_need(state, &Number::constant(least), number, 0);
        }
        let passed = if may_fail { number.restrict(allowed, state) } else { Some(()) };
        self.notes.checks.push(CheckNote {
            may_pass: passed.is_some(),
            below: range.interval().lo() < limits.lo(),
            above: range.interval().hi() > limits.hi(),
            operand: Some(range),
            ..CheckNote::new(check, may_fail, guess)
        });
        passed
    }
}

/// The value of a number that is a literal or is known to be constant.
fn constant_of(number: &Number) -> Option<Int> {
    number
        .range
        .as_constant()
        .or_else(|| number.form.offset().as_constant().filter(|_| number.form.terms().is_empty()))
}
