//! The abstract heap.

use std::sync::{Arc, LazyLock};

use smallvec::SmallVec;
use tip_absint::{Int, Interval, Numbers, Scalar, Var, VarMap};
use tip_lang::Name;

use super::{Flags, Kinds, Merge, Object, Quantity, Shape, Slot, Target};

/// The name of an abstract object. It means something within one call only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ObjectId(pub(crate) u32);

impl ObjectId {
    /// All the objects that unknown code made.
    pub(crate) const UNKNOWN: Self = Self(0);
}

/// The objects that a call can reach. One that is absent has not been allocated.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Heap {
    objects: VarMap<Option<Arc<Object>>>,
    /// Whether the current call may have written to an escaped object.
    pub(crate) wrote_escaped: bool,
}

impl Heap {
    /// An object that something refers to.
    pub(crate) fn get(&self, id: ObjectId) -> &Object {
        static UNKNOWN: LazyLock<Object> = LazyLock::new(|| {
            Object::new(Flags::all() - Flags::GUESSED, Some(Scalar::from(Interval::NATURAL).into()))
        });
        self.find(id).unwrap_or(&UNKNOWN)
    }

    pub(crate) fn find(&self, id: ObjectId) -> Option<&Object> {
        self.objects.peek(Var(id.0))?.as_deref()
    }

    pub(crate) fn insert(&mut self, id: ObjectId, object: Object) {
        if id != ObjectId::UNKNOWN && self.find(id) != Some(&object) {
            *self.objects.get_mut(Var(id.0)) = Some(Arc::new(object));
        }
    }

    pub(crate) fn remove(&mut self, id: ObjectId) -> Option<Arc<Object>> {
        self.find(id)?;
        self.objects.get_mut(Var(id.0)).take()
    }

    /// Changes an object, unless it is the unknown one, of which there is nothing to learn.
    pub(crate) fn update(&mut self, id: ObjectId, change: impl FnOnce(&mut Object)) {
        if self.find(id).is_some()
            && let Some(object) = self.objects.get_mut(Var(id.0))
        {
            change(Arc::make_mut(object));
        }
    }

    /// Replaces each object for which `change` gives a replacement.
    pub(crate) fn update_each(&mut self, change: impl Fn(&Object) -> Option<Object>) {
        self.objects.update_each(|_, object| Some(Some(Arc::new(change(object.as_ref()?)?))));
    }

    pub(crate) fn ids(&self) -> SmallVec<[ObjectId; 8]> {
        let mut ids = SmallVec::new();
        self.objects.for_each(|var, _| ids.push(ObjectId(var.0)));
        ids
    }

    /// Sets flags, and says whether any was new.
    pub(crate) fn flag(&mut self, id: ObjectId, flags: Flags) -> bool {
        let is_new = self.find(id).is_some_and(|object| !object.flags.contains(flags));
        if is_new {
            self.update(id, |object| object.flags |= flags);
        }
        is_new
    }

    /// The records that a value can be, and those in their fields, and so on: what a copy copies.
    pub(crate) fn records_in(&self, shape: &Shape) -> SmallVec<[ObjectId; 4]> {
        let mut records: SmallVec<[ObjectId; 4]> = shape.objects_of(Kinds::RECORD).collect();
        let mut next = 0;
        while let Some(&record) = records.get(next) {
            let fields =
                self.get(record).cells().iter().filter(|entry| matches!(entry.0, Slot::Field(_)));
            for inner in fields.flat_map(|entry| entry.1.shape.objects_of(Kinds::RECORD)) {
                if !records.contains(&inner) {
                    records.push(inner);
                }
            }
            next += 1;
        }
        records
    }

    /// Whether a pointer into a record that the value can be may exist.
    pub(crate) fn is_exposed(&self, shape: &Shape) -> bool {
        let is_exposed =
            |&id: &ObjectId| self.get(id).flags.intersects(Flags::EXPOSED | Flags::ESCAPED);
        shape.has(Kinds::RECORD) && self.records_in(shape).iter().any(is_exposed)
    }

    /// Hands everything that a value reaches to unknown code, and reports the functions among it.
    pub(crate) fn escape(
        &mut self,
        shape: &Shape,
        guess: Kinds,
        mut on_function: impl FnMut(&Name),
    ) {
        let flags = if guess.is_empty() { Flags::ESCAPED } else { Flags::ESCAPED | Flags::GUESSED };
        let mut pending = vec![shape.clone()];
        while let Some(shape) = pending.pop() {
            for target in shape.targets() {
                if let Target::Function(Some(name)) = target {
                    on_function(name);
                }
                // A join can leave cells in an object that escaped on one side only.
                let Some(id) = target.object() else { continue };
                if self.flag(id, flags) || !self.get(id).cells().is_empty() {
                    self.wrote_escaped = true;
                    self.update(id, |object| {
                        pending.extend(object.take_cells().map(|cell| cell.shape))
                    });
                }
            }
        }
    }

    /// Records how far each integer that has a cell to itself is from an anchor.
    pub(crate) fn pin_to(&mut self, anchor: Var, numbers: &Numbers) {
        for id in self.ids() {
            let mut object = self.get(id).clone();
            if object.is_single() && object.length.is_none() {
                object.integers_mut().for_each(|integer| integer.pin(anchor, numbers));
                self.insert(id, object);
            }
        }
    }

    /// Corrects every offset from an anchor that moves by `step`, or drops it if that is unknown.
    pub(crate) fn move_anchor(&mut self, anchor: Var, step: Option<Int>) {
        let is_anchored =
            |quantity: &Quantity| quantity.offsets.iter().any(|offset| offset.0 == anchor);
        let moved = |quantity: &Quantity| {
            let mut quantity = quantity.clone();
            quantity.offsets.retain_mut(|(other, offset)| {
                *other != anchor
                    || step.inspect(|&step| *offset = *offset - Interval::constant(step)).is_some()
            });
            quantity
        };
        self.update_each(|object| {
            object.quantities().any(is_anchored).then(|| object.map(Shape::clone, moved))
        });
    }

    pub(crate) fn leq(&self, other: &Self, numbers: &Numbers) -> bool {
        self.wrote_escaped <= other.wrote_escaped
            && self.objects.all_differing(&other.objects, |_, own, other| {
                own.as_ref()
                    .is_none_or(|own| other.as_ref().is_some_and(|other| own.leq(other, numbers)))
            })
    }

    pub(crate) fn merge(&self, other: &Self, merge: Merge<'_>) -> Self {
        let objects = self.objects.merge(&other.objects, |_, own, other| match (own, other) {
            (Some(own), Some(other)) => Some(Arc::new(own.merge(other, merge))),
            _ => own.as_ref().or(other.as_ref()).cloned(),
        });
        Self { objects, wrote_escaped: self.wrote_escaped || other.wrote_escaped }
    }
}
