//! The interpreter of the intermediate form does what TIP's own does. So lowering keeps the meaning
//! of a program, and witnesses and exact execution rest on the same runs as `tip-lsp run`.

use std::path::Path;

use rayon::prelude::*;
use tip_analysis::{Settings, lower_program};
use tip_ir::interpreter as form;
use tip_lang::interpreter as tip;
use tip_lang::{CheckKind, ExprId, FunctionId, NodeId, Program};

use crate::campaign::seeds;
use crate::differential::generator;
use crate::differential::inputs::Inputs;
use crate::programs_in;

const LIMITS: form::Limits = form::Limits { steps: 3_000, depth: 50, cells: 1 << 14 };

#[test]
fn generated_programs_run_alike() {
    let compare_one = |seed: u64| compare(&generator::program(seed), seed);
    let finished: Vec<usize> = seeds(150).into_par_iter().map(compare_one).collect();
    assert!(finished.len() < 100 || finished.iter().sum::<usize>() > 4 * finished.len());
}

#[test]
fn our_programs_run_alike() {
    let programs = programs_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests"));
    let finished: usize = programs.par_iter().map(|(_, text)| compare(text, 0)).sum();
    assert!(finished > 4 * programs.len(), "only {finished} runs come to an end");
}

/// Runs a program in both interpreters with each setting, and says how many runs were not cut off.
fn compare(text: &str, seed: u64) -> usize {
    let program = Program::parse(text);
    let Some(main) = program.resolve("main") else { return 0 };
    let (mut inputs, mut finished) = (Inputs::new(&program, seed), 0);
    for int_bits in [None, Some(8), Some(32), Some(64)] {
        let lowered = lower_program(&program, &Settings { int_bits, ..Settings::default() });
        for records in [tip::Records::Reference, tip::Records::Value] {
            inputs.start_afresh();
            let options = tip::Options {
                records,
                int_bits,
                max_steps: LIMITS.steps,
                max_depth: LIMITS.depth,
                max_cells: LIMITS.cells,
            };
            let Some(mut expected) = run_as_tip(&program, main, options, &mut inputs) else {
                continue;
            };
            let mut found = run_as_form(&lowered, records, inputs.read());
            // The two need not count steps alike, so what comes before a limit is compared.
            if expected.ending == Ending::CutOff || found.ending == Ending::CutOff {
                expected.cut_to_fit(&mut found);
            } else {
                finished += 1;
            }
            let context = || format!("with {options:?} on {:?}:\n{text}", inputs.read());
            for (position, (found, expected)) in
                found.events.iter().zip(&expected.events).enumerate()
            {
                assert_eq!(found, expected, "at event {position} {}", context());
            }
            assert_eq!(found.ending, expected.ending, "{}", context());
            assert_eq!(found.events.len(), expected.events.len(), "{}", context());
            assert_eq!(found.outputs, expected.outputs, "{}", context());
        }
    }
    finished
}

/// What a run does, in terms that both interpreters have. Ids are plain numbers.
struct Run {
    /// Each with its function.
    events: Vec<(usize, Event)>,
    /// `None` stands for anything but an integer.
    outputs: Vec<Option<i64>>,
    ending: Ending,
}

impl Run {
    /// Leaves in two runs only as much as both have got to.
    fn cut_to_fit(&mut self, other: &mut Self) {
        let events = self.events.len().min(other.events.len());
        let outputs = self.outputs.len().min(other.outputs.len());
        for run in [self, other] {
            run.events.truncate(events);
            run.outputs.truncate(outputs);
            run.ending = Ending::CutOff;
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
enum Event {
    Node(usize),
    Read(usize, Value),
    Written(usize, Value),
    Check { check: usize, passed: bool, operand: i128, length: i64 },
}

#[derive(Debug, PartialEq, Eq)]
enum Value {
    Integer(i64),
    Null,
    Pointer,
    Array { length: i64 },
    Record,
    Function(usize),
}

#[derive(Debug, PartialEq, Eq)]
enum Ending {
    Returned(Value),
    FailedCheck,
    TooWide,
    Stuck,
    CutOff,
}

impl From<tip::Value> for Value {
    fn from(value: tip::Value) -> Self {
        match value {
            tip::Value::Integer(integer) => Self::Integer(integer),
            tip::Value::Null => Self::Null,
            tip::Value::Pointer(_) => Self::Pointer,
            tip::Value::Array(array) => Self::Array { length: array.length() },
            tip::Value::Record(_) => Self::Record,
            tip::Value::Function(id) => Self::Function(id.index()),
        }
    }
}

impl From<form::Value> for Value {
    fn from(value: form::Value) -> Self {
        match value {
            form::Value::Integer(integer) => Self::Integer(integer),
            form::Value::Null => Self::Null,
            form::Value::Pointer(_) => Self::Pointer,
            form::Value::Array(array) => Self::Array { length: array.length() },
            form::Value::Record(_) => Self::Record,
            form::Value::Function(id) => Self::Function(id.index()),
        }
    }
}

/// Runs `main` on numbers that are drawn as it goes, unless it rejects an argument as too wide.
fn run_as_tip(
    program: &Program,
    main: FunctionId,
    options: tip::Options,
    inputs: &mut Inputs,
) -> Option<Run> {
    let arguments: Vec<_> =
        program[main].parameters().map(|_| tip::Value::Integer(inputs.draw())).collect();
    let checks_overflow = options.int_bits.is_some();
    let mut sites: Vec<_> = program.functions().iter().map(|it| it.checks()).collect();
    for sites in &mut sites {
        sites.retain(|site| checks_overflow || site.kind != CheckKind::Overflow);
    }
    let mut log = TipLog { sites, events: Vec::new() };
    let mut console = TipConsole { inputs, outputs: Vec::new() };
    let outcome =
        tip::Interpreter::new(program, options, &mut console, &mut log).call(main, &arguments);
    let ending = match outcome.map_err(|fault| fault.kind) {
        Ok(result) => Ending::Returned(result.into()),
        Err(tip::FaultKind::InputTooWide { .. }) if log.events.is_empty() => return None,
        Err(tip::FaultKind::InputTooWide { .. } | tip::FaultKind::LiteralTooWide) => {
            Ending::TooWide
        }
        Err(tip::FaultKind::Overflow { .. }) if !checks_overflow => Ending::TooWide,
        Err(kind) if kind.check().is_some() => Ending::FailedCheck,
        Err(kind) if kind.is_cut_off() => Ending::CutOff,
        Err(_) => Ending::Stuck,
    };
    Some(Run { events: log.events, outputs: console.outputs, ending })
}

struct TipConsole<'a> {
    inputs: &'a mut Inputs,
    outputs: Vec<Option<i64>>,
}

impl tip::Console for TipConsole<'_> {
    fn input(&mut self) -> Result<i64, String> {
        Ok(self.inputs.draw())
    }

    fn output(&mut self, value: tip::Shown<'_>) {
        self.outputs.push(value.to_string().parse().ok());
    }
}

struct TipLog {
    /// By function: the checks that the form has, in its order.
    sites: Vec<Vec<tip_lang::CheckSite>>,
    events: Vec<(usize, Event)>,
}

impl tip::Observer for TipLog {
    fn node(&mut self, function: FunctionId, node: NodeId) {
        self.events.push((function.index(), Event::Node(node.index())));
    }

    fn read(&mut self, function: FunctionId, expr: ExprId, value: tip::Value) {
        self.events.push((function.index(), Event::Read(expr.index(), value.into())));
    }

    fn written(&mut self, function: FunctionId, target: ExprId, value: tip::Value) {
        self.events.push((function.index(), Event::Written(target.index(), value.into())));
    }

    fn check(&mut self, function: FunctionId, event: tip::CheckEvent) {
        let tip::CheckEvent { operator, kind, passed, operand, length } = event;
        let sites = &self.sites[function.index()];
        if let Ok(check) =
            sites.binary_search_by_key(&(operator, kind), |it| (it.operator, it.kind))
        {
            self.events.push((function.index(), Event::Check { check, passed, operand, length }));
        }
    }
}

/// Runs `main` on some numbers: its arguments, and then its inputs.
fn run_as_form(program: &tip_ir::Program, records: tip::Records, numbers: &[i64]) -> Run {
    let main = program.entry().unwrap();
    let (arguments, inputs) = numbers.split_at(program[main].parameter_count);
    let records = match records {
        tip::Records::Reference => form::Records::Shared,
        tip::Records::Value => form::Records::Copied,
    };
    let mut world = FormWorld { inputs: inputs.iter(), outputs: Vec::new() };
    let mut log = FormLog(Vec::new());
    let outcome = form::Interpreter::new(program, records, LIMITS, &mut world, &mut log)
        .call(main, arguments);
    let ending = match outcome {
        Ok(result) => Ending::Returned(result.into()),
        Err(form::Stop::Failed(..)) => Ending::FailedCheck,
        Err(form::Stop::TooWide) => Ending::TooWide,
        Err(form::Stop::CutOff) => Ending::CutOff,
        Err(_) => Ending::Stuck,
    };
    Run { events: log.0, outputs: world.outputs, ending }
}

struct FormWorld<'a> {
    inputs: std::slice::Iter<'a, i64>,
    outputs: Vec<Option<i64>>,
}

impl form::World for FormWorld<'_> {
    fn input(&mut self) -> Option<i64> {
        self.inputs.next().copied()
    }

    fn output(&mut self, value: form::Value) {
        self.outputs.push(if let form::Value::Integer(it) = value { Some(it) } else { None });
    }
}

struct FormLog(Vec<(usize, Event)>);

impl form::Observer for FormLog {
    fn node(&mut self, function: tip_ir::FunctionId, node: tip_ir::NodeId, _: form::Locals<'_>) {
        self.0.push((function.index(), Event::Node(node.index())));
    }

    fn read(&mut self, function: tip_ir::FunctionId, expr: tip_ir::ExprId, value: form::Value) {
        self.0.push((function.index(), Event::Read(expr.index(), value.into())));
    }

    fn written(
        &mut self,
        function: tip_ir::FunctionId,
        target: tip_ir::ExprId,
        value: form::Value,
    ) {
        self.0.push((function.index(), Event::Written(target.index(), value.into())));
    }

    fn check(&mut self, function: tip_ir::FunctionId, event: form::CheckEvent) {
        let form::CheckEvent { check, passed, operand, length, .. } = event;
        let check = check.index();
        self.0.push((function.index(), Event::Check { check, passed, operand, length }));
    }
}
