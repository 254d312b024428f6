//! Abstract objects, and what those that stand for many cells hold.

use std::sync::{Arc, LazyLock};

use smallvec::SmallVec;
use tip_absint::{BitSet, Interval, Lattice, Scalar, Var, VarMap};

use super::cells::Cells;
use super::segment::{Segment, Segments};
use super::shape::{Kinds, ObjectId, Shape, Slot};

bitflags::bitflags! {
    /// What has happened to an object.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct Flags: u8 {
        /// It stands for any number of objects.
        const MANY = 1;
        /// It is a record and stands for its copies too, where records are values. They agree on
        /// every field until that field is written.
        const COPIED = 1 << 1;
        /// The same, for a copy that is an argument, and so ends with its call.
        const LENT = 1 << 2;
        /// It is a record, and a pointer to one of its fields exists.
        const EXPOSED = 1 << 3;
        /// Unknown code can reach it, so its cells can hold anything.
        const ESCAPED = 1 << 4;
        /// That code is text with an error in it.
        const GUESSED = 1 << 5;
        /// The caller passed it, and wants to know what is written to it.
        const PASSED = 1 << 6;
        /// It keeps its name, and is never collected.
        const PINNED = 1 << 7;

        /// No cell of it is a variable.
        const SUMMARY = Self::MANY.bits() | Self::ESCAPED.bits();
        /// A write to it may leave the old value in place.
        const SHARED = Self::SUMMARY.bits() | Self::COPIED.bits() | Self::LENT.bits();
    }
}

/// An array, a record or a box. Objects of different kinds can be folded into one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Object {
    pub(crate) flags: Flags,
    /// The length, if it can be an array.
    pub(crate) length: Option<Scalar>,
    /// Each cell is a variable that is in use, or else names some segments.
    pub(crate) cells: Cells,
}

impl Object {
    pub(crate) fn cell(&self, slot: &Slot) -> Option<Var> {
        self.cells.find(slot)
    }

    pub(crate) fn is_escaped(&self) -> bool {
        self.flags.contains(Flags::ESCAPED)
    }

    /// The mark for what is read from it once it has escaped.
    pub(crate) fn guess(&self) -> Kinds {
        if self.flags.contains(Flags::GUESSED) { Kinds::GUESSED } else { Kinds::empty() }
    }
}

impl Lattice for Object {
    fn leq(&self, other: &Self) -> bool {
        other.flags.contains(self.flags)
            && self.length.leq(&other.length)
            && other.cells.has_slots_of(&self.cells)
    }

    fn join(&self, other: &Self) -> Self {
        let cells = self.cells.union(&other.cells);
        Self { flags: self.flags | other.flags, length: self.length.join(&other.length), cells }
    }
}

/// The objects that a call can reach. One that is absent has not been allocated, and one that is
/// present may not have been.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Heap {
    pub(super) objects: VarMap<Option<Arc<Object>>>,
    /// What each cell holds that is no variable.
    pub(super) summaries: VarMap<Option<Segments>>,
    /// At least the variables that some segment is related to.
    pub(super) quantified: BitSet,
    /// The cells of passed objects that the current call may have written.
    pub(super) written: BitSet,
    /// Whether the current call may have written to an escaped object.
    pub(crate) wrote_escaped: bool,
    pub(super) object_count: usize,
    /// How many objects the last collection left.
    pub(super) survivors: usize,
}

impl Heap {
    /// An object that something refers to.
    pub(crate) fn get(&self, id: ObjectId) -> &Object {
        static UNKNOWN: LazyLock<Object> = LazyLock::new(|| Object {
            flags: Flags::SUMMARY | Flags::EXPOSED,
            length: Some(Interval::NATURAL.into()),
            cells: Cells::default(),
        });
        self.find(id).unwrap_or(&UNKNOWN)
    }

    pub(crate) fn find(&self, id: ObjectId) -> Option<&Object> {
        self.objects.peek(Var(id.0))?.as_deref()
    }

    pub(crate) fn insert(&mut self, id: ObjectId, object: Object) {
        let old = self.objects.get_mut(Var(id.0)).replace(Arc::new(object));
        self.object_count += usize::from(old.is_none());
    }

    pub(super) fn remove(&mut self, id: ObjectId) -> Option<Arc<Object>> {
        self.find(id)?;
        self.object_count -= 1;
        self.objects.get_mut(Var(id.0)).take()
    }

    pub(crate) fn object_count(&self) -> usize {
        self.object_count
    }

    pub(crate) fn ids(&self) -> SmallVec<[ObjectId; 8]> {
        let mut ids = SmallVec::new();
        self.objects.for_each(|var, _| ids.push(ObjectId(var.0)));
        ids
    }

    /// What a cell holds that is no variable.
    pub(crate) fn segments(&self, cell: Var) -> &[Segment] {
        self.summaries.peek(cell).and_then(Option::as_deref).unwrap_or_default()
    }

    pub(super) fn set_segments(&mut self, cell: Var, segments: impl Into<Segments>) {
        let segments = segments.into();
        for variable in segments.iter().flat_map(Segment::variables) {
            self.quantified.set(variable.0 as usize, true);
        }
        self.summaries.set(cell, (!segments.is_empty()).then_some(segments));
    }

    pub(crate) fn is_written(&self, cell: Var) -> bool {
        self.written.contains(cell.0 as usize)
    }

    /// The lengths of the arrays that a value can be.
    pub(crate) fn length(&self, shape: &Shape) -> Option<Scalar> {
        shape.objects_of(Kinds::ARRAY).fold(None, |all, id| all.join(&self.get(id).length))
    }
}
