//! Evaluates expressions, left to right.

use std::iter;

use super::places::Place;
use super::{
    Array, CheckEvent, Fault, FaultKind, Frame, Interpreter, Observer, Outcome, Records, Value,
};
use crate::{BinaryOp, Cfg, CheckKind, Expr, ExprId, ExprKind, MAX_NESTING, Span};

/// How many operations each call may have in progress, on average, at the limit on depth.
const OPERATIONS_PER_CALL: usize = 8;

impl<'a, O: Observer> Interpreter<'a, O> {
    #[inline]
    pub(super) fn evaluate(&mut self, frame: &Frame<'a>, id: ExprId) -> Outcome<Value> {
        let value = match frame.function[id].kind {
            ExprKind::Local(local) => {
                self.note_variable_read(frame, id);
                let place = self.find_local(frame, id, local);
                self.load(place)
            }
            ExprKind::Integer(literal) => Value::Integer(
                i64::try_from(literal)
                    .map_err(|_| frame.fault(frame.function[id].span, FaultKind::LiteralTooWide))?,
            ),
            _ => self.descend(frame, id)?,
        };
        self.observer.read(frame.id, id, value);
        Ok(value)
    }

    /// Evaluates an expression whose value is to be stored, passed or returned.
    #[inline]
    pub(super) fn evaluate_to_keep(&mut self, frame: &Frame<'a>, id: ExprId) -> Outcome<Value> {
        let value = self.evaluate(frame, id)?;
        self.keep(frame, value, frame.function[id].span)
    }

    #[inline]
    pub(super) fn integer(&mut self, frame: &Frame<'a>, id: ExprId) -> Outcome<i64> {
        match self.evaluate(frame, id)? {
            Value::Integer(integer) => Ok(integer),
            other => Err(frame.wrong_kind(id, "an integer", other)),
        }
    }

    pub(super) fn array(&mut self, frame: &Frame<'a>, id: ExprId) -> Outcome<Array> {
        match self.evaluate(frame, id)? {
            Value::Array(array) => Ok(array),
            other => Err(frame.wrong_kind(id, "an array", other)),
        }
    }

    /// Every recursion of the interpreter passes through here.
    fn descend(&mut self, frame: &Frame<'a>, id: ExprId) -> Outcome<Value> {
        self.tick(frame, frame.function[id].span)?;
        self.operation_depth += 1;
        let result = stacker::maybe_grow(128 << 10, 8 << 20, || self.operation(frame, id));
        self.operation_depth -= 1;
        result
    }

    fn operation(&mut self, frame: &Frame<'a>, id: ExprId) -> Outcome<Value> {
        let expr = &frame.function[id];
        Ok(match &expr.kind {
            ExprKind::Local(_) | ExprKind::Integer(_) => unreachable!("`evaluate` handles these"),
            ExprKind::Null => Value::Null,
            ExprKind::Input => {
                let input = self.console.input();
                let input =
                    input.map_err(|why| frame.fault(expr.span, FaultKind::BadInput(why)))?;
                self.require_input_fits(frame, input, expr.span)?;
                Value::Integer(input)
            }
            ExprKind::Global(name) => Value::Function(
                (self.program.resolve(name))
                    .ok_or_else(|| frame.fault(expr.span, FaultKind::Undeclared(name.clone())))?,
            ),
            ExprKind::Negate(operand) => {
                let negated = -i128::from(self.integer(frame, *operand)?);
                self.check_overflow(frame, negated, expr.span, expr.operator)?
            }
            ExprKind::Not(operand) => truth(self.integer(frame, *operand)? == 0),
            ExprKind::Length(array) => Value::Integer(self.array(frame, *array)?.length()),
            ExprKind::Binary(op, left, right) => self.binary(frame, expr, *op, *left, *right)?,
            ExprKind::Conditional(condition, then, otherwise) => {
                let holds = self.integer(frame, *condition)? != 0;
                self.evaluate(frame, if holds { *then } else { *otherwise })?
            }
            ExprKind::Deref(_)
            | ExprKind::DerefPath(..)
            | ExprKind::Field(..)
            | ExprKind::Index(..) => {
                let place = self.place(frame, id)?;
                self.load(place)
            }
            ExprKind::AddressOf(place) => match self.place(frame, *place)? {
                Place::Cell(cell) => Value::Pointer(cell),
                Place::Slot(_) => unreachable!("a local whose address is taken lives in a cell"),
            },
            ExprKind::Alloc(value) => {
                let value = self.evaluate_to_keep(frame, *value)?;
                self.reserve(frame, 1, expr.span)?;
                self.new_pointer(value)
            }
            ExprKind::Array(elements) => {
                let first = self.push_values(frame, elements.iter().copied(), expr.span)?;
                self.heap.new_array(self.stack.drain(first..))
            }
            ExprKind::Record(fields) => {
                let first =
                    self.push_values(frame, fields.iter().map(|field| field.1), expr.span)?;
                let names = fields.iter().map(|(field, _)| field.name.as_str());
                let made = self.heap.new_record(names.zip(self.stack.drain(first..)));
                for (position, (field, _)) in fields.iter().enumerate() {
                    if O::WANTS_FIELDS
                        && let Value::Record(record) = made
                        && let Some(cell) = self.heap.field(record, &field.name)
                    {
                        self.observer.field_made(frame.id, id, position, cell);
                    }
                }
                made
            }
            ExprKind::Fill(length, value) => self.fill(frame, expr, *length, *value)?,
            ExprKind::Call(callee, arguments) => self.invoke(frame, expr, *callee, arguments)?,
            ExprKind::Broken(_) => return Err(frame.fault(expr.span, FaultKind::BrokenCode)),
        })
    }

    fn binary(
        &mut self,
        frame: &Frame<'a>,
        expr: &Expr,
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
    ) -> Outcome<Value> {
        if let BinaryOp::Equal | BinaryOp::NotEqual = op {
            // Evaluating the right side could change a record on the left, so that is kept first.
            let (left, right) = (self.evaluate_to_keep(frame, left)?, self.evaluate(frame, right)?);
            let are_equal = match (left, self.options.records) {
                (Value::Record(_), Records::Value) => self.heap.equal_by_fields(left, right),
                _ => left == right,
            };
            return Ok(truth(are_equal == (op == BinaryOp::Equal)));
        }
        let (left, right) = (self.integer(frame, left)?, self.integer(frame, right)?);
        if let BinaryOp::Divide | BinaryOp::Remainder = op {
            let event = CheckEvent::new(CheckKind::Division, expr.operator, right != 0);
            self.observer.check(frame.id, CheckEvent { operand: right.into(), ..event });
            if right == 0 {
                return Err(frame.failed_check(expr.span, expr.operator, FaultKind::Division));
            }
        }
        let (wide_left, wide_right) = (i128::from(left), i128::from(right));
        let result = match op {
            BinaryOp::Add => wide_left + wide_right,
            BinaryOp::Subtract => wide_left - wide_right,
            BinaryOp::Multiply => wide_left * wide_right,
            BinaryOp::Divide => left.checked_div(right).map_or(-wide_left, i128::from),
            BinaryOp::Remainder => return Ok(Value::Integer(left.wrapping_rem(right))),
            BinaryOp::Less => return Ok(truth(left < right)),
            BinaryOp::LessOrEqual => return Ok(truth(left <= right)),
            BinaryOp::Greater => return Ok(truth(left > right)),
            BinaryOp::GreaterOrEqual => return Ok(truth(left >= right)),
            BinaryOp::And => return Ok(truth(left != 0 && right != 0)),
            BinaryOp::Or => return Ok(truth(left != 0 || right != 0)),
            BinaryOp::Equal | BinaryOp::NotEqual => unreachable!("these are handled above"),
        };
        self.check_overflow(frame, result, expr.span, expr.operator)
    }

    /// The result of an operation as a value, if it fits the width.
    #[inline]
    pub(super) fn check_overflow(
        &mut self,
        frame: &Frame,
        result: i128,
        span: Span,
        operator: Span,
    ) -> Outcome<Value> {
        let event = CheckEvent::new(CheckKind::Overflow, operator, self.fits(result));
        self.observer.check(frame.id, CheckEvent { operand: result, ..event });
        if event.passed {
            return Ok(Value::Integer(result as i64));
        }
        Err(frame.failed_check(span, operator, FaultKind::Overflow { result, bits: self.bits() }))
    }

    fn fill(
        &mut self,
        frame: &Frame<'a>,
        expr: &Expr,
        length: ExprId,
        value: ExprId,
    ) -> Outcome<Value> {
        let (length, value) = (self.integer(frame, length)?, self.evaluate(frame, value)?);
        let event = CheckEvent::new(CheckKind::Length, expr.operator, length >= 0);
        self.observer.check(frame.id, CheckEvent { operand: length.into(), ..event });
        if length < 0 {
            return Err(frame.failed_check(expr.span, expr.operator, FaultKind::Length(length)));
        }
        let length = usize::try_from(length).unwrap_or(usize::MAX);
        self.reserve(frame, length.max(1), expr.span)?;
        let filled = self.heap.new_array(iter::repeat_n(value, length));
        if let (Value::Array(array), Value::Record(_)) = (filled, value) {
            for cell in array.elements() {
                self.heap[cell] = self.keep(frame, value, expr.span)?;
            }
        }
        Ok(filled)
    }

    fn invoke(
        &mut self,
        frame: &Frame<'a>,
        expr: &Expr,
        callee: ExprId,
        arguments: &[ExprId],
    ) -> Outcome<Value> {
        let id = match self.evaluate(frame, callee)? {
            Value::Function(id) => id,
            other => return Err(frame.wrong_kind(callee, "a function", other)),
        };
        let function = &self.program[id];
        frame.require_arity(function, arguments.len(), expr.span)?;
        let base = self.push_values(frame, arguments.iter().copied(), expr.span)?;

        let limit = self.options.max_depth;
        let operation_limit = limit.saturating_mul(OPERATIONS_PER_CALL).max(MAX_NESTING);
        if self.call_depth >= limit || self.operation_depth > operation_limit {
            return Err(frame.fault(expr.span, FaultKind::TooDeep(self.call_depth)));
        }
        self.enter(&Frame { id, function, base }, Cfg::ENTRY).map_err(|mut fault| {
            if fault.callers.len() < Fault::MAX_CALLERS {
                fault.callers.push((frame.id, expr.span));
            }
            fault
        })
    }

    /// Evaluates expressions onto the stack, and gives the slot of the first.
    fn push_values(
        &mut self,
        frame: &Frame<'a>,
        exprs: impl ExactSizeIterator<Item = ExprId>,
        span: Span,
    ) -> Outcome<usize> {
        self.reserve(frame, exprs.len().max(1), span)?;
        let first = self.stack.len();
        for id in exprs {
            let value = self.evaluate_to_keep(frame, id)?;
            self.stack.push(value);
        }
        Ok(first)
    }
}

fn truth(holds: bool) -> Value {
    Value::Integer(holds.into())
}
