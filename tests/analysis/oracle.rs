//! Runs a program, and holds everything that the run sees against the analysis.

use tip_analysis::{Fact, FunctionReport, Range, Verdict};
use tip_ide::AnalyzedFile;
use tip_lang::interpreter::{
    CheckEvent, Interpreter, Locals, Observer, Options, Records, Script, Value,
};
use tip_lang::{CheckKind, ExprId, ExprKind, FunctionId, LocalId, LoopId, NodeId, Span};

/// How much was compared, so that a test can show that it compared something.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Coverage {
    pub(crate) values: u64,
    pub(crate) relations: u64,
    pub(crate) passed_checks: u64,
    pub(crate) failed_checks: u64,
}

/// Runs `main` and every function that is analysed with unknown arguments, `runs` times each and
/// under both readings of records. Gives the first thing that the analysis said could not happen.
pub(crate) fn compare_with_runs(
    file: &AnalyzedFile,
    runs: usize,
    seed: u64,
    coverage: &mut Coverage,
) -> Result<(), String> {
    let mut random = fastrand::Rng::with_seed(seed);
    let program = &file.program;
    for function in program.function_ids() {
        let is_main = program.resolve("main") == Some(function);
        if !is_main && !file.analysis.report(function).is_entry_point {
            continue;
        }
        for run in 0..runs {
            let records = if run % 2 == 0 { Records::Reference } else { Records::Value };
            let int_bits = file.settings.analysis.int_bits;
            let options =
                Options { records, int_bits, max_steps: 3_000, max_depth: 40, max_cells: 1 << 15 };
            let mut script =
                Script::new((0..30).map(|_| small_integer(&mut random)).collect::<Vec<_>>());
            let mut oracle = Oracle { file, coverage, lie: None };
            let mut interpreter = Interpreter::new(program, options, &mut script, &mut oracle);
            let mut arguments = Vec::new();
            for _ in 0..program[function].parameter_count {
                let depth = if is_main { 0 } else { 2 };
                arguments.push(any_value(&mut interpreter, &mut random, &arguments, depth));
            }
            let _any_outcome = interpreter.call(function, &arguments);
            if let Some(lie) = oracle.lie {
                return Err(format!(
                    "{lie}\nin a run of `{}` with {records:?} records",
                    program[function].name
                ));
            }
        }
    }
    Ok(())
}

fn small_integer(random: &mut fastrand::Rng) -> i64 {
    match random.u8(..10) {
        0 | 1 => 0,
        2 => random.i64(-120..=120),
        _ => random.i64(-2..=7),
    }
}

/// An argument, which may be an alias of an earlier one.
fn any_value(
    interpreter: &mut Interpreter<'_, Oracle<'_>>,
    random: &mut fastrand::Rng,
    earlier: &[Value],
    depth: u32,
) -> Value {
    match if depth == 0 { 0 } else { random.u8(..10) } {
        0..4 => Value::Integer(small_integer(random)),
        4 => random.choice(earlier).copied().unwrap_or(Value::Null),
        5 => {
            let content = any_value(interpreter, random, earlier, depth - 1);
            interpreter.new_pointer(content)
        }
        _ => {
            let depth = random.u32(..depth);
            let elements: Vec<_> = (0..random.usize(..6))
                .map(|_| any_value(interpreter, random, earlier, depth))
                .collect();
            interpreter.new_array(&elements)
        }
    }
}

struct Oracle<'a> {
    file: &'a AnalyzedFile,
    coverage: &'a mut Coverage,
    lie: Option<String>,
}

pub(crate) fn contains(range: Range, value: i64) -> bool {
    range.lo.is_none_or(|lo| lo <= value)
        && range.hi.is_none_or(|hi| value <= hi)
        && range.congruence.is_none_or(|(modulus, residue)| value.rem_euclid(modulus) == residue)
        && !(range.skips_zero && value == 0)
}

fn measure(value: Value) -> Option<i64> {
    match value {
        Value::Integer(integer) => Some(integer),
        Value::Array(array) => Some(array.length()),
        _ => None,
    }
}

impl<'a> Oracle<'a> {
    fn report(&self, function: FunctionId) -> &'a FunctionReport {
        self.file.analysis.report(function)
    }

    fn require(
        &mut self,
        holds: bool,
        function: FunctionId,
        span: Span,
        claim: impl FnOnce() -> String,
    ) {
        if !holds && self.lie.is_none() {
            let program = &self.file.program;
            let line = program.text().byte_to_line(program.range(function, span).start) + 1;
            self.lie =
                Some(format!("line {line}, `{}`: {}", program[function].source(span), claim()));
        }
    }

    fn require_value(
        &mut self,
        function: FunctionId,
        span: Span,
        fact: Option<&Fact>,
        seen: Value,
    ) {
        self.coverage.values += 1;
        let is_covered = fact.map(|fact| &fact.value).is_some_and(|value| match seen {
            Value::Integer(integer) => value.integer.is_some_and(|range| contains(range, integer)),
            Value::Array(array) => {
                value.length.is_some_and(|range| contains(range, array.length()))
            }
            Value::Null => value.null,
            Value::Pointer(_) => value.pointer,
            Value::Record(_) => value.record,
            Value::Function(id) => {
                value.unknown_function || value.functions.contains(&self.file.program[id].name)
            }
        });
        self.require(is_covered, function, span, || format!("saw {seen:?}, inferred {fact:?}"));
    }
}

impl Observer for Oracle<'_> {
    const WANTS_DEFINITIONS: bool = true;

    fn node(&mut self, function: FunctionId, node: NodeId) {
        let span = self.file.program[function][node].span;
        self.require(self.report(function).is_reachable(node), function, span, || {
            "was reached".into()
        });
    }

    fn parameter(&mut self, function: FunctionId, parameter: LocalId, value: Value) {
        let span = self.file.program[function][parameter].span;
        self.require_value(
            function,
            span,
            self.report(function).details().parameter(parameter),
            value,
        );
    }

    fn read(&mut self, function: FunctionId, expr: ExprId, value: Value) {
        let span = self.file.program[function][expr].span;
        self.require_value(function, span, self.report(function).details().read(expr), value);
    }

    fn written(&mut self, function: FunctionId, target: ExprId, value: Value) {
        let span = self.file.program[function][target].span;
        self.require_value(function, span, self.report(function).details().written(target), value);
    }

    fn loop_head(&mut self, function: FunctionId, id: LoopId, locals: Locals<'_>) {
        let keyword = self.file.program[function][id].keyword;
        let invariant = self.report(function).details().invariant(id);
        self.require(invariant.is_some(), function, keyword, || "has no invariant".into());
        for (local, fact) in invariant.iter().flat_map(|invariant| &invariant.variables) {
            self.require_value(function, keyword, Some(fact), locals.get(*local));
            for relation in &fact.relations {
                self.coverage.relations += 1;
                let measures = measure(locals.get(*local)).zip(measure(locals.get(relation.other)));
                let holds = measures
                    .map(|(own, other)| i128::from(own) - i128::from(other))
                    .is_some_and(|distance| {
                        relation.at_least.is_none_or(|least| distance >= least.into())
                            && relation.at_most.is_none_or(|most| distance <= most.into())
                    });
                self.require(holds, function, keyword, || {
                    format!("saw {measures:?} for {local:?}, inferred {relation:?}")
                });
            }
        }
    }

    fn check(&mut self, function: FunctionId, event: CheckEvent) {
        if event.kind == CheckKind::Overflow && self.file.settings.analysis.int_bits.is_none() {
            return;
        }
        let mut checks = self.report(function).checks.iter();
        let check = checks
            .find(|check| (check.site.operator, check.site.kind) == (event.operator, event.kind));
        let verdict = check.map(|check| check.verdict);
        let certain = if event.passed { Verdict::Safe } else { Verdict::Fails };
        *if event.passed {
            &mut self.coverage.passed_checks
        } else {
            &mut self.coverage.failed_checks
        } += 1;
        let holds = verdict == Some(certain) || verdict == Some(Verdict::Unproved);
        self.require(holds, function, event.operator, || {
            format!("saw {event:?}, inferred {verdict:?}")
        });
    }

    /// The read proves that its definition reaches it, and that the variable was live after that.
    fn variable_read(&mut self, function: FunctionId, expr: ExprId, definition: NodeId) {
        let (code, dataflow) = (&self.file.program[function], self.report(function).dataflow());
        let ExprKind::Local(local) = code[expr].kind else { return };
        let reaches = dataflow.reaching(expr).contains(&definition);
        self.require(reaches, function, code[expr].span, || format!("{definition:?} reached it"));
        let is_live =
            code[definition].successors.iter().any(|&next| dataflow.is_live_before(next, local));
        self.require(is_live, function, code[expr].span, || {
            format!("was live after {definition:?}")
        });
        let is_unset = definition.index() == 0
            && local.index() >= code.parameter_count
            && !code[local].address_taken;
        let is_reported = !is_unset
            || !self.report(function).limits.is_empty()
            || dataflow.uninitialized_reads().contains(&expr);
        self.require(is_reported, function, code[expr].span, || "was not assigned".into());
    }
}
