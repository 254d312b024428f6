//! Runs a program, and looks for something that its analysis has ruled out.

use std::collections::HashMap;

use fastrand::Rng;
use tip_absint::{Interval, Scalar};
use tip_engine::{Analysis, Observation, Subject, Verdict};
use tip_ir::interpreter::{
    CheckEvent, Interpreter, Limits, Locals, Observer, Records, Stop, Value, World,
};
use tip_ir::{Body, ExprId, FunctionId, LocalId, NodeId, Program, Type, Width};

use crate::listing;

const RUNS: usize = 12;
const LIMITS: Limits = Limits { steps: 1_500, depth: 20, cells: 1 << 12 };

/// How much was compared.
#[derive(Debug, Default)]
pub(crate) struct Coverage {
    pub(crate) runs: usize,
    pub(crate) returned_runs: usize,
    pub(crate) bounded_values: usize,
    pub(crate) relations: usize,
    pub(crate) proved_checks: usize,
    pub(crate) failed_checks: usize,
    pub(crate) executed_functions: usize,
}

impl Coverage {
    pub(crate) fn add(&mut self, other: &Self) {
        self.runs += other.runs;
        self.returned_runs += other.returned_runs;
        self.bounded_values += other.bounded_values;
        self.relations += other.relations;
        self.proved_checks += other.proved_checks;
        self.failed_checks += other.failed_checks;
        self.executed_functions += other.executed_functions;
    }
}

/// Calls `main`, and each function that is analysed for any arguments. An error describes a lie.
pub(crate) fn compare_with_runs(
    program: &Program,
    analysis: &Analysis,
    seed: u64,
    coverage: &mut Coverage,
) -> Result<(), String> {
    let values_of = |id: FunctionId| {
        let report = analysis.report(id);
        (0..report.page_count()).flat_map(|page| report.values(page)).collect()
    };
    let values = program.function_ids().map(values_of).collect();
    let mut watcher = Watcher { program, analysis, values, coverage, node: Body::ENTRY, lie: None };
    let mut random = Rng::with_seed(seed);
    for id in program.function_ids() {
        let (body, report) = (&program[id], analysis.report(id));
        watcher.coverage.executed_functions += usize::from(report.is_executed());
        if program.entry() != Some(id) && !report.has_unknown_arguments() {
            continue;
        }
        for _ in 0..RUNS {
            let argument = |parameter: LocalId| match body[parameter].ty {
                Type::Integer(width) => any_member(width, &mut random),
                Type::Dynamic => any_member(Width::Unbounded, &mut random),
            };
            let arguments: Vec<i64> = body.parameters().map(argument).collect();
            let mut inputs = Inputs { random: random.fork(), read: Vec::new() };
            let ending =
                Interpreter::new(program, Records::Shared, LIMITS, &mut inputs, &mut watcher)
                    .call(id, &arguments);
            if let Some(lie) = watcher.lie {
                return Err(format!("{lie}\nin {}{arguments:?} on {:?}", body.name, inputs.read));
            }
            // A run that is given too wide an input is no run of the program.
            watcher.coverage.runs += usize::from(ending != Err(Stop::TooWide));
            watcher.coverage.returned_runs += usize::from(ending.is_ok());
        }
    }
    Ok(())
}

/// A member of a width that a run can hold: most often a small one, and else one near an edge.
fn any_member(width: Width, random: &mut Rng) -> i64 {
    let edges = [0, 0, 8, 128, 256, 1 << 31, 1 << 32, i64::MIN + 2, i64::MAX - 2];
    let value = match random.u8(..6) {
        0 => edges[random.usize(..edges.len())] + random.i64(-2..=2),
        1 | 2 => random.i64(0..10),
        _ => random.i64(0..2),
    };
    i64::try_from(width.wrap(value.into())).unwrap_or(i64::MAX)
}

struct Inputs {
    random: Rng,
    read: Vec<i64>,
}

impl World for Inputs {
    fn input(&mut self) -> Option<i64> {
        let input = any_member(Width::Unbounded, &mut self.random);
        self.read.push(input);
        Some(input)
    }
}

struct Watcher<'a> {
    program: &'a Program,
    analysis: &'a Analysis,
    /// By function.
    values: Vec<HashMap<Subject, Observation>>,
    coverage: &'a mut Coverage,
    /// The node that was started last, in any function.
    node: NodeId,
    lie: Option<String>,
}

impl Watcher<'_> {
    fn report(&mut self, function: FunctionId, lie: String) {
        let (name, node) = (&self.program[function].name, self.node.index());
        self.lie.get_or_insert_with(|| format!("in `{name}`, after a node {node}, {lie}"));
    }

    fn compare(&mut self, function: FunctionId, subject: Subject, value: Value) {
        let claim = self.values[function.index()].get(&subject);
        let integers = claim.and_then(Observation::integer);
        let has = |set: Option<Scalar>, it: i64| set.is_some_and(|set| set.contains(it.into()));
        let is_allowed = claim.is_some_and(|claim| match value {
            Value::Integer(integer) => has(integers, integer),
            Value::Array(array) => has(claim.length(), array.length()),
            Value::Null => claim.can_be_null(),
            Value::Pointer(_) => claim.can_be_pointer(),
            Value::Record(_) => claim.can_be_record(),
            Value::Function(id) => claim.functions().any(|name| *name == self.program[id].name),
        });
        self.coverage.bounded_values +=
            usize::from(integers.is_some_and(|it| it.interval() != Interval::TOP));
        if !is_allowed {
            let what = match subject {
                Subject::Read(expr) => listing::expr(&self.program[function], expr),
                other => format!("{other:?}"),
            };
            let lengths = claim.and_then(Observation::length);
            let claimed = format!("integers {integers:?} and lengths {lengths:?}");
            self.report(function, format!("{what} is {value:?}, but the report has {claimed}"));
        }
    }

    fn compare_relations(
        &mut self,
        function: FunctionId,
        subject: Subject,
        value: Value,
        locals: Locals<'_>,
    ) {
        let Some(claim) = self.values[function.index()].get(&subject) else { return };
        for relation in claim.relations().collect::<Vec<_>>() {
            let Some((own, other)) = measure(value).zip(measure(locals.get(relation.local))) else {
                continue;
            };
            self.coverage.relations += 1;
            if !relation.distance.contains(own - other) {
                let lie = format!("{subject:?} is {own} beside {other}, against {relation:?}");
                self.report(function, lie);
            }
        }
    }
}

/// The number that a relation speaks of.
fn measure(value: Value) -> Option<i128> {
    match value {
        Value::Integer(integer) => Some(integer.into()),
        Value::Array(array) => Some(array.length().into()),
        _ => None,
    }
}

impl Observer for Watcher<'_> {
    fn node(&mut self, function: FunctionId, node: NodeId, locals: Locals<'_>) {
        let body = &self.program[function];
        self.node = node;
        if !self.analysis.report(function).is_reachable(node) {
            self.report(function, "which is called unreachable".to_owned());
        }
        if node == Body::ENTRY {
            for parameter in body.parameters() {
                self.compare(function, Subject::Parameter(parameter), locals.get(parameter));
            }
        }
        if let Some(watch) = body[node].watch {
            for &local in &body[watch].locals {
                let (subject, value) = (Subject::Watched(watch, local), locals.get(local));
                self.compare(function, subject, value);
                self.compare_relations(function, subject, value, locals);
            }
        }
    }

    fn read(&mut self, function: FunctionId, expr: ExprId, value: Value) {
        self.compare(function, Subject::Read(expr), value);
    }

    fn written(&mut self, function: FunctionId, target: ExprId, value: Value) {
        self.compare(function, Subject::Written(target), value);
    }

    fn check(&mut self, function: FunctionId, event: CheckEvent) {
        let verdict = self.analysis.report(function).judgements[event.check.index()].verdict;
        let certain = if event.passed { Verdict::Safe } else { Verdict::Fails };
        self.coverage.proved_checks += usize::from(verdict == Verdict::Safe);
        self.coverage.failed_checks += usize::from(!event.passed);
        if verdict != certain && verdict != Verdict::Unproved {
            let check = self.program[function][event.check];
            self.report(function, format!("{check:?} is {verdict:?}, but a run has {event:?}"));
        }
    }
}
