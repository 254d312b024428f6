//! What kind of thing a value is, and what it refers to.

use std::sync::{Arc, LazyLock};

use smallvec::SmallVec;
use tip_absint::Lattice;
use tip_ir::Symbol;

/// The name of an abstract object. It means something within one call only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ObjectId(pub(crate) u32);

impl ObjectId {
    /// All the objects that unknown code made.
    pub(crate) const UNKNOWN: Self = Self(0);
    /// What a value refers to that is only ever shown, and never used.
    pub(crate) const FORGOTTEN: Self = Self(u32::MAX);
}

bitflags::bitflags! {
    /// The kinds that a value can be of, and marks that travel with it.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct Kinds: u8 {
        const INTEGER = 1;
        const NULL = 1 << 1;
        const POINTER = 1 << 2;
        const ARRAY = 1 << 3;
        const RECORD = 1 << 4;
        const FUNCTION = 1 << 5;
        const ANY = (1 << 6) - 1;
        /// The kinds that have a measure: the value of an integer, the length of an array.
        const MEASURED = Self::INTEGER.bits() | Self::ARRAY.bits();
        /// It depends on text with an error in it.
        const GUESSED = 1 << 6;
        /// It can be the 0 of a variable that was never assigned.
        const UNSET = 1 << 7;
    }
}

/// A part of an object that holds one value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Slot {
    /// What `alloc` made, or a variable whose address is taken.
    Content,
    /// Any element of an array.
    Elements,
    /// A field of a record.
    Field(Symbol),
    /// Any of these, in memory that the analysis cannot see.
    Unknown,
}

/// A slot of an abstract object.
pub(crate) type Location = (ObjectId, Slot);

/// Something that a value can refer to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Target {
    Array(ObjectId),
    Record(ObjectId),
    Pointer(ObjectId, Slot),
    /// A function of the program, or `None` for one that came from outside.
    Function(Option<Symbol>),
}

impl Target {
    pub(crate) fn object(&self) -> Option<ObjectId> {
        match *self {
            Self::Array(id) | Self::Record(id) | Self::Pointer(id, _) => Some(id),
            Self::Function(_) => None,
        }
    }

    fn kind(&self) -> Kinds {
        match self {
            Self::Array(_) => Kinds::ARRAY,
            Self::Record(_) => Kinds::RECORD,
            Self::Pointer(..) => Kinds::POINTER,
            Self::Function(_) => Kinds::FUNCTION,
        }
    }
}

/// All that is known of a value apart from numbers. The default has no kind at all.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    kinds: Kinds,
    /// In order, and `None` when there are none.
    targets: Option<Arc<[Target]>>,
}

impl Shape {
    pub(crate) const INTEGER: Self = Self { kinds: Kinds::INTEGER, targets: None };
    pub(crate) const NULL: Self = Self { kinds: Kinds::NULL, targets: None };

    /// Anything at all, with these marks.
    pub(crate) fn unknown(marks: Kinds) -> Self {
        static UNKNOWN: LazyLock<Shape> = LazyLock::new(|| {
            let id = ObjectId::UNKNOWN;
            let objects =
                [Target::Array(id), Target::Record(id), Target::Pointer(id, Slot::Unknown)];
            Shape::new(Kinds::ANY, objects.into_iter().chain([Target::Function(None)]))
        });
        UNKNOWN.clone().marked(marks)
    }

    /// A shape with these targets, and with those of `kinds` that need no target.
    pub(crate) fn new(kinds: Kinds, targets: impl IntoIterator<Item = Target>) -> Self {
        let mut targets: SmallVec<[Target; 4]> = targets.into_iter().collect();
        targets.sort_unstable();
        targets.dedup();
        let untargeted = kinds - (Kinds::ANY - Kinds::INTEGER - Kinds::NULL);
        Self {
            kinds: targets.iter().fold(untargeted, |kinds, target| kinds | target.kind()),
            targets: (!targets.is_empty()).then(|| targets.drain(..).collect()),
        }
    }

    /// The kinds, without the marks.
    pub(crate) fn kinds(&self) -> Kinds {
        self.kinds & Kinds::ANY
    }

    /// Whether any of these kinds or marks is present.
    pub(crate) fn has(&self, kinds: Kinds) -> bool {
        self.kinds.intersects(kinds)
    }

    /// The mark `GUESSED`, if it is present.
    pub(crate) fn guess(&self) -> Kinds {
        self.kinds & Kinds::GUESSED
    }

    /// Whether there is a reason to think that it can be `null`. A value of which nothing is known
    /// gives none.
    pub(crate) fn is_suspected_null(&self) -> bool {
        self.has(Kinds::NULL) && self.kinds() != Kinds::ANY
    }

    pub(crate) fn is_measured(&self) -> bool {
        self.has(Kinds::MEASURED)
    }

    /// Whether it is certainly an integer, or certainly an array.
    pub(crate) fn has_one_measure(&self) -> bool {
        [Kinds::INTEGER, Kinds::ARRAY].contains(&self.kinds())
    }

    /// The same kinds and functions, with nothing said of which objects.
    pub(crate) fn anonymous(&self) -> Self {
        self.map_objects(|_| [ObjectId::FORGOTTEN])
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.kinds().is_empty()
    }

    pub(crate) fn marked(self, marks: Kinds) -> Self {
        Self { kinds: self.kinds | marks, ..self }
    }

    pub(crate) fn unmarked(self, marks: Kinds) -> Self {
        Self { kinds: self.kinds - marks, ..self }
    }

    pub(crate) fn targets(&self) -> &[Target] {
        self.targets.as_deref().unwrap_or_default()
    }

    pub(crate) fn objects(&self) -> impl Iterator<Item = ObjectId> {
        self.targets().iter().filter_map(Target::object)
    }

    pub(crate) fn functions(&self) -> impl Iterator<Item = &Symbol> {
        self.targets().iter().filter_map(|target| match target {
            Target::Function(name) => name.as_ref(),
            _ => None,
        })
    }

    /// The objects that the value can be as an array, or as a record.
    pub(crate) fn objects_of(&self, kind: Kinds) -> impl Iterator<Item = ObjectId> {
        self.targets().iter().filter(move |target| target.kind() == kind).filter_map(Target::object)
    }

    /// The part that is of these kinds. The marks stay.
    pub(crate) fn only(&self, kinds: Kinds) -> Self {
        if kinds.contains(self.kinds()) {
            return self.clone();
        }
        let targets = self.targets().iter().filter(|target| kinds.contains(target.kind()));
        Self::new(self.kinds - (Kinds::ANY - kinds), targets.cloned())
    }

    /// The shape with each object replaced by any number of others.
    pub(crate) fn map_objects<I: IntoIterator<Item = ObjectId>>(
        &self,
        map: impl Fn(ObjectId) -> I,
    ) -> Self {
        if self.objects().next().is_none() {
            return self.clone();
        }
        let mut targets = SmallVec::<[Target; 4]>::new();
        for target in self.targets() {
            match target {
                Target::Array(id) => targets.extend(map(*id).into_iter().map(Target::Array)),
                Target::Record(id) => targets.extend(map(*id).into_iter().map(Target::Record)),
                Target::Pointer(id, slot) => {
                    targets
                        .extend(map(*id).into_iter().map(|id| Target::Pointer(id, slot.clone())));
                }
                Target::Function(_) => targets.push(target.clone()),
            }
        }
        Self::new(self.kinds, targets)
    }

    fn has_targets_of(&self, other: &Self) -> bool {
        other.targets().iter().all(|target| self.targets().binary_search(target).is_ok())
    }
}

impl From<Target> for Shape {
    fn from(target: Target) -> Self {
        Self { kinds: target.kind(), targets: Some(Arc::new([target])) }
    }
}

impl Lattice for Shape {
    fn leq(&self, other: &Self) -> bool {
        other.kinds.contains(self.kinds) && other.has_targets_of(self)
    }

    fn join(&self, other: &Self) -> Self {
        if self.has_targets_of(other) {
            self.clone().marked(other.kinds)
        } else if other.has_targets_of(self) {
            other.clone().marked(self.kinds)
        } else {
            Self::new(
                self.kinds | other.kinds,
                self.targets().iter().chain(other.targets()).cloned(),
            )
        }
    }
}
