//! Expressions.

use super::machine::{Frame, Interpreter};
use super::outside::{CheckEvent, Observer, Records, Stop};
use super::place::Place;
use super::value::{Array, Value};
use crate::body::Body;
use crate::expr::{Arithmetic, Expr, Operation, Overflow, Predicate};
use crate::ids::{CheckId, ExprId, Symbol};

/// How many operations each call may have in progress, on average, at the limit on depth.
const OPERATIONS_PER_CALL: usize = 8;

impl<'a, O: Observer> Interpreter<'a, O> {
    #[inline]
    pub(super) fn evaluate(&mut self, frame: &Frame<'a>, expr: ExprId) -> Result<Value, Stop> {
        let value = match frame.body[expr] {
            Expr::Integer(constant) => integer_value(constant)?,
            Expr::Local(local) => {
                self.note_read(frame, expr);
                let place = self.find_local(frame, expr, local);
                self.load(place)
            }
            _ => self.evaluate_on_enough_stack(frame, expr)?,
        };
        self.observer.read(frame.id, expr, value);
        Ok(value)
    }

    /// Evaluates an expression whose value is to be stored, passed or returned.
    #[inline]
    pub(super) fn kept(&mut self, frame: &Frame<'a>, expr: ExprId) -> Result<Value, Stop> {
        let value = self.evaluate(frame, expr)?;
        self.keep(value)
    }

    #[inline]
    pub(super) fn integer(&mut self, frame: &Frame<'a>, expr: ExprId) -> Result<i64, Stop> {
        match self.evaluate(frame, expr)? {
            Value::Integer(integer) => Ok(integer),
            other => Err(frame.reject(expr, other)),
        }
    }

    pub(super) fn array(&mut self, frame: &Frame<'a>, expr: ExprId) -> Result<Array, Stop> {
        match self.evaluate(frame, expr)? {
            Value::Array(array) => Ok(array),
            other => Err(frame.reject(expr, other)),
        }
    }

    /// Every recursion of the interpreter passes through here.
    fn evaluate_on_enough_stack(&mut self, frame: &Frame<'a>, expr: ExprId) -> Result<Value, Stop> {
        self.tick()?;
        self.operations += 1;
        let value = stacker::maybe_grow(128 << 10, 8 << 20, || self.operate(frame, expr));
        self.operations -= 1;
        value
    }

    fn operate(&mut self, frame: &Frame<'a>, expr: ExprId) -> Result<Value, Stop> {
        let body: &'a Body = frame.body;
        match body[expr] {
            Expr::Integer(_) | Expr::Local(_) => unreachable!("`evaluate` takes these itself"),
            Expr::Null => Ok(Value::Null),
            Expr::Input(width) => match self.world.input() {
                Some(input) if width.contains(input.into()) => Ok(Value::Integer(input)),
                Some(_) => Err(Stop::TooWide),
                None => Err(Stop::NoInput),
            },
            Expr::Function(ref name) => {
                self.program.resolve(name).map(Value::Function).ok_or(Stop::Stuck)
            }
            Expr::Negate(overflow, operand) => {
                let operand = self.integer(frame, operand)?;
                self.arithmetic(frame, Operation::subtract(overflow), 0, operand)
            }
            Expr::Arithmetic(operation, left, right) => {
                let (left, right) = (self.integer(frame, left)?, self.integer(frame, right)?);
                self.arithmetic(frame, operation, left, right)
            }
            Expr::Not(operand) => Ok((self.integer(frame, operand)? == 0).into()),
            Expr::Predicate(op, left, right) => Ok(self.holds(frame, op, left, right)?.into()),
            Expr::Conditional(test, yes, no) => {
                let chosen = if self.integer(frame, test)? != 0 { yes } else { no };
                self.evaluate(frame, chosen)
            }
            Expr::Length(array) => Ok(Value::Integer(self.array(frame, array)?.length())),
            Expr::AddressOf(place) => match self.find(frame, place)? {
                Place::Cell(cell) => Ok(Value::Pointer(cell)),
                Place::Slot(_) => unreachable!("a local whose address is taken lives in a cell"),
            },
            Expr::Deref(..) | Expr::DerefPath(..) | Expr::Field(..) | Expr::Index(..) => {
                self.find(frame, expr).map(|place| self.load(place))
            }
            Expr::Call(callee, ref arguments) => self.invoke(frame, callee, arguments),
            Expr::Alloc(value) => {
                let value = self.kept(frame, value)?;
                self.reserve(1)?;
                Ok(Value::Pointer(self.heap.add_cell(value)))
            }
            Expr::Record(ref fields) => self.make_record(frame, expr, fields),
            Expr::Array(ref elements) => {
                let first = self.push_all(frame, elements.iter().copied())?;
                Ok(Value::Array(self.heap.add_array(self.stack.drain(first..))))
            }
            Expr::Fill(check, length, value) => self.fill(frame, check, length, value),
            Expr::Unknown(_) => Err(Stop::Stuck),
        }
    }

    #[inline]
    pub(super) fn arithmetic(
        &mut self,
        frame: &Frame<'_>,
        operation: Operation,
        left: i64,
        right: i64,
    ) -> Result<Value, Stop> {
        if let Some(check) = operation.divisor {
            self.check(frame, CheckEvent::new(check, right != 0, right.into()))?;
        }
        let (x, y) = (i128::from(left), i128::from(right));
        let exact = match operation.op {
            Arithmetic::Add => x + y,
            Arithmetic::Subtract => x - y,
            Arithmetic::Multiply => x * y,
            // Dividing in 64 bits is much the faster, and fails only for the least number over -1.
            Arithmetic::Divide => left.checked_div(right).map_or(-x, i128::from),
            Arithmetic::Remainder => left.checked_rem(right).map_or(0, i128::from),
        };
        match operation.overflow {
            Overflow::Exact => integer_value(exact),
            Overflow::Wrapping(width) => integer_value(width.wrap(exact)),
            Overflow::Checked(width, check) => {
                let event = CheckEvent::new(check, width.contains(exact), exact);
                self.check(frame, CheckEvent { width, ..event })?;
                integer_value(exact)
            }
        }
    }

    fn holds(
        &mut self,
        frame: &Frame<'a>,
        op: Predicate,
        left: ExprId,
        right: ExprId,
    ) -> Result<bool, Stop> {
        let test: fn(i64, i64) -> bool = match op {
            Predicate::Equal => return self.are_equal(frame, left, right),
            Predicate::NotEqual => return Ok(!self.are_equal(frame, left, right)?),
            Predicate::Less => |x, y| x < y,
            Predicate::LessOrEqual => |x, y| x <= y,
            Predicate::Greater => |x, y| x > y,
            Predicate::GreaterOrEqual => |x, y| x >= y,
            Predicate::And => |x, y| x != 0 && y != 0,
            Predicate::Or => |x, y| x != 0 || y != 0,
        };
        Ok(test(self.integer(frame, left)?, self.integer(frame, right)?))
    }

    fn are_equal(&mut self, frame: &Frame<'a>, left: ExprId, right: ExprId) -> Result<bool, Stop> {
        // The right operand could change a record on the left, so that is kept first.
        let (left, right) = (self.kept(frame, left)?, self.evaluate(frame, right)?);
        Ok(match (left, self.records) {
            (Value::Record(_), Records::Copied) => self.heap.have_equal_contents(left, right),
            _ => left == right,
        })
    }

    fn make_record(
        &mut self,
        frame: &Frame<'a>,
        expr: ExprId,
        fields: &'a [(Symbol, ExprId)],
    ) -> Result<Value, Stop> {
        let first = self.push_all(frame, fields.iter().map(|field| field.1))?;
        let names = fields.iter().map(|field| field.0.as_str());
        let record = self.heap.add_record(names.clone().zip(self.stack.drain(first..)));
        if O::WANTS_FIELDS {
            for (position, name) in names.enumerate() {
                let cell = self.heap.field(record, name).ok_or(Stop::Stuck)?;
                self.observer.field_made(frame.id, expr, position, cell);
            }
        }
        Ok(Value::Record(record))
    }

    fn fill(
        &mut self,
        frame: &Frame<'a>,
        check: CheckId,
        length: ExprId,
        value: ExprId,
    ) -> Result<Value, Stop> {
        let (length, value) = (self.integer(frame, length)?, self.evaluate(frame, value)?);
        self.check(frame, CheckEvent::new(check, length >= 0, length.into()))?;
        let length = usize::try_from(length).map_err(|_| Stop::CutOff)?;
        self.reserve(length.max(1))?;
        let array = self.heap.add_array(std::iter::repeat_n(value, length));
        if matches!(value, Value::Record(_)) {
            for cell in array.elements() {
                let own = self.keep(value)?;
                self.heap.set(cell, own);
            }
        }
        Ok(Value::Array(array))
    }

    fn invoke(
        &mut self,
        frame: &Frame<'a>,
        callee: ExprId,
        arguments: &[ExprId],
    ) -> Result<Value, Stop> {
        let id = match self.evaluate(frame, callee)? {
            Value::Function(id) => id,
            other => return Err(frame.reject(callee, other)),
        };
        let body = &self.program[id];
        if body.parameter_count != arguments.len() {
            return Err(Stop::Stuck);
        }
        let base = self.push_all(frame, arguments.iter().copied())?;
        if self.calls.max(self.operations / OPERATIONS_PER_CALL) >= self.limits.depth {
            return Err(Stop::CutOff);
        }
        self.enter(&Frame { id, body, base }, Body::ENTRY)
    }

    /// Evaluates expressions onto the stack, and gives the slot of the first.
    fn push_all(
        &mut self,
        frame: &Frame<'a>,
        exprs: impl ExactSizeIterator<Item = ExprId>,
    ) -> Result<usize, Stop> {
        self.reserve(exprs.len().max(1))?;
        let first = self.stack.len();
        for expr in exprs {
            let value = self.kept(frame, expr)?;
            self.stack.push(value);
        }
        Ok(first)
    }
}

#[inline]
fn integer_value(integer: i128) -> Result<Value, Stop> {
    i64::try_from(integer).map(Value::Integer).map_err(|_| Stop::TooWide)
}
