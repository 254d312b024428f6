//! The order, the join and the widening of states.
//!
//! Two states may differ in which cells are variables. So they are first [aligned](super::align),
//! after which the same variables mean the same in both, and the numeric domain merges those. What
//! is left for this file is the segments.
//!
//! # An example
//!
//! ```text
//! a = [n of 0];
//! i = 0;
//! while (i < n) { a[i] = 7; i++; }
//! ```
//!
//! In a thorough attempt, these two states meet at the head of the loop:
//!
//! | | Numbers | The segment from `[n of 0]` | The segment from `a[i] = 7` |
//! |---|---|---|---|
//! | On entry | `i = 0` | `VALUE = 0`, `POSITION ≥ 0` | none |
//! | After one turn | `i = 1` | `VALUE = 0`, `POSITION ≥ i` | `VALUE = 7`, `POSITION = i - 1` |
//!
//! 1. Segments are paired off by [`Origin`](super::segment::Origin), which is a column here. So the
//!    zeros are never mixed with the sevens.
//! 2. The sevens are on one side only, and are kept as they are. That is sound because a segment
//!    need not have a cell: where `i = 0`, no position is `i - 1`.
//! 3. The zeros are on both sides. Each relation of either side gives a *template*, here
//!    `POSITION - i`. Each segment is *opened* in the numbers of its own state, and the domain bounds
//!    the template there. The entry never stated `POSITION ≥ i`, but it follows from `i = 0`. Both
//!    sides give `[0, +∞]`, so the merged segment keeps it.
//! 4. After the next turn, the sevens have `POSITION - i` in `[-2, -1]`, where the head has
//!    `[-1, -1]`. Widening keeps the bound that held and drops the one that moved, which leaves
//!    `POSITION < i`. A further turn adds nothing.
//!
//! After the loop `i ≥ n`, so a read at an index below `n` cannot be among the zeros, and gives 7.

use std::cell::OnceCell;
use std::sync::Arc;

use smallvec::SmallVec;
use tip_absint::{
    Abstraction, Int, Interval, Lattice, Linear, Narrowing, Numbers, Numeric, Pace, Scalar,
    Widener, Widening,
};

use super::heap::Heap;
use super::reserved::VALUE;
use super::segment::{self, Opened, Segment, Segments, Templates};
use super::shape::ObjectId;
use super::state::State;
use crate::effort;

/// Which upper or lower bound to take.
#[derive(Clone, Copy)]
pub(crate) enum How<'a> {
    /// A join between two statements.
    Join,
    /// A join inside a statement, where a waiting operand may rely on any range and any ghost.
    InnerJoin,
    Widen(Widener<'a>),
    Narrow(Narrowing),
}

impl Lattice for State {
    fn leq(&self, other: &Self) -> bool {
        let (mut own, mut other) = (self.clone(), other.clone());
        !other.align(&mut own, false)
            && own.shapes.all_differing(&other.shapes, |_, own, other| own.leq(other))
            && own.numbers.leq(&other.numbers)
            && (Arc::ptr_eq(&own.heap, &other.heap) || own.has_heap_within(&other.heap))
    }

    fn join(&self, other: &Self) -> Self {
        self.merge(other, How::InnerJoin)
    }
}

impl State {
    /// The join, widening or narrowing of two states.
    pub(crate) fn merge(&self, other: &Self, how: How<'_>) -> Self {
        let (mut left, mut right) = (self.clone(), other.clone());
        left.align(&mut right, matches!(how, How::InnerJoin));
        let numbers = match how {
            How::Join | How::InnerJoin => left.numbers.join(&right.numbers),
            How::Widen(widener) => left.numbers.widen(&right.numbers, widener),
            How::Narrow(narrowing) => {
                // A value such as `null` has an arbitrary measure, and the two states may have
                // chosen different ones. If so, a mix of their bounds need not cover the newer.
                let mut numbers = left.numbers.narrow(&right.numbers, narrowing);
                let is_alike = right.numbers.leq(&numbers);
                left.shapes.all_differing(&right.shapes, |variable, _, new| {
                    if !new.is_measured() {
                        numbers.forget(variable);
                    }
                    true
                });
                return if is_alike { Self { numbers, ..right } } else { other.clone() };
            }
        };
        left.log.merge(&right.log);
        let shapes = left.shapes.merge(&right.shapes, |_, own, other| own.join(other));
        if !Arc::ptr_eq(&left.heap, &right.heap) {
            let merge =
                Merge { left: &left, right: &right, numbers: &numbers, how, pace: OnceCell::new() };
            left.heap = Arc::new(merge.heaps());
        }
        Self { numbers, shapes, ..left }
    }

    /// This state, with what `other` knows of numbers. The two may have chosen arbitrary measures
    /// differently, so it is a candidate: the caller has to test that it covers what it must.
    pub(crate) fn meet(&self, other: &Self) -> Self {
        let (mut left, mut right) = (self.clone(), other.clone());
        left.align(&mut right, false);
        let (mut measured, mut arbitrary) = (Vec::new(), Vec::new());
        left.shapes.for_each(|variable, shape| {
            if shape.has_one_measure() { measured.push(variable) } else { arbitrary.push(variable) }
        });
        for variable in arbitrary {
            right.numbers.forget(variable);
        }
        let numbers = left.numbers.meet(&right.numbers, &measured);
        numbers.map_or_else(|| other.clone(), |numbers| Self { numbers, ..left })
    }

    fn has_heap_within(&self, other: &Heap) -> bool {
        let covers = |own: &Segment, others: &[Segment]| {
            let fits = |own: &Segment, other: &Segment| {
                own.has_values_within(other) && own.position.leq(&other.position)
            };
            let same = others.iter().find(|other| other.origin == own.origin);
            if same.is_some_and(|it| it == own || (it.relations.is_empty() && fits(own, it))) {
                return true;
            }
            self.precision.relates_contents()
                && own.open(&self.numbers, None).is_none_or(|opened| {
                    same.is_some_and(|same| {
                        fits(&opened.plain(), same)
                            && same.relations.iter().all(|relation| opened.satisfies(relation))
                    })
                })
        };
        self.heap.wrote_escaped <= other.wrote_escaped
            && self.heap.objects.all_differing(&other.objects, |_, own, other| {
                own.as_ref().is_none_or(|own| other.as_ref().is_some_and(|other| own.leq(other)))
            })
            && self.heap.summaries.all_differing(&other.summaries, |cell, _, _| {
                self.heap.segments(cell).iter().all(|own| covers(own, other.segments(cell)))
            })
    }
}

/// The merge of the heaps of two aligned states.
struct Merge<'a> {
    left: &'a State,
    right: &'a State,
    /// The merge of their numbers.
    numbers: &'a Numbers,
    how: How<'a>,
    pace: OnceCell<Option<Pace>>,
}

impl Merge<'_> {
    fn heaps(&self) -> Heap {
        let (left, right) = (&*self.left.heap, &*self.right.heap);
        let mut heap = Heap {
            quantified: left.quantified.join(&right.quantified),
            wrote_escaped: left.wrote_escaped || right.wrote_escaped,
            survivors: left.survivors.max(right.survivors),
            ..left.clone()
        };
        left.objects.all_differing(&right.objects, |name, own, other| {
            let Some(other) = other else { return true };
            let mut both = own.as_ref().map_or_else(|| (**other).clone(), |own| own.join(other));
            if let Some((old, new)) = own.as_ref().and_then(|own| own.length).zip(both.length) {
                both.length = self.values(old, new, false).within(Interval::NATURAL);
            }
            heap.insert(ObjectId(name.0), both);
            true
        });
        left.summaries.all_differing(&right.summaries, |cell, _, _| {
            heap.set_segments(cell, self.segments(left.segments(cell), right.segments(cell)));
            true
        });
        heap
    }

    fn values(&self, old: Scalar, new: Scalar, is_counter: bool) -> Scalar {
        let both = match self.how {
            // A counter grows in every round, so stopping at each threshold would only cost rounds.
            How::Widen(widener) if is_counter && widener.thresholds.variables.is_empty() => {
                old.widen(new, Widener { operator: Widening::Classic, ..widener }.for_value())
            }
            How::Widen(widener) => old.widen(new, widener.for_value()),
            _ => old.join(&new),
        };
        self.numbers.round(both)
    }

    fn segments(&self, left: &[Segment], right: &[Segment]) -> Segments {
        let mut origins: SmallVec<[_; 8]> = left.iter().chain(right).map(|it| it.origin).collect();
        origins.sort_unstable();
        origins.dedup();
        let relates = self.left.precision.relates_contents();
        let counts = relates && right.iter().any(|segment| segment.is_counter);
        let tilted = if counts { self.tilted_values(left, right) } else { Templates::new() };
        let known = values_in(left);
        let merged = origins.into_iter().filter_map(|origin| {
            let [old, new] = [left, right].map(|segments| {
                Some(&segments[segments.binary_search_by_key(&origin, |it| it.origin).ok()?])
            });
            let mut both = match (old, new) {
                _ if old == new => return old.cloned(),
                (_, None) if matches!(self.how, How::Widen(_)) => return old.cloned(),
                _ if relates => self.related(old, new, &tilted),
                _ => self.plain(old, new),
            }?;
            // A value that only moves from one segment to another is no reason to widen further.
            if let How::Widen(Widener { operator: Widening::Thresholds, .. }) = self.how
                && let (Some(known), Some(new)) = (known, new)
                && both.shape.is_measured()
            {
                let bounds = stable_sides(known, new.value.interval(), |_| None);
                both.value = both.value.within(bounds).unwrap_or(both.value);
            }
            Some(both)
        });
        merged.collect()
    }

    /// Two segments of one origin, without their relations.
    fn plain(&self, old: Option<&Segment>, new: Option<&Segment>) -> Option<Segment> {
        let (Some(old), Some(new)) = (old, new) else { return old.or(new).cloned() };
        let mut both = old.hull(new);
        if old.shape.is_measured() {
            both.value = self.values(old.value, both.value, both.is_counter);
        }
        if matches!(self.how, How::Widen(_)) {
            both.position = stable_sides(old.position, both.position, |_| None);
            both.position = both.position.meet(Interval::NATURAL).unwrap_or(both.position);
        }
        Some(both)
    }

    fn related(
        &self,
        old: Option<&Segment>,
        new: Option<&Segment>,
        tilted: &[Linear],
    ) -> Option<Segment> {
        let is_bare = |side: Option<&Segment>| side.is_none_or(|it| it.relations.is_empty());
        let is_one_sided = old.is_none() || new.is_none();
        if tilted.is_empty() && (is_one_sided || (is_bare(old) && is_bare(new))) {
            return self.plain(old, new);
        }
        let left = old.and_then(|old| old.open(&self.left.numbers, None));
        let right = new.and_then(|new| new.open(&self.right.numbers, None));
        let round = if let How::Widen(widener) = self.how { Some(widener.round) } else { None };
        if let Some(old) =
            old.filter(|_| round.is_some_and(|round| round >= effort::ROUNDS_OF_NEW_RELATIONS))
        {
            // Only what was stated can stay, and only as it was stated, so that the chain ends.
            let Some(right) = right else { return Some(old.clone()) };
            let keep = |it: &Linear| {
                let new = -right.bounds(&it.with_offset(Interval::ZERO));
                it.with_offset(stable_sides(it.offset(), new, |_| None))
            };
            let both = self.plain(Some(old), Some(&right.plain()))?;
            return Some(both.with_relations(old.relations.iter().map(keep).collect()));
        }
        // A widening starts from the ranges as they were stated, or they could shrink and grow again.
        let stated = old.filter(|_| round.is_some() && left.is_some()).cloned();
        let [old, new] = [&left, &right].map(|side| side.as_ref().map(Opened::plain));
        let old = stated.or(old);
        let both = self.plain(old.as_ref(), new.as_ref())?;
        let sides = || left.iter().chain(&right);
        let mut templates: Templates = sides().flat_map(|it| it.segment.templates()).collect();
        templates.extend(tilted.iter().cloned());
        if let (Some(left), Some(right), true) = (&left, &right, both.is_counter) {
            let of_value = left.segment.templates().filter(|it| it.coefficient(VALUE) != 0);
            let tilt = |it: Linear| self.tilts(&it, left.bounds(&it), right.bounds(&it));
            templates.extend(of_value.flat_map(tilt));
        }
        let bound = |template: &Linear| {
            let is_moot =
                |it: &&Opened| template.coefficient(VALUE) != 0 && !it.segment.shape.is_measured();
            let mut all = sides().filter(|it| !is_moot(it)).map(|side| side.bounds(template));
            let first = all.next().unwrap_or_default();
            let bounds = all.next().map_or(first, |second| self.bounds(first, second));
            let relation = both.news(&segment::relation(template, bounds), self.numbers);
            segment::telling_sides(&relation, sides().map(|side| &side.segment))
        };
        Some(
            both.with_relations(
                segment::distinct(templates.into_iter()).iter().map(bound).collect(),
            ),
        )
    }

    /// The bounds of a template in the first rounds of a widening, or in a join.
    fn bounds(&self, old: Interval, new: Interval) -> Interval {
        match self.how {
            How::Widen(Widener { operator: Widening::Thresholds, .. }) => {
                stable_sides(old, new, |bound| (bound <= 0).then_some(bound.max(-1)))
            }
            How::Widen(Widener { operator: Widening::Classic | Widening::Simple, .. }) => {
                stable_sides(old, new, |_| None)
            }
            _ => old.join(&new),
        }
    }

    /// Templates for values that grow with a loop's count. In `counts[x]++` no constant bounds the
    /// elements, but the number of turns does, so `VALUE - i` is worth bounding.
    fn tilted_values(&self, left: &[Segment], right: &[Segment]) -> Templates {
        match (self.how, values_in(left), values_in(right)) {
            (How::Widen(Widener { round: 0, .. }), Some(old), Some(new)) => {
                self.tilts(&VALUE.into(), old, new)
            }
            _ => Templates::new(),
        }
    }

    fn tilts(&self, template: &Linear, old: Interval, new: Interval) -> Templates {
        let How::Widen(widener) = self.how else { return Templates::new() };
        if new.leq(&old)
            || !self.left.precision.is_thorough
            || widener.round >= effort::ROUNDS_OF_TILTS
        {
            return Templates::new();
        }
        let (head, back) = (&self.left.numbers, &self.right.numbers);
        let pace = self
            .pace
            .get_or_init(|| Pace::among(&head.moved(back), head, back, widener.thresholds));
        pace.iter().flat_map(|pace| pace.tilt(template, old, new)).collect()
    }
}

fn values_in(segments: &[Segment]) -> Option<Interval> {
    let measured = segments.iter().filter(|segment| segment.shape.is_measured());
    measured.map(|segment| segment.value.interval()).reduce(|all, it| all.join(&it))
}

/// The old bounds where they still hold. Another goes where `threshold` says, as an upper bound, or else
/// to infinity.
fn stable_sides(old: Interval, new: Interval, threshold: impl Fn(Int) -> Option<Int>) -> Interval {
    let side = |old: Int, new: Int| {
        if new <= old { old } else { threshold(new).unwrap_or(Interval::INFINITY) }
    };
    Interval::new(-side(-old.lo(), -new.lo()), side(old.hi(), new.hi())).unwrap_or_default()
}
