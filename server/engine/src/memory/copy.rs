//! Copying a part of a state under other names, which is how anything crosses a call.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tip_absint::{Interval, Lattice, Linear, Numeric, Scalar, Var};

use super::cells::Cells;
use super::heap::{Flags, Object};
use super::operand::Operand;
use super::reserved::{self, POSITION, VALUE, entry_value};
use super::segment::{self, Origin, Segment};
use super::shape::{ObjectId, Shape, Slot};
use super::state::{Precision, State};
use super::term::Definition;

/// A copy in the making. What is not added to it is left behind, and so are all relations to that.
pub(crate) struct Copy<'a> {
    source: &'a State,
    target: State,
    /// The new name of each variable so far.
    pub(crate) variables: Renumbering,
    /// Each new cell that holds segments, with an old cell that goes into it.
    summaries: Vec<(Var, Var)>,
    /// The new variables that have a range and no original.
    unrelated: SmallVec<[(Var, Scalar); 4]>,
    new_name: &'a dyn Fn(ObjectId) -> ObjectId,
}

/// Pairs of an old variable and a new one.
#[derive(Default)]
pub(crate) struct Renumbering {
    pairs: Vec<(Var, Var)>,
    /// The same, once there are too many to search.
    index: FxHashMap<Var, Var>,
}

impl Renumbering {
    const SEARCHED: usize = 16;

    pub(crate) fn get(&self, old: Var) -> Option<Var> {
        let searched = self.pairs.iter().take(Self::SEARCHED).find(|pair| pair.0 == old);
        searched.map(|pair| pair.1).or_else(|| self.index.get(&old).copied())
    }

    fn add(&mut self, old: Var, new: Var) {
        if self.pairs.len() >= Self::SEARCHED {
            self.index.insert(old, new);
        }
        self.pairs.push((old, new));
    }

    pub(crate) fn pairs(&self) -> &[(Var, Var)] {
        &self.pairs
    }
}

impl<'a> Copy<'a> {
    pub(crate) fn new(
        source: &'a State,
        precision: Precision,
        new_name: &'a dyn Fn(ObjectId) -> ObjectId,
    ) -> Self {
        let (target, variables) = (State::empty(precision), Renumbering::default());
        Self {
            source,
            target,
            variables,
            summaries: Vec::new(),
            unrelated: SmallVec::new(),
            new_name,
        }
    }

    /// Copies a variable, if it is in use. None may be copied twice.
    pub(crate) fn variable(&mut self, old: Var, new: Var) {
        if let Some(value) = self.source.value_of(old) {
            self.value(&value, Some(old), new);
        }
    }

    /// Copies a value, with the variable that has its measure if there is one.
    pub(crate) fn value(&mut self, value: &Operand, old: Option<Var>, new: Var) {
        self.target.shapes.set(new, self.renamed(&value.shape));
        match old {
            _ if !value.shape.is_measured() => {}
            Some(old) => self.variables.add(old, new),
            None => self.unrelated.push((new, value.number.range)),
        }
    }

    /// Copies the measure of a variable, and says that it is an integer.
    fn measure(&mut self, old: Var, new: Var) {
        self.target.shapes.set(new, Shape::INTEGER);
        self.variables.add(old, new);
    }

    /// Copies some objects into one. With `keeps_writes`, it says what was written to them.
    pub(crate) fn object(
        &mut self,
        originals: &[ObjectId],
        change_flags: impl Fn(Flags) -> Flags,
        keeps_writes: bool,
        mut cell_of: impl FnMut(&Slot) -> Var,
    ) {
        let source = self.source;
        let objects = || originals.iter().map(|&id| source.heap.get(id));
        let Some(all) = objects().cloned().reduce(|all, it| all.join(&it)) else { return };
        let many = if originals.len() > 1 { Flags::MANY } else { Flags::empty() };
        let flags = change_flags(all.flags | many);
        let cells: Cells =
            all.cells.iter().map(|cell| (cell.0.clone(), cell_of(&cell.0))).collect();
        for (slot, new) in cells.iter() {
            for old in objects().filter_map(|object| object.cell(slot)) {
                if source.shape(old).is_some() && !flags.intersects(Flags::SUMMARY) {
                    self.variable(old, *new);
                } else {
                    self.summaries.push((*new, old));
                }
                if keeps_writes && source.heap.is_written(old) {
                    self.target.heap_mut().written.set(new.0 as usize, true);
                    self.variables.add(entry_value(old), entry_value(*new));
                }
            }
        }
        let name = (self.new_name)(originals[0]);
        self.target.heap_mut().insert(name, Object { flags, length: all.length, cells });
    }

    /// Copies the products that the variables so far have to do with. Their factors, and what the
    /// segments depend on, go into `spare` variables for as long as there are any.
    pub(crate) fn dependencies(&mut self, mut spare: Range<u32>) {
        if !self.source.precision.relates_contents() || !self.target.precision.relates_contents() {
            return;
        }
        let source = self.source;
        let is_copied = |this: &Self, var: Var| this.twin_of(var).is_some();
        let mut products = reserved::PRODUCTS.map(Var);
        for (product, x, y) in source.products() {
            let is_measured_by = |relation: &Linear| {
                let is_known = |var: Var| [product, x, y].contains(&var) || is_copied(self, var);
                relation.terms().iter().all(|term| is_known(term.0))
                    && relation.terms().iter().any(|term| ![product, x, y].contains(&term.0))
            };
            let is_wanted = source.numbers.relations_of(product).iter().any(is_measured_by)
                && (is_copied(self, x) || is_copied(self, y))
                || source
                    .numbers
                    .equals(product)
                    .iter()
                    .any(|it| self.variables.get(it.0).is_some());
            if is_wanted
                && self.variables.get(product).is_none()
                && let Some(x) = self.find_or_add(x, &mut spare)
                && let Some(y) = self.find_or_add(y, &mut spare)
                && let Some(new) = products.next()
            {
                self.measure(product, new);
                self.target.add_ghost(new, Definition::Product(x, y));
            }
        }
        let segments = self.summaries.iter().flat_map(|pair| source.heap.segments(pair.1));
        let mut relations: Vec<&Linear> = segments.flat_map(|it| &it.relations).collect();
        relations.retain(|relation| relation.coefficient(VALUE) != 0);
        relations.sort_by_key(|relation| relation.offset().as_constant().is_none());
        for &(variable, _) in relations.into_iter().flat_map(Linear::terms) {
            let is_constant = source.numbers.range(variable).as_constant().is_some();
            if variable > POSITION && !is_constant && !is_copied(self, variable) {
                self.find_or_add(variable, &mut spare);
            }
        }
    }

    /// A variable as a form over the new ones, if it or a twin of it is copied.
    fn twin_of(&self, old: Var) -> Option<Linear> {
        self.variables.get(old).map(Linear::from).or_else(|| {
            self.source.numbers.equals(old).into_iter().find_map(|(twin, distance)| {
                let distance = Interval::constant(distance);
                Some(Linear::from(self.variables.get(twin)?).with_offset(distance))
            })
        })
    }

    fn find_or_add(&mut self, old: Var, spare: &mut Range<u32>) -> Option<Var> {
        let twins = self.source.numbers.equals(old).into_iter().filter(|twin| twin.1 == 0);
        let mut names = [old].into_iter().chain(twins.map(|twin| twin.0));
        names.find_map(|name| self.variables.get(name)).or_else(|| {
            let new = Var(spare.next()?);
            self.measure(old, new);
            Some(new)
        })
    }

    /// The copy. `origin` renames the origin of a segment that is not at a constant position,
    /// given the others before it in its cell.
    pub(crate) fn finish(
        mut self,
        origin: impl Fn(Origin, &[Origin]) -> Origin,
    ) -> Option<(State, Renumbering)> {
        let Precision { domain, is_thorough, .. } = self.target.precision;
        self.target.numbers = self.source.numbers.select(self.variables.pairs(), domain)?;
        self.target.numbers.set_thorough(is_thorough);
        for &(variable, range) in &self.unrelated {
            self.target.numbers.assign(variable, &Linear::unknown(), range)?;
        }
        for cell in self.summaries.chunk_by(|one, other| one.0 == other.0) {
            let mut segments = Vec::new();
            for &(_, old) in cell {
                let as_segment = self.source.as_segment(old);
                let mut earlier: SmallVec<[Origin; 8]> = SmallVec::new();
                for part in self.source.heap.segments(old).iter().chain(&as_segment) {
                    let origin = match part.origin {
                        Origin::Position(_) => part.origin,
                        other => {
                            earlier.push(other);
                            origin(other, &earlier[..earlier.len() - 1])
                        }
                    };
                    let Some(part) = self.segment(part) else { continue };
                    let part = self.target.fitted(Segment { origin, ..part });
                    segment::add(&mut segments, part, &self.target.numbers);
                }
            }
            self.target.heap_mut().set_segments(cell[0].0, segments);
        }
        Some((self.target, self.variables))
    }

    /// A segment in the new names, unless it turns out to be empty.
    fn segment(&self, old: &Segment) -> Option<Segment> {
        let shape = self.renamed(&old.shape);
        if old.relations.is_empty() {
            return Some(Segment { shape, ..old.clone() });
        }
        let is_copied = |var: Var| self.variables.get(var).is_some();
        let opened = old.open(&self.source.numbers, None)?;
        let relations = [&opened.close([], &old.related_to(|var| !is_copied(var)), is_copied), old];
        let new_form = |var: Var| {
            let constant = self.source.numbers.range(var).as_constant();
            let constant = constant.map(|it| Interval::constant(it).into());
            self.twin_of(var).or(constant).unwrap_or_else(Linear::unknown)
        };
        let renamed = relations.iter().flat_map(|it| it.substituted(new_form).relations).collect();
        Some(Segment { shape, ..opened.plain() }.with_relations(renamed))
    }

    fn renamed(&self, shape: &Shape) -> Shape {
        shape.map_objects(|id| [if id == ObjectId::UNKNOWN { id } else { (self.new_name)(id) }])
    }
}

impl State {
    /// The whole of a state that crosses a call, with other variables for its cells.
    pub(crate) fn renumbered(
        &self,
        precision: Precision,
        argument_count: usize,
        mut cell_of: impl FnMut(ObjectId, &Slot) -> Var,
    ) -> Option<Self> {
        let mut source = self.clone();
        source.numbers.close()?;
        let mut copy = Copy::new(&source, precision, &std::convert::identity);
        let is_kept = |var: &Var| precision.is_thorough || !reserved::PRODUCTS.contains(&var.0);
        for variable in (0..reserved::argument(argument_count).0).map(Var).filter(is_kept) {
            copy.variable(variable, variable);
        }
        for id in self.heap.ids() {
            copy.object(&[id], std::convert::identity, true, |slot| cell_of(id, slot));
        }
        let (mut state, variables) = copy.finish(|origin, _| origin)?;
        for (product, x, y) in self.products().filter(|_| precision.is_thorough) {
            match variables.get(x).zip(variables.get(y)) {
                Some((x, y)) => state.add_ghost(product, Definition::Product(x, y)),
                None => state.release(product),
            }
        }
        if self.heap.wrote_escaped {
            state.heap_mut().wrote_escaped = true;
        }
        Some(state)
    }

    /// Says that the state is not thorough if nothing in it shows that, so that equal states are
    /// equal whichever attempt made them.
    pub(crate) fn understate(&mut self) {
        let shows_it = self.has_related_segments() || !self.ghosts.is_empty();
        self.set_thorough(self.precision.is_thorough && shows_it);
    }

    pub(crate) fn has_related_segments(&self) -> bool {
        let mut is_related = false;
        self.heap.summaries.for_each(|cell, _| {
            is_related |= self.heap.segments(cell).iter().any(|it| !it.relations.is_empty());
        });
        is_related
    }

    pub(crate) fn set_thorough(&mut self, is_thorough: bool) {
        self.precision.is_thorough = is_thorough;
        self.numbers.set_thorough(is_thorough);
    }

    /// The same state with the variables for cells that `model` has.
    pub(crate) fn numbered_like(&self, model: &Self, argument_count: usize) -> Option<Self> {
        let objects = model.heap.ids().into_iter().map(|id| model.heap.get(id));
        let last = objects.flat_map(|object| object.cells.iter().map(|cell| cell.1.0 + 2)).max();
        let mut next = last.unwrap_or(reserved::argument(argument_count).0);
        self.renumbered(model.precision, argument_count, |id, slot| {
            model.heap.find(id).and_then(|object| object.cell(slot)).unwrap_or_else(|| {
                next += 2;
                Var(next - 2)
            })
        })
    }
}
