//! Products of two variables. Each is a ghost variable, and a few lemmas turn what is known of the
//! factors into linear facts about it.

use smallvec::SmallVec;
use tip_absint::{Int, Interval, Linear, Numbers, Numeric, Var};

use super::transformer::Transformer;
use crate::memory::{NEAR, Number, State};

/// A ghost and its two factors.
type Product = (Var, Var, Var);

impl Transformer<'_> {
    /// `left * right` as a linear form over ghosts. `None` means that there is no such form.
    pub(super) fn product(
        &mut self,
        state: &mut State,
        left: &Number,
        right: &Number,
    ) -> Option<Linear> {
        let (left, right) = (self.as_factor(state, left)?, self.as_factor(state, right)?);
        let (a, b) = (left.offset().lo(), right.offset().lo());
        let mut sum = left.scale(b).plus(&right.with_offset(Interval::ZERO).scale(a));
        for &(x, k) in left.terms() {
            for &(y, l) in right.terms() {
                sum = sum.plus(&state.product(x, y)?.scale(Int::from(k) * Int::from(l)));
            }
        }
        sum.offset().as_constant().map(|_| sum)
    }

    /// A number as an exact form with at most two variables, none of them constant.
    fn as_factor(&mut self, state: &mut State, number: &Number) -> Option<Linear> {
        let form = number.form.substitute(|var| {
            let constant = state.numbers().range(var).as_constant();
            constant.map_or(var.into(), |it| Interval::constant(it).into())
        });
        if form.terms().len() <= 2 && form.offset().as_constant().is_some() {
            return Some(form);
        }
        self.hold(state, number.clone()).filter(Number::is_exact).map(|held| held.form)
    }
}

/// The numbers with what the lemmas say of the products that a form depends on, if it depends on
/// any. They are drawn anew for each proof, as they would crowd out other facts if they were kept.
pub(super) fn with_lemmas(state: &State, form: &Linear) -> Option<Numbers> {
    let products: SmallVec<[Product; 8]> = state.products().collect();
    let is_in = |product: Var, form: &Linear| form.coefficient(product) != 0;
    let is_linked = |product: &&Product| {
        let shares = |relation: &Linear| relation.terms().iter().any(|term| is_in(term.0, form));
        is_in(product.0, form) || state.numbers().relations_of(product.0).iter().any(shares)
    };
    let mut wanted: SmallVec<[Product; 4]> = products.iter().filter(is_linked).copied().collect();
    if wanted.is_empty() {
        wanted.extend(products.iter().copied().filter(|it| is_in(it.1, form) || is_in(it.2, form)));
    }
    let mut numbers = (!wanted.is_empty()).then(|| state.numbers().clone())?;
    for (index, &product) in wanted.iter().enumerate() {
        for &other in products.iter().filter(|other| !wanted[..=index].contains(other)) {
            compare(&mut numbers, product, other)?;
        }
    }
    wanted.iter().try_for_each(|&product| bound_below(&mut numbers, product))?;
    Some(numbers)
}

/// Both factors are at least their lower bounds, so `(x - a) * (y - b) ≥ 0`.
fn bound_below(numbers: &mut Numbers, (product, x, y): Product) -> Option<()> {
    numbers.restrict(&product.into(), numbers.range(x) * numbers.range(y))?;
    let (a, b) = (numbers.range(x).interval().lo(), numbers.range(y).interval().lo());
    let at_least = |numbers: &mut Numbers, form: Linear, least: Int| {
        numbers.restrict(&form, Interval::at_least(least).into())
    };
    if a < 0 || b < 0 {
        return Some(());
    }
    for (factor, other_is_positive) in [(x, b > 0), (y, a > 0)] {
        if other_is_positive {
            at_least(numbers, Linear::difference(product, factor), 0)?;
        }
    }
    if (a > 1 || b > 1) && x != y {
        let tangent = Linear::from(y).scale(a).plus(&Linear::from(x).scale(b));
        at_least(numbers, Linear::from(product).minus(&tangent), a.saturating_mul(-b))?;
    }
    Some(())
}

/// Compares two products with a factor in common: if `y ≥ 0`, then `x - u ≤ c` gives
/// `x * y - u * y ≤ c * y`, and `x * y < u * y` gives `x < u`.
fn compare(numbers: &mut Numbers, own: Product, other: Product) -> Option<()> {
    let orders = |(_, x, y): Product| [(x, y), (y, x)].into_iter().take(if x == y { 1 } else { 2 });
    for ((x, y), (u, v)) in orders(own).flat_map(|own| orders(other).map(move |it| (own, it))) {
        let Some(shift) = numbers.estimate(&Linear::difference(y, v)).as_constant() else {
            continue;
        };
        if numbers.range(y).interval().lo() < 0 {
            continue;
        }
        // `u * y` is `u * v + shift * u`.
        let gap = Linear::difference(own.0, other.0).minus(&Linear::from(u).scale(shift));
        let distance = Linear::difference(x, u);
        for sign in [1, -1] {
            let (gap, distance) = (gap.scale(sign), distance.scale(sign));
            let negative = Interval::at_most(-1);
            let mut apart = numbers.estimate(&distance).hi();
            if apart >= 0 && numbers.evaluate(&gap)?.interval().hi() < 0 {
                numbers.restrict(&distance, negative.into())?;
                apart = -1;
            }
            if apart <= NEAR {
                let slack = gap.minus(&Linear::from(y).scale(apart));
                numbers.restrict_all(&[slack.plus(&Interval::NATURAL.into())])?;
            }
        }
    }
    Some(())
}
