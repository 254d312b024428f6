//! Calls, and the statements of a graph.

use super::machine::{Frame, Interpreter};
use super::outside::{CheckEvent, Locals, Observer, Stop};
use super::place::Place;
use super::value::Value;
use crate::body::Body;
use crate::expr::{Operation, Overflow};
use crate::ids::{CursorId, ExprId, FunctionId, NodeId};
use crate::statement::{CursorKind, Statement};

impl<'a, O: Observer> Interpreter<'a, O> {
    /// Calls a function with an integer for each of its parameters.
    pub fn call(&mut self, function: FunctionId, arguments: &[i64]) -> Result<Value, Stop> {
        self.resume(function, Body::ENTRY, arguments)
    }

    /// Runs a function from a node at which no cursor is open, with integers for its first locals.
    pub fn resume(&mut self, id: FunctionId, node: NodeId, locals: &[i64]) -> Result<Value, Stop> {
        self.stack.clear();
        self.stack.extend(locals.iter().copied().map(Value::Integer));
        self.enter(&Frame { id, body: &self.program[id], base: 0 }, node)
    }

    /// Runs a function whose first locals are on top of the stack.
    pub(super) fn enter(&mut self, frame: &Frame<'a>, node: NodeId) -> Result<Value, Stop> {
        let slots = frame.body.locals.len() + 2 * frame.body.cursors.len();
        self.reserve(slots)?;
        self.stack.resize(frame.base + slots, Value::Integer(0));
        if O::WANTS_UNSET_READS {
            self.is_assigned.truncate(frame.base);
            self.is_assigned.resize(frame.base + slots, false);
        }
        for (slot, local) in self.stack[frame.base..].iter_mut().zip(&frame.body.locals) {
            if local.address_taken {
                *slot = Value::Pointer(self.heap.add_cell(*slot));
            }
        }
        self.calls += 1;
        let result = self.run_from(frame, node);
        self.calls -= 1;
        self.stack.truncate(frame.base);
        result
    }

    fn run_from(&mut self, frame: &Frame<'a>, mut node: NodeId) -> Result<Value, Stop> {
        loop {
            self.tick()?;
            let (body, slots) = (frame.body, &self.stack[frame.base..]);
            self.observer.node(frame.id, node, Locals { body, slots, heap: &self.heap });
            let mut holds = None;
            match body[node].statement {
                Statement::Skip if body[node].successors.is_empty() => return Err(Stop::Halted),
                Statement::Entry | Statement::Skip => {}
                Statement::Assign { target, value } => {
                    let place = self.find(frame, target)?;
                    let value = self.kept(frame, value)?;
                    self.store(frame, target, place, value);
                    self.observer.written(frame.id, target, value);
                }
                Statement::Increment { target, by, overflow } => {
                    let sum = self.add_to(frame, target, by.into(), overflow)?;
                    self.observer.written(frame.id, target, sum);
                }
                Statement::Evaluate(expr) => _ = self.evaluate(frame, expr)?,
                Statement::Output(expr) => {
                    let value = self.evaluate(frame, expr)?;
                    self.world.output(value);
                }
                Statement::Branch(test) => holds = Some(self.integer(frame, test)? != 0),
                Statement::Return(value) => return self.kept(frame, value),
                Statement::Fail { check, value, .. } => {
                    self.evaluate(frame, value)?;
                    self.check(frame, CheckEvent::new(check, false, 0))?;
                }
                Statement::Open(cursor) => self.open(frame, cursor)?,
                Statement::Next(cursor) => holds = Some(self.hand_out(frame, cursor)?),
                Statement::Step(cursor) => self.step(frame, cursor)?,
            }
            if let Some(holds) = holds {
                self.observer.branch(frame.id, node, holds);
            }
            node = body[node].successors[usize::from(holds == Some(false))];
        }
    }

    fn slots_of(&mut self, frame: &Frame<'_>, cursor: CursorId) -> &mut [Value] {
        let first = frame.base + frame.body.locals.len() + 2 * frame.body[cursor].level;
        &mut self.stack[first..first + 2]
    }

    fn open(&mut self, frame: &Frame<'a>, cursor: CursorId) -> Result<(), Stop> {
        let target = frame.body[cursor].target;
        let own = match frame.body[cursor].kind {
            CursorKind::Count(count) => {
                let (from, to) = (self.integer(frame, count.from)?, self.integer(frame, count.to)?);
                let step = count.step.map_or(Ok(1), |step| self.integer(frame, step))?;
                let place = self.find(frame, target)?;
                self.store(frame, target, place, Value::Integer(from));
                [to, step].map(Value::Integer)
            }
            CursorKind::Elements(array) => {
                [Value::Array(self.array(frame, array)?), Value::Integer(0)]
            }
        };
        self.slots_of(frame, cursor).copy_from_slice(&own);
        Ok(())
    }

    /// Says whether the cursor had another value.
    fn hand_out(&mut self, frame: &Frame<'a>, cursor: CursorId) -> Result<bool, Stop> {
        let target = frame.body[cursor].target;
        let value = match *self.slots_of(frame, cursor) {
            [Value::Integer(end), _] => match self.read_counter(frame, target)? {
                (_, counter) if counter < end => Value::Integer(counter),
                _ => return Ok(false),
            },
            [Value::Array(array), Value::Integer(index)] => {
                let Some(cell) = array.element(index) else { return Ok(false) };
                self.slots_of(frame, cursor)[1] = Value::Integer(index + 1);
                let element = self.keep(self.heap.get(cell))?;
                let place = self.find(frame, target)?;
                self.store(frame, target, place, element);
                element
            }
            _ => return Err(Stop::Stuck),
        };
        self.observer.written(frame.id, target, value);
        Ok(true)
    }

    fn step(&mut self, frame: &Frame<'a>, cursor: CursorId) -> Result<(), Stop> {
        match (frame.body[cursor].kind, self.slots_of(frame, cursor)[1]) {
            (CursorKind::Count(count), Value::Integer(step)) => {
                self.add_to(frame, frame.body[cursor].target, step, count.overflow).map(drop)
            }
            _ => Err(Stop::Stuck),
        }
    }

    /// Finds a target that must hold an integer, and reads it.
    fn read_counter(&mut self, frame: &Frame<'a>, target: ExprId) -> Result<(Place, i64), Stop> {
        let place = self.find(frame, target)?;
        self.note_read(frame, target);
        match self.load(place) {
            Value::Integer(counter) => Ok((place, counter)),
            other => Err(frame.reject(target, other)),
        }
    }

    fn add_to(
        &mut self,
        frame: &Frame<'a>,
        target: ExprId,
        amount: i64,
        overflow: Overflow,
    ) -> Result<Value, Stop> {
        let (place, old) = self.read_counter(frame, target)?;
        let sum = self.arithmetic(frame, Operation::add(overflow), old, amount)?;
        self.store(frame, target, place, sum);
        Ok(sum)
    }
}
