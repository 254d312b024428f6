//! What a function needs of its caller, as in Clousot and in Infer's Inferbo.
//!
//! A need is a bound on the difference of two values on entry, such as `n ≤ #a`, under which a check
//! would pass. It is a guess until the function is solved again with it assumed. Rounding keeps the
//! needs that a call meets, so all the callers that meet them share one context that has the proof.

use tip_absint::{Int, Interval, Linear, Numeric, Var};

use crate::memory::{Location, State};

/// A value that a function is given.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Given {
    Argument(Var),
    /// What a cell of a passed object holds on entry.
    Cell(Location),
}

/// `lesser - greater ≤ slack`, where a missing side is 0 and an array stands for its length.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Need {
    pub(crate) lesser: Option<Given>,
    pub(crate) greater: Option<Given>,
    pub(crate) slack: Int,
}

impl Need {
    /// Whether every call with this input meets it.
    pub(crate) fn holds_in(&self, input: &State) -> bool {
        self.difference_in(input).is_some_and(|it| input.numbers().estimate(&it).hi() <= self.slack)
    }

    /// Keeps the calls that meet it.
    pub(crate) fn assume_in(&self, input: &mut State) -> Option<()> {
        let Some(difference) = self.difference_in(input) else { return Some(()) };
        input.restrict(&difference, Interval::at_most(self.slack).into())
    }

    fn difference_in(&self, input: &State) -> Option<Linear> {
        let form = |side: &Option<Given>| {
            let variable = match side {
                None => return Some(Linear::from(Interval::ZERO)),
                Some(Given::Argument(variable)) => *variable,
                Some(Given::Cell((object, slot))) => input.heap.find(*object)?.cell(slot)?,
            };
            input.shape(variable)?.has_one_measure().then(|| variable.into())
        };
        Some(form(&self.lesser)?.minus(&form(&self.greater)?))
    }
}
