//! Finding the places that expressions name, and reading and writing them.

use super::machine::{Frame, Interpreter};
use super::outside::{CheckEvent, Observer, Records, Stop};
use super::value::{Address, Value};
use crate::expr::Expr;
use crate::ids::{CheckId, ExprId, LocalId, Symbol};

#[derive(Clone, Copy)]
pub(super) enum Place {
    /// A slot of the stack, for a local whose address is never taken.
    Slot(usize),
    Cell(Address),
}

impl<'a, O: Observer> Interpreter<'a, O> {
    /// Finds a place, and makes the check that guards it.
    pub(super) fn find(&mut self, frame: &Frame<'a>, place: ExprId) -> Result<Place, Stop> {
        let cell = match frame.body[place] {
            Expr::Local(local) => return Ok(self.find_local(frame, place, local)),
            Expr::Index(check, array, index) => {
                let (array, index) = (self.array(frame, array)?, self.integer(frame, index)?);
                let cell = array.element(index);
                let event = CheckEvent::new(check, cell.is_some(), index.into());
                self.check(frame, CheckEvent { length: array.length(), ..event })?;
                cell.ok_or(Stop::Stuck)?
            }
            Expr::Field(record, ref name) => match self.evaluate(frame, record)? {
                Value::Null => return Err(frame.reject(record, Value::Null)),
                value => self.select(value, name)?,
            },
            Expr::Deref(check, pointer) => self.follow(frame, check, pointer, &[])?,
            Expr::DerefPath(check, base, ref names) => self.follow(frame, check, base, names)?,
            _ => return Err(Stop::Stuck),
        };
        self.observer.found(frame.id, place, cell);
        Ok(Place::Cell(cell))
    }

    #[inline]
    pub(super) fn find_local(&mut self, frame: &Frame<'_>, place: ExprId, local: LocalId) -> Place {
        let slot = frame.base + local.index();
        match self.stack[slot] {
            Value::Pointer(cell) if frame.body[local].address_taken => {
                self.observer.found(frame.id, place, cell);
                Place::Cell(cell)
            }
            _ => Place::Slot(slot),
        }
    }

    fn select(&self, record: Value, name: &str) -> Result<Address, Stop> {
        match record {
            Value::Record(record) => self.heap.field(record, name).ok_or(Stop::Stuck),
            _ => Err(Stop::Stuck),
        }
    }

    /// Selects fields up to the first pointer, follows that, and selects the rest.
    fn follow(
        &mut self,
        frame: &Frame<'a>,
        check: CheckId,
        base: ExprId,
        names: &[Symbol],
    ) -> Result<Address, Stop> {
        let (mut value, mut names) = (self.evaluate(frame, base)?, names.iter());
        while !matches!(value, Value::Pointer(_) | Value::Null) {
            value = self.heap.get(self.select(value, names.next().ok_or(Stop::Stuck)?)?);
        }
        self.check(frame, CheckEvent::new(check, value != Value::Null, 0))?;
        let Value::Pointer(cell) = value else { return Err(Stop::Stuck) };
        names.try_fold(cell, |cell, name| self.select(self.heap.get(cell), name))
    }

    #[inline]
    pub(super) fn load(&self, place: Place) -> Value {
        match place {
            Place::Slot(slot) => self.stack[slot],
            Place::Cell(cell) => self.heap.get(cell),
        }
    }

    /// Stores a value that has been through [`Interpreter::keep`] at the place of a target.
    #[inline]
    pub(super) fn store(&mut self, frame: &Frame<'_>, target: ExprId, place: Place, value: Value) {
        if O::WANTS_UNSET_READS
            && let Some(local) = frame.body.local_of(target)
        {
            self.is_assigned[frame.base + local.index()] = true;
        }
        if let (Value::Record(new), Records::Copied) = (value, self.records)
            && let Value::Record(old) = self.load(place)
        {
            return self.heap.overwrite(old, new);
        }
        match place {
            Place::Slot(slot) => self.stack[slot] = value,
            Place::Cell(cell) => self.heap.set(cell, value),
        }
    }

    /// Tells the observer if an expression that is being read is a local that is still unset.
    #[inline]
    pub(super) fn note_read(&mut self, frame: &Frame<'_>, expr: ExprId) {
        if O::WANTS_UNSET_READS
            && let Some(local) = frame.body.local_of(expr)
            && !self.is_assigned[frame.base + local.index()]
        {
            self.observer.unset_read(frame.id, expr);
        }
    }
}
