//! The operations of every numeric domain.

use smallvec::SmallVec;

use crate::{Int, Interval, Lattice, Linear, Narrowing, Scalar, Var, Widener};

/// A non-empty set of valuations. An operation that empties it returns `None`, and leaves it fit
/// only to be dropped.
pub trait Numeric: Lattice {
    /// The values of a variable.
    fn range(&self, var: Var) -> Scalar;

    /// The values of a form.
    fn evaluate(&self, form: &Linear) -> Option<Scalar>;

    /// Bounds on a form that are quick to find, and may be wider than its values.
    fn estimate(&self, form: &Linear) -> Interval {
        self.evaluate(form).unwrap_or_default().interval()
    }

    /// The values of a form, found with more effort if that may show them to lie in `goal`.
    fn evaluate_towards(&self, form: &Linear, _goal: Interval) -> Option<Scalar> {
        self.evaluate(form)
    }

    /// What the domain would remember of a variable with these values.
    fn round(&self, value: Scalar) -> Scalar;

    /// Gives a variable the value of `form`, which is also known to lie in `value`.
    #[must_use]
    fn assign(&mut self, var: Var, form: &Linear, value: Scalar) -> Option<()>;

    /// Keeps the valuations in which `form` can lie in `allowed`.
    #[must_use]
    fn restrict(&mut self, form: &Linear, allowed: Scalar) -> Option<()>;

    /// Keeps the valuations in which each form can be 0. The forms should have their first variables
    /// in common, as a domain may draw fewer conclusions than from each in turn.
    #[must_use]
    fn restrict_all(&mut self, relations: &[Linear]) -> Option<()> {
        relations.iter().try_for_each(|relation| self.restrict(relation, Scalar::constant(0)))
    }

    /// Lets a variable have any value.
    fn forget(&mut self, var: Var);

    /// An upper bound of both that makes ascending chains end.
    #[must_use]
    fn widen(&self, newer: &Self, widener: Widener<'_>) -> Self;

    /// An element between `newer` and `self`, given that `newer` is the smaller.
    #[must_use]
    fn narrow(&self, newer: &Self, narrowing: Narrowing) -> Self;

    /// Keeps the valuations that satisfy the relations of `other`, and its ranges for `vars`.
    #[must_use]
    fn meet(&self, other: &Self, vars: &[Var]) -> Option<Self> {
        let mut met = self.clone();
        met.close()?;
        vars.iter().try_for_each(|&var| met.restrict(&var.into(), other.range(var)))?;
        other.relations().iter().try_for_each(|it| met.restrict(it, Scalar::constant(0)))?;
        Some(met)
    }

    /// Keeps a variable's range, but relates it to nothing until it is next assigned.
    fn detach(&mut self, _var: Var) {}

    /// Draws the conclusions that a widening must leave undrawn in order to end. Call it on a
    /// copy of a widened element before computing with it.
    #[must_use]
    fn close(&mut self) -> Option<()> {
        Some(())
    }

    /// What is known beyond the ranges, in a fixed order, as forms that can each be 0.
    fn relations(&self) -> Vec<Linear> {
        Vec::new()
    }

    /// The relations that mention a variable.
    fn relations_of(&self, var: Var) -> Vec<Linear> {
        let mut relations = if self.is_related(var) { self.relations() } else { Vec::new() };
        relations.retain(|relation| relation.coefficient(var) != 0);
        relations
    }

    /// `(y, c)` for each other variable that `var` is known to equal `y + c`, if neither is constant.
    fn equals(&self, var: Var) -> SmallVec<[(Var, Int); 4]> {
        let twin = |relation: Linear| {
            let twin = Linear::from(var).combine(1, &relation, -relation.coefficient(var));
            twin.as_shifted_variable().filter(|twin| twin.0 != var)
        };
        self.relations_of(var).into_iter().filter_map(twin).collect()
    }

    /// The relations that are no bound on a difference.
    fn facts(&self) -> &[Linear] {
        &[]
    }

    /// The variables of which differences are known.
    fn related(&self) -> Vec<Var> {
        Vec::new()
    }

    /// Whether anything may be known of a variable beyond its range.
    fn is_related(&self, _var: Var) -> bool {
        false
    }

    /// Whether an operation that led to this element went past the domain's budget, and so gave
    /// less than the domain can express.
    fn has_dropped_constraints(&self) -> bool {
        false
    }
}
