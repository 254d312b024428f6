//! Numeric domains: lattices whose elements describe many integer variables at once.

mod environment;
mod facts;
mod full;
mod matrix;
mod octagon;
mod pace;
mod pairing;
mod partition;
mod polyhedra;
mod zone;

use environment::Environment;
use full::Full;
use octagon::Octagon;
pub use pace::Pace;
use polyhedra::Polyhedron;
use smallvec::SmallVec;
use zone::Zone;

use crate::{
    Congruence, Domain, Int, Interval, Lattice, Linear, Narrowing, Scalar, Sign, Var, Widener,
};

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

/// Any one of the domains, chosen at run time. Both operands of an operation must be of the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Numbers(Choice);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Choice {
    Sign(Environment<Sign>),
    Congruence(Environment<Congruence>),
    Interval(Environment<Interval>),
    Zone(Zone<Interval>),
    Octagon(Octagon),
    Polyhedra(Polyhedron),
    Full(Full),
}

impl Numbers {
    /// The element of a domain in which every variable can be anything.
    pub fn top(domain: Domain) -> Self {
        Self(match domain {
            Domain::Sign => Choice::Sign(Environment::default()),
            Domain::Congruence => Choice::Congruence(Environment::default()),
            Domain::Interval => Choice::Interval(Environment::default()),
            Domain::Zone => Choice::Zone(Zone::default()),
            Domain::Octagon => Choice::Octagon(Octagon::default()),
            Domain::Polyhedra => Choice::Polyhedra(Polyhedron::default()),
            Domain::Full => Choice::Full(Full::default()),
        })
    }

    /// Says whether the full domain looks for affine equalities at joins, and searches harder for proofs.
    pub fn set_thorough(&mut self, is_thorough: bool) {
        if let Choice::Full(full) = &mut self.0 {
            full.set_thorough(is_thorough);
        }
    }

    /// What is known of some variables, each under a new name and in any domain. None may be twice
    /// on one side of the pairs.
    pub fn select(&self, pairs: &[(Var, Var)], domain: Domain) -> Option<Self> {
        if let (Choice::Full(full), Domain::Full) = (&self.0, domain) {
            return full.select(pairs).map(|full| Self(Choice::Full(full)));
        }
        let mut selected = Self::top(domain);
        for &(old, new) in pairs {
            selected.assign(new, &Linear::unknown(), self.range(old))?;
        }
        let new_name = |var: Var| pairs.iter().find(|pair| pair.0 == var).map(|pair| pair.1);
        let mut known = self.clone();
        self.related()
            .into_iter()
            .filter(|&var| new_name(var).is_none())
            .for_each(|var| known.forget(var));
        let mut relations = known.relations();
        let related = known.related();
        for (index, &x) in related.iter().enumerate().filter(|_| domain == Domain::Full) {
            // A zone holds a difference for nothing, which other domains need not state.
            let differences = related[..index].iter().map(|&y| Linear::difference(x, y));
            relations.splice(..0, differences.map(|it| it.with_offset(-known.estimate(&it))));
        }
        for relation in relations {
            let renamed =
                relation.substitute(|var| new_name(var).map_or_else(Linear::unknown, Linear::from));
            selected.restrict(&renamed, Scalar::constant(0))?;
        }
        Some(selected)
    }

    /// The variables whose bounds differ from those in another element, as far as they can be related.
    pub fn moved(&self, other: &Self) -> Vec<Var> {
        let mut vars = match (&self.0, &other.0) {
            (Choice::Full(own), Choice::Full(other)) => own.candidates(other),
            (Choice::Zone(own), Choice::Zone(other)) => own.candidates(other).to_vec(),
            _ => [self.related(), other.related()].concat(),
        };
        vars.sort_unstable();
        vars.dedup();
        vars.retain(|&var| self.range(var).interval() != other.range(var).interval());
        vars
    }
}

macro_rules! with_one {
    ($choice:expr, $one:ident => $body:expr) => {
        match $choice {
            Choice::Sign($one) => $body,
            Choice::Congruence($one) => $body,
            Choice::Interval($one) => $body,
            Choice::Zone($one) => $body,
            Choice::Octagon($one) => $body,
            Choice::Polyhedra($one) => $body,
            Choice::Full($one) => $body,
        }
    };
}

macro_rules! with_both {
    ($pair:expr, $a:ident, $b:ident, $wrap:ident => $body:expr) => {
        with_both!($pair, $a, $b, $wrap => $body; Sign Congruence Interval Zone Octagon Polyhedra Full)
    };
    ($pair:expr, $a:ident, $b:ident, $wrap:ident => $body:expr; $($variant:ident)*) => {
        match $pair {
            $((Choice::$variant($a), Choice::$variant($b)) => {
                let $wrap = Choice::$variant;
                $body
            })*
            _ => unreachable!("the operands are of different domains"),
        }
    };
}

impl Lattice for Numbers {
    fn leq(&self, other: &Self) -> bool {
        with_both!((&self.0, &other.0), a, b, _wrap => a.leq(b))
    }

    fn join(&self, other: &Self) -> Self {
        Self(with_both!((&self.0, &other.0), a, b, wrap => wrap(a.join(b))))
    }
}

impl Numeric for Numbers {
    #[inline]
    fn range(&self, var: Var) -> Scalar {
        with_one!(&self.0, one => one.range(var))
    }

    fn evaluate(&self, form: &Linear) -> Option<Scalar> {
        with_one!(&self.0, one => one.evaluate(form))
    }

    fn evaluate_towards(&self, form: &Linear, goal: Interval) -> Option<Scalar> {
        with_one!(&self.0, one => one.evaluate_towards(form, goal))
    }

    fn estimate(&self, form: &Linear) -> Interval {
        with_one!(&self.0, one => one.estimate(form))
    }

    #[inline]
    fn round(&self, value: Scalar) -> Scalar {
        with_one!(&self.0, one => one.round(value))
    }

    fn assign(&mut self, var: Var, form: &Linear, value: Scalar) -> Option<()> {
        with_one!(&mut self.0, one => one.assign(var, form, value))
    }

    fn restrict(&mut self, form: &Linear, allowed: Scalar) -> Option<()> {
        with_one!(&mut self.0, one => one.restrict(form, allowed))
    }

    fn restrict_all(&mut self, relations: &[Linear]) -> Option<()> {
        with_one!(&mut self.0, one => one.restrict_all(relations))
    }

    fn forget(&mut self, var: Var) {
        with_one!(&mut self.0, one => one.forget(var));
    }

    fn widen(&self, newer: &Self, widener: Widener<'_>) -> Self {
        Self(with_both!((&self.0, &newer.0), a, b, wrap => wrap(a.widen(b, widener))))
    }

    fn narrow(&self, newer: &Self, narrowing: Narrowing) -> Self {
        Self(with_both!((&self.0, &newer.0), a, b, wrap => wrap(a.narrow(b, narrowing))))
    }

    fn detach(&mut self, var: Var) {
        with_one!(&mut self.0, one => one.detach(var));
    }

    fn close(&mut self) -> Option<()> {
        with_one!(&mut self.0, one => one.close())
    }

    fn relations(&self) -> Vec<Linear> {
        with_one!(&self.0, one => one.relations())
    }

    fn relations_of(&self, var: Var) -> Vec<Linear> {
        with_one!(&self.0, one => one.relations_of(var))
    }

    fn equals(&self, var: Var) -> SmallVec<[(Var, Int); 4]> {
        with_one!(&self.0, one => one.equals(var))
    }

    fn facts(&self) -> &[Linear] {
        with_one!(&self.0, one => one.facts())
    }

    fn related(&self) -> Vec<Var> {
        with_one!(&self.0, one => one.related())
    }

    fn is_related(&self, var: Var) -> bool {
        with_one!(&self.0, one => one.is_related(var))
    }

    fn has_dropped_constraints(&self) -> bool {
        with_one!(&self.0, one => one.has_dropped_constraints())
    }
}
