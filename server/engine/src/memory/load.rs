//! Reading a cell that is no variable: the segments that it can be in, and what they say of it.

use smallvec::SmallVec;
use tip_absint::{Interval, Lattice, Linear, Numeric, Var};

use super::names::Names;
use super::operand::{Number, Operand};
use super::place::Place;
use super::reserved::{POSITION, VALUE};
use super::segment::{self, Opened, Origin, Segment};
use super::shape::{Kinds, Shape};
use super::state::State;
use super::term::Definition;

impl State {
    /// Makes a ghost for a place that has none, if the place has a name.
    pub(crate) fn materialize(&mut self, place: &Place, names: &mut Names) -> Option<Var> {
        if self.ghosts.len() >= self.capacities().ghosts_in_a_statement {
            return None;
        }
        let (base, selector) = self.name_of(place)?;
        let definition = Definition::Load(base, selector.clone());
        let variable = names.ghost(&definition);
        // The variable is used again for each load of this term. If a segment or a ghost still
        // mentioned it, that would now speak of the new load, so it is safer to make no ghost.
        let is_free = !self.is_quantified(variable) && !self.has_ghosts_of(variable);
        debug_assert!(is_free);
        if !is_free {
            return None;
        }
        self.add_ghost(variable, definition);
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
