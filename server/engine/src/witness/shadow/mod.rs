//! Follows a run, and works out how each value would change with the numbers that the run took.
//!
//! Beside each value there is a linear form. That of an array is of its length. Where a value is no
//! linear function of the numbers, its form is a guess, and the next real run shows how good it was.

mod arithmetic;

use rustc_hash::FxHashMap;
use tip_ir::interpreter::{Address, CheckEvent, Locals, Observer, Value};
use tip_ir::{
    Arithmetic, Body, CheckKind, CursorId, CursorKind, Expr, ExprId, FunctionId, NodeId, Program,
    Statement,
};

use super::path::{FormId, Path, Role};
use super::solver::Form;
use crate::dataflow::Loops;
use std::cell::OnceCell;

const CONSTANT: FormId = 0;

/// A value with the form by which it changes. A place is a pointer to its cell.
#[derive(Clone, Copy)]
struct Shadow {
    value: Value,
    form: FormId,
}

/// The observer that records a [`Path`].
pub(super) struct Tracer<'a> {
    program: &'a Program,
    /// By function, once a run has got to it.
    loops: &'a [OnceCell<Loops>],
    pub(super) path: Path,
    /// The terms that it has handled.
    pub(super) work: u64,
    /// The operands that wait for their operation.
    stack: Vec<Shadow>,
    /// For each call in progress its locals, and then two for each cursor.
    slots: Vec<Shadow>,
    frames: Vec<Frame<'a>>,
    /// The cells whose values can change.
    cells: FxHashMap<Address, Shadow>,
    taken: usize,
    time: u64,
}

#[derive(Clone, Copy)]
struct Frame<'a> {
    body: &'a Body,
    loops: &'a Loops,
    node: NodeId,
    /// The time at which that node started.
    started: u64,
    first_slot: usize,
    first_operand: usize,
}

impl Shadow {
    const ZERO: Self = Self::fixed(Value::Integer(0));

    const fn fixed(value: Value) -> Self {
        Self { value, form: CONSTANT }
    }

    /// The integer, or the length of the array.
    fn measure(self) -> i128 {
        match self.value {
            Value::Integer(integer) => integer.into(),
            Value::Array(array) => array.length().into(),
            _ => 0,
        }
    }
}

impl<'a> Tracer<'a> {
    pub(super) fn new(
        program: &'a Program,
        loops: &'a [OnceCell<Loops>],
        arguments: &[i64],
    ) -> Self {
        let mut tracer = Self {
            program,
            loops,
            path: Path { forms: vec![Form::new()], passed_until: u64::MAX, ..Path::default() },
            work: 0,
            stack: Vec::new(),
            slots: Vec::new(),
            frames: Vec::new(),
            cells: FxHashMap::default(),
            taken: 0,
            time: 0,
        };
        for &argument in arguments {
            let form = tracer.take_number(argument);
            tracer.stack.push(Shadow { value: Value::Integer(argument), form });
        }
        tracer
    }

    fn frame(&self) -> Frame<'a> {
        self.frames[self.frames.len() - 1]
    }

    fn pop(&mut self) -> Shadow {
        self.stack.pop().unwrap_or(Shadow::ZERO)
    }

    /// The operand that so many others have followed.
    fn peek(&self, later: usize) -> Shadow {
        self.stack.iter().nth_back(later).copied().unwrap_or(Shadow::ZERO)
    }

    /// The slot of a place that is a local without a cell.
    fn slot_of(&self, place: ExprId) -> Option<usize> {
        let Frame { body, first_slot, .. } = self.frame();
        let Expr::Local(local) = body[place] else { return None };
        (!body[local].address_taken).then(|| first_slot + local.index())
    }

    fn cursor_slot(&self, id: CursorId) -> usize {
        let Frame { body, first_slot, .. } = self.frame();
        first_slot + body.locals.len() + 2 * id.index()
    }

    /// The form of the value in a place. If that is a cell, it is the last operand.
    fn load(&self, place: ExprId) -> FormId {
        let Frame { body, first_slot, .. } = self.frame();
        let in_cell = match self.peek(0).value {
            Value::Pointer(cell) if self.slot_of(place).is_none() => self.cells.get(&cell),
            _ => None,
        };
        // The cell of a parameter starts with what its slot has.
        let in_slot = || match body[place] {
            Expr::Local(local) => Some(&self.slots[first_slot + local.index()]),
            _ => None,
        };
        in_cell.or_else(in_slot).map_or(CONSTANT, |shadow| shadow.form)
    }

    fn store(&mut self, place: ExprId, shadow: Shadow) {
        match (self.slot_of(place), self.peek(0).value) {
            (Some(slot), _) => self.slots[slot] = shadow,
            (None, Value::Pointer(cell)) => {
                self.cells.insert(cell, shadow);
            }
            (None, _) => {}
        }
    }

    fn initialize(&mut self, cell: Option<Address>, shadow: Shadow) {
        self.cells.extend(cell.filter(|_| shadow.form != CONSTANT).map(|cell| (cell, shadow)));
    }

    /// Does what opening or stepping a cursor did, which has no event of its own.
    fn finish_statement(&mut self) {
        let Frame { body, node, first_operand, .. } = self.frame();
        let (Statement::Open(id) | Statement::Step(id)) = body[node].statement else { return };
        let slot = self.cursor_slot(id);
        let operand = |index: usize| self.stack.get(first_operand + index).copied();
        let (first, second) = (operand(0).unwrap_or(Shadow::ZERO), operand(1));
        let CursorKind::Count(range) = body[id].kind else {
            return self.slots[slot..][..2].copy_from_slice(&[first, Shadow::ZERO]);
        };
        let Some(counter) = self.slot_of(body[id].target) else { return };
        if body[node].statement == Statement::Open(id) {
            let step = range.step.and_then(|_| operand(2));
            self.slots[counter] = first;
            self.slots[slot] = second.unwrap_or(Shadow::ZERO);
            self.slots[slot + 1] = step.unwrap_or(Shadow::fixed(Value::Integer(1)));
        } else {
            let (old, step) = (self.slots[counter], self.slots[slot + 1]);
            let value = Value::Integer((old.measure() + step.measure()) as i64);
            self.slots[counter] =
                Shadow { value, form: self.arithmetic(Arithmetic::Add, old, step) };
        }
    }

    /// The form of an expression whose operands are on the stack, and how many those are.
    fn operation(&mut self, expr: ExprId, value: Value) -> (FormId, usize) {
        let (last, before_last) = (self.peek(0), self.peek(1));
        match (&self.frame().body[expr], value) {
            (kind, _) if kind.is_place() => {
                (self.load(expr), usize::from(self.slot_of(expr).is_none()))
            }
            (Expr::Input(_), Value::Integer(input)) => (self.take_number(input), 0),
            (Expr::Arithmetic(it, ..), _) => (self.arithmetic(it.op, before_last, last), 2),
            (Expr::Predicate(op, ..), _) => {
                self.predicate(*op, before_last, last);
                (CONSTANT, 2)
            }
            (Expr::Negate(..), _) => (self.arithmetic(Arithmetic::Subtract, Shadow::ZERO, last), 1),
            (Expr::Length(_), _) => (last.form, 1),
            (Expr::Not(_), _) => {
                self.test(last);
                (CONSTANT, 1)
            }
            (Expr::Conditional(..), _) => {
                self.test(before_last);
                (last.form, 2)
            }
            (Expr::Alloc(_), Value::Pointer(cell)) => {
                self.initialize(Some(cell), last);
                (CONSTANT, 1)
            }
            (Expr::Array(elements), Value::Array(array)) => {
                for (later, index) in (0..array.length()).rev().enumerate() {
                    self.initialize(array.element(index), self.peek(later));
                }
                (CONSTANT, elements.len())
            }
            (Expr::Fill(..), Value::Array(array)) => {
                if last.form != CONSTANT {
                    (0..array.length())
                        .for_each(|index| self.initialize(array.element(index), last));
                    self.work += 4 * array.length() as u64;
                }
                (before_last.form, 2)
            }
            (Expr::Record(fields), _) => (CONSTANT, fields.len()),
            (Expr::AddressOf(_), _) => (CONSTANT, 1),
            _ => (CONSTANT, 0),
        }
    }
}

impl Observer for Tracer<'_> {
    const WANTS_FIELDS: bool = true;

    fn node(&mut self, id: FunctionId, node: NodeId, _: Locals<'_>) {
        self.time += 1;
        let body = &self.program[id];
        if node == Body::ENTRY {
            let first_slot = self.slots.len();
            let first_operand = self.stack.len().saturating_sub(body.parameter_count);
            self.slots.extend(self.stack.drain(first_operand..));
            let count = body.locals.len() + 2 * body.cursors.len();
            self.slots.resize(first_slot + count, Shadow::ZERO);
            let started = self.time;
            let loops = self.loops[id.index()].get_or_init(|| Loops::of_body(body));
            return self.frames.push(Frame {
                body,
                loops,
                node,
                started,
                first_slot,
                first_operand,
            });
        }
        if let Statement::Fail { .. } = body[node].statement {
            self.path.passed_until = self.frame().started;
        }
        self.finish_statement();
        self.stack.truncate(self.frame().first_operand);
        if let Some(frame) = self.frames.last_mut() {
            (frame.node, frame.started) = (node, self.time);
        }
    }

    fn read(&mut self, id: FunctionId, expr: ExprId, value: Value) {
        let (form, operands) = if let Expr::Call(..) = self.program[id][expr] {
            let (result, Frame { first_slot, first_operand, .. }) = (self.peek(0), self.frame());
            self.frames.pop();
            self.slots.truncate(first_slot);
            self.stack.truncate(first_operand);
            (result.form, 1)
        } else {
            self.operation(expr, value)
        };
        self.stack.truncate(self.stack.len().saturating_sub(operands));
        self.stack.push(Shadow { value, form });
    }

    fn found(&mut self, id: FunctionId, place: ExprId, cell: Address) {
        let mut operands = 0;
        self.program[id][place].for_each_operand(|_| operands += 1);
        self.stack.truncate(self.stack.len().saturating_sub(operands));
        self.stack.push(Shadow::fixed(Value::Pointer(cell)));
    }

    fn field_made(&mut self, id: FunctionId, record: ExprId, position: usize, cell: Address) {
        if let Expr::Record(fields) = &self.program[id][record] {
            self.initialize(Some(cell), self.peek(fields.len() - 1 - position));
        }
    }

    fn written(&mut self, _: FunctionId, target: ExprId, value: Value) {
        let Frame { body, node, .. } = self.frame();
        let form = match body[node].statement {
            Statement::Assign { .. } => self.pop().form,
            Statement::Next(id) if matches!(body[id].kind, CursorKind::Elements(_)) => {
                let slot = self.cursor_slot(id);
                let Value::Array(array) = self.slots[slot].value else { return };
                let cell = array.element(self.slots[slot + 1].measure() as i64);
                cell.and_then(|cell| self.cells.get(&cell)).map_or(CONSTANT, |shadow| shadow.form)
            }
            Statement::Increment { .. } => self.load(target),
            _ => return,
        };
        self.store(target, Shadow { value, form });
    }

    fn branch(&mut self, _: FunctionId, test: NodeId, _: bool) {
        let body = self.frame().body;
        let Statement::Next(id) = body[test].statement else { return self.test(self.peek(0)) };
        let slot = self.cursor_slot(id);
        let end = self.slots[slot];
        if let CursorKind::Count(_) = body[id].kind {
            let counter = self.slot_of(body[id].target).map(|counter| self.slots[counter]);
            counter.into_iter().for_each(|counter| self.compare(counter, end, Role::Loop));
        } else {
            let index = self.slots[slot + 1];
            self.compare(index, end, Role::Loop);
            self.slots[slot + 1] = Shadow::fixed(Value::Integer(index.measure() as i64 + 1));
        }
    }

    fn check(&mut self, id: FunctionId, event: CheckEvent) {
        match self.program[id][event.check].kind {
            CheckKind::Index if self.peek(0).form == CONSTANT => {
                self.compare(self.peek(0), self.peek(1), Role::Length);
            }
            CheckKind::Index => {
                let (array, index) = (self.peek(1), self.peek(0));
                self.compare(index, Shadow::ZERO, Role::Guard);
                self.compare(index, array, Role::Guard);
                self.equate(index, Shadow::fixed(index.value), Role::Index);
            }
            CheckKind::Length => self.compare(self.peek(1), Shadow::ZERO, Role::Guard),
            CheckKind::Division => self.equate(self.peek(0), Shadow::ZERO, Role::Guard),
            _ => {}
        }
    }
}
