//! Keeping the heap small, and giving up on parts of it: collecting garbage, folding objects into
//! summaries, and handing them to unknown code.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tip_absint::{BitSet, Lattice, Var};
use tip_ir::Symbol;

use super::grouping::Grouping;
use super::heap::{Flags, Object};
use super::names::{Names, Site};
use super::segment::{self, Segment};
use super::shape::{Kinds, ObjectId, Shape, Slot};
use super::state::State;
use super::term::{Base, Definition};

impl State {
    /// The shapes that a cell can hold.
    pub(crate) fn shapes_in(&self, cell: Var) -> impl Iterator<Item = &Shape> {
        self.shape(cell).into_iter().chain(self.heap.segments(cell).iter().map(|it| &it.shape))
    }

    /// Sets flags.
    pub(crate) fn flag(&mut self, id: ObjectId, flags: Flags) {
        self.reflag(id, |old| old | flags);
    }

    pub(crate) fn reflag(&mut self, id: ObjectId, change: impl Fn(Flags) -> Flags) {
        if let Some(object) = self.heap.find(id).filter(|it| change(it.flags) != it.flags) {
            let object = Object { flags: change(object.flags), ..object.clone() };
            self.heap_mut().insert(id, object);
        }
    }

    /// The records that a value can be, and those in their fields, and so on: what a copy copies.
    pub(crate) fn records_in(&self, shape: &Shape) -> SmallVec<[ObjectId; 4]> {
        let mut records: SmallVec<[ObjectId; 4]> = shape.objects_of(Kinds::RECORD).collect();
        let mut next = 0;
        while let Some(&record) = records.get(next) {
            let cells = self.heap.get(record).cells.iter();
            let fields = cells.filter(|cell| matches!(cell.0, Slot::Field(_)));
            for shape in fields.flat_map(|field| self.shapes_in(field.1)) {
                for inner in shape.objects_of(Kinds::RECORD) {
                    if !records.contains(&inner) {
                        records.push(inner);
                    }
                }
            }
            next += 1;
        }
        records
    }

    /// Whether any of the records that a copy of a value would copy has one of these flags.
    pub(crate) fn has_record_with(&self, shape: &Shape, flags: Flags) -> bool {
        shape.has(Kinds::RECORD)
            && self
                .records_in(shape)
                .iter()
                .any(|&id| id != ObjectId::FORGOTTEN && self.heap.get(id).flags.intersects(flags))
    }

    /// Hands everything that a value reaches to unknown code, and reports the functions among it.
    pub(crate) fn escape(&mut self, shape: &Shape, guess: Kinds, mut report: impl FnMut(&Symbol)) {
        let flags = if guess.is_empty() { Flags::ESCAPED } else { Flags::ESCAPED | Flags::GUESSED };
        let mut pending = vec![shape.clone()];
        while let Some(shape) = pending.pop() {
            shape.functions().for_each(&mut report);
            for id in shape.objects() {
                let Some(object) = self.heap.find(id).cloned() else { continue };
                self.flag(id, flags);
                self.heap_mut().wrote_escaped = true;
                // A join can leave something in an object that escaped on one side only.
                for &(_, cell) in object.cells.iter() {
                    pending.extend(self.shapes_in(cell).cloned());
                    self.empty_cell(cell);
                }
            }
        }
    }

    fn empty_cell(&mut self, cell: Var) {
        if self.shape(cell).is_some() {
            self.release(cell);
        } else if !self.heap.segments(cell).is_empty() {
            self.heap_mut().set_segments(cell, []);
        }
    }

    /// Frees the names that a site allocates under, by folding each object that has one into the
    /// summary of those made earlier. This is the recency abstraction of Balakrishnan and Reps.
    pub(crate) fn age(&mut self, site: Site, names: &mut Names) {
        let recent = names.objects_of(site);
        if recent.iter().all(|&id| self.heap.find(id).is_none()) {
            return;
        }
        self.collect_garbage();
        let alive = recent.into_iter().filter(|&id| self.heap.find(id).is_some());
        self.fold(&alive.map(|id| (id, ObjectId(id.0 + 1))).collect(), names);
    }

    /// Folds the structures of a heap that has grown a good deal since this was last done. No
    /// operand may be in use.
    pub(crate) fn limit_objects(&mut self, is_urgent: bool, names: &mut Names) {
        if !is_urgent
            && self.heap.object_count <= 2 * self.heap.survivors + self.capacities().new_objects
        {
            return;
        }
        let grouping = self.collect_garbage();
        let mut folds = FxHashMap::default();
        for group in &grouping.groups {
            let is_free = |id: &&ObjectId| !self.heap.get(**id).flags.contains(Flags::PINNED);
            let mut free = group.iter().filter(is_free);
            if let Some(&first) = free.next() {
                folds.extend(free.map(|&id| (id, first)));
            }
        }
        self.fold(&folds, names);
        self.heap_mut().survivors = self.heap.object_count;
    }

    /// Removes the objects that no variable reaches, and groups the rest.
    pub(super) fn collect_garbage(&mut self) -> Grouping {
        let ids = self.heap.ids();
        let objects = ids.iter().map(|&id| self.heap.get(id));
        let cells: BitSet =
            objects.flat_map(|object| object.cells.iter().map(|cell| cell.1.0 as usize)).collect();
        let mut grouping = Grouping::new(usize::MAX);
        for &id in ids.iter().filter(|&&id| self.heap.get(id).flags.contains(Flags::PINNED)) {
            grouping.keep(id);
        }
        self.shapes.for_each(|variable, shape| {
            if !cells.contains(variable.0 as usize) {
                grouping.visit(self, shape, None);
            }
        });
        grouping.visit_reachable(self);
        let garbage: FxHashSet<ObjectId> =
            ids.into_iter().filter(|&id| grouping.group_of(id).is_none()).collect();
        self.forget_loads_from(|id| garbage.contains(&id));
        for id in self.heap.ids().into_iter().filter(|id| garbage.contains(id)) {
            if let Some(object) = self.heap_mut().remove(id) {
                object.cells.iter().for_each(|cell| self.empty_cell(cell.1));
            }
        }
        grouping
    }

    pub(super) fn forget_loads_from(&mut self, is_gone: impl Fn(ObjectId) -> bool) {
        self.release_ghosts(|_, ghost| match ghost.definition {
            Definition::Load(Base::Array(id), _) | Definition::Length(Base::Array(id), _) => {
                is_gone(id)
            }
            _ => false,
        });
    }

    /// Folds each object that is a key into its value, which becomes a summary.
    fn fold(&mut self, folds: &FxHashMap<ObjectId, ObjectId>, names: &mut Names) {
        if folds.is_empty() {
            return;
        }
        let mut pairs: Vec<(ObjectId, ObjectId)> = folds.iter().map(|(&a, &b)| (a, b)).collect();
        pairs.sort_unstable();
        self.forget_loads_from(|id| pairs.iter().any(|pair| pair.0 == id || pair.1 == id));
        for &(from, into) in &pairs {
            let [Some(object), summary] = [from, into].map(|id| self.heap.find(id).cloned()) else {
                continue;
            };
            for cell in object.cells.iter().chain(summary.iter().flat_map(|it| it.cells.iter())) {
                self.summarize(cell.1);
            }
            let mut moved = |(slot, cell): &(Slot, Var)| {
                let target = names.cell(into, slot);
                let mut segments = self.heap.segments(target).to_vec();
                for part in self.heap.segments(*cell) {
                    segment::add(&mut segments, part.clone(), &self.numbers);
                }
                self.heap_mut().set_segments(*cell, []);
                self.heap_mut().set_segments(target, segments);
                (slot.clone(), target)
            };
            let cells = object.cells.iter().map(&mut moved).collect();
            let object = Object { flags: object.flags | Flags::MANY, cells, ..object };
            self.heap_mut().remove(from);
            self.heap_mut().insert(into, summary.map(|it| it.join(&object)).unwrap_or(object));
        }
        self.redirect(|id| folds.get(&id).copied());
    }

    /// Changes every reference to an object for which `new_name` gives a name.
    pub(super) fn redirect(&mut self, new_name: impl Fn(ObjectId) -> Option<ObjectId>) {
        let refers = |shape: &Shape| shape.objects().any(|id| new_name(id).is_some());
        let rename = |shape: &Shape| shape.map_objects(|id| [new_name(id).unwrap_or(id)]);
        self.shapes.update_each(|_, shape| refers(shape).then(|| rename(shape)));
        self.heap_mut().summaries.update_each(|_, segments| {
            let segments =
                segments.as_ref().filter(|all| all.iter().any(|it| refers(&it.shape)))?;
            let renamed = |it: &Segment| Segment { shape: rename(&it.shape), ..it.clone() };
            Some(Some(segments.iter().map(renamed).collect()))
        });
    }
}
