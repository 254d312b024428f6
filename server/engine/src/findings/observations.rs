//! A value, as it is shown.

use tip_absint::{Interval, Lattice, Scalar};
use tip_ir::{LocalId, Symbol};

use crate::memory::{Heap, Kinds, Shape, Target};

/// A value, as far as it can be told without the state that it was seen in.
#[derive(Clone, Debug)]
pub struct Observation {
    /// The kinds and the functions. The objects mean nothing outside their state.
    shape: Shape,
    integer: Option<Scalar>,
    length: Option<Scalar>,
    /// In order of variable.
    pub(crate) neighbours: Vec<Neighbour>,
}

/// A variable that a value was compared with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neighbour {
    pub(crate) local: LocalId,
    pub(crate) is_array: bool,
    pub(crate) range: Interval,
    pub(crate) distance: Interval,
}

/// How far a value lies from a local. An array stands for its length on either side.
#[derive(Clone, Copy, Debug)]
pub struct Relation {
    /// The local.
    pub local: LocalId,
    /// Whether that is an array.
    pub is_array: bool,
    /// The value less the local. A side is infinite where the two ranges say as much already.
    pub distance: Interval,
}

impl Observation {
    pub(crate) fn new(shape: &Shape, measure: Scalar, heap: &Heap) -> Self {
        let length = heap.length(shape).and_then(|lengths| lengths.meet(measure));
        Self::of_parts(shape, shape.has(Kinds::INTEGER).then_some(measure), length)
    }

    pub(crate) fn of_parts(shape: &Shape, integer: Option<Scalar>, length: Option<Scalar>) -> Self {
        Self { shape: shape.anonymous(), integer, length, neighbours: Vec::new() }
    }

    /// Any value at all.
    pub(crate) fn unknown() -> Self {
        Self::new(&Shape::unknown(Kinds::empty()), Scalar::TOP, &Heap::default())
    }

    /// The same value, with the relations of another observation that covers it.
    pub(crate) fn related_like(self, other: &Self) -> Self {
        Self { neighbours: other.neighbours.clone(), ..self }
    }

    pub(crate) fn joined(mut self, other: Self) -> Self {
        self.absorb(&other);
        self
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        self.shape = self.shape.join(&other.shape);
        self.integer = self.integer.join(&other.integer);
        self.length = self.length.join(&other.length);
        self.neighbours.retain_mut(|own| {
            let same = other
                .neighbours
                .iter()
                .find(|other| (other.local, other.is_array) == (own.local, own.is_array));
            same.inspect(|same| {
                (own.range, own.distance) =
                    (own.range.join(&same.range), own.distance.join(&same.distance))
            })
            .is_some()
        });
    }

    /// Keeps what another observation of the same thing allows too. Says whether anything is left.
    pub(crate) fn narrow(&mut self, other: &Self) -> bool {
        let meet = |own: Option<Scalar>, other: Option<Scalar>| own?.meet(other?);
        (self.integer, self.length) =
            (meet(self.integer, other.integer), meet(self.length, other.length));
        let mut kinds = other.shape.kinds();
        kinds.set(Kinds::INTEGER, self.integer.is_some());
        kinds.set(Kinds::ARRAY, self.length.is_some());
        self.shape = self.shape.only(kinds);
        !self.shape.is_empty()
    }

    pub(super) fn has(&self, kinds: Kinds) -> bool {
        self.shape.has(kinds)
    }

    /// The integers that it can be.
    pub fn integer(&self) -> Option<Scalar> {
        self.integer
    }

    /// The lengths of the arrays that it can be.
    pub fn length(&self) -> Option<Scalar> {
        self.length
    }

    /// Whether it can be null.
    pub fn can_be_null(&self) -> bool {
        self.has(Kinds::NULL)
    }

    /// Whether it can point to something.
    pub fn can_be_pointer(&self) -> bool {
        self.has(Kinds::POINTER)
    }

    /// Whether it can be a record.
    pub fn can_be_record(&self) -> bool {
        self.has(Kinds::RECORD)
    }

    /// The functions of the program that it can be, in order.
    pub fn functions(&self) -> impl Iterator<Item = &Symbol> {
        self.shape.functions()
    }

    /// Whether it can be a function that came from outside.
    pub fn can_be_unknown_function(&self) -> bool {
        self.shape.targets().contains(&Target::Function(None))
    }

    /// What is known of it beside each local, beyond the ranges of the two, in order of local.
    pub fn relations(&self) -> impl Iterator<Item = Relation> {
        let own = self.integer.join(&self.length).unwrap_or_default().interval();
        self.neighbours.iter().filter_map(move |&Neighbour { local, is_array, range, distance }| {
            let implied = own - range;
            let lo = if distance.lo() > implied.lo() { distance.lo() } else { -Interval::INFINITY };
            let hi = if distance.hi() < implied.hi() { distance.hi() } else { Interval::INFINITY };
            let distance = Interval::new(lo, hi)?;
            (distance != Interval::TOP).then_some(Relation { local, is_array, distance })
        })
    }
}
