//! The memory model: the abstract state of a function at one point.
//!
//! There is one idea. *A location that stands for one cell is a variable of the numeric domain*,
//! as in Miné, "Field-sensitive value analysis of embedded C programs with union types and pointer
//! arithmetics". That goes for a local, and for a field or the content of a single object.
//!
//! A location that stands for any number of cells holds [`segment`]s, which say what is true of
//! each. Reading from one brings a cell out as a [`ghost`] variable. [`access`] reads and writes,
//! and has the one rule for what a write may touch.

mod access;
mod capacities;
mod copy;
mod fold;
mod ghost;
mod heap;
mod merge;
mod names;
mod operand;
mod segment;
mod shape;
mod variable;

use std::sync::Arc;

pub(crate) use access::{Location, Place, Selector, Write, Writer};
use capacities::Capacities;
pub use capacities::Room;
pub(crate) use capacities::{INPUT_NAMES, MOST_ALTERNATIVES};
pub(crate) use copy::{Copy, Renumbering};
pub(crate) use fold::Grouping;
pub(crate) use ghost::{Base, Definition, Ghost};
pub(crate) use heap::{Flags, Heap, Object};
pub(crate) use merge::How;
pub(crate) use names::{Names, Site, entry_value, reserved};
pub(crate) use operand::{Number, Operand, members_of};
pub(crate) use segment::{NEAR, Origin, Segment, Segments};
pub(crate) use shape::{Kinds, ObjectId, Shape, Slot, Target};
use tip_absint::{Domain, Linear, Numbers, Numeric, Scalar, VarMap};

/// Variables and a heap.
///
/// A variable has a shape and one number, its *measure*: the value of an integer, or the length of
/// an array. So `i < #a` is a constraint between two variables. The measure of any other value is
/// arbitrary, and so is that of a variable with an empty shape, which is not in use.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    numbers: Numbers,
    shapes: VarMap<Shape>,
    pub(crate) heap: Arc<Heap>,
    /// Oldest first.
    ghosts: Arc<Vec<Ghost>>,
    pub(crate) precision: Precision,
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
    fn relates_contents(self) -> bool {
        self.is_thorough || (!self.has_extras && self.domain.is_relational())
    }
}

impl State {
    pub(crate) fn empty(precision: Precision) -> Self {
        let mut numbers = Numbers::top(precision.domain);
        numbers.set_thorough(precision.is_thorough);
        let (shapes, heap, ghosts) = Default::default();
        Self { numbers, shapes, heap, ghosts, precision }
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
