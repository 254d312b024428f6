//! Choosing the objects that one summary can stand for.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::shape::{ObjectId, Shape, Slot};
use super::state::State;

/// The objects that some values reach, in groups that one summary can stand for.
///
/// The groups are numbered in the order in which they are reached, so heaps of the same form get the
/// same numbers. An object is alone in its group unless it is a later link of a list or a tree,
/// hangs from such a link, is one of many that a value can be, or comes after there are too many.
#[derive(Default)]
pub(crate) struct Grouping {
    pub(crate) groups: Vec<SmallVec<[ObjectId; 1]>>,
    most: usize,
    /// Each object in order of discovery.
    visits: Vec<Visit>,
    numbers: FxHashMap<ObjectId, usize>,
    by_sort: FxHashMap<u64, usize>,
}

struct Visit {
    object: ObjectId,
    /// The visit of the object that refers to it.
    parent: Option<usize>,
    sort: u64,
    is_grouped: bool,
}

impl Grouping {
    pub(crate) fn new(most: usize) -> Self {
        Self { most, ..Self::default() }
    }

    pub(crate) fn group_of(&self, id: ObjectId) -> Option<usize> {
        self.numbers.get(&id).copied()
    }

    /// Gives an object the next group to itself.
    pub(crate) fn keep(&mut self, object: ObjectId) {
        self.add(Visit { object, parent: None, sort: 0, is_grouped: false }, self.groups.len());
    }

    /// Allows this many groups more, and one for each sort of object after that.
    pub(crate) fn allow(&mut self, more: usize) {
        self.most = self.groups.len() + more;
    }

    pub(crate) fn visit(&mut self, state: &State, shape: &Shape, parent: Option<usize>) {
        let is_crowd = shape.targets().len() > state.capacities().targets;
        for object in shape.objects().filter(|&id| state.heap.find(id).is_some()) {
            if self.numbers.contains_key(&object) {
                continue;
            }
            let sort = sort_of(state, object);
            let is_array = state.heap.get(object).length.is_some();
            let mut ancestors = std::iter::successors(parent, |&visit| self.visits[visit].parent);
            let is_grouped = is_crowd
                || self.groups.len() >= self.most
                || ancestors.any(|visit| {
                    self.visits[visit].is_grouped || (!is_array && self.visits[visit].sort == sort)
                });
            let next = self.groups.len();
            let is_full = next >= self.most.saturating_add(state.capacities().extra_summaries);
            let group = match is_grouped {
                true if is_full && !self.by_sort.contains_key(&sort) => next - 1,
                true => *self.by_sort.entry(sort).or_insert(next),
                false => next,
            };
            self.add(Visit { object, parent, sort, is_grouped }, group);
        }
    }

    pub(crate) fn visit_reachable(&mut self, state: &State) {
        let mut next = 0;
        while let Some(visit) = self.visits.get(next) {
            for cell in state.heap.get(visit.object).cells.iter() {
                state.shapes_in(cell.1).for_each(|shape| self.visit(state, shape, Some(next)));
            }
            next += 1;
        }
    }

    fn add(&mut self, visit: Visit, group: usize) {
        if group == self.groups.len() {
            self.groups.push(SmallVec::new());
        }
        self.groups[group].push(visit.object);
        self.numbers.insert(visit.object, group);
        self.visits.push(visit);
    }
}

/// What stands in for the type of an object: its slots, and for a box or an array what is in it.
fn sort_of(state: &State, id: ObjectId) -> u64 {
    let slots = |id: ObjectId| {
        let cells = state.heap.get(id).cells.iter();
        cells.map(|cell| FxBuildHasher.hash_one(&cell.0)).fold(1, u64::wrapping_add)
    };
    let inner = match &state.heap.get(id).cells[..] {
        [(Slot::Content | Slot::Elements, cell)] => {
            state.shapes_in(*cell).flat_map(Shape::objects).next()
        }
        _ => None,
    };
    FxBuildHasher.hash_one((slots(id), inner.map(slots)))
}
