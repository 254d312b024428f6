//! The search for the abstract object that stands for each real one.
//!
//! It walks the real heap in step with the shapes, and gives each piece of it a *home*: a slot of
//! an abstract object. Where a shape has several targets, each is tried. These are the rules:
//!
//! - A piece has one home, so that a write through one path is seen through all others. Only what
//!   has escaped may have several, all of them escaped.
//! - A home has one piece, unless its object is a summary or a record that may have been copied.
//! - An object counts as passed exactly if its piece was there on entry, and a cell that counts as
//!   unwritten still holds what it did then.
//! - A cell that is a variable gives that variable its value. Any other cell fits a segment.
//! - A ghost has the value of its term.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use tip_absint::{Int, Lattice, Numeric, Scalar, Var};
use tip_ir::interpreter::{Address, Array, Records, Value};

use super::claim::Claim;
use super::claims::Claims;
use super::measures::{Measures, substituted};
use super::real::{Real, Register, Role, measure};
use super::verdict::{Fit, Mismatch};
use crate::memory::{
    Base, Definition, Flags, Kinds, Location, ObjectId, Segment, Selector, Shape, Slot, State,
    Target, entry_value,
};

/// The values that one search may look at, over all the choices that it tries.
const MOST_STEPS: usize = 20_000;

/// Real memory that has one home. All the elements of an array share theirs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Piece {
    Cell(Address),
    Array(Array),
}

/// The homes that one target gives to what a value refers to.
type Choice = SmallVec<[(Piece, Location); 2]>;

/// A value that has to fit the shape of a variable or of a cell.
#[derive(Clone)]
struct Goal {
    holder: Var,
    value: Value,
    shape: Shape,
}

#[derive(Clone)]
struct Matching<'a> {
    claim: &'a Claim,
    state: &'a State,
    real: &'a Real<'a>,
    homes: FxHashMap<Piece, SmallVec<[Location; 1]>>,
    /// The piece in each home that has room for one only.
    tenants: FxHashMap<Location, Piece>,
    values: FxHashMap<Var, Value>,
    measures: FxHashMap<Var, Int>,
    /// The real cells that have to fit a segment, each with its position.
    summarized: Vec<(Var, Value, i64)>,
    goals: Vec<Goal>,
    /// The goals with several choices. They wait for all others, which may rule some out.
    postponed: VecDeque<Goal>,
}

/// Whether a state of an activation covers a real one.
pub(super) fn cover(claims: &Claims<'_>, claim: &Claim, real: &Real<'_>) -> Result<Fit, Mismatch> {
    let mut matching = Matching {
        claim,
        state: &claim.state,
        real,
        homes: FxHashMap::default(),
        tenants: FxHashMap::default(),
        values: FxHashMap::default(),
        measures: FxHashMap::default(),
        summarized: Vec::new(),
        goals: Vec::new(),
        postponed: VecDeque::new(),
    };
    for register in real.registers(claims.plan) {
        matching.bind_register(register)?;
    }
    for &(local, id) in &claims.boxes {
        let cell = real.locals.cell_of(local).expect("its address is taken");
        matching.goals.push(Goal {
            holder: claims.plan.registers.of_local(local),
            value: Value::Pointer(cell),
            shape: Target::Pointer(id, Slot::Content).into(),
        });
    }
    matching.complete(&mut 0)
}

impl Matching<'_> {
    fn complete(mut self, steps: &mut usize) -> Result<Fit, Mismatch> {
        loop {
            *steps += 1;
            if *steps > MOST_STEPS {
                return Ok(Fit::Undecided);
            }
            let may_wait = !self.goals.is_empty();
            let Some(goal) = self.goals.pop().or_else(|| self.postponed.pop_front()) else {
                if self.bind_ghosts()? {
                    continue;
                }
                return self.check_relations();
            };
            match &self.choices(goal.value, &goal.shape)[..] {
                [] => return Err(Mismatch::Shape(goal.holder, goal.value)),
                [only] => self.take(only)?,
                _ if may_wait => self.postponed.push_back(goal),
                [first, others @ ..] => {
                    let mut attempt = |choice: &Choice| {
                        let mut matching = self.clone();
                        *steps += matching.homes.len() / 4;
                        matching.take(choice)?;
                        matching.complete(steps)
                    };
                    return attempt(first).or_else(|mismatch| {
                        others.iter().find_map(|choice| attempt(choice).ok()).ok_or(mismatch)
                    });
                }
            }
        }
    }

    fn bind_register(
        &mut self,
        Register { variable, value, role }: Register,
    ) -> Result<(), Mismatch> {
        let shape = match self.state.shape(variable) {
            Some(shape) => shape,
            None if role == Role::Cursor => return Ok(()),
            None => return Err(Mismatch::Shape(variable, value)),
        };
        // The object of a record that is never read again goes on to stand for its last copy.
        let is_left_behind =
            self.real.records == Records::Copied && kind_of(value) == Kinds::RECORD;
        let is_forgotten = shape.objects().any(|id| id == ObjectId::FORGOTTEN);
        if role != Role::Dead || !(is_left_behind || is_forgotten) {
            return self.bind(variable, value);
        }
        if !shape.has(kind_of(value)) {
            return Err(Mismatch::Shape(variable, value));
        }
        self.bind_measure(variable, measure(value))
    }

    /// Gives a variable its real value.
    fn bind(&mut self, variable: Var, value: Value) -> Result<(), Mismatch> {
        match (self.values.insert(variable, value), value) {
            // Each copy of a record has its own copy of a record in it.
            (None, _) | (Some(Value::Record(_)), Value::Record(_)) => {}
            (Some(other), _) if other == value => return Ok(()),
            (Some(other), _) => return Err(Mismatch::Copies(variable, other, value)),
        }
        let shape = self.state.shape(variable).cloned().unwrap_or_default();
        self.goals.push(Goal { holder: variable, value, shape });
        self.bind_measure(variable, measure(value))
    }

    fn bind_measure(&mut self, variable: Var, measure: Option<Int>) -> Result<(), Mismatch> {
        let Some(measure) = measure else { return Ok(()) };
        if !self.state.numbers().range(variable).contains(measure) {
            return Err(Mismatch::Range(variable, measure));
        }
        self.measures.insert(variable, measure);
        Ok(())
    }

    /// The ways in which a value can fit a shape, given the homes so far.
    fn choices(&self, value: Value, shape: &Shape) -> SmallVec<[Choice; 2]> {
        if matches!(value, Value::Integer(_) | Value::Null) {
            return if shape.has(kind_of(value)) { smallvec![Choice::new()] } else { smallvec![] };
        }
        let mut choices = SmallVec::new();
        for mut choice in shape.targets().iter().filter_map(|it| self.choice_of(value, it)) {
            choice.retain(|(piece, home)| !self.homes_of(*piece).contains(home));
            if choice.is_empty() {
                // It asks for nothing new, so no other choice can do better.
                return smallvec![choice];
            }
            if choice.iter().all(|(piece, home)| self.can_house(*piece, home)) {
                choices.push(choice);
            }
        }
        choices
    }

    fn choice_of(&self, value: Value, target: &Target) -> Option<Choice> {
        match (value, target) {
            (Value::Function(real), Target::Function(name)) => {
                let is_it =
                    name.as_ref().is_none_or(|it| self.real.program.resolve(it) == Some(real));
                is_it.then(Choice::new)
            }
            (Value::Array(array), &Target::Array(id)) => {
                Some(smallvec![(Piece::Array(array), (id, Slot::Elements))])
            }
            (Value::Record(record), &Target::Record(id)) => {
                let fields = self.real.locals.heap.fields(record).iter();
                Some(
                    fields
                        .map(|&(name, it)| (Piece::Cell(it), (id, Slot::Field(name.into()))))
                        .collect(),
                )
            }
            (Value::Pointer(cell), Target::Pointer(id, slot)) => {
                match (self.real.arrays.around(cell), slot) {
                    (Some(array), Slot::Elements | Slot::Unknown) => {
                        Some(smallvec![(Piece::Array(array), (*id, Slot::Elements))])
                    }
                    (Some(_), _) | (None, Slot::Elements) => None,
                    (None, _) => Some(smallvec![(Piece::Cell(cell), (*id, slot.clone()))]),
                }
            }
            _ => None,
        }
    }

    fn homes_of(&self, piece: Piece) -> &[Location] {
        self.homes.get(&piece).map_or(&[], SmallVec::as_slice)
    }

    /// Whether a piece can get a home that it does not have yet.
    fn can_house(&self, piece: Piece, home @ (id, slot): &Location) -> bool {
        let (heap, others) = (&self.state.heap, self.homes_of(piece));
        let object = heap.get(*id);
        let first_cell = match piece {
            Piece::Cell(cell) => Some(cell),
            Piece::Array(array)
                if object.length.is_some_and(|it| it.contains(array.length().into())) =>
            {
                array.element(0)
            }
            Piece::Array(_) => return false,
        };
        if self.tenants.contains_key(home) {
            return false;
        }
        if object.is_escaped() {
            return others.iter().all(|other| heap.get(other.0).is_escaped());
        }
        let is_of_its_age = |cell: Address| {
            self.real.history.cells.contains_key(&cell) == object.flags.contains(Flags::PASSED)
        };
        others.is_empty()
            && object.cell(slot).is_some()
            && (!self.keeps_its_cell(slot) || first_cell.is_none_or(is_of_its_age))
    }

    /// Whether a slot is one real cell for as long as its object lives. Where records are values,
    /// a field moves to another cell with each copy.
    fn keeps_its_cell(&self, slot: &Slot) -> bool {
        self.real.records == Records::Shared || !matches!(slot, Slot::Field(_))
    }

    fn take(&mut self, choice: &Choice) -> Result<(), Mismatch> {
        for (piece, home) in choice {
            let flags = self.state.heap.get(home.0).flags;
            let many = if self.keeps_its_cell(&home.1) { Flags::MANY } else { Flags::SHARED };
            if !flags.intersects(many) {
                self.tenants.insert(home.clone(), *piece);
            }
            self.homes.entry(*piece).or_default().push(home.clone());
            match *piece {
                Piece::Cell(cell) => self.visit(cell, home, 0)?,
                Piece::Array(array) => {
                    for (cell, position) in array.elements().zip(0..) {
                        self.visit(cell, home, position)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Holds a real cell against its home.
    fn visit(
        &mut self,
        real: Address,
        home @ (id, slot): &Location,
        position: i64,
    ) -> Result<(), Mismatch> {
        let (state, value) = (self.state, self.real.locals.heap.get(real));
        let object = state.heap.get(*id);
        if object.is_escaped() {
            // A join leaves the contents of an object that escaped on one side only.
            let left_over = object.cell(slot).into_iter().flat_map(|cell| state.shapes_in(cell));
            let shape = left_over.fold(Shape::unknown(Kinds::empty()), |all, it| all.join(it));
            let holder = object.cell(slot).unwrap_or(Var(u32::MAX));
            self.goals.push(Goal { holder, value, shape });
            return Ok(());
        }
        let cell = object.cell(slot).expect("a home has a cell");
        if let Some(&old) = self.real.history.cells.get(&real)
            && self.keeps_its_cell(slot)
        {
            if !state.heap.is_written(cell) && old != value {
                return Err(Mismatch::Unwritten(cell, old, value));
            }
            if state.heap.is_written(cell)
                && *slot != Slot::Elements
                && self.tenants.contains_key(home)
            {
                self.bind_measure(entry_value(cell), measure(old))?;
            }
        }
        if state.shape(cell).is_some() {
            return self.bind(cell, value);
        }
        let segments =
            state.heap.segments(cell).iter().filter(|it| is_in_range(it, value, position));
        let shape = segments.fold(Shape::default(), |all, it| all.join(&it.shape));
        if shape.is_empty() {
            return Err(Mismatch::Segments(cell, value, position));
        }
        self.summarized.push((cell, value, position));
        if !matches!(value, Value::Integer(_) | Value::Null) {
            self.goals.push(Goal { holder: cell, value, shape });
        }
        Ok(())
    }

    /// Gives their values to the ghosts whose terms can now be evaluated, and says whether there were any.
    fn bind_ghosts(&mut self) -> Result<bool, Mismatch> {
        let mut has_bound = false;
        for ghost in self.state.ghosts() {
            if !self.values.contains_key(&ghost.variable)
                && let Some(value) = self.value_of_term(&ghost.definition)
            {
                self.bind(ghost.variable, value)?;
                has_bound = true;
            }
        }
        Ok(has_bound)
    }

    fn value_of_term(&self, term: &Definition) -> Option<Value> {
        match term {
            Definition::Load(base, selector) => self.load(*base, selector),
            Definition::Length(base, selector) => match self.load(*base, selector)? {
                Value::Array(array) => Some(Value::Integer(array.length())),
                _ => None,
            },
            Definition::Product(x, y) => {
                let [x, y] = [x, y].map(|it| self.measures.get(it).map(|&it| Scalar::constant(it)));
                Some(Value::Integer((x? * y?).as_constant()?.try_into().ok()?))
            }
        }
    }

    fn load(&self, base: Base, selector: &Selector) -> Option<Value> {
        let heap = self.real.locals.heap;
        let base = match base {
            Base::Variable(variable) => *self.values.get(&variable)?,
            Base::Array(id) => match *self.tenants.get(&(id, Slot::Elements))? {
                Piece::Array(array) => Value::Array(array),
                Piece::Cell(_) => return None,
            },
        };
        let cell = match (base, selector) {
            (Value::Pointer(cell), Selector::Pointee) => cell,
            (Value::Record(record), Selector::Field(name)) => heap.field(record, name)?,
            (Value::Array(array), Selector::Element(index)) => {
                let index = substituted(index, |variable| self.measures.get(&variable).copied());
                if !index.terms().is_empty() {
                    return None;
                }
                array.element(index.offset().as_constant()?.try_into().ok()?)?
            }
            _ => return None,
        };
        Some(heap.get(cell))
    }

    /// The last step, when each piece has its home and each variable its measure.
    fn check_relations(&self) -> Result<Fit, Mismatch> {
        let mut measures = Measures::of(self.claim, &self.measures)?;
        for &(cell, value, position) in &self.summarized {
            let fits = |segment: &Segment| {
                is_in_range(segment, value, position)
                    && !self.choices(value, &segment.shape).is_empty()
                    && measures.allow(segment, measure(value), position)
            };
            if !self.state.heap.segments(cell).iter().any(fits) {
                return Err(Mismatch::Segments(cell, value, position));
            }
        }
        let has_all_ghosts =
            self.state.ghosts().iter().all(|it| self.values.contains_key(&it.variable));
        Ok(if measures.is_exact() && has_all_ghosts { Fit::Certain } else { Fit::Likely })
    }
}

/// Whether the kinds and the ranges of a segment allow a cell.
fn is_in_range(segment: &Segment, value: Value, position: i64) -> bool {
    segment.shape.has(kind_of(value))
        && segment.position.contains(position.into())
        && measure(value).is_none_or(|measure| segment.value.contains(measure))
}

fn kind_of(value: Value) -> Kinds {
    match value {
        Value::Integer(_) => Kinds::INTEGER,
        Value::Null => Kinds::NULL,
        Value::Pointer(_) => Kinds::POINTER,
        Value::Array(_) => Kinds::ARRAY,
        Value::Record(_) => Kinds::RECORD,
        Value::Function(_) => Kinds::FUNCTION,
    }
}
