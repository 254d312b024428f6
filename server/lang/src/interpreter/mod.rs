//! Runs programs. This is the definition of what a program means, which every range must respect.
//!
//! ```
//! use tip_lang::Program;
//! use tip_lang::interpreter::{Interpreter, Options, Script, Value};
//!
//! let program = Program::parse("main(n) { output n * input; return 0; }");
//! let main = program.resolve("main").unwrap();
//! let mut console = Script::new([7]);
//! let result = Interpreter::new(&program, Options::default(), &mut console, &mut ())
//!     .call(main, &[Value::Integer(6)]);
//! assert_eq!(result, Ok(Value::Integer(0)));
//! assert_eq!(console.outputs, ["42"]);
//! ```

mod console;
mod display;
mod expressions;
mod fault;
mod heap;
mod observer;
mod places;
mod statements;

pub use self::console::{Console, Script};
pub use self::display::Shown;
pub use self::fault::{Fault, FaultKind};
use self::heap::Heap;
pub use self::heap::{Address, Array, RecordId, Value};
pub use self::observer::{CheckEvent, Locals, Observer};
use crate::{Cfg, ExprId, Function, FunctionId, LocalId, NodeId, Program, Span};

/// How to run a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// Whether records are references or values.
    pub records: Records,
    /// The width that inputs and the results of arithmetic must fit, if less than 64 bits.
    pub int_bits: Option<u32>,
    /// The most steps. A step is a statement, a test, an operation, or filling a few cells.
    pub max_steps: u64,
    /// The most calls in progress at once.
    pub max_depth: usize,
    /// The most cells, each of 16 bytes. Nothing is freed before the run ends.
    pub max_cells: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            records: Records::default(),
            int_bits: None,
            max_steps: 1_000_000_000,
            max_depth: 100_000,
            max_cells: 1 << 25,
        }
    }
}

/// The two readings of records.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Records {
    /// As in `tipc`: assigning a record shares it, and `==` compares identity.
    #[default]
    Reference,
    /// As at Aarhus: a record is copied when stored, passed or returned, and `==` compares fields.
    Value,
}

/// One run of a program.
pub struct Interpreter<'a, O> {
    program: &'a Program,
    options: Options,
    console: &'a mut dyn Console,
    observer: &'a mut O,
    heap: Heap<'a>,
    /// The slots of every call in progress.
    stack: Vec<Value>,
    /// For each slot, the node that last assigned it. It stays empty unless the observer asks.
    definitions: Vec<NodeId>,
    steps: u64,
    /// The step at which to look at the step limit and at cancellation again.
    next_pause: u64,
    call_depth: usize,
    /// How many operations are in progress, over all calls.
    operation_depth: usize,
}

/// A call in progress. Its slots are its locals, then two for each loop. The slot of a local whose
/// address is taken points to a cell, so that the pointer may outlive the call.
struct Frame<'a> {
    id: FunctionId,
    function: &'a Function,
    /// Its first slot in the stack.
    base: usize,
}

/// Faults are boxed, so that results stay small.
type Outcome<T> = Result<T, Box<Fault>>;

const STEPS_BETWEEN_PAUSES: u64 = 4096;
const CELLS_PER_STEP: usize = 4;

impl<'a, O: Observer> Interpreter<'a, O> {
    /// Prepares a run. The observer `()` sees nothing and costs nothing.
    pub fn new(
        program: &'a Program,
        options: Options,
        console: &'a mut dyn Console,
        observer: &'a mut O,
    ) -> Self {
        Self {
            program,
            options: Options { max_cells: options.max_cells.min(1 << 31), ..options },
            console,
            observer,
            heap: Heap::default(),
            stack: Vec::new(),
            definitions: Vec::new(),
            steps: 0,
            next_pause: 0,
            call_depth: 0,
            operation_depth: 0,
        }
    }

    /// Calls any function. Arguments other than integers must come from this interpreter.
    pub fn call(&mut self, function: FunctionId, arguments: &[Value]) -> Result<Value, Fault> {
        let frame = Frame { id: function, function: &self.program[function], base: 0 };
        self.call_from_outside(&frame, arguments).map_err(|fault| *fault)
    }

    /// Runs a function from one of its statements that is outside every loop, with an integer for
    /// each of its locals.
    pub fn resume(
        &mut self,
        function: FunctionId,
        node: NodeId,
        locals: &[Value],
    ) -> Result<Value, Fault> {
        self.stack.clear();
        self.stack.extend(locals);
        let frame = Frame { id: function, function: &self.program[function], base: 0 };
        self.enter(&frame, node).map_err(|fault| *fault)
    }

    /// A new array, to pass to [`Interpreter::call`].
    pub fn new_array(&mut self, elements: &[Value]) -> Value {
        self.heap.new_array(elements.iter().copied())
    }

    /// A pointer to a new cell, to pass to [`Interpreter::call`].
    pub fn new_pointer(&mut self, value: Value) -> Value {
        Value::Pointer(self.heap.new_cell(value))
    }

    /// A value of this run, ready to print.
    pub fn show(&self, value: Value) -> Shown<'_> {
        Shown { value, heap: &self.heap, program: self.program }
    }

    /// How many steps the run has taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    fn call_from_outside(&mut self, frame: &Frame<'a>, arguments: &[Value]) -> Outcome<Value> {
        let header = frame.function.header;
        frame.require_arity(frame.function, arguments.len(), header)?;
        for (&argument, parameter) in arguments.iter().zip(&frame.function.locals) {
            if let Value::Integer(input) = argument {
                self.require_input_fits(frame, input, parameter.span)?;
            }
        }
        self.stack.clear();
        self.stack.extend(arguments);
        self.enter(frame, Cfg::ENTRY)
    }

    /// Runs a function whose arguments are on top of the stack.
    fn enter(&mut self, frame: &Frame<'a>, node: NodeId) -> Outcome<Value> {
        let function = frame.function;
        let slots = function.locals.len() + 2 * function.cfg.loops.len();
        self.reserve(frame, slots, function.header)?;
        self.stack.resize(frame.base + slots, Value::Integer(0));
        if O::WANTS_DEFINITIONS {
            self.definitions.truncate(frame.base);
            self.definitions.resize(frame.base + slots, Cfg::ENTRY);
        }
        for (index, local) in function.locals.iter().enumerate() {
            let value = self.stack[frame.base + index];
            if index < function.parameter_count && node == Cfg::ENTRY {
                self.observer.parameter(frame.id, LocalId::new(index), value);
            }
            if local.address_taken {
                self.stack[frame.base + index] = self.new_pointer(value);
            }
        }

        self.call_depth += 1;
        let result = self.run_body(frame, node);
        self.call_depth -= 1;
        self.stack.truncate(frame.base);
        result
    }

    /// Counts one step.
    #[inline]
    fn tick(&mut self, frame: &Frame, span: Span) -> Outcome<()> {
        self.steps += 1;
        if self.steps < self.next_pause { Ok(()) } else { self.pause(frame, span) }
    }

    #[cold]
    fn pause(&mut self, frame: &Frame, span: Span) -> Outcome<()> {
        let limit = self.options.max_steps;
        if self.steps > limit {
            return Err(frame.fault(span, FaultKind::TooManySteps(limit)));
        }
        if self.console.is_cancelled() {
            return Err(frame.fault(span, FaultKind::Cancelled));
        }
        self.next_pause = (self.steps + STEPS_BETWEEN_PAUSES).min(limit.saturating_add(1));
        Ok(())
    }

    /// Makes sure that there is room for some cells, and counts the steps to fill them.
    fn reserve(&mut self, frame: &Frame, cells: usize, span: Span) -> Outcome<()> {
        let limit = self.options.max_cells;
        if cells > limit.saturating_sub(self.heap.size() + self.stack.len()) {
            return Err(frame.fault(span, FaultKind::TooMuchMemory(limit)));
        }
        if !self.heap.make_room(cells, limit) {
            return Err(frame.fault(span, FaultKind::TooMuchMemory(self.heap.size())));
        }
        self.steps += (cells / CELLS_PER_STEP) as u64;
        Ok(())
    }

    fn bits(&self) -> u32 {
        self.options.int_bits.map_or(64, |bits| bits.clamp(1, 64))
    }

    fn fits(&self, value: i128) -> bool {
        matches!(value >> (self.bits() - 1), 0 | -1)
    }

    fn require_input_fits(&self, frame: &Frame, input: i64, span: Span) -> Outcome<()> {
        if self.fits(input.into()) {
            return Ok(());
        }
        Err(frame.fault(span, FaultKind::InputTooWide { input, bits: self.bits() }))
    }
}

impl Frame<'_> {
    #[cold]
    fn fault(&self, span: Span, kind: FaultKind) -> Box<Fault> {
        self.failed_check(span, span, kind)
    }

    #[cold]
    fn failed_check(&self, span: Span, operator: Span, kind: FaultKind) -> Box<Fault> {
        Box::new(Fault { kind, function: self.id, span, operator, callers: Vec::new() })
    }

    #[cold]
    fn wrong_kind(&self, operand: ExprId, expected: &'static str, found: Value) -> Box<Fault> {
        let kind = FaultKind::WrongKind { expected, found: found.describe_kind() };
        self.fault(self.function[operand].span, kind)
    }

    fn require_arity(&self, callee: &Function, given: usize, span: Span) -> Outcome<()> {
        let expected = callee.parameter_count;
        if given == expected {
            return Ok(());
        }
        Err(self.fault(span, FaultKind::Arity { name: callee.name.clone(), expected, given }))
    }
}
