//! The choice among the domains.

use smallvec::SmallVec;

use super::Numeric;
use super::environment::Environment;
use super::full::Full;
use super::octagon::Octagon;
use super::polyhedra::Polyhedron;
use super::zone::Zone;
use crate::{
    Congruence, Domain, Int, Interval, Lattice, Linear, Narrowing, Scalar, Sign, Var, Widener,
};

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
