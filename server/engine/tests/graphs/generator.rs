//! Random programs with random graphs. They keep the promises that the form asks of a front end, so
//! a typed local gets only values of its type.

use std::sync::Arc;

use fastrand::Rng;
use tip_ir::{
    Arithmetic, Body, CheckKind, Expr, ExprId, LocalId, Overflow, Predicate, Program, Statement,
    Type, Width,
};

use crate::builder::Builder;

const WIDTHS: [Width; 10] = [
    Width::Unbounded,
    Width::Unsigned(1),
    Width::Signed(4),
    Width::Unsigned(3),
    Width::Signed(8),
    Width::Unsigned(8),
    Width::Signed(32),
    Width::Unsigned(32),
    Width::Signed(64),
    Width::Unsigned(64),
];

const OPERATORS: [Arithmetic; 8] = {
    use Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
    [Add, Add, Add, Subtract, Subtract, Multiply, Divide, Remainder]
};

const COMPARISONS: [Predicate; 7] = {
    use Predicate::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    [Less, Less, LessOrEqual, Greater, GreaterOrEqual, Equal, NotEqual]
};

/// What a caller knows of a function. An array, if it takes one, comes after the integers.
struct Signature {
    name: String,
    integers: Vec<Type>,
    takes_an_array: bool,
}

pub(crate) fn program(seed: u64) -> Program {
    let mut random = Rng::with_seed(seed);
    let signature = |number: usize, random: &mut Rng| Signature {
        name: format!("f{number}"),
        integers: (0..random.usize(..3)).map(|_| any_type(random)).collect(),
        takes_an_array: random.u8(..3) == 0,
    };
    let helpers: Vec<Signature> =
        (0..random.usize(..3)).map(|number| signature(number, &mut random)).collect();

    let main = Builder::main(random.usize(..3), pick(&mut random, &WIDTHS));
    let mut bodies = vec![Generator::new(main, false, &helpers, random.fork()).body()];
    for (number, helper) in helpers.iter().enumerate() {
        let mut parameters = helper.integers.clone();
        parameters.extend(helper.takes_an_array.then_some(Type::Dynamic));
        let is_recursive = random.u8(..6) == 0;
        let callees = if is_recursive { &helpers[..] } else { &helpers[number + 1..] };
        let builder = Builder::new(&helper.name, &parameters);
        bodies.push(Generator::new(builder, helper.takes_an_array, callees, random.fork()).body());
    }
    random.shuffle(&mut bodies);
    Program::new(bodies)
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn any_type(random: &mut Rng) -> Type {
    if random.u8(..3) == 0 { Type::Dynamic } else { Type::Integer(pick(random, &WIDTHS)) }
}

struct Generator<'a> {
    builder: Builder,
    random: Rng,
    callees: &'a [Signature],
    integers: Vec<LocalId>,
    arrays: Vec<LocalId>,
    /// A pointer to a cell of its own or to an integer local, and that local.
    pointer: Option<(LocalId, LocalId)>,
    reads_input: bool,
}

impl<'a> Generator<'a> {
    fn new(
        builder: Builder,
        takes_an_array: bool,
        callees: &'a [Signature],
        mut random: Rng,
    ) -> Self {
        let mut integers: Vec<LocalId> = builder.body.parameters().collect();
        let arrays = integers.split_off(integers.len() - usize::from(takes_an_array));
        let reads_input = random.u8(..3) > 0;
        Self { builder, random, callees, integers, arrays, pointer: None, reads_input }
    }

    fn body(mut self) -> Arc<Body> {
        self.declare_variables();
        let first = self.builder.next_node();
        let last = first + self.random.usize(2..16);
        while self.builder.next_node() < last {
            self.add_nodes(first, last);
        }
        let result = self.integer(1);
        self.builder.node(Statement::Return(result), &[]);

        let count = self.builder.next_node();
        for node in 1..count {
            if self.random.u8(..3) == 0 {
                self.builder.watch(node);
            }
        }
        let mut positions: Vec<usize> = (0..count).collect();
        match self.random.u8(..4) {
            0 => self.random.shuffle(&mut positions[1..]),
            1 => positions.swap(self.random.usize(1..count), self.random.usize(1..count)),
            _ => {}
        }
        self.builder.reorder(&positions);
        self.builder.finish()
    }

    /// Adds the variables, and the nodes that give the array and the pointer their first values.
    fn declare_variables(&mut self) {
        for _ in 0..self.random.usize(1..4) {
            self.integers.push(self.builder.local(any_type(&mut self.random)));
        }
        if self.random.u8(..4) > 0 {
            let (array, value) = (self.builder.local(Type::Dynamic), self.new_array());
            let statement = self.builder.assignment(array, value);
            self.builder.then(statement);
            self.arrays.push(array);
        }
        if self.random.u8(..4) == 0 {
            let (pointer, target) = (self.builder.local(Type::Dynamic), self.any_local());
            let statement = self.aim(pointer, target);
            self.builder.then(statement);
            self.pointer = Some((pointer, target));
        }
    }

    /// Adds one node or a few, whose edges may lead to any node from `first` to `last`.
    fn add_nodes(&mut self, first: usize, last: usize) {
        let next = self.builder.next_node() + 1;
        let anywhere = self.random.usize(first..=last);
        match self.random.u8(..20) {
            0..5 => {
                let (test, mut successors) = (self.condition(1), [next, anywhere]);
                self.random.shuffle(&mut successors);
                self.builder.node(Statement::Branch(test), &successors);
            }
            5..8 if next + 2 <= last => self.add_counting_loop(),
            8 => {
                let result = self.integer(1);
                self.builder.node(Statement::Return(result), &[]);
            }
            9 if next < last => {
                let test = self.condition(1);
                self.builder.node(Statement::Branch(test), &[next + 1, next]);
                let (check, value) = (self.builder.check(CheckKind::Failure), self.number());
                let claim = self.random.bool().then_some(test);
                self.builder.node(Statement::Fail { check, value, claim }, &[]);
            }
            _ => {
                let statement = self.statement();
                let successor = if self.random.u8(..8) == 0 { anywhere } else { next };
                self.builder.node(statement, &[successor]);
            }
        }
    }

    /// A test, a statement and a step. Other edges may lead into the middle of them.
    fn add_counting_loop(&mut self) {
        let (head, counter, end) = (self.builder.next_node(), self.any_local(), self.integer(0));
        let test = self.builder.compare(counter, Predicate::Less, end);
        self.builder.node(Statement::Branch(test), &[head + 1, head + 3]);
        let statement = self.statement();
        self.builder.then(statement);
        let step = self.increment(counter, 1);
        self.builder.node(step, &[head]);
    }

    fn statement(&mut self) -> Statement {
        let local = self.any_local();
        match (self.random.u8(..12), self.any_array(), self.pointer) {
            (0 | 1, ..) => {
                let by = pick(&mut self.random, &[1, 1, -1]);
                self.increment(local, by)
            }
            (2 | 3, Some(array), _) => {
                Statement::Assign { target: self.element(array), value: self.integer(1) }
            }
            (4, Some(array), _) if self.random.bool() => {
                let value = self.new_array();
                self.builder.assignment(array, value)
            }
            (4, Some(array), _) => {
                let overflow = self.overflow_for(Type::Dynamic);
                Statement::Increment { target: self.element(array), by: 1, overflow }
            }
            (5, _, Some((pointer, target))) => self.aim(pointer, target),
            (6 | 7, _, Some((pointer, target))) => {
                let ty = self.builder.body[target].ty;
                Statement::Assign { target: self.deref(pointer), value: self.value_of(ty) }
            }
            (8, ..) => Statement::Output(self.integer(2)),
            (9, ..) => Statement::Evaluate(self.call().unwrap_or_else(|| self.integer(1))),
            _ => {
                let value = self.value_of(self.builder.body[local].ty);
                self.builder.assignment(local, value)
            }
        }
    }

    fn increment(&mut self, local: LocalId, by: i8) -> Statement {
        let overflow = self.overflow_for(self.builder.body[local].ty);
        Statement::Increment { target: self.builder.read(local), by, overflow }
    }

    /// Makes a pointer point to a local, or to a new cell.
    fn aim(&mut self, pointer: LocalId, target: LocalId) -> Statement {
        let address = if self.random.u8(..3) == 0 {
            Expr::Alloc(self.integer(0))
        } else {
            self.builder.body.locals[target.index()].address_taken = true;
            Expr::AddressOf(self.builder.read(target))
        };
        let address = self.builder.expr(address);
        self.builder.assignment(pointer, address)
    }

    /// An expression whose values fit a type.
    fn value_of(&mut self, ty: Type) -> ExprId {
        let Type::Integer(width) = ty else { return self.integer(2) };
        match self.random.u8(..6) {
            0 => self.builder.number(width.wrap(self.random.i128(-2..10))),
            1 if self.reads_input => self.builder.expr(Expr::Input(width)),
            // This is how a conversion is written.
            2 | 3 => {
                let (operands, overflow) =
                    ([self.integer(1), self.builder.number(0)], self.overflow_for(ty));
                self.builder.arithmetic(Arithmetic::Add, overflow, operands)
            }
            _ => self.arithmetic(1, ty),
        }
    }

    /// A way to treat overflow after which a result fits a type.
    fn overflow_for(&mut self, ty: Type) -> Overflow {
        let width = match ty {
            Type::Integer(width) => width,
            Type::Dynamic if self.random.bool() => Width::Unbounded,
            Type::Dynamic => pick(&mut self.random, &WIDTHS),
        };
        match width {
            Width::Unbounded => Overflow::Exact,
            _ if self.random.u8(..3) == 0 => self.builder.checked(width),
            _ => Overflow::Wrapping(width),
        }
    }

    fn arithmetic(&mut self, depth: u32, ty: Type) -> ExprId {
        let (op, left) = (pick(&mut self.random, &OPERATORS), self.integer(depth));
        let right = if self.random.bool() { self.number() } else { self.integer(depth) };
        let overflow = self.overflow_for(ty);
        self.builder.arithmetic(op, overflow, [left, right])
    }

    fn integer(&mut self, depth: u32) -> ExprId {
        let choice = self.random.u8(..if depth == 0 { 10 } else { 22 });
        let expr = match (choice, self.any_array(), self.pointer) {
            (0..3, ..) => return self.number(),
            (3, ..) if self.reads_input => Expr::Input(pick(&mut self.random, &WIDTHS)),
            (4, Some(array), _) => Expr::Length(self.builder.read(array)),
            (5, _, Some((pointer, _))) => return self.deref(pointer),
            (10..16, ..) => return self.arithmetic(depth - 1, Type::Dynamic),
            (16, ..) => Expr::Negate(self.overflow_for(Type::Dynamic), self.integer(depth - 1)),
            (17, Some(array), _) => return self.element(array),
            (18, ..) => return self.condition(depth - 1),
            (19, ..) => {
                let test = self.condition(depth - 1);
                Expr::Conditional(test, self.integer(depth - 1), self.integer(depth - 1))
            }
            (20 | 21, ..) => return self.call().unwrap_or_else(|| self.number()),
            _ => Expr::Local(self.any_local()),
        };
        self.builder.expr(expr)
    }

    fn condition(&mut self, depth: u32) -> ExprId {
        let expr = match self.random.u8(..10) {
            0 => return self.integer(depth),
            1 if depth > 0 => Expr::Not(self.condition(depth - 1)),
            2 if depth > 0 => {
                let op = pick(&mut self.random, &[Predicate::And, Predicate::Or]);
                Expr::Predicate(op, self.condition(depth - 1), self.condition(depth - 1))
            }
            3..6 => {
                let op = pick(&mut self.random, &COMPARISONS);
                Expr::Predicate(op, self.integer(depth), self.integer(depth))
            }
            _ => {
                let (local, op) = (self.any_local(), pick(&mut self.random, &COMPARISONS));
                let right = self.integer(0);
                return self.builder.compare(local, op, right);
            }
        };
        self.builder.expr(expr)
    }

    fn number(&mut self) -> ExprId {
        let edges = [-129, -128, 127, 128, 255, 256, 1 << 31, (1 << 32) - 1, i64::MAX, i64::MIN];
        let value = match self.random.u8(..12) {
            0 => pick(&mut self.random, &edges),
            1 => self.random.i64(-3..=0),
            _ => self.random.i64(1..10),
        };
        self.builder.number(value.into())
    }

    fn new_array(&mut self) -> ExprId {
        if self.random.u8(..4) == 0 {
            let elements = (0..self.random.usize(1..5)).map(|_| self.integer(0)).collect();
            return self.builder.expr(Expr::Array(elements));
        }
        let length = match self.random.u8(..5) {
            0 => self.integer(0),
            _ => self.builder.number(self.random.i128(4..12)),
        };
        let value = self.integer(0);
        self.builder.fill(length, value)
    }

    fn element(&mut self, array: LocalId) -> ExprId {
        let index = match self.random.u8(..4) {
            0 => self.value_of(Type::Integer(Width::Unsigned(2))),
            1 => self.builder.number(self.random.i128(0..3)),
            _ => {
                let local = self.any_local();
                self.builder.read(local)
            }
        };
        self.builder.element(array, index)
    }

    fn deref(&mut self, pointer: LocalId) -> ExprId {
        let check = self.builder.check(CheckKind::Dereference);
        let pointer = self.builder.read(pointer);
        self.builder.expr(Expr::Deref(check, pointer))
    }

    fn call(&mut self) -> Option<ExprId> {
        let callee = self.random.choice(self.callees)?;
        // The arguments make no calls of their own, which keeps the expression finite.
        let callees = std::mem::take(&mut self.callees);
        let mut arguments: Vec<ExprId> =
            callee.integers.iter().map(|&ty| self.value_of(ty)).collect();
        if callee.takes_an_array {
            arguments.push(match self.any_array() {
                Some(array) => self.builder.read(array),
                None => self.new_array(),
            });
        }
        self.callees = callees;
        Some(self.builder.call(&callee.name, arguments))
    }

    fn any_local(&mut self) -> LocalId {
        pick(&mut self.random, &self.integers)
    }

    fn any_array(&mut self) -> Option<LocalId> {
        self.random.choice(&self.arrays).copied()
    }
}
