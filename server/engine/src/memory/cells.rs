//! The cells of an object, in the order in which the program lists them.
//!
//! Variables are numbered in this order, and a bounded search for a proof depends on those numbers.
//! So the order must not be that of the fields' names, or renaming one could change a verdict.

use std::ops::Deref;
use std::sync::Arc;

use tip_absint::Var;

use super::shape::Slot;

/// Up to this many cells are searched one by one.
const FEW: usize = 8;

/// Each slot of an object, with the variable that is its cell.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cells {
    list: Arc<[(Slot, Var)]>,
    /// The positions in the list in order of slot, if there are more than a few.
    by_slot: Option<Arc<[usize]>>,
}

impl Cells {
    pub(crate) fn find(&self, slot: &Slot) -> Option<Var> {
        let position = match &self.by_slot {
            None => self.list.iter().position(|cell| cell.0 == *slot)?,
            Some(sorted) => {
                sorted[sorted.binary_search_by(|&it| self.list[it].0.cmp(slot)).ok()?]
            }
        };
        Some(self.list[position].1)
    }

    /// Whether it has each slot of another.
    pub(crate) fn has_slots_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.list, &other.list) || other.iter().all(|it| self.find(&it.0).is_some())
    }

    /// These cells, and then those of the other's slots that are not among them.
    pub(crate) fn union(&self, other: &Self) -> Self {
        if self.has_slots_of(other) {
            return self.clone();
        }
        let missing = other.iter().filter(|cell| self.find(&cell.0).is_none());
        self.iter().chain(missing).cloned().collect()
    }
}

/// No slot may come twice.
impl FromIterator<(Slot, Var)> for Cells {
    fn from_iter<I: IntoIterator<Item = (Slot, Var)>>(cells: I) -> Self {
        let list: Arc<[(Slot, Var)]> = cells.into_iter().collect();
        let by_slot = (list.len() > FEW).then(|| {
            let mut positions: Vec<usize> = (0..list.len()).collect();
            positions.sort_unstable_by_key(|&it| &list[it].0);
            positions.into()
        });
        Self { list, by_slot }
    }
}

impl Deref for Cells {
    type Target = [(Slot, Var)];

    fn deref(&self) -> &Self::Target {
        &self.list
    }
}
