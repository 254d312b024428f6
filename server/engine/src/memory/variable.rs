//! Changing a variable. Segments and ghosts are stated in terms of variables, so each change
//! restates them first.

use tip_absint::{Int, Interval, Linear, Numeric, Var};

use super::freshness::Event;
use super::heap::Flags;
use super::operand::{Number, Operand};
use super::segment::{Opened, Segment};
use super::shape::{Kinds, Shape};
use super::state::State;
use super::term::Orphans;

impl State {
    /// The shape in a variable, if it is in use.
    pub(crate) fn shape(&self, variable: Var) -> Option<&Shape> {
        self.shapes.peek(variable).filter(|shape| !shape.is_empty())
    }

    /// The kinds that a variable can be of, which are none if it is not in use.
    pub(crate) fn kinds_of(&self, variable: Var) -> Kinds {
        self.shape(variable).map_or(Kinds::empty(), Shape::kinds)
    }

    /// Visits each variable that is in use, in order.
    pub(crate) fn for_each_variable(&self, visit: impl FnMut(Var, &Shape)) {
        self.shapes.for_each(visit);
    }

    /// Adds marks to a variable, if it is in use.
    pub(crate) fn mark(&mut self, variable: Var, marks: Kinds) {
        if let Some(shape) = self.shape(variable).cloned() {
            self.shapes.set(variable, shape.marked(marks));
        }
    }

    /// Keeps the runs in which an operand is of one of these kinds.
    pub(crate) fn narrow_kinds(&mut self, value: &mut Operand, kinds: Kinds) -> Option<()> {
        if !value.shape.has(kinds & Kinds::ANY) {
            return None;
        }
        value.shape = value.shape.only(kinds);
        if let Some(home) = value.home
            && let Some(shape) = self.shape(home)
        {
            let narrowed = shape.only(kinds);
            if narrowed.is_empty() {
                return None;
            }
            let unset = if kinds.contains(Kinds::INTEGER) { Kinds::empty() } else { Kinds::UNSET };
            self.shapes.set(home, narrowed.unmarked(unset));
        }
        Some(())
    }

    /// Puts a variable in use as an integer, with whatever measure it has.
    pub(crate) fn declare_integer(&mut self, variable: Var) {
        self.shapes.set(variable, Shape::INTEGER);
    }

    /// The content of a variable, if it is in use.
    pub(crate) fn value_of(&self, variable: Var) -> Option<Operand> {
        let shape = self.shape(variable)?.clone();
        let value = if shape.is_measured() {
            Operand::new(shape, Number::of(variable, &self.numbers))
        } else {
            Operand::unmeasured(shape)
        };
        Some(Operand { home: Some(variable), stamp: self.now(), ..value })
    }

    /// Puts a value in a variable.
    pub(crate) fn assign(&mut self, variable: Var, value: &Operand) -> Option<()> {
        let measure = value.shape.is_measured().then_some(&value.number);
        self.assign_measure(variable, measure)?;
        self.shapes.set(variable, value.shape.clone().unmarked(Kinds::UNSET));
        Some(())
    }

    /// Gives a variable a measure, or an arbitrary one.
    pub(crate) fn assign_measure(&mut self, variable: Var, measure: Option<&Number>) -> Option<()> {
        let orphans = self.restate_without(variable, measure);
        match measure {
            Some(number) => self.numbers.assign(variable, &number.form, number.range)?,
            None => self.numbers.forget(variable),
        }
        self.release_all(&orphans);
        Some(())
    }

    /// Takes a variable out of use.
    pub(crate) fn release(&mut self, variable: Var) {
        self.log.add(Event::Release(variable));
        self.remove_ghost(variable);
        self.assign_measure(variable, None);
        self.shapes.set(variable, Shape::default());
    }

    pub(crate) fn release_all(&mut self, variables: &[Var]) {
        for &variable in variables {
            self.release(variable);
        }
    }

    /// Keeps only the range and the kinds of a variable that is never read again. With `may_linger`
    /// it keeps its relations too, if something else cannot be stated without it.
    pub(crate) fn retire(&mut self, variable: Var, may_linger: bool) {
        let is_needed = may_linger
            && (self.is_quantified(variable) || self.is_factor(variable))
            && self.numbers.range(variable).as_constant().is_none()
            && self.numbers.equals(variable).is_empty();
        let orphans = if is_needed {
            self.orphan_loads(variable)
        } else {
            let orphans = self.restate_without(variable, None);
            self.numbers.detach(variable);
            orphans
        };
        self.release_all(&orphans);
        // It forgets its objects, so that they can be collected. But where records are values, the
        // next assignment overwrites its record in place, which a pointer into that record sees.
        if let Some(shape) = self.shape(variable)
            && shape.objects().next().is_some()
            && !self.has_record_with(shape, Flags::EXPOSED | Flags::ESCAPED)
        {
            self.shapes.set(variable, shape.anonymous());
        }
    }

    pub(super) fn is_quantified(&self, variable: Var) -> bool {
        self.heap.quantified.contains(variable.0 as usize)
    }

    /// Prepares for a variable to get a new measure, or to lose the one that it has.
    pub(super) fn restate_without(&mut self, variable: Var, new: Option<&Number>) -> Orphans {
        if !self.is_quantified(variable) && !self.has_ghosts_of(variable) {
            return Orphans::new();
        }
        let step = new.filter(|_| self.precision.relates_contents()).and_then(|new| {
            self.numbers.evaluate(&new.form.minus(&variable.into()))?.as_constant()
        });
        if step.is_some() && self.precision.is_thorough {
            self.fold_back(variable);
        }
        let mut orphans = self.restate_products(variable, new.zip(step));
        orphans.extend(self.orphan_loads(variable));
        if self.is_quantified(variable) {
            self.restate_segments(variable, new, step);
        }
        orphans
    }

    fn restate_segments(&mut self, variable: Var, new: Option<&Number>, step: Option<Int>) {
        let shifted = |var: Var, by: Int| Linear::from(var).with_offset(Interval::constant(by));
        let twin = self.numbers.equals(variable).into_iter().min();
        // A twin is a variable at a constant distance. If this one moves by a step and has a twin,
        // a relation may really be about either, so it is restated for both below.
        let old_value = match (step, twin) {
            (Some(step), None) => Some(shifted(variable, -step)),
            (None, Some((twin, distance))) if new.is_none() => Some(shifted(twin, distance)),
            _ => None,
        };
        let restate = |segment: &Segment| {
            let replaced = |old: &Linear| {
                segment.substituted(|var| if var == variable { old.clone() } else { var.into() })
            };
            match (&old_value, step.zip(twin)) {
                (Some(old), _) if step.is_some() => Some(replaced(old)),
                (Some(old), _) => {
                    let restated = replaced(old);
                    restated.open(&self.numbers, None).map(|_has_a_cell| restated)
                }
                (None, Some((step, (twin, distance)))) => {
                    let mut both = replaced(&shifted(variable, -step)).relations;
                    both.extend(replaced(&shifted(twin, distance)).relations);
                    Some(segment.with_relations(both))
                }
                (None, None) => self.eliminate(segment, variable, new),
            }
        };
        let mut changes: Vec<(Var, Vec<Segment>)> = Vec::new();
        self.heap.summaries.for_each(|cell, segments| {
            let segments = segments.as_deref().unwrap_or_default();
            let mentions = |segment: &Segment| segment.variables().any(|var| var == variable);
            if segments.iter().any(mentions) {
                let each = |it: &Segment| if mentions(it) { restate(it) } else { Some(it.clone()) };
                changes.push((cell, segments.iter().filter_map(each).collect()));
            }
        });
        let heap = self.heap_mut();
        heap.quantified.set(variable.0 as usize, false);
        for (cell, segments) in changes {
            heap.set_segments(cell, segments);
        }
    }

    /// What a segment says after any assignment, or `None` if it turns out to be empty.
    fn eliminate(&self, segment: &Segment, variable: Var, new: Option<&Number>) -> Option<Segment> {
        let affected = segment.related_to(|var| var == variable);
        let Opened { mut numbers, segment } = segment.open(&self.numbers, None)?;
        match new {
            Some(new) => numbers.assign(variable, &new.form, new.range)?,
            None => numbers.forget(variable),
        }
        let (stale, kept): (Vec<Linear>, _) =
            segment.relations.iter().cloned().partition(|it| it.coefficient(variable) != 0);
        let is_moved = new.is_some_and(|new| new.form.coefficient(variable) != 0);
        let again = stale.into_iter().filter(|_| is_moved);
        let opened = Opened { numbers, segment: Segment { relations: kept, ..segment } };
        Some(opened.close(again, &affected, |_| true))
    }
}
