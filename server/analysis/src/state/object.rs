//! One abstract object: an array, a record or a box, or a summary of many.

use smallvec::SmallVec;
use tip_absint::{Lattice, Numbers};

use super::quantity::{optional_leq, optional_merge};
use super::{Kinds, Merge, Quantity, Shape, Slot};

bitflags::bitflags! {
    /// What has happened to an object. No flag is ever cleared.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct Flags: u8 {
        /// It stands for several objects, or for a record and its copies. A write then adds to
        /// what a cell can hold, and does not replace it.
        const MANY = 1;
        /// It is a record, and a pointer to one of its fields exists.
        const EXPOSED = 1 << 1;
        /// Unknown code can reach it, so its cells can hold anything at any time.
        const ESCAPED = 1 << 2;
        /// That code is text with an error in it.
        const GUESSED = 1 << 3;
    }
}

/// What a slot can hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    pub(crate) shape: Shape,
    /// The integers, if the shape allows any. The length of an array is kept with the array.
    pub(crate) integer: Option<Quantity>,
    /// Whether the current call may have written it.
    pub(crate) is_written: bool,
}

impl Cell {
    /// Anything at all, with these marks.
    pub(crate) fn unknown(marks: Kinds) -> Self {
        Self { shape: Shape::unknown(marks), integer: Some(Quantity::default()), is_written: false }
    }

    pub(crate) fn merge(&self, other: &Self, merge: Merge<'_>) -> Self {
        Self {
            shape: self.shape.join(&other.shape),
            integer: optional_merge(&self.integer, &other.integer, merge),
            is_written: self.is_written || other.is_written,
        }
    }

    fn leq(&self, other: &Self, numbers: &Numbers) -> bool {
        self.is_written <= other.is_written
            && self.shape.leq(&other.shape)
            && optional_leq(&self.integer, &other.integer, numbers)
    }
}

/// An abstract object. Objects of different kinds can be merged, so it has the parts of all.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Object {
    pub(crate) flags: Flags,
    /// The length, if it can be an array.
    pub(crate) length: Option<Quantity>,
    /// In order of slot. A slot that is absent holds nothing.
    cells: SmallVec<[(Slot, Cell); 1]>,
}

impl Object {
    pub(crate) fn new(flags: Flags, length: Option<Quantity>) -> Self {
        Self { flags, length, cells: SmallVec::new() }
    }

    pub(crate) fn cells(&self) -> &[(Slot, Cell)] {
        &self.cells
    }

    pub(crate) fn cell(&self, slot: &Slot) -> Option<&Cell> {
        Some(&self.cells[self.position(slot).ok()?].1)
    }

    pub(crate) fn set_cell(&mut self, slot: Slot, cell: Cell) {
        match self.position(&slot) {
            Ok(index) => self.cells[index].1 = cell,
            Err(index) => self.cells.insert(index, (slot, cell)),
        }
    }

    pub(crate) fn take_cells(&mut self) -> impl Iterator<Item = Cell> + use<> {
        std::mem::take(&mut self.cells).into_iter().map(|entry| entry.1)
    }

    /// Moves all that the elements hold to one slot.
    pub(crate) fn gather_elements(&mut self, slot: Slot, numbers: &Numbers) {
        let elements = self.cells.iter().filter(|entry| entry.0.overlaps(&Slot::Elements));
        let all = elements
            .map(|entry| entry.1.clone())
            .reduce(|all, cell| all.merge(&cell, Merge::within(numbers)));
        self.cells.retain(|entry| !entry.0.overlaps(&Slot::Elements));
        if let Some(all) = all {
            self.set_cell(slot, Cell { is_written: true, ..all });
        }
    }

    pub(crate) fn drop_former_elements(&mut self) {
        self.cells.retain(|entry| entry.0 != Slot::Former);
    }

    fn position(&self, slot: &Slot) -> Result<usize, usize> {
        self.cells.binary_search_by(|entry| entry.0.cmp(slot))
    }

    pub(crate) fn is_escaped(&self) -> bool {
        self.flags.contains(Flags::ESCAPED)
    }

    /// Whether a write to it certainly reaches all that it stands for.
    pub(crate) fn is_single(&self) -> bool {
        !self.flags.intersects(Flags::MANY | Flags::ESCAPED)
    }

    /// The mark for what is read from it once it has escaped.
    pub(crate) fn guess(&self) -> Kinds {
        if self.flags.contains(Flags::GUESSED) { Kinds::GUESSED } else { Kinds::empty() }
    }

    pub(crate) fn quantities(&self) -> impl Iterator<Item = &Quantity> {
        self.cells.iter().filter_map(|entry| entry.1.integer.as_ref()).chain(&self.length)
    }

    pub(crate) fn integers_mut(&mut self) -> impl Iterator<Item = &mut Quantity> {
        self.cells.iter_mut().filter_map(|entry| entry.1.integer.as_mut())
    }

    /// The object with each shape and each quantity translated.
    pub(crate) fn map(
        &self,
        shape: impl Fn(&Shape) -> Shape,
        quantity: impl Fn(&Quantity) -> Quantity,
    ) -> Self {
        let translate = |(slot, cell): &(Slot, Cell)| {
            let integer = cell.integer.as_ref().map(&quantity);
            (slot.clone(), Cell { shape: shape(&cell.shape), integer, is_written: cell.is_written })
        };
        let cells = self.cells.iter().map(translate).collect();
        Self { flags: self.flags, length: self.length.as_ref().map(&quantity), cells }
    }

    pub(crate) fn mark_unwritten(&mut self) {
        self.cells.iter_mut().for_each(|entry| entry.1.is_written = false);
    }

    pub(crate) fn leq(&self, other: &Self, numbers: &Numbers) -> bool {
        let is_covered = |(slot, cell): &(Slot, Cell)| {
            other.cell(slot).is_some_and(|other| cell.leq(other, numbers))
        };
        other.flags.contains(self.flags)
            && optional_leq(&self.length, &other.length, numbers)
            && self.cells.iter().all(is_covered)
    }

    pub(crate) fn merge(&self, other: &Self, merge: Merge<'_>) -> Self {
        let length = optional_merge(&self.length, &other.length, merge);
        let mut merged =
            Self { flags: self.flags | other.flags, length, cells: self.cells.clone() };
        for (slot, cell) in &other.cells {
            let both = self.cell(slot).map_or_else(|| cell.clone(), |own| own.merge(cell, merge));
            merged.set_cell(slot.clone(), both);
        }
        merged
    }

    /// One object that stands for both, which live in the same state.
    pub(crate) fn summarize(&self, other: &Self, numbers: &Numbers) -> Self {
        let mut both = self.merge(other, Merge::within(numbers));
        both.flags |= Flags::MANY;
        both
    }
}
