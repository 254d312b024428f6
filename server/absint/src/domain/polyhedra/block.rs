//! The constraints of one group of variables, and optimisation over them.

use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use super::integer::{Integer, Ratio};
use super::row::{Axis, Row};
use super::simplex::Tableau;
use super::system::System;
use crate::domain::partition::Group;
use crate::{Int, Interval, Linear, Var, work};

/// The work that a block's tableau and extents take, for each of its inequalities. It is a little
/// below the average over the programs that precision is measured on.
const PRICE_OF_AN_INEQUALITY: usize = 2;

/// A minimal system with its rows in order, so that equal polyhedra are equal blocks. It never
/// changes, and so it remembers what it has worked out. That work is paid for when it is made, at a
/// fixed price, so a question costs the same whether or not it has been asked before.
#[derive(Debug)]
pub(super) struct Block {
    variables: Vec<Var>,
    pub(super) equalities: Vec<Row>,
    pub(super) inequalities: Vec<Row>,
    tableau: OnceLock<Tableau>,
    extents: Vec<OnceLock<Extent>>,
}

/// The least value of a row.
pub(super) struct Minimum {
    /// Over the rational points.
    pub(super) exact: Ratio,
    /// The same, raised as far as divisibility shows that no integer point is passed.
    pub(super) rounded: Integer,
}

/// The bounds of a row. They cross if rounding shows that there is no integer point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub(super) lo: Int,
    pub(super) hi: Int,
    /// Whether a rational point lies beyond one of them.
    pub(super) is_rounded: bool,
}

impl Block {
    pub(super) fn new(variables: Vec<Var>, system: System) -> Self {
        let System { mut equalities, mut inequalities, .. } = system;
        equalities.sort_unstable();
        inequalities.sort_unstable();
        work::add(PRICE_OF_AN_INEQUALITY * inequalities.len());
        let extents = variables.iter().map(|_| OnceLock::new()).collect();
        Self { variables, equalities, inequalities, tableau: OnceLock::new(), extents }
    }

    /// The bounds of one of the variables.
    pub(super) fn extent_of(&self, var: Var) -> Extent {
        let position = self.variables.partition_point(|&other| other < var);
        *self.extents[position].get_or_init(|| work::uncounted(|| self.extent(&Row::of(var))))
    }

    /// The bounds of a sum of the variables.
    pub(super) fn extent(&self, sum: &Row) -> Extent {
        let mut is_rounded = false;
        let [lo, negated_hi] = [sum.clone(), sum.negated()].map(|sum| {
            self.minimum(sum).map_or(-Interval::INFINITY, |Minimum { exact, rounded }| {
                is_rounded |= exact.numerator != &rounded * &exact.denominator;
                rounded.to_bound().min(Interval::INFINITY - 1)
            })
        });
        Extent { lo, hi: -negated_hi, is_rounded }
    }

    /// The least value of a sum of the variables, if it has one.
    pub(super) fn minimum(&self, mut sum: Row) -> Option<Minimum> {
        // The sum is `outer * (inner * rest + constant) / scale`, where `rest` and the quotient
        // are both integers, and no equality defines a variable of `rest`.
        let outer = sum.divisor();
        sum.divide(&outer);
        let mut scale = Integer::ONE;
        for equality in &self.equalities {
            let (axis, leading) = &equality.terms[equality.terms.len() - 1];
            if let Some(own) = sum.coefficient(*axis) {
                sum = sum.combine(leading, equality, &-own);
                scale = &scale * leading;
            }
        }
        let constant = std::mem::replace(&mut sum.constant, Integer::ZERO);
        let inner = sum.divisor();
        sum.divide(&inner);
        let rest = match self.inequalities.binary_search_by(|facet| facet.terms.cmp(&sum.terms)) {
            Ok(facet) => Ratio::from(-&self.inequalities[facet].constant),
            Err(_) if sum.terms.is_empty() => Integer::ZERO.into(),
            Err(_) => self.tableau().minimum(&sum)?,
        };
        let numerator = Integer::combine(&inner, &rest.numerator, &constant, &rest.denominator);
        let rounded = (&(&inner * &rest.ceiling()) + &constant).ceiling_divide(&scale);
        Some(Minimum {
            exact: Ratio {
                numerator: &outer * &numerator,
                denominator: &rest.denominator * &scale,
            },
            rounded: &outer * &rounded,
        })
    }

    /// The constraints on two or more variables that fit a form, as forms that can be 0. Opposite
    /// inequalities share one.
    pub(super) fn relations(&self) -> Vec<Linear> {
        let equalities = self.equalities.iter().flat_map(|row| [row.clone(), row.negated()]);
        let mut relations: Vec<Linear> = Vec::new();
        for new in equalities.chain(self.inequalities.iter().cloned()).filter_map(as_relation) {
            match relations.iter_mut().find(|old| old.terms() == new.terms()) {
                Some(old) => {
                    *old = old.with_offset(old.offset().meet(new.offset()).unwrap_or(old.offset()));
                }
                None => relations.push(new),
            }
        }
        relations.sort_by(|a, b| (a.terms().len(), a.terms()).cmp(&(b.terms().len(), b.terms())));
        relations
    }

    fn tableau(&self) -> &Tableau {
        self.tableau.get_or_init(|| work::uncounted(|| self.new_tableau()))
    }

    fn new_tableau(&self) -> Tableau {
        let mut tableau = Tableau::spanning(&self.inequalities);
        for (number, row) in self.inequalities.iter().enumerate() {
            tableau.insert(number, row);
        }
        tableau
    }
}

fn as_relation(row: Row) -> Option<Linear> {
    let term =
        |(axis, k): &(Axis, Integer)| Some((axis.var(), i32::try_from(k.to_bound()).ok()?.into()));
    let sum = Linear::sum(row.terms.iter().map(term).collect::<Option<Vec<_>>>()?);
    let relation = sum.with_offset(Interval::at_most(row.constant.to_bound())).normalized()?;
    (relation.terms().len() > 1 && relation.offset() != Interval::TOP).then_some(relation)
}

impl Group for Block {
    fn variables(&self) -> &[Var] {
        &self.variables
    }
}

impl PartialEq for Block {
    fn eq(&self, other: &Self) -> bool {
        self.equalities == other.equalities && self.inequalities == other.inequalities
    }
}

impl Eq for Block {}

impl Hash for Block {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.equalities, &self.inequalities).hash(hasher);
    }
}
