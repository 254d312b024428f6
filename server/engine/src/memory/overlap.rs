//! What a write may touch. [`State::overlap`] is the one rule for that, in stores and in calls.

use tip_absint::{Linear, Numeric, Scalar, Var};

use super::heap::Flags;
use super::shape::{Location, ObjectId, Slot};
use super::state::State;
use super::term::{Definition, Ghost, Orphans};

/// A write to one cell at one of some locations, or any number of writes to all of them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Write<'a> {
    pub(crate) locations: &'a [Location],
    /// The index, if it is one write to an element.
    pub(crate) index: Option<&'a Linear>,
    /// Whether any escaped object may be written too.
    pub(crate) reaches_escaped: bool,
    /// Whether what is written is known to be no array.
    pub(crate) is_no_array: bool,
}

/// Whether a write replaces what a cell holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Overlap {
    Never,
    Possibly,
    Certainly,
}

impl State {
    /// What a write does to the cell at a location, or to its element at `index`.
    pub(super) fn overlap(
        &self,
        write: Write<'_>,
        (id, slot): &Location,
        index: Option<&Linear>,
    ) -> Overlap {
        let object = self.heap.get(*id);
        // Unknown code can hand an escaped object back under another name.
        let is_alias = |other: ObjectId| {
            other == *id || (object.is_escaped() && self.heap.get(other).is_escaped())
        };
        let is_hit = |(other, written): &Location| {
            (written == slot || [written, slot].contains(&&Slot::Unknown)) && is_alias(*other)
        };
        if write.reaches_escaped && object.is_escaped() {
            return Overlap::Possibly;
        }
        if !write.locations.iter().any(is_hit) {
            return Overlap::Never;
        }
        let distance = match (write.index, index) {
            (Some(written), Some(index)) => self.numbers.evaluate(&written.minus(index)),
            _ if *slot == Slot::Elements => Some(Scalar::TOP),
            _ => Some(Scalar::constant(0)),
        };
        let is_one_object = write.locations.len() == 1 && !object.flags.intersects(Flags::SHARED);
        match distance.filter(|distance| distance.contains(0)) {
            None => Overlap::Never,
            Some(distance) if is_one_object && distance.as_constant().is_some() => {
                Overlap::Certainly
            }
            Some(_) => Overlap::Possibly,
        }
    }

    /// Ends the ghosts whose cell a write may touch.
    pub(crate) fn invalidate(&mut self, write: Write<'_>) {
        let orphans = self.orphan_touched(write, None);
        self.release_all(&orphans);
    }

    /// Takes away the meaning of the ghosts whose cell a write may touch, apart from one that is to
    /// hold what it wrote. This comes before any variable changes: the index may be over that
    /// variable, and a change may fold a ghost back into its array.
    pub(crate) fn orphan_touched(&mut self, write: Write<'_>, spared: Option<Var>) -> Orphans {
        let is_touched = |ghost: &&Ghost| {
            let (base, selector) = match &ghost.definition {
                Definition::Load(base, selector) => (base, selector),
                Definition::Length(base, selector) if !write.is_no_array => (base, selector),
                _ => return false,
            };
            let overlaps = |it| self.overlap(write, it, selector.index()) != Overlap::Never;
            Some(ghost.variable) != spared
                && selector.locations(&self.shape_of(*base)).iter().any(overlaps)
        };
        let orphans: Orphans =
            self.ghosts.iter().filter(is_touched).map(|it| it.variable).collect();
        orphans.iter().for_each(|&orphan| self.remove_ghost(orphan));
        orphans
    }
}
