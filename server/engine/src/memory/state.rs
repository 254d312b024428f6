//! The abstract state of a function at one point.

use std::sync::Arc;

use tip_absint::{Domain, Linear, Numbers, Numeric, Scalar, VarMap};

use super::capacities::{Capacities, Room};
use super::freshness::Log;
use super::heap::Heap;
use super::operand::Number;
use super::shape::Shape;
use super::term::Ghost;

/// Variables and a heap.
///
/// A variable has a shape and one number, its *measure*: the value of an integer, or the length of
/// an array. So `i < #a` is a constraint between two variables. The measure of any other value is
/// arbitrary, and so is that of a variable with an empty shape, which is not in use.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub(super) numbers: Numbers,
    pub(super) shapes: VarMap<Shape>,
    pub(crate) heap: Arc<Heap>,
    /// Oldest first.
    pub(super) ghosts: Arc<Vec<Ghost>>,
    pub(crate) precision: Precision,
    pub(super) log: Log,
}

/// How much a state says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Precision {
    pub(crate) domain: Domain,
    /// Whether arrays have several segments, and loads are remembered. A textbook domain has
    /// neither, so that it can be checked by hand.
    pub(crate) has_extras: bool,
    /// Whether products are ghost variables, and joins look for linear relations.
    pub(crate) is_thorough: bool,
    pub(crate) room: Room,
}

impl Precision {
    /// Whether segments are related to variables.
    pub(super) fn relates_contents(self) -> bool {
        self.is_thorough || (!self.has_extras && self.domain.is_relational())
    }
}

impl State {
    pub(crate) fn empty(precision: Precision) -> Self {
        let mut numbers = Numbers::top(precision.domain);
        numbers.set_thorough(precision.is_thorough);
        Self {
            numbers,
            shapes: VarMap::default(),
            heap: Arc::default(),
            ghosts: Arc::default(),
            precision,
            log: Log::default(),
        }
    }

    pub(crate) fn capacities(&self) -> &'static Capacities {
        self.precision.room.capacities()
    }

    /// What is known of the measures. Only this module changes a variable, as segments and ghosts
    /// have to follow it.
    pub(crate) fn numbers(&self) -> &Numbers {
        &self.numbers
    }

    /// Keeps the runs in which `form` lies in `allowed`.
    #[must_use]
    pub(crate) fn restrict(&mut self, form: &Linear, allowed: Scalar) -> Option<()> {
        self.numbers.restrict(form, allowed)
    }

    /// Replaces the numbers by some that allow at least as much.
    pub(crate) fn weaken_numbers(&mut self, weaker: Numbers) {
        self.numbers = weaker;
    }

    /// Draws the conclusions that a widening has left undrawn.
    pub(crate) fn close(&mut self) -> Option<()> {
        self.numbers.close()
    }

    pub(crate) fn heap_mut(&mut self) -> &mut Heap {
        Arc::make_mut(&mut self.heap)
    }
}

impl Number {
    /// Keeps the runs in which the number lies in `allowed`.
    pub(crate) fn restrict(&mut self, allowed: Scalar, state: &mut State) -> Option<()> {
        self.range = self.range.meet(allowed)?;
        if self.form.terms().is_empty() {
            self.form = self.form.offset().meet(self.range.interval())?.into();
            return Some(());
        }
        state.restrict(&self.form, allowed)
    }
}
