//! Which variable of the numeric domain stands for which cell, and which name an object gets.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tip_absint::Var;

use super::heap::Heap;
use super::shape::{ObjectId, Slot};
use super::term::Definition;

/// An expression that allocates, or a call.
pub(crate) type Site = usize;

/// The names of one attempt at one function. Each is given out when it is first needed.
#[derive(Clone)]
pub(crate) struct Names {
    next_variable: u32,
    next_object: u32,
    variables: FxHashMap<Meaning, Var>,
    /// The names that each site allocates under, each with which of the site's objects it is for.
    /// The name after each is for the summary of the earlier objects.
    objects: FxHashMap<Site, SmallVec<[(u32, ObjectId); 1]>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    Cell(ObjectId, Slot),
    Ghost(Definition),
    Returned(Site, Var),
    Scratch(usize),
}

impl Names {
    /// Names that start after these.
    pub(crate) fn after(variables: Var, last_object: ObjectId) -> Self {
        Self {
            next_variable: variables.0,
            next_object: last_object.0 + 1,
            variables: FxHashMap::default(),
            objects: FxHashMap::default(),
        }
    }

    /// The variable of a cell. The one after it is for its entry value.
    pub(crate) fn cell(&mut self, object: ObjectId, slot: &Slot) -> Var {
        self.variable(Meaning::Cell(object, slot.clone()), 2)
    }

    /// Says that a cell has a variable already.
    pub(crate) fn bind(&mut self, object: ObjectId, slot: Slot, cell: Var) {
        self.variables.insert(Meaning::Cell(object, slot), cell);
    }

    pub(super) fn ghost(&mut self, definition: &Definition) -> Var {
        self.variable(Meaning::Ghost(definition.clone()), 1)
    }

    /// The caller's name for one of [`CALLEES`](super::reserved::CALLEES).
    pub(crate) fn returned(&mut self, call: Site, variable: Var) -> Var {
        self.variable(Meaning::Returned(call, variable), 1)
    }

    /// A variable for use within one operation.
    pub(crate) fn scratch(&mut self, index: usize) -> Var {
        self.variable(Meaning::Scratch(index), 1)
    }

    fn variable(&mut self, meaning: Meaning, width: u32) -> Var {
        *self.variables.entry(meaning).or_insert_with(|| {
            self.next_variable += width;
            Var(self.next_variable - width)
        })
    }

    /// A name that the heap does not use, for one of the objects that a site makes. A site needs a
    /// second only if one node runs it twice.
    pub(crate) fn object(&mut self, site: Site, ordinal: u32, heap: &Heap) -> ObjectId {
        let names = self.objects.entry(site).or_default();
        let free = names.iter().find(|name| name.0 == ordinal && heap.find(name.1).is_none());
        free.map(|name| name.1).unwrap_or_else(|| {
            self.next_object += 2;
            names.push((ordinal, ObjectId(self.next_object - 2)));
            ObjectId(self.next_object - 2)
        })
    }

    /// The names that a site has allocated under.
    pub(super) fn objects_of(&self, site: Site) -> SmallVec<[ObjectId; 2]> {
        self.objects.get(&site).into_iter().flatten().map(|name| name.1).collect()
    }
}
