//! The state of a run, and the counting of its steps and cells.

use super::heap::Heap;
use super::outside::{CheckEvent, Limits, Observer, Records, Stop, World};
use super::value::Value;
use crate::body::Body;
use crate::ids::{ExprId, FunctionId};
use crate::program::Program;

/// How often the world is asked whether to stop.
const STEPS_BETWEEN_PAUSES: u64 = 4096;
/// How many cells are filled in the time of one step.
const CELLS_PER_STEP: usize = 4;

/// One run of a program.
pub struct Interpreter<'a, O> {
    pub(super) program: &'a Program,
    pub(super) records: Records,
    pub(super) limits: Limits,
    pub(super) world: &'a mut dyn World,
    pub(super) observer: &'a mut O,
    pub(super) heap: Heap<'a>,
    /// The slots of every call in progress.
    pub(super) stack: Vec<Value>,
    /// For each slot, whether it has been assigned. It stays empty unless the observer asks.
    pub(super) is_assigned: Vec<bool>,
    pub(super) steps: u64,
    next_pause: u64,
    /// How many calls are in progress, and how many operations in all of them.
    pub(super) calls: usize,
    pub(super) operations: usize,
}

/// A call in progress. Its slots are its locals, and then two for each level of cursors. The slot of
/// a local whose address is taken points to a cell, which may outlive the call.
pub(super) struct Frame<'a> {
    pub(super) id: FunctionId,
    pub(super) body: &'a Body,
    /// Its first slot in the stack.
    pub(super) base: usize,
}

impl Frame<'_> {
    /// How a run ends at an operand of the wrong kind.
    #[cold]
    pub(super) fn reject(&self, operand: ExprId, found: Value) -> Stop {
        if found == Value::Null { Stop::NullOperand(self.id, operand) } else { Stop::Stuck }
    }
}

impl<'a, O: Observer> Interpreter<'a, O> {
    /// Prepares a run. The observer `()` sees nothing and costs nothing.
    pub fn new(
        program: &'a Program,
        records: Records,
        limits: Limits,
        world: &'a mut dyn World,
        observer: &'a mut O,
    ) -> Self {
        Self {
            program,
            records,
            // An address has 32 bits.
            limits: Limits { cells: limits.cells.min(1 << 31), ..limits },
            world,
            observer,
            heap: Heap::default(),
            stack: Vec::new(),
            is_assigned: Vec::new(),
            steps: 0,
            next_pause: 0,
            calls: 0,
            operations: 0,
        }
    }

    /// How many steps the run has taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Counts one step.
    #[inline]
    pub(super) fn tick(&mut self) -> Result<(), Stop> {
        self.steps += 1;
        if self.steps < self.next_pause { Ok(()) } else { self.pause() }
    }

    #[cold]
    fn pause(&mut self) -> Result<(), Stop> {
        if self.steps > self.limits.steps {
            return Err(Stop::CutOff);
        }
        if self.world.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        let end = self.limits.steps.saturating_add(1);
        self.next_pause = end.min(self.steps + STEPS_BETWEEN_PAUSES);
        Ok(())
    }

    /// Sees that there is room for some cells, and counts the steps to fill them.
    pub(super) fn reserve(&mut self, cells: usize) -> Result<(), Stop> {
        if cells > self.limits.cells.saturating_sub(self.heap.size() + self.stack.len()) {
            return Err(Stop::CutOff);
        }
        self.steps += (cells / CELLS_PER_STEP) as u64;
        Ok(())
    }

    /// Reports a check, and stops the run if it has failed.
    #[inline]
    pub(super) fn check(&mut self, frame: &Frame<'_>, event: CheckEvent) -> Result<(), Stop> {
        self.observer.check(frame.id, event);
        if event.passed { Ok(()) } else { Err(Stop::Failed(frame.id, event.check)) }
    }

    /// The value to store, pass or return, which is a copy if it is a record and those are copied.
    #[inline]
    pub(super) fn keep(&mut self, value: Value) -> Result<Value, Stop> {
        let (Value::Record(record), Records::Copied) = (value, self.records) else {
            return Ok(value);
        };
        let before = self.heap.size();
        let copy = self.heap.copy(record);
        self.steps += (self.heap.size() - before) as u64;
        self.reserve(1)?;
        Ok(Value::Record(copy))
    }
}
