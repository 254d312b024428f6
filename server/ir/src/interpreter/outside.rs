//! What a run is given, and what it tells.

use super::heap::Heap;
use super::value::{Address, Value};
use crate::body::Body;
use crate::ids::{CheckId, CursorId, ExprId, FunctionId, LocalId, NodeId};
use crate::types::Width;

/// How far a run may go.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// A step is a statement, an operation, or filling a few cells.
    pub steps: u64,
    /// The calls in progress at once.
    pub depth: usize,
    /// The cells, each of 16 bytes.
    pub cells: usize,
}

/// What storing, passing or returning a record does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Records {
    /// It shares the record, and equality is identity.
    Shared,
    /// It copies the record, and equality compares the fields.
    Copied,
}

/// Why a run ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It came to a `Skip` with no successor.
    Halted,
    /// It failed a check.
    Failed(FunctionId, CheckId),
    /// This operand was null, where a value of another kind is needed.
    NullOperand(FunctionId, ExprId),
    /// It came to something else without a meaning: an operand of the wrong kind, a missing field or
    /// function, the wrong number of arguments, or unknown code.
    Stuck,
    /// An input is outside its width, or a number needs more than the 64 bits that a run has.
    TooWide,
    /// The world had no input to give.
    NoInput,
    /// It passed one of its [`Limits`].
    CutOff,
    /// The world asked for it to stop.
    Cancelled,
}

/// Where a run reads and writes.
pub trait World {
    /// The next input, if there is one.
    fn input(&mut self) -> Option<i64>;

    /// Takes what the run prints.
    fn output(&mut self, _value: Value) {}

    /// Whether to stop. It is asked at the start of a run, and then every few thousand steps.
    fn is_cancelled(&mut self) -> bool {
        false
    }
}

/// Is told what a run does. What it gathers over all runs is the collecting semantics.
#[allow(unused_variables)]
pub trait Observer {
    /// Whether to call [`Observer::unset_read`], which takes some bookkeeping.
    const WANTS_UNSET_READS: bool = false;
    /// Whether to call [`Observer::field_made`], which looks each field up again.
    const WANTS_FIELDS: bool = false;

    /// A node is about to run.
    fn node(&mut self, function: FunctionId, node: NodeId, locals: Locals<'_>) {}

    /// A node with two successors has chosen the first, or not.
    fn branch(&mut self, function: FunctionId, node: NodeId, holds: bool) {}

    /// An expression has been evaluated. A target, or the operand of `AddressOf`, is only found.
    fn read(&mut self, function: FunctionId, expr: ExprId, value: Value) {}

    /// The cell of a place has been found. A local has one only if its address is taken.
    fn found(&mut self, function: FunctionId, place: ExprId, cell: Address) {}

    /// A new record has the field that it lists at a position in this cell.
    fn field_made(&mut self, function: FunctionId, record: ExprId, position: usize, cell: Address) {
    }

    /// A statement has stored a value, or a cursor has handed one out.
    fn written(&mut self, function: FunctionId, target: ExprId, value: Value) {}

    /// A check has been made.
    fn check(&mut self, function: FunctionId, event: CheckEvent) {}

    /// A local has been read that no node of this call has assigned by name.
    fn unset_read(&mut self, function: FunctionId, expr: ExprId) {}
}

impl Observer for () {}

/// One check in one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CheckEvent {
    /// Which.
    pub check: CheckId,
    /// Whether the run goes on.
    pub passed: bool,
    /// The index, length, divisor or result, or else 0.
    pub operand: i128,
    /// For an index, the length of the array, or else 0.
    pub length: i64,
    /// For an overflow, the width that the result has to fit.
    pub width: Width,
}

impl CheckEvent {
    pub(super) fn new(check: CheckId, passed: bool, operand: i128) -> Self {
        Self { check, passed, operand, length: 0, width: Width::Unbounded }
    }
}

/// The values of a call in progress.
#[derive(Clone, Copy)]
pub struct Locals<'a> {
    pub(super) body: &'a Body,
    pub(super) slots: &'a [Value],
    /// The memory that they refer to.
    pub heap: &'a Heap<'a>,
}

impl Locals<'_> {
    /// The value of a local.
    pub fn get(&self, local: LocalId) -> Value {
        self.cell_of(local).map_or(self.slots[local.index()], |cell| self.heap.get(cell))
    }

    /// The cell of a local, if its address is taken.
    pub fn cell_of(&self, local: LocalId) -> Option<Address> {
        match self.slots[local.index()] {
            Value::Pointer(cell) if self.body[local].address_taken => Some(cell),
            _ => None,
        }
    }

    /// What an open cursor keeps: its end and its step, or its array and the index of the element
    /// that it hands out next.
    pub fn of_cursor(&self, cursor: CursorId) -> [Value; 2] {
        let first = self.body.locals.len() + 2 * self.body[cursor].level;
        [self.slots[first], self.slots[first + 1]]
    }
}
