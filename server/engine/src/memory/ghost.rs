//! Ghost variables: variables of the numeric domain that stand for a term over other variables.
//!
//! A load brings one cell out of a summary, as in Gopan and others, "Numeric domains with
//! summarized dimensions". A test then refines it as it would a local. A product is a ghost of its
//! factors, so that `#a = rows * columns` is a linear fact.

use std::sync::Arc;

use tip_absint::{Int, Interval, Linear, Numeric, Scalar, Var};

use super::names::Names;
use super::operand::{Number, Operand};
use super::reserved;
use super::shape::{Kinds, Shape, Target};
use super::state::State;
use super::term::{Base, Definition, Ghost, Orphans, Selector};

impl State {
    /// Oldest first.
    pub(crate) fn ghosts(&self) -> &[Ghost] {
        &self.ghosts
    }

    pub(super) fn is_ghost(&self, variable: Var) -> bool {
        self.ghosts.iter().any(|ghost| ghost.variable == variable)
    }

    pub(super) fn has_ghosts_of(&self, variable: Var) -> bool {
        self.ghosts.iter().any(|ghost| ghost.definition.mentions(variable))
    }

    pub(super) fn is_factor(&self, variable: Var) -> bool {
        self.products().any(|(_, x, y)| x == variable || y == variable)
    }

    pub(super) fn add_ghost(&mut self, variable: Var, definition: Definition) {
        Arc::make_mut(&mut self.ghosts).push(Ghost { variable, definition });
    }

    pub(super) fn remove_ghost(&mut self, variable: Var) {
        if let Some(index) = self.ghosts.iter().position(|ghost| ghost.variable == variable) {
            Arc::make_mut(&mut self.ghosts).remove(index);
        }
    }

    /// Releases the ghosts that pass a test.
    pub(super) fn release_ghosts(&mut self, is_released: impl Fn(&Self, &Ghost) -> bool) -> bool {
        let released = self.ghosts.iter().filter(|ghost| is_released(self, ghost));
        let released: Orphans = released.map(|ghost| ghost.variable).collect();
        self.release_all(&released);
        !released.is_empty()
    }

    /// Leaves room for the ghosts of the next statement. No operand may be in use.
    pub(crate) fn limit_ghosts(&mut self) {
        if self.ghosts.is_empty() {
            return;
        }
        self.release_ghosts(|state, ghost| {
            ghost.is_product()
                && !state.is_quantified(ghost.variable)
                && !state.has_ghosts_of(ghost.variable)
                && state.numbers.relations_of(ghost.variable).is_empty()
        });
        while self.ghosts.len() - self.products().count() > self.capacities().loads
            && let Some(oldest) = self.ghosts.iter().find(|it| !it.is_product())
        {
            self.release(oldest.variable);
        }
        // A function tends to compute the length of a table first, and its indices later. The
        // length is needed for longer, so it is the newest products that go.
        while self.products().count() > self.capacities().products {
            let (newest, ..) = self.products().last().expect("there are some");
            self.release(newest);
        }
    }

    pub(super) fn loads(&self) -> impl Iterator<Item = (Var, Base, &Selector)> {
        self.ghosts.iter().filter_map(|ghost| match &ghost.definition {
            Definition::Load(base, selector) => Some((ghost.variable, *base, selector)),
            _ => None,
        })
    }

    /// What a base can be.
    pub(super) fn shape_of(&self, base: Base) -> Shape {
        match base {
            Base::Array(id) => Target::Array(id).into(),
            Base::Variable(variable) => self.shapes.get(variable),
        }
    }

    /// The ghost that holds a cell, however its index is spelt.
    pub(super) fn find_load(&self, base: Base, selector: &Selector) -> Option<Var> {
        let mut candidates = self.loads().filter(|load| load.1 == base);
        let is_same = |other: &Selector| match (selector.index(), other.index()) {
            (Some(own), Some(other)) if own != other => {
                self.numbers.estimate(&own.minus(other)) == Interval::ZERO
            }
            _ => selector == other,
        };
        candidates.find(|load| is_same(load.2)).map(|load| load.0)
    }

    /// Says that a load, which could have been of other kinds, has turned out to be an array.
    pub(crate) fn confirm_array(&mut self, load: Var, names: &mut Names) -> Option<()> {
        let Some((_, base, selector)) = self.loads().find(|it| it.0 == load) else {
            return Some(());
        };
        let definition = Definition::Length(base, selector.clone());
        let length = names.ghost(&definition);
        if self.shape(length).is_some() {
            return self.numbers.restrict(&Linear::difference(load, length), Scalar::constant(0));
        }
        self.add_ghost(length, definition);
        self.assign(length, &Operand::integer(Number::of(load, &self.numbers), Kinds::empty()))
    }

    /// Takes away the meaning of the loads that are named by a variable.
    pub(super) fn orphan_loads(&mut self, variable: Var) -> Orphans {
        let is_orphan = |ghost: &&Ghost| !ghost.is_product() && ghost.definition.mentions(variable);
        let orphans: Orphans = self.ghosts.iter().filter(is_orphan).map(|it| it.variable).collect();
        orphans.iter().for_each(|&orphan| self.remove_ghost(orphan));
        orphans
    }

    /// Each product with its factors.
    pub(crate) fn products(&self) -> impl Iterator<Item = (Var, Var, Var)> {
        self.ghosts.iter().filter_map(|ghost| match ghost.definition {
            Definition::Product(x, y) => Some((ghost.variable, x, y)),
            _ => None,
        })
    }

    /// `x * y` as a linear form. `None` means that there is no room for a ghost.
    pub(crate) fn product(&mut self, x: Var, y: Var) -> Option<Linear> {
        let gap = |own: Var, other: Var| {
            self.numbers.estimate(&Linear::difference(own, other)).as_constant()
        };
        for (product, first, second) in self.products() {
            for (u, v) in [(first, second), (second, first)] {
                if let Some((a, b)) = gap(x, u).and_then(|a| Some((a, gap(y, v)?))) {
                    return Some(shifted_product(product, (u, a), (v, b)));
                }
            }
        }
        let product = reserved::PRODUCTS.map(Var).find(|&var| self.shape(var).is_none())?;
        let mut range = self.numbers.range(x) * self.numbers.range(y);
        if gap(x, y) == Some(0) {
            range = range.within(Interval::NATURAL)?;
        }
        self.assign(product, &Operand::integer(Number::opaque(range), Kinds::empty()))?;
        self.add_ghost(product, Definition::Product(x, y));
        Some(product.into())
    }

    /// Keeps the products of a variable that is about to change. One follows a variable that moves
    /// by a constant step, and else becomes a product of the variable's twin.
    pub(super) fn restate_products(
        &mut self,
        variable: Var,
        moved: Option<(&Number, Int)>,
    ) -> Orphans {
        let mut orphans = Orphans::new();
        if !self.is_factor(variable) {
            return orphans;
        }
        // Changing a product must not change the value that the variable is about to get.
        let is_independent = |new: &Number| !new.form.terms().iter().any(|it| self.is_ghost(it.0));
        let step = moved.filter(|moved| is_independent(moved.0)).map(|moved| (variable, moved.1));
        let twins = self.numbers.equals(variable).into_iter();
        let twin = twins.filter(|twin| twin.1 == 0 && !self.is_ghost(twin.0)).min();
        let is_affected = |it: &(Var, Var, Var)| it.1 == variable || it.2 == variable;
        // In `(x * y) * x`, both factors change with `x`. The rule below follows one change only,
        // so such a product ends.
        let affected: Orphans = self.products().filter(is_affected).map(|it| it.0).collect();
        let is_nested = |it: &(Var, Var, Var)| affected.contains(&it.1) || affected.contains(&it.2);
        if twin.is_none() {
            orphans.extend(self.products().filter(is_nested).map(|it| it.0));
            orphans.iter().for_each(|&orphan| self.remove_ghost(orphan));
        }
        for (product, x, y) in self.products().filter(is_affected).collect::<Vec<_>>() {
            let Some((factor, step)) = twin.or(step) else {
                self.remove_ghost(product);
                orphans.push(product);
                continue;
            };
            let restated = |old: Var| if old == variable { (factor, step) } else { (old, 0) };
            let (x, y) = (restated(x), restated(y));
            if step != 0 {
                let form = shifted_product(product, x, y);
                let range = self.numbers.evaluate(&form).unwrap_or_default();
                // What this orphans may be a factor of a later product, so it has to stay for now.
                let shifted = Number { range, form };
                orphans.extend(self.restate_without(product, Some(&shifted)));
                let _always_possible = self.numbers.assign(product, &shifted.form, range);
            }
            let ghosts = Arc::make_mut(&mut self.ghosts).iter_mut();
            for ghost in ghosts.filter(|ghost| ghost.variable == product) {
                ghost.definition = Definition::Product(x.0, y.0);
            }
        }
        orphans
    }
}

/// `(x + a) * (y + b)`, given the ghost for `x * y`.
fn shifted_product(product: Var, (x, a): (Var, Int), (y, b): (Var, Int)) -> Linear {
    let constant = Interval::constant(a) * Interval::constant(b);
    let sum = Linear::from(product).with_offset(constant);
    sum.plus(&Linear::from(y).scale(a)).plus(&Linear::from(x).scale(b))
}
