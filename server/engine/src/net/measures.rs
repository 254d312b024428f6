//! Whether the numbers and the segments of a state allow the real measures.
//!
//! A relation over variables with real measures is simply evaluated, which does not rely on the
//! domain that is being tested. The others, such as the cells of an object that this run has not
//! allocated, may have any value that suits, and the domain looks for one.

use rustc_hash::FxHashMap;
use tip_absint::{Int, Interval, Linear, Numbers, Numeric, Scalar, Var};

use super::claim::Claim;
use super::verdict::Mismatch;
use crate::memory::Segment;
use crate::memory::reserved::{POSITION, VALUE};

pub(super) struct Measures<'a> {
    claim: &'a Claim,
    known: &'a FxHashMap<Var, Int>,
    /// The numbers with each known measure put in, once the domain has been needed.
    restricted: Option<Numbers>,
}

impl<'a> Measures<'a> {
    /// Checks the relations of a state.
    pub(super) fn of(claim: &'a Claim, known: &'a FxHashMap<Var, Int>) -> Result<Self, Mismatch> {
        let mut measures = Self { claim, known, restricted: None };
        let mut open = Vec::new();
        for relation in &claim.relations {
            let rest = substituted(relation, |variable| known.get(&variable).copied());
            if !rest.terms().is_empty() {
                open.push(rest);
            } else if !rest.offset().contains(0) {
                return Err(Mismatch::Relation(relation.clone()));
            }
        }
        if !open.is_empty() {
            measures.restricted = Some(measures.solve(&open).ok_or(Mismatch::Numbers)?);
        }
        Ok(measures)
    }

    /// Whether no variable without a real measure has had a part so far.
    pub(super) fn is_exact(&self) -> bool {
        self.restricted.is_none()
    }

    /// Whether the relations of a segment allow a cell.
    pub(super) fn allow(&mut self, segment: &Segment, value: Option<Int>, position: i64) -> bool {
        let measure_of = |variable: Var| match variable {
            VALUE => value,
            POSITION => Some(position.into()),
            _ => self.known.get(&variable).copied(),
        };
        let relations = segment.relations.iter().map(|it| substituted(it, measure_of));
        let (closed, open): (Vec<Linear>, _) = relations.partition(|it| it.terms().is_empty());
        closed.iter().all(|it| it.offset().contains(0))
            && (open.is_empty() || self.solve(&open).is_some())
    }

    /// The numbers in which the known measures and these relations hold.
    fn solve(&mut self, relations: &[Linear]) -> Option<Numbers> {
        if self.restricted.is_none() {
            let mut numbers = self.claim.state.numbers().clone();
            for (&variable, &measure) in self.known {
                numbers.restrict(&variable.into(), Scalar::constant(measure))?;
            }
            self.restricted = Some(numbers);
        }
        let mut numbers = self.restricted.clone()?;
        for relation in relations {
            numbers.restrict(relation, Scalar::constant(0))?;
        }
        Some(numbers)
    }
}

/// A form with a constant in place of each variable that has a measure.
pub(super) fn substituted(form: &Linear, measure_of: impl Fn(Var) -> Option<Int>) -> Linear {
    form.substitute(|variable| match measure_of(variable) {
        Some(measure) => Interval::constant(measure).into(),
        None => variable.into(),
    })
}
