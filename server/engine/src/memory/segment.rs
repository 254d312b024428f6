//! What is true of every cell in a part of an array, or of one field in any number of objects.
//!
//! An array is a short list of segments with symbolic bounds, after Cousot, Cousot and Logozzo, "A
//! parametric segmentation functor". Here a bound is a relation like any other, so segments need no
//! order and may overlap: *each cell satisfies at least one segment*. A segment may have no cell at
//! all, which is why its relations cannot go into the numeric domain with the others.

use std::sync::Arc;

use smallvec::SmallVec;
use tip_absint::{Int, Interval, Lattice, Linear, Numbers, Numeric, Scalar, Var, work};

use super::capacities::Room;
use super::operand::{Number, Operand};
use super::reserved::{POSITION, VALUE};
use super::shape::{Kinds, Shape};

/// The greatest distance at which a bound on a difference is kept. Programs rely on bounds such as
/// `i < n` and `j ≤ i + 2`, while one such as `i ≤ n + 97` mostly just follows from the ranges.
pub(crate) const NEAR: Int = 2;

/// In order of origin, with none twice.
pub(crate) type Segments = Arc<[Segment]>;

/// Where the cells of a segment got their values. It has no meaning but to say which segments a
/// join pairs off, and that is what keeps the filled part of an array apart from the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Origin {
    /// The allocation, or with a number above 0 one of the caller's writes.
    Initial(u32),
    /// The same, for the cells before the position at which a loop starts to write.
    Before(u32),
    /// An element of a literal, or a write at a constant index.
    Position(u32),
    /// An expression of this function, and which of its writes.
    Write(u32, u32),
    /// A test of the cell in this ghost variable.
    Test(Var),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Segment {
    pub(crate) origin: Origin,
    pub(crate) shape: Shape,
    /// The measures of the cells.
    pub(crate) value: Scalar,
    /// Their indices, or 0 outside an array.
    pub(crate) position: Interval,
    /// Forms over [`VALUE`], [`POSITION`] and the variables of the state, each of which can be 0.
    /// None has [`VALUE`] unless every cell has a measure.
    pub(crate) relations: Vec<Linear>,
    /// Whether a cell got its value by adding to it, so that widening should try a loop's pace.
    pub(crate) is_counter: bool,
    /// That of its state, which says how many relations it keeps.
    pub(crate) room: Room,
}

/// The sums that a segment is to bound.
pub(super) type Templates = SmallVec<[Linear; 8]>;

impl Segment {
    /// Cells that hold a value, and are related to nothing.
    pub(crate) fn plain(origin: Origin, value: &Operand, position: Interval, room: Room) -> Self {
        let shape = value.shape.clone().unmarked(Kinds::UNSET);
        let value = if shape.is_measured() { value.number.range } else { Scalar::TOP };
        Self { origin, shape, value, position, relations: Vec::new(), is_counter: false, room }
    }

    /// The variables of the state that it is related to, some perhaps twice.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Var> {
        let terms = self.relations.iter().flat_map(Linear::terms);
        terms.map(|term| term.0).filter(|&variable| variable > POSITION)
    }

    pub(super) fn relates_value(&self) -> bool {
        self.relations.iter().any(|relation| relation.coefficient(VALUE) != 0)
    }

    pub(super) fn templates(&self) -> impl Iterator<Item = Linear> {
        self.relations.iter().map(|relation| relation.with_offset(Interval::ZERO))
    }

    /// The segment with a form in place of each variable of the state.
    pub(crate) fn substituted(&self, mut form_of: impl FnMut(Var) -> Linear) -> Self {
        let mut replace = |var: Var| if var > POSITION { form_of(var) } else { var.into() };
        let relations = self.relations.iter().map(|relation| relation.substitute(&mut replace));
        self.with_relations(relations.collect())
    }

    /// The segment with the most telling of these relations.
    pub(crate) fn with_relations(&self, mut relations: Vec<Linear>) -> Self {
        let has_measure = Kinds::MEASURED.contains(self.shape.kinds());
        relations.retain(|relation| {
            relation.offset() != Interval::TOP
                && relation.terms().len() > 1
                && (has_measure || relation.coefficient(VALUE) == 0)
        });
        relations = relations.into_iter().map(Linear::leading_positive).collect();
        relations.sort_by(|one, other| one.terms().cmp(other.terms()));
        relations.dedup_by(|later, earlier| {
            // Two that contradict each other both stay, and so show that there is no cell.
            if later.terms() == earlier.terms()
                && let Some(both) = later.offset().meet(earlier.offset())
            {
                *earlier = earlier.with_offset(both);
                return true;
            }
            false
        });
        let sums = relations.iter().filter(|relation| !relation.fits_a_zone()).count();
        let capacities = self.room.capacities();
        if relations.len() > capacities.relations || sums > capacities.sums {
            // Equations and bounds near 0 come first. They tend to hold in every turn of a loop,
            // where a larger bound tends to follow from the ranges of the turns so far.
            relations.sort_by_key(|it| {
                let (lo, hi) = (it.offset().lo(), it.offset().hi());
                (lo != hi, lo.abs().min(hi.abs()).max(1), it.terms().len())
            });
            let mut sums = 0..capacities.sums;
            relations.retain(|relation| relation.fits_a_zone() || sums.next().is_some());
            relations.truncate(capacities.relations);
            relations.sort_by(|one, other| one.terms().cmp(other.terms()));
        }
        work::add(relations.len());
        Self { relations, shape: self.shape.clone(), ..*self }
    }

    /// Those of [`VALUE`] and [`POSITION`] that are related to a variable which passes a test.
    pub(super) fn related_to(&self, is_meant: impl Fn(Var) -> bool) -> SmallVec<[Var; 2]> {
        let relations = self
            .relations
            .iter()
            .filter(|it| it.terms().iter().any(|term| term.0 > POSITION && is_meant(term.0)));
        [VALUE, POSITION]
            .into_iter()
            .filter(|&own| relations.clone().any(|it| it.coefficient(own) != 0))
            .collect()
    }

    /// How far beyond an index the cells can lie, by any one relation. `None` means that there are none.
    pub(super) fn distance_from(&self, index: &Number, numbers: &Numbers) -> Option<Interval> {
        let bounds = self
            .relations
            .iter()
            .filter(|it| it.terms()[0] == (POSITION, 1) && !index.form.terms().is_empty());
        bounds
            .map(|it| numbers.estimate(&Linear::from(POSITION).minus(it).minus(&index.form)))
            .try_fold(self.position - index.range.interval(), Interval::meet)
    }

    /// Supposes that the segment has a cell, at `index` if one is given. `None` means that it has not.
    pub(super) fn open(&self, numbers: &Numbers, index: Option<&Number>) -> Option<Opened> {
        let mut numbers = numbers.clone();
        numbers.close()?;
        let anywhere = Number::opaque(Scalar::TOP);
        let index = index.unwrap_or(&anywhere);
        numbers.assign(POSITION, &index.form, index.range)?;
        numbers.restrict(&POSITION.into(), self.position.into())?;
        numbers.assign(VALUE, &Linear::unknown(), self.value)?;
        numbers.restrict_all(&self.relations)?;
        work::add(6);
        Some(Opened { numbers, segment: self.clone() })
    }

    /// The least segment that covers both, without relations.
    pub(super) fn hull(&self, other: &Self) -> Self {
        let value = match (self.shape.is_measured(), other.shape.is_measured()) {
            (true, true) => self.value.join(&other.value),
            (true, false) => self.value,
            (false, _) => other.value,
        };
        Self {
            origin: self.origin,
            shape: self.shape.join(&other.shape),
            value,
            position: self.position.join(&other.position),
            is_counter: self.is_counter || other.is_counter,
            room: self.room,
            relations: Vec::new(),
        }
    }

    /// A segment that covers both, which are of the same state.
    pub(crate) fn union(&self, other: &Self, numbers: &Numbers) -> Self {
        if self.relations == other.relations {
            return self.hull(other).with_relations(self.relations.clone());
        }
        match (self.open(numbers, None), other.open(numbers, None)) {
            (Some(own), Some(other)) => {
                let templates = own.segment.templates().chain(other.segment.templates());
                let hull = own.plain().hull(&other.plain());
                let bound = |it: Linear| {
                    let both = relation(&it, own.bounds(&it).join(&other.bounds(&it)));
                    telling_sides(&both, [&own.segment, &other.segment].into_iter())
                };
                hull.with_relations(distinct(templates).into_iter().map(bound).collect())
            }
            (None, _) => Self { origin: self.origin, ..other.clone() },
            (_, None) => self.clone(),
        }
    }

    /// Whether `other` allows every value that this one does, wherever it stands.
    pub(super) fn has_values_within(&self, other: &Self) -> bool {
        self.shape.leq(&other.shape) && (!self.shape.is_measured() || self.value.leq(&other.value))
    }

    /// The sides of a relation that the ranges alone do not imply.
    pub(super) fn news(&self, relation: &Linear, numbers: &Numbers) -> Linear {
        let range = |var: Var| match var {
            VALUE => self.value.interval(),
            POSITION => self.position,
            _ => numbers.range(var).interval(),
        };
        let terms = relation.terms().iter();
        let implied =
            -terms.fold(Interval::ZERO, |sum, &(var, k)| sum + range(var).scale(k.into()));
        let offset = relation.offset();
        let lo = if offset.lo() > implied.lo() { offset.lo() } else { -Interval::INFINITY };
        let hi = if offset.hi() < implied.hi() { offset.hi() } else { Interval::INFINITY };
        relation.with_offset(Interval::new(lo, hi).unwrap_or_default())
    }
}

/// Adds a segment to a list, where it joins the one of the same origin.
pub(super) fn add(segments: &mut Vec<Segment>, segment: Segment, numbers: &Numbers) {
    match segments.binary_search_by_key(&segment.origin, |other| other.origin) {
        Ok(index) => segments[index] = segments[index].union(&segment, numbers),
        Err(index) => segments.insert(index, segment),
    }
}

/// The same cells, with those from the start that lie before a position in a segment of their own.
pub(super) fn split(segments: &[Segment], position: u32, numbers: &Numbers) -> Vec<Segment> {
    let mut parts = Vec::new();
    for segment in segments {
        let sides = [
            (Origin::Before(position), Interval::at_most(Int::from(position) - 1)),
            (segment.origin, Interval::at_least(position.into())),
        ];
        if !matches!(segment.origin, Origin::Initial(_)) {
            add(&mut parts, segment.clone(), numbers);
            continue;
        }
        for (origin, side) in sides {
            if let Some(position) = segment.position.meet(side) {
                add(&mut parts, Segment { origin, position, ..segment.clone() }, numbers);
            }
        }
    }
    parts
}

/// The relation which says that a template lies within bounds.
pub(super) fn relation(template: &Linear, bounds: Interval) -> Linear {
    template.with_offset(-bounds)
}

/// A numeric state in which [`VALUE`] and [`POSITION`] are those of some cell of a segment. The
/// numeric domain then does all the reasoning.
pub(super) struct Opened {
    pub(super) numbers: Numbers,
    pub(super) segment: Segment,
}

impl Opened {
    /// One cell, which is about to be written.
    pub(super) fn of_cell(
        numbers: &Numbers,
        segment: Segment,
        value: &Number,
        index: &Number,
    ) -> Option<Self> {
        let mut numbers = numbers.clone();
        numbers.assign(POSITION, &index.form, index.range)?;
        if segment.shape.is_measured() {
            numbers.assign(VALUE, &value.form, value.range)?;
        }
        Some(Self { numbers, segment })
    }

    /// The bounds of a template.
    pub(super) fn bounds(&self, template: &Linear) -> Interval {
        work::add(1);
        let found = self.numbers.estimate(template);
        let stated = self.segment.relations.iter().find(|it| it.terms() == template.terms());
        stated.and_then(|stated| found.meet(-stated.offset())).unwrap_or(found)
    }

    pub(super) fn satisfies(&self, relation: &Linear) -> bool {
        self.bounds(&relation.with_offset(Interval::ZERO)).leq(&-relation.offset())
    }

    /// The ranges alone.
    pub(super) fn plain(&self) -> Segment {
        let Segment { origin, ref shape, value, position, is_counter, room, .. } = self.segment;
        Segment {
            origin,
            is_counter,
            room,
            shape: shape.clone(),
            value: self.numbers.range(VALUE).meet(value).unwrap_or(value),
            position: self.numbers.range(POSITION).interval().meet(position).unwrap_or(position),
            relations: Vec::new(),
        }
    }

    /// The near relations that the numeric domain has found for [`VALUE`] or [`POSITION`]. Where the
    /// value depends on a variable that is the position too, it is also said to depend on that.
    fn discovered(&self, of: Var) -> Vec<Linear> {
        let mut found: Vec<Linear> = self.numbers.relations_of(of).iter().map(near_sides).collect();
        // Where several variables are at constant distances, a relation to each would fill the
        // segment. Two are kept, so that one is left if the other changes.
        let is_spare = |&(var, _): &(Var, i32)| {
            let is_earlier = |twin: &&(Var, Int)| (POSITION.0 + 1..var.0).contains(&twin.0.0);
            var > POSITION && self.numbers.equals(var).iter().filter(is_earlier).count() > 1
        };
        found.retain(|it| {
            it.offset() != Interval::TOP && !(it.fits_a_zone() && it.terms().iter().any(is_spare))
        });
        let twins = if of == VALUE && !found.is_empty() {
            self.numbers.equals(POSITION)
        } else {
            SmallVec::new()
        };
        for index in 0..found.len() {
            let twin = twins.iter().find(|it| it.0 != VALUE && found[index].coefficient(it.0) != 0);
            found.extend(
                twin.map(|&(twin, distance)| in_terms_of_position(&found[index], twin, distance)),
            );
        }
        found
    }

    /// The segment with its own relations, with bounds for more templates, and with what the domain
    /// has found for some of [`VALUE`] and [`POSITION`]. Only variables that pass a test are in it.
    pub(super) fn close(
        &self,
        more: impl IntoIterator<Item = Linear>,
        discover: &[Var],
        is_kept: impl Fn(Var) -> bool,
    ) -> Segment {
        let templates = distinct(more.into_iter());
        let mut relations: Vec<Linear> =
            templates.iter().map(|it| relation(it, self.bounds(it))).collect();
        relations.extend(self.segment.relations.iter().cloned());
        relations.extend(discover.iter().flat_map(|&of| self.discovered(of)));
        relations.retain(|it| it.terms().iter().all(|term| term.0 <= POSITION || is_kept(term.0)));
        self.plain().with_relations(relations)
    }
}

/// A relation with only those of its bounds that are near 0, unless it is an equation.
/// [`NEAR`] says why.
pub(super) fn near_sides(relation: &Linear) -> Linear {
    let (lo, hi) = (relation.offset().lo(), relation.offset().hi());
    let side =
        |bound: Int| if bound.abs() <= NEAR || lo == hi { bound } else { Interval::INFINITY };
    relation.with_offset(Interval::new(-side(-lo), side(hi)).unwrap_or_default())
}

/// The same, but a bound also stays if one of some segments states it.
pub(super) fn telling_sides<'a>(
    relation: &Linear,
    sources: impl Iterator<Item = &'a Segment>,
) -> Linear {
    let (own, near) = (relation.offset(), near_sides(relation).offset());
    let stated = sources.flat_map(|it| &it.relations).filter(|it| it.terms() == relation.terms());
    let (lo, hi) = stated.map(Linear::offset).fold((near.lo(), near.hi()), |(lo, hi), stated| {
        (
            if stated.lo() == own.lo() { own.lo() } else { lo },
            if stated.hi() == own.hi() { own.hi() } else { hi },
        )
    });
    relation.with_offset(Interval::new(lo, hi).unwrap_or_default())
}

/// Each sum once, with its first coefficient positive.
pub(super) fn distinct(forms: impl Iterator<Item = Linear>) -> Templates {
    let positive = |form: Linear| form.with_offset(Interval::ZERO).leading_positive();
    let mut templates: Templates = forms.filter(|it| it.terms().len() > 1).map(positive).collect();
    templates.sort_by(|one, other| one.terms().cmp(other.terms()));
    templates.dedup();
    templates
}

/// The form with [`POSITION`] in place of a variable, given that it is `twin + distance`.
pub(super) fn in_terms_of_position(form: &Linear, twin: Var, distance: Int) -> Linear {
    let replacement = Linear::from(POSITION).with_offset(Interval::constant(-distance));
    form.substitute(|var| if var == twin { replacement.clone() } else { var.into() })
}
