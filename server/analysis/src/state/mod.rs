//! The abstract state of a function at one point.

mod cases;
mod heap;
mod object;
mod quantity;
mod shape;

pub(crate) use cases::{Cases, History};
pub(crate) use heap::{Heap, ObjectId};
pub(crate) use object::{Cell, Flags, Object};
pub(crate) use quantity::{How, Merge, Quantity};
pub(crate) use shape::{Kinds, Shape, Slot, Target};
use tip_absint::{Domain, Interval, Lattice, Numbers, Numeric, Scalar, Var, VarMap};

/// Registers and a heap.
///
/// A register has a shape and one number, its *measure*: the value of an integer, the length of an
/// array, and 0 for anything else. So `i < #a` is a constraint between two registers. A register
/// with an empty shape is not in use, and nothing is known of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub(crate) numbers: Numbers,
    pub(crate) shapes: VarMap<Shape>,
    pub(crate) heap: Heap,
}

impl State {
    pub(crate) fn empty(domain: Domain) -> Self {
        Self { numbers: Numbers::top(domain), shapes: VarMap::default(), heap: Heap::default() }
    }

    /// The shape in a register, if it is in use.
    pub(crate) fn shape(&self, register: Var) -> Option<&Shape> {
        self.shapes.peek(register).filter(|shape| !shape.is_empty())
    }

    /// Takes a register out of use.
    pub(crate) fn release(&mut self, register: Var) {
        self.shapes.set(register, Shape::default());
        self.numbers.forget(register);
    }

    /// The measures that the content of a cell can have.
    pub(crate) fn measure(&self, cell: &Cell) -> Option<Quantity> {
        let is_unmeasured = cell.shape.has(Kinds::ANY - Kinds::INTEGER - Kinds::ARRAY);
        let zero = is_unmeasured.then(|| Quantity::from(Scalar::from(Interval::ZERO)));
        let parts = cell.integer.clone().into_iter().chain(self.length(&cell.shape)).chain(zero);
        parts.reduce(|all, part| all.merge(&part, Merge::within(&self.numbers)))
    }

    /// The lengths of the arrays that a value can be.
    pub(crate) fn length(&self, shape: &Shape) -> Option<Quantity> {
        let lengths =
            shape.objects_of(Kinds::ARRAY).filter_map(|id| self.heap.get(id).length.clone());
        lengths.reduce(|all, length| all.merge(&length, Merge::within(&self.numbers)))
    }

    /// Folds an object into the summary of those that its site made earlier, so that its name is
    /// free for a new one. This is the recency abstraction of Balakrishnan and Reps.
    pub(crate) fn age(&mut self, recent: ObjectId, earlier: ObjectId) {
        let Some(object) = self.heap.remove(recent) else { return };
        let summary = self.heap.find(earlier).unwrap_or(&object).summarize(&object, &self.numbers);
        self.heap.insert(earlier, summary);
        let refers = |shape: &Shape| shape.objects().any(|id| id == recent);
        let rename =
            |shape: &Shape| shape.map_objects(|id| [if id == recent { earlier } else { id }]);
        self.shapes.update_each(|_, shape| refers(shape).then(|| rename(shape)));
        self.heap.update_each(|object| {
            let is_affected = object.cells().iter().any(|entry| refers(&entry.1.shape));
            is_affected.then(|| object.map(rename, Quantity::clone))
        });
    }

    /// The join, widening or narrowing of two states.
    pub(crate) fn merge(&self, other: &Self, how: How<'_>) -> Self {
        let numbers = match how {
            How::Join => self.numbers.join(&other.numbers),
            How::Widen(widener) => self.numbers.widen(&other.numbers, widener),
            How::Narrow(narrowing) => self.numbers.narrow(&other.numbers, narrowing),
        };
        let shapes = self.shapes.merge(&other.shapes, |_, own, other| {
            if own.is_empty() || other.is_empty() { Shape::default() } else { own.join(other) }
        });
        let heap =
            self.heap.merge(&other.heap, Merge { left: &self.numbers, right: &other.numbers, how });
        Self { numbers, shapes, heap }
    }
}

impl Lattice for State {
    fn leq(&self, other: &Self) -> bool {
        let is_covered =
            |_, own: &Shape, other: &Shape| other.is_empty() || (!own.is_empty() && own.leq(other));
        self.numbers.leq(&other.numbers)
            && self.shapes.all_differing(&other.shapes, is_covered)
            && self.heap.leq(&other.heap, &self.numbers)
    }

    fn join(&self, other: &Self) -> Self {
        self.merge(other, How::Join)
    }
}
