//! Loads and stores. [`State::overlap`] is the one rule for what a write may touch.

use smallvec::SmallVec;
use tip_absint::{Interval, Lattice, Linear, Numeric, Scalar, Var};
use tip_ir::Symbol;

use super::ghost::{Base, Definition, Ghost};
use super::reserved::{POSITION, VALUE};
use super::segment::{self, Opened};
use super::variable::Orphans;
use super::{
    Flags, Kinds, Names, Number, ObjectId, Operand, Origin, Segment, Shape, Slot, State, Target,
    entry_value,
};

/// A slot of an abstract object.
pub(crate) type Location = (ObjectId, Slot);

/// The way from a value to a cell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Selector {
    Pointee,
    Field(Symbol),
    Element(Linear),
}

impl Selector {
    pub(super) fn index(&self) -> Option<&Linear> {
        if let Self::Element(index) = self { Some(index) } else { None }
    }

    /// Where it can lead from a value of some shape.
    pub(crate) fn locations(&self, shape: &Shape) -> SmallVec<[Location; 2]> {
        let location = |target: &Target| match (self, target) {
            (Self::Pointee, Target::Pointer(id, slot)) => Some((*id, slot.clone())),
            (Self::Field(name), Target::Record(id)) => Some((*id, Slot::Field(name.clone()))),
            (Self::Element(_), Target::Array(id)) => Some((*id, Slot::Elements)),
            _ => None,
        };
        shape.targets().iter().filter_map(location).collect()
    }
}

/// One cell of a run, which is at one of some locations.
#[derive(Clone)]
pub(crate) struct Place {
    pub(crate) locations: SmallVec<[Location; 2]>,
    /// The variable that leads to it, if there is one, and how.
    path: Option<(Option<Var>, Selector)>,
    /// The index of an element, and the length of its array.
    element: Option<(Number, Linear)>,
    /// The index as it was spelt before it was sheltered from a call.
    pub(crate) spelt_index: Option<Linear>,
    pub(crate) guess: Kinds,
}

impl Place {
    /// A cell that has no name.
    pub(crate) fn among(locations: SmallVec<[Location; 2]>, guess: Kinds) -> Self {
        Self { locations, path: None, element: None, spelt_index: None, guess }
    }

    /// A field or a pointee.
    pub(crate) fn of(base: &Operand, selector: Selector) -> Self {
        let place = Self::among(selector.locations(&base.shape), base.shape.guess());
        Self { path: Some((base.home, selector)), ..place }
    }

    pub(crate) fn element(array: &Operand, index: Number, guess: Kinds) -> Self {
        let place = Self::of(array, Selector::Element(index.form.clone()));
        let path = place.path.filter(|_| index.is_exact());
        Self { path, element: Some((index, array.number.form.clone())), guess, ..place }
    }

    /// The same place with its index spelt as at first, if the call has left that as it was. Only then
    /// is a write related to the variables that the program will go on to change.
    pub(crate) fn respelt(&self, state: &State) -> Option<Self> {
        let (spelt, (index, length)) = (self.spelt_index.as_ref()?, self.element.as_ref()?);
        let is_in_use =
            spelt.terms().iter().all(|term| state.shapes.get(term.0).kinds() == Kinds::INTEGER);
        (is_in_use && state.numbers.estimate(&spelt.minus(&index.form)) == Interval::ZERO).then(
            || Self {
                path: self.path.as_ref().map(|path| (path.0, Selector::Element(spelt.clone()))),
                element: Some((Number { form: spelt.clone(), ..*index }, length.clone())),
                ..self.clone()
            },
        )
    }

    pub(crate) fn index(&self) -> Option<&Number> {
        self.element.as_ref().map(|element| &element.0)
    }
}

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

/// What a statement that writes is like.
#[derive(Clone, Copy)]
pub(crate) struct Writer {
    pub(crate) origin: Origin,
    /// Whether it adds to what was there.
    pub(crate) is_counter: bool,
}

/// Whether a write replaces what a cell holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Overlap {
    Never,
    Possibly,
    Certainly,
}

impl State {
    /// What a write does to the cell at a location, or to its element at `index`.
    fn overlap(&self, write: Write<'_>, (id, slot): &Location, index: Option<&Linear>) -> Overlap {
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
        self.orphan_touched(write, None).into_iter().for_each(|orphan| self.release(orphan));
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

    /// The variable that a place is, if it is one already.
    pub(crate) fn variable_at(&self, place: &Place) -> Option<Var> {
        // Each copy of a record has its own copy of a record in it, so no one variable refers to that.
        let is_one_value =
            |cell: &Var| !(self.is_shared(place) && self.shapes.get(*cell).has(Kinds::RECORD));
        self.exact_cell(place).filter(is_one_value).or_else(|| {
            let (base, selector) = self.name_of(place)?;
            self.find_load(base, selector)
        })
    }

    /// The variable that has what was just stored at a place, if one does.
    pub(crate) fn variable_holding(&self, place: &Place) -> Option<Var> {
        self.exact_cell(place).or_else(|| {
            let (base, selector) = self.name_of(place)?;
            self.loads().find(|load| (load.1, load.2) == (base, selector)).map(|load| load.0)
        })
    }

    /// Whether a store changes variables before it has made its last use of the value.
    pub(crate) fn stores_in_stages(&self, place: &Place) -> bool {
        place.locations.len() > 1 || (self.exact_cell(place).is_some() && self.is_shared(place))
    }

    fn is_shared(&self, place: &Place) -> bool {
        place.locations.iter().any(|(id, _)| self.heap.get(*id).flags.intersects(Flags::SHARED))
    }

    fn exact_cell(&self, place: &Place) -> Option<Var> {
        let [(id, slot)] = &place.locations[..] else { return None };
        self.heap.get(*id).cell(slot).filter(|&cell| self.shape(cell).is_some())
    }

    /// What a ghost for a place would be called.
    fn name_of<'p>(&self, place: &'p Place) -> Option<(Base, &'p Selector)> {
        let (home, selector) = place.path.as_ref().filter(|_| self.precision.has_extras)?;
        let base = match place.locations[..] {
            [(id, Slot::Elements)]
                if selector.index().is_some() && !self.heap.get(id).flags.contains(Flags::MANY) =>
            {
                Base::Array(id)
            }
            // A store can end the very ghost that led to its place.
            _ => Base::Variable(home.filter(|&home| self.shape(home).is_some())?),
        };
        Some((base, selector))
    }

    /// Makes a ghost for a place that has none, if the place has a name.
    pub(crate) fn materialize(&mut self, place: &Place, names: &mut Names) -> Option<Var> {
        let (base, selector) = self
            .name_of(place)
            .filter(|_| self.ghosts.len() < self.capacities().ghosts_in_a_statement)?;
        let definition = Definition::Load(base, selector.clone());
        let variable = names.ghost(&definition);
        // Nothing should speak of a ghost that has ended. If it does, it must keep its meaning.
        let is_free = !self.is_quantified(variable) && !self.has_ghosts_of(variable);
        debug_assert!(is_free);
        is_free.then(|| self.add_ghost(variable, definition))?;
        Some(variable)
    }

    /// The segments that the cell at a place can be in. It is empty if there is no such cell.
    pub(crate) fn content(&self, place: &Place) -> SmallVec<[Segment; 2]> {
        let may_hold_it = |segment: &&Segment| {
            place.index().is_none_or(|index| {
                index.range.within(segment.position).is_some()
                    && segment.distance_from(index, &self.numbers).is_some_and(|it| it.contains(0))
            })
        };
        let mut parts = SmallVec::new();
        for (id, slot) in &place.locations {
            let object = self.heap.get(*id);
            if object.is_escaped() {
                let unknown = Operand::unknown(object.guess());
                parts.push(Segment::plain(
                    Origin::Initial(0),
                    &unknown,
                    Interval::TOP,
                    self.precision.room,
                ));
            }
            let Some(cell) = object.cell(slot) else { continue };
            parts.extend(self.as_segment(cell));
            let segments = self.heap.segments(cell).iter();
            parts.extend(segments.filter(may_hold_it).cloned());
        }
        parts
    }

    /// What a place can hold, apart from relations.
    pub(crate) fn peek(&self, place: &Place) -> Option<Operand> {
        let value = match self.variable_at(place) {
            Some(variable) => self.value_of(variable)?,
            None => {
                let all = self.content(place).into_iter().reduce(|all, part| all.hull(&part))?;
                Operand::new(all.shape, Number::opaque(all.value))
            }
        };
        Some(Operand { shape: value.shape.marked(place.guess), ..value })
    }

    /// A segment that says what a cell holds, if the cell is a variable.
    pub(super) fn as_segment(&self, cell: Var) -> Option<Segment> {
        let value = self.value_of(cell)?;
        let plain = Segment::plain(Origin::Initial(0), &value, Interval::ZERO, self.precision.room);
        Some(self.describe(plain.clone(), &value.number, None, []).unwrap_or(plain))
    }

    /// Gives a new ghost the value of a cell in one of these segments.
    pub(crate) fn draw_ghost(
        &mut self,
        parts: &[Segment],
        place: &Place,
        ghost: Var,
    ) -> Option<Operand> {
        let shape = self.draw(parts, place, ghost)?;
        self.shapes.set(ghost, shape);
        self.value_of(ghost)
    }

    /// Gives a variable that is not in use the value of a cell in one of these segments.
    pub(crate) fn draw(&mut self, parts: &[Segment], place: &Place, into: Var) -> Option<Shape> {
        let index = place.index();
        let at_index = |relation: &Linear| {
            relation.substitute(|var| match var {
                VALUE => into.into(),
                POSITION => index.map_or_else(Linear::unknown, |index| index.form.clone()),
                _ => var.into(),
            })
        };
        let all = if !parts.iter().any(Segment::relates_value) {
            parts.iter().fold(parts.first()?.clone(), |all, part| all.hull(part))
        } else if let [only] = parts {
            only.clone()
        } else {
            let opened = parts.iter().filter_map(|part| part.open(&self.numbers, index));
            common_to(&opened.collect::<Vec<_>>())?
        };
        let is_mixed = !Kinds::MEASURED.contains(all.shape.kinds());
        let equation =
            |it: &&Linear| it.offset().as_constant().is_some() && it.terms()[0] == (VALUE, 1);
        if !is_mixed {
            self.numbers.assign(into, &Linear::unknown(), all.value)?;
            let of_value = all.relations.iter().filter(|relation| relation.coefficient(VALUE) != 0);
            let relations: Vec<Linear> =
                of_value.map(at_index).map(Linear::leading_positive).collect();
            self.numbers.restrict_all(&relations)?;
        } else if let Some(equation) = all.relations.iter().find(equation) {
            // The cell may have no measure, so nothing may be learnt from it of other variables.
            let form = Linear::from(into).minus(&at_index(equation));
            self.numbers.assign(into, &form, self.numbers.evaluate(&form)?)?;
        } else if all.shape.is_measured() {
            self.numbers.assign(into, &Linear::unknown(), all.value)?;
        }
        Some(all.shape)
    }

    /// Writes a value. If it [`Self::stores_in_stages`], the value's form must be over locals alone.
    /// What is written to an escaped object has to escape too, and that is left to the caller.
    pub(crate) fn store(
        &mut self,
        place: &Place,
        value: &Operand,
        writer: Writer,
        names: &mut Names,
    ) -> Option<()> {
        let index = place.index().map(|index| &index.form);
        let write = Write {
            locations: &place.locations,
            index,
            reaches_escaped: false,
            is_no_array: !value.shape.has(Kinds::ARRAY),
        };
        let mut variables: SmallVec<[(Var, Overlap); 1]> = SmallVec::new();
        for location @ (id, slot) in &place.locations {
            let object = self.heap.get(*id);
            let (flags, Some(cell)) = (object.flags, object.cell(slot)) else { continue };
            if flags.contains(Flags::ESCAPED) {
                continue;
            }
            self.note_write(flags, cell);
            // Any index is as far from itself as any other.
            let itself = Linear::from(Interval::ZERO);
            let at_itself = Write { index: index.map(|_| &itself), ..write };
            let overlap = self.overlap(at_itself, location, Some(&itself));
            let is_variable = self.shape(cell).is_some() && !flags.intersects(Flags::SHARED);
            if *slot != Slot::Elements && (is_variable || overlap == Overlap::Certainly) {
                variables.push((cell, overlap));
            } else {
                self.summarize(cell);
                self.write_segments(cell, place, value, (writer, overlap))?;
            }
        }
        let ghost = match variables[..] {
            [(_, Overlap::Certainly)] => None,
            _ => self.variable_at(place).or_else(|| self.materialize(place, names)),
        };
        let orphans = self.orphan_touched(write, ghost);
        ghost.map_or(Some(()), |ghost| self.assign(ghost, value))?;
        for (cell, overlap) in variables {
            let before = (overlap != Overlap::Certainly).then(|| self.clone());
            if !self.heap.segments(cell).is_empty() {
                self.heap_mut().set_segments(cell, []);
            }
            self.assign(cell, value)?;
            before.into_iter().for_each(|before| *self = self.join(&before));
        }
        orphans.into_iter().for_each(|orphan| self.release(orphan));
        Some(())
    }

    /// Keeps what the caller needs in order to learn of a write to a cell.
    pub(crate) fn note_write(&mut self, flags: Flags, cell: Var) {
        if flags.contains(Flags::PASSED) && !self.heap.is_written(cell) {
            self.heap_mut().written.set(cell.0 as usize, true);
            if self.shape(cell).is_some_and(Shape::is_measured) {
                let Number { range, form } = Number::of(cell, &self.numbers);
                let _always_possible = self.numbers.assign(entry_value(cell), &form, range);
            }
        }
    }

    /// Makes a cell that is a variable stand for any number of cells.
    pub(super) fn summarize(&mut self, cell: Var) -> bool {
        let Some(segment) = self.as_segment(cell) else { return false };
        self.heap_mut().set_segments(cell, [segment]);
        self.release(cell);
        true
    }

    /// Replaces the segments of a cell.
    pub(crate) fn replace_segments(&mut self, cell: Var, parts: impl Iterator<Item = Segment>) {
        let mut segments = Vec::new();
        parts.for_each(|part| segment::add(&mut segments, self.fitted(part), &self.numbers));
        if self.heap.segments(cell) != segments {
            self.heap_mut().set_segments(cell, segments);
        }
    }

    /// A segment with no more in it than the state's precision allows.
    pub(super) fn fitted(&self, mut segment: Segment) -> Segment {
        if !self.precision.relates_contents() {
            segment.relations.clear();
        }
        if !self.precision.has_extras {
            (segment.origin, segment.position) = (Origin::Initial(0), Interval::NATURAL);
        }
        segment
    }

    /// The segment for elements of a new array that all hold one value.
    pub(crate) fn initial_segment(&self, plain: Segment, value: &Number, end: &Number) -> Segment {
        let mut segment = self.describe(plain.clone(), value, None, []).unwrap_or(plain);
        if self.precision.is_thorough {
            let bound = Linear::from(POSITION).minus(&end.form).plus(&Interval::at_least(1).into());
            segment.relations.push(bound);
        }
        segment.with_relations(segment.relations.clone())
    }

    fn write_segments(
        &mut self,
        cell: Var,
        place: &Place,
        value: &Operand,
        (Writer { origin, is_counter }, overlap): (Writer, Overlap),
    ) -> Option<()> {
        let old = self.heap.segments(cell);
        let is_element = place.locations.iter().any(|location| location.1 == Slot::Elements);
        let anywhere = if is_element { Interval::NATURAL } else { Interval::ZERO };
        let position =
            place.index().map_or(Some(anywhere), |it| it.range.interval().meet(anywhere))?;
        let origin = if place.index().is_some() { origin } else { Origin::Initial(0) };
        let mut plain = Segment::plain(origin, value, position, self.precision.room);
        plain.is_counter = self.precision.is_thorough && is_counter;
        let is_alike = |other: &Segment| {
            (&other.shape, other.value) == (&plain.shape, plain.value) && !other.relates_value()
        };
        let may_be_related = self.precision.relates_contents() && plain.value != Scalar::TOP;
        if !may_be_related && !old.is_empty() && old.iter().all(is_alike) {
            return Some(());
        }
        let is_written = |other: &&Segment| !matches!(other.origin, Origin::Position(_));
        if old.iter().filter(is_written).count() > self.capacities().written_segments
            && old.iter().all(|other| other.origin != origin)
            && is_written(&&plain)
        {
            plain.origin = old.last()?.origin;
        }
        let length = place.element.iter().map(|it| Linear::from(POSITION).minus(&it.1));
        let known = old.iter().flat_map(Segment::templates);
        let is_counter = plain.is_counter;
        let templates = known.filter(|it| is_counter && it.coefficient(VALUE) != 0).chain(length);
        let new = self.describe(plain, &value.number, place.index(), templates)?;
        let mut segments: Vec<Segment> = match place.index() {
            Some(index) if overlap == Overlap::Certainly && self.precision.has_extras => {
                // A variable that is constant may be that of a loop in its first turn.
                let start = index.range.as_constant().and_then(|start| u32::try_from(start).ok());
                let is_first = old
                    .iter()
                    .all(|it| matches!(it.origin, Origin::Initial(_) | Origin::Position(_)));
                let start = start.filter(|_| {
                    self.precision.is_thorough && is_first && matches!(origin, Origin::Write(..))
                });
                let split = start.map(|start| segment::split(old, start, &self.numbers));
                split
                    .as_deref()
                    .unwrap_or(old)
                    .iter()
                    .filter_map(|it| self.without(it, index))
                    .collect()
            }
            _ => old.to_vec(),
        };
        segment::add(&mut segments, self.fitted(new), &self.numbers);
        self.heap_mut().set_segments(cell, segments);
        Some(())
    }

    /// A segment less the cell at an index, which makes a difference if that is at one of its ends.
    fn without(&self, segment: &Segment, index: &Number) -> Option<Segment> {
        let distance = segment.distance_from(index, &self.numbers)?;
        if distance.lo() != 0 && distance.hi() != 0 {
            return Some(segment.clone());
        }
        let rest = Scalar::from(distance).meet(Scalar::NONZERO)?.interval();
        let position = segment.position.meet(index.range.interval() + rest)?;
        let mut relations = segment.relations.clone();
        if self.precision.is_thorough && index.is_exact() {
            let beyond = if rest.lo() > 0 { Interval::at_least(1) } else { Interval::at_most(-1) };
            relations.push(Linear::from(POSITION).minus(&index.form).minus(&beyond.into()));
        }
        Some(Segment { position, ..segment.with_relations(relations) })
    }

    /// Writes back what tests have shown of the elements that a variable is about to move on from.
    /// So a loop that rejects bad elements leaves an array of good ones.
    pub(super) fn fold_back(&mut self, variable: Var) {
        let is_left =
            |index: &Linear| index.as_shifted_variable().is_some_and(|it| it.0 == variable);
        let elements = self.loads().filter_map(|(ghost, base, selector)| match base {
            Base::Array(id) => {
                Some((ghost, id, selector.index().filter(|it| is_left(it))?.clone()))
            }
            Base::Variable(_) => None,
        });
        for (ghost, id, index) in elements.collect::<Vec<_>>() {
            self.fold_back_element(ghost, id, index);
        }
    }

    fn fold_back_element(&mut self, ghost: Var, id: ObjectId, form: Linear) -> Option<()> {
        let (object, value) = (self.heap.get(id), self.value_of(ghost)?);
        let flags = Some(object.flags).filter(|flags| !flags.intersects(Flags::SHARED))?;
        let cell = object.cell(&Slot::Elements)?;
        let index = Number { range: self.numbers.evaluate(&form)?, form };
        let plain =
            Segment::plain(Origin::Test(ghost), &value, Interval::NATURAL, self.precision.room);
        let mut relations: Vec<Linear> =
            self.numbers.relations_of(ghost).iter().map(segment::near_sides).collect();
        // A copy of the element, or something computed from it, says nothing of it.
        relations.retain(|it| {
            it.offset() != Interval::TOP && it.offset().as_constant().is_none() && it.fits_a_zone()
        });
        let of_value = |it: &Linear| {
            it.substitute(|var| if var == ghost { VALUE.into() } else { Linear::from(var) })
        };
        let is_known = |segment: &Segment| {
            segment.has_values_within(&plain) && relations.is_empty()
                || segment.open(&self.numbers, Some(&index)).is_none_or(|opened| {
                    opened.plain().has_values_within(&plain)
                        && relations.iter().all(|it| opened.satisfies(&of_value(it)))
                })
        };
        if self.heap.segments(cell).iter().all(is_known) {
            return None;
        }
        self.note_write(flags, cell);
        let place = Place::element(&Operand::unmeasured(Target::Array(id)), index, Kinds::empty());
        self.write_segments(
            cell,
            &place,
            &value,
            (Writer { origin: plain.origin, is_counter: false }, Overlap::Certainly),
        )
    }
}

/// What is true of the measure of a cell that is in one of these segments, if it has a measure.
fn common_to(parts: &[Opened]) -> Option<Segment> {
    let hull = parts.iter().map(Opened::plain).reduce(|all, part| all.hull(&part))?;
    let measured = parts.iter().filter(|part| part.segment.shape.is_measured());
    let templates = measured.clone().flat_map(|part| part.segment.templates());
    let mut templates = segment::distinct(templates);
    templates.retain(|template| template.coefficient(VALUE) != 0);
    let bound = |template: &Linear| {
        let bounds = measured.clone().map(|part| part.bounds(template));
        segment::relation(template, bounds.reduce(|all, it| all.join(&it)).unwrap_or_default())
    };
    Some(Segment { relations: templates.iter().map(bound).collect(), ..hull })
}
