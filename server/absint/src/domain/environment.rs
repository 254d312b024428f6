//! The non-relational domains: one abstract integer for each variable.

use super::Numeric;
use crate::{
    Abstraction, Interval, Lattice, Linear, Narrowing, Scalar, Var, VarMap, Widener, Widening,
};

/// A map from variables to sets of integers. A variable that is absent can be anything.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Environment<V: Abstraction> {
    pub(super) values: VarMap<V>,
}

impl<V: Abstraction> Environment<V> {
    #[inline]
    pub(super) fn bounds(&self, var: Var) -> Interval {
        self.values.peek(var).map_or(Interval::TOP, |value| value.members().interval())
    }

    /// The values of a form without one of its variables, or with all of them.
    pub(super) fn sum(&self, form: &Linear, without: Option<Var>) -> Scalar {
        let terms = form.terms().iter().filter(|term| Some(term.0) != without);
        terms.fold(form.offset().into(), |sum, &(var, k)| sum + self.range(var).scale(k.into()))
    }

    /// The values of one term's variable that let the whole form lie in `allowed`.
    pub(super) fn solve_for(
        &self,
        (var, k): (Var, i32),
        form: &Linear,
        allowed: Scalar,
    ) -> Option<Scalar> {
        let product = allowed - self.sum(form, Some(var));
        match k {
            1 | -1 => self.range(var).meet(product.scale(k.into())),
            _ => self.range(var).within(product.interval().unscale(k.into())?),
        }
    }
}

impl<V: Abstraction> Lattice for Environment<V> {
    fn leq(&self, other: &Self) -> bool {
        self.values.all_differing(&other.values, |_, own, other| own.leq(other))
    }

    fn join(&self, other: &Self) -> Self {
        Self { values: self.values.merge(&other.values, |_, own, other| own.join(other)) }
    }
}

impl<V: Abstraction> Numeric for Environment<V> {
    #[inline]
    fn range(&self, var: Var) -> Scalar {
        self.values.get(var).members()
    }

    fn evaluate(&self, form: &Linear) -> Option<Scalar> {
        Some(self.sum(form, None))
    }

    #[inline]
    fn round(&self, value: Scalar) -> Scalar {
        V::covering(value).members()
    }

    fn assign(&mut self, var: Var, _form: &Linear, value: Scalar) -> Option<()> {
        self.values.set(var, V::covering(value));
        Some(())
    }

    fn restrict(&mut self, form: &Linear, allowed: Scalar) -> Option<()> {
        let allowed = self.sum(form, None).meet(allowed)?;
        for &term in form.terms() {
            let value = self.solve_for(term, form, allowed)?;
            self.values.set(term.0, V::covering(value));
        }
        Some(())
    }

    fn forget(&mut self, var: Var) {
        self.values.set(var, V::default());
    }

    fn widen(&self, newer: &Self, widener: Widener<'_>) -> Self {
        let widen = |var: Var, old: &V, new: &V| old.widen(*new, widener.for_variable(var));
        let mut values = self.values.merge(&newer.values, widen);
        if widener.operator == Widening::Simple {
            // This operator also rounds the values that did not move.
            values.update_each(|var, value| Some(widen(var, value, value)));
        }
        Self { values }
    }

    fn narrow(&self, newer: &Self, narrowing: Narrowing) -> Self {
        Self { values: self.values.merge(&newer.values, |_, old, new| old.narrow(*new, narrowing)) }
    }
}
