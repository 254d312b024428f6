//! Applying one way in which a callee can return to the state of its caller.
//!
//! The exit is a relation between old values and new ones. Each new value first gets a variable of
//! its own, the relation is assumed, and only then do the caller's cells change.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tip_absint::{Interval, Lattice, Linear, Numeric, Scalar, Var};
use tip_ir::ExprId;

use super::transformer::Transformer;
use crate::interface::{Exit, Handover, Summary};
use crate::memory::{
    Flags, Kinds, Location, Names, Number, Object, ObjectId, Operand, Origin, Segment, Shape,
    State, Target, Write, entry_value, reserved,
};

/// What the names of an exit stand for in the caller.
struct Meanings<'a> {
    site: ExprId,
    exit: &'a Exit,
    handover: &'a Handover,
    forms: FxHashMap<Var, Linear>,
    fresh: SmallVec<[(ObjectId, ObjectId); 4]>,
    scratch: SmallVec<[Var; 4]>,
    /// Variables whose old value is still needed, each with the scratch variable that has the new.
    postponed: SmallVec<[(Var, Var); 2]>,
}

/// A cell of the caller, and the cell of the exit that says what it now holds.
#[derive(Clone, Copy)]
struct Update {
    cell: Var,
    from: Var,
    /// Whether the cell is of an object that stands for several.
    is_summary: bool,
}

impl Meanings<'_> {
    fn form(&self, variable: Var) -> Linear {
        self.forms.get(&variable).cloned().unwrap_or_else(Linear::unknown)
    }

    fn shape(&self, shape: &Shape) -> Shape {
        shape.map_objects(|id| match self.fresh.iter().find(|fresh| fresh.0 == id) {
            Some(fresh) => SmallVec::<[ObjectId; 2]>::from_slice(&[fresh.1]),
            None => SmallVec::from_slice(self.handover.originals(id)),
        })
    }

    /// What a variable of the exit holds, unless that is nothing that the caller knows.
    fn value(&self, variable: Var, state: &State) -> Option<Operand> {
        let out = self.exit.state.value_of(variable)?;
        let mut number = Number::opaque(out.number.range);
        if let Some(form) = self.forms.get(&variable) {
            number.form = form.clone();
            number.range = number.range_in(state.numbers())?;
        }
        Some(Operand::new(self.shape(&out.shape), number))
    }

    /// Says that a variable of the exit is a value that the caller had, and restricts that value to
    /// what it must have been for the callee to leave by this exit.
    fn identify(&mut self, state: &mut State, variable: Var, mut own: Operand) -> Option<()> {
        let out = &self.exit.state;
        if let Some(shape) =
            out.shape(variable).filter(|it| !it.kinds().contains(own.shape.kinds()))
        {
            state.narrow_kinds(&mut own, shape.kinds())?;
        }
        // A value without a measure has an arbitrary one, and the callee may have chosen another.
        if Kinds::MEASURED.contains(own.shape.kinds()) {
            let allowed = out.numbers().range(variable);
            if !own.number.range.leq(&allowed) {
                own.number.restrict(allowed, state)?;
            }
            if self.exit.is_related(variable) {
                self.forms.insert(variable, own.number.form);
            }
        }
        Some(())
    }

    fn new_scratch(&mut self, names: &mut Names) -> Var {
        let scratch = names.scratch(self.scratch.len());
        self.scratch.push(scratch);
        scratch
    }

    /// Gives a variable of the exit a new variable in the caller.
    fn introduce(&mut self, state: &mut State, variable: Var, own: Var) -> Option<()> {
        let range = self.exit.state.numbers().range(variable);
        self.forms.insert(variable, own.into());
        state.assign_measure(own, Some(&Number::opaque(range)))
    }
}

impl Transformer<'_> {
    pub(super) fn take_back(
        &mut self,
        state: &mut State,
        site: ExprId,
        (summary, exit): (&Summary, &Exit),
        handover: &Handover,
        arguments: &[Operand],
    ) -> Option<Operand> {
        arguments.iter().for_each(|argument| self.assert_fresh(state, argument));
        state.note_call();
        let mut meanings = Meanings {
            site,
            exit,
            handover,
            forms: FxHashMap::default(),
            fresh: SmallVec::new(),
            scratch: SmallVec::new(),
            postponed: SmallVec::new(),
        };
        for (index, argument) in arguments.iter().enumerate() {
            meanings.identify(state, reserved::argument(index), argument.clone())?;
        }
        for (own, variable) in handover.passed_along() {
            meanings.forms.insert(variable, own.into());
        }
        let (mut updates, mut written) = (Vec::new(), Vec::new());
        for id in exit.state.heap.ids() {
            if id.0 < Exit::FIRST_FRESH {
                self.match_passed(state, id, &mut meanings, &mut updates, &mut written)?;
            } else {
                self.allocate_returned(state, id, &mut meanings, &mut updates);
            }
        }
        self.assume_relations(state, &mut meanings, &updates)?;
        self.learn_landmarks(state, summary, handover, &written);
        let reaches_escaped = exit.state.heap.wrote_escaped;
        let write = Write { locations: &written, reaches_escaped, ..Write::default() };
        let orphans = state.orphan_touched(write, None);
        self.update_cells(state, &meanings, &updates)?;
        let result = meanings.value(reserved::RESULT, state).filter(|it| !it.shape.is_empty())?;
        for &(own, scratch) in &meanings.postponed {
            let number = Number::of(scratch, state.numbers());
            state.assign(own, &Operand::integer(number, Kinds::empty()))?;
        }
        state.release_all(&meanings.scratch);
        state.release_all(&orphans);

        for id in exit.state.heap.ids().into_iter().filter(|id| id.0 < Exit::FIRST_FRESH) {
            let object = exit.state.heap.get(id);
            for &original in handover.originals(id) {
                state.flag(original, object.flags & (Flags::COPIED | Flags::EXPOSED));
                if object.is_escaped() {
                    self.escape(state, &Target::Record(original).into(), object.guess());
                }
            }
        }
        if reaches_escaped {
            state.heap_mut().wrote_escaped = true;
            state.invalidate(write);
        }
        Some(result)
    }

    /// Pairs the cells of an object that was passed with those of its originals.
    fn match_passed(
        &mut self,
        state: &mut State,
        id: ObjectId,
        meanings: &mut Meanings<'_>,
        updates: &mut Vec<Update>,
        written: &mut Vec<Location>,
    ) -> Option<()> {
        let (heap, originals) = (&meanings.exit.state.heap, meanings.handover.originals(id));
        for &(ref slot, from) in heap.get(id).cells.iter() {
            let is_written = heap.is_written(from);
            self.should_fold |= is_written && originals.len() > 1;
            for &original in originals {
                let object = state.heap.get(original);
                let (flags, Some(cell)) = (object.flags, object.cell(slot)) else { continue };
                if originals.len() == 1
                    && let Some(own) = state.value_of(cell)
                {
                    meanings.identify(
                        state,
                        if is_written { entry_value(from) } else { from },
                        own,
                    )?;
                }
                if is_written {
                    state.note_write(flags, cell);
                    updates.push(Update {
                        cell,
                        from,
                        is_summary: flags.intersects(Flags::SUMMARY),
                    });
                    written.push((original, slot.clone()));
                }
            }
        }
        Some(())
    }

    /// Adds an object that the callee made. It is named as if the call were its allocation site.
    fn allocate_returned(
        &mut self,
        state: &mut State,
        id: ObjectId,
        meanings: &mut Meanings<'_>,
        updates: &mut Vec<Update>,
    ) {
        let object = meanings.exit.state.heap.get(id);
        let name = self.names.object(meanings.site.index(), id.0, &state.heap);
        let cells = object.cells.iter().map(|(slot, from)| {
            let cell = self.names.cell(name, slot);
            updates.push(Update { cell, from: *from, is_summary: false });
            (slot.clone(), cell)
        });
        let own = Object { cells: cells.collect(), ..*object };
        state.heap_mut().insert(name, own);
        meanings.fresh.push((id, name));
    }

    /// Gives each new value that is related to anything a variable, and assumes the relations.
    fn assume_relations(
        &mut self,
        state: &mut State,
        meanings: &mut Meanings<'_>,
        updates: &[Update],
    ) -> Option<()> {
        let exit = meanings.exit;
        if exit.is_related(reserved::RESULT)
            && let Some(temporary) = self.temporary()
        {
            meanings.introduce(state, reserved::RESULT, temporary)?;
        }
        let is_thorough = self.is_thorough();
        for variable in reserved::CALLEES.map(Var).filter(|&it| exit.is_related(it) && is_thorough)
        {
            let mut own = self.names.returned(meanings.site.index(), variable);
            // In a loop, this variable is still in use from the last turn, and an argument may be a
            // form over it. So the new value waits in a scratch variable until the end.
            if state.shape(own).is_some() {
                let scratch = meanings.new_scratch(&mut self.names);
                meanings.postponed.push((std::mem::replace(&mut own, scratch), scratch));
            }
            state.declare_integer(own);
            meanings.introduce(state, variable, own)?;
        }
        for update in updates.iter().filter(|update| exit.is_related(update.from)) {
            let scratch = meanings.new_scratch(&mut self.names);
            meanings.introduce(state, update.from, scratch)?;
        }
        for (product, x, y) in
            exit.state.products().filter(|_| state.precision.is_thorough).collect::<Vec<_>>()
        {
            let [x, y] = [x, y].map(|factor| Number {
                range: exit.state.numbers().range(factor),
                form: meanings.form(factor),
            });
            if x.is_exact()
                && y.is_exact()
                && let Some(form) = self.product(state, &x, &y)
            {
                meanings.forms.insert(product, form);
            }
        }
        for relation in &exit.relations {
            let own = relation.substitute(|variable| meanings.form(variable));
            if own.offset() != Interval::TOP {
                state.restrict(&own, Scalar::constant(0))?;
            }
        }
        Some(())
    }

    fn update_cells(
        &mut self,
        state: &mut State,
        meanings: &Meanings<'_>,
        updates: &[Update],
    ) -> Option<()> {
        let out = &meanings.exit.state;
        let (variables, summaries): (Vec<Update>, Vec<Update>) =
            updates.iter().partition(|update| out.shape(update.from).is_some());
        // The segments speak of the old values, so they all go in before any of those changes.
        for &Update { cell, from, .. } in &summaries {
            let is_ranked = |origin: &Origin| !matches!(origin, Origin::Position(_));
            let old = state.heap.segments(cell).iter().map(|segment| segment.origin);
            let old: SmallVec<[Origin; 8]> = old.filter(is_ranked).collect();
            let translate = |segment: &Segment| {
                let origin = match segment.origin {
                    Origin::Initial(rank) => {
                        old.get(rank as usize).copied().unwrap_or(Origin::Initial(0))
                    }
                    Origin::Write(_, rank) => Origin::Write(meanings.site.index() as u32, rank),
                    other => other,
                };
                let shape = meanings.shape(&segment.shape);
                let own = Segment { origin, shape, ..segment.substituted(|it| meanings.form(it)) };
                if own.shape.is_empty() { None } else { Some(own) }
            };
            self.burn(1 + out.heap.segments(from).len())?;
            state.replace_segments(cell, out.heap.segments(from).iter().filter_map(translate));
        }
        for update in
            summaries.iter().filter(|it| state.shape(it.cell).is_some()).collect::<Vec<_>>()
        {
            state.release(update.cell);
        }
        for Update { cell, from, is_summary } in variables {
            let value = meanings.value(from, state)?;
            state.replace_segments(cell, std::iter::empty());
            state.assign(cell, &value)?;
            // While a recursion settles, a summary can be of an earlier input, which had one object here.
            if is_summary {
                debug_assert!(self.options.is_recursive);
                state.summarize(cell);
            }
        }
        Some(())
    }

    /// Makes the loops of this function widen a cell as the callee's tests suggest.
    fn learn_landmarks(
        &mut self,
        state: &State,
        summary: &Summary,
        handover: &Handover,
        written: &[Location],
    ) {
        let cell_at = |id: ObjectId, slot| state.heap.get(id).cell(slot);
        for (id, slot) in &summary.counters {
            let cells = handover.originals(*id).iter().filter_map(|&it| cell_at(it, slot));
            cells.for_each(|cell| self.landmarks.add_counter(cell));
        }
        let in_loop = self.plan.loops().innermost(self.node).is_some();
        for &constant in &summary.landmarks {
            self.landmarks.add_constant(constant);
            let cells = written.iter().filter_map(|(id, slot)| cell_at(*id, slot));
            for cell in cells.filter(|&cell| in_loop && state.shape(cell).is_some()) {
                let distance = Linear::from(cell).with_offset(Interval::constant(-constant));
                self.landmarks.add(&distance, -1..=0, state.numbers());
            }
        }
    }
}
