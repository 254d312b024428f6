//! The values of expressions. They are collected only for functions that somebody looks at.

use rustc_hash::{FxHashMap, FxHashSet};
use tip_absint::{Interval, Lattice, Scalar};
use tip_lang::{ExprId, LocalId, LoopId, Span};

use super::KindNote;
use crate::memory::{Heap, Kinds, Shape, Target};
use crate::plan::Plan;
use crate::{Fact, Range, Relation, Value};

/// What was seen in one pass over a solved function, or in several.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recorder {
    /// An expression whose relations are wanted, besides those that hints show.
    pub(crate) focus: Option<ExprId>,
    pub(crate) seen: FxHashMap<Subject, Observation>,
    /// The fields, paths and calls that found what they need at some visit.
    pub(crate) right_kinds: FxHashSet<Span>,
}

/// What an observation is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Subject {
    Read(ExprId),
    /// The relations of a read. They are apart since most reads go without.
    Relations(ExprId),
    Written(ExprId),
    Parameter(LocalId),
    /// That a loop is reached, which shows even if it mentions no variable.
    Loop(LoopId),
    AtLoopHead(LoopId, LocalId),
}

impl Subject {
    /// The page of the function on which it is seen.
    pub(crate) fn page(self, plan: &Plan) -> usize {
        match self {
            Self::Read(it) | Self::Relations(it) | Self::Written(it) => plan.pages().of_expr(it),
            Self::Loop(id) | Self::AtLoopHead(id, _) => {
                let head = plan.function.cfg.loops.get(id.index()).map(|it| it.head);
                head.map_or(0, |head| plan.pages().of_node(&plan.function, head))
            }
            Self::Parameter(_) => 0,
        }
    }
}

impl Recorder {
    pub(crate) fn add(&mut self, subject: Subject, observation: Observation) {
        match self.seen.get_mut(&subject) {
            Some(earlier) => earlier.absorb(&observation),
            None => drop(self.seen.insert(subject, observation)),
        }
    }

    /// Whether what was wrong at one visit was right at another, even if no run then went on to use it.
    pub(crate) fn excuses(&self, note: &KindNote) -> bool {
        match note.operand {
            Some((expr, kinds)) => {
                self.seen.get(&Subject::Read(expr)).is_some_and(|it| it.shape.has(kinds))
            }
            None => self.right_kinds.contains(&note.error.span),
        }
    }
}

/// A value, as far as it can be told without the state that it was seen in.
#[derive(Clone, Debug)]
pub(crate) struct Observation {
    /// The kinds and the functions. The objects mean nothing outside their state.
    shape: Shape,
    integer: Option<Scalar>,
    length: Option<Scalar>,
    /// In order of variable.
    pub(crate) neighbours: Vec<Neighbour>,
}

/// A variable that a value was compared with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neighbour {
    pub(crate) local: LocalId,
    pub(crate) is_array: bool,
    pub(crate) range: Interval,
    pub(crate) distance: Interval,
}

impl Observation {
    pub(crate) fn new(shape: &Shape, measure: Scalar, heap: &Heap) -> Self {
        let length = heap.length(shape).and_then(|lengths| lengths.meet(measure));
        Self::of_parts(shape, shape.has(Kinds::INTEGER).then_some(measure), length)
    }

    pub(crate) fn of_parts(shape: &Shape, integer: Option<Scalar>, length: Option<Scalar>) -> Self {
        Self { shape: shape.anonymous(), integer, length, neighbours: Vec::new() }
    }

    /// Any value at all.
    pub(crate) fn unknown() -> Self {
        Self::new(&Shape::unknown(Kinds::empty()), Scalar::TOP, &Heap::default())
    }

    /// The same value, with the relations of another observation that covers it.
    pub(crate) fn related_like(self, other: &Self) -> Self {
        Self { neighbours: other.neighbours.clone(), ..self }
    }

    pub(crate) fn joined(mut self, other: Self) -> Self {
        self.absorb(&other);
        self
    }

    fn absorb(&mut self, other: &Self) {
        self.shape = self.shape.join(&other.shape);
        self.integer = self.integer.join(&other.integer);
        self.length = self.length.join(&other.length);
        self.neighbours.retain_mut(|own| {
            let same = other
                .neighbours
                .iter()
                .find(|other| (other.local, other.is_array) == (own.local, own.is_array));
            same.inspect(|same| {
                (own.range, own.distance) =
                    (own.range.join(&same.range), own.distance.join(&same.distance))
            })
            .is_some()
        });
    }

    pub(crate) fn value(&self) -> Value {
        Value {
            integer: self.integer.map(Range::from),
            length: self.length.map(Range::from),
            null: self.shape.has(Kinds::NULL),
            pointer: self.shape.has(Kinds::POINTER),
            record: self.shape.has(Kinds::RECORD),
            functions: self.shape.functions().cloned().collect(),
            unknown_function: self.shape.targets().contains(&Target::Function(None)),
        }
    }

    pub(crate) fn fact(&self) -> Fact {
        let own = self.integer.join(&self.length).unwrap_or_default().interval();
        let relation = |neighbour: &Neighbour| {
            let (implied, distance) = (own - neighbour.range, neighbour.distance);
            let at_least =
                i64::try_from(distance.lo()).ok().filter(|_| distance.lo() > implied.lo());
            let at_most =
                i64::try_from(distance.hi()).ok().filter(|_| distance.hi() < implied.hi());
            at_least.or(at_most).map(|_| Relation {
                other: neighbour.local,
                other_is_array: neighbour.is_array,
                at_least,
                at_most,
            })
        };
        Fact {
            value: self.value(),
            relations: self.neighbours.iter().filter_map(relation).collect(),
        }
    }
}
