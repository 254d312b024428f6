//! Runs a program, and sets what the run saw beside what the analysis inferred.

use std::collections::HashMap;

use tip_analysis::Range;
use tip_lang::interpreter::{Console, Fault, Interpreter, Observer, Options, Value};
use tip_lang::{ExprId, FunctionId, LocalId, Program};

use crate::text::{excerpt, line_range};
use crate::{AnalyzedFile, Related, TextRange, notation, printable};

/// The most calls in progress that a failure points at.
const MOST_CALLERS: usize = 3;

/// Why a run did not return, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunFailure {
    /// The expression or statement at fault.
    pub range: TextRange,
    /// What happened, with the numbers.
    pub message: String,
    /// Whether it only ran into one of the limits of a run.
    pub is_cut_off: bool,
    /// The calls in progress, innermost first.
    pub callers: Vec<Related>,
}

/// Calls a function, and gives its result as `output` would print it.
pub fn run(
    program: &Program,
    function: FunctionId,
    arguments: &[i64],
    options: Options,
    console: &mut dyn Console,
    observer: &mut impl Observer,
) -> Result<String, RunFailure> {
    let arguments: Vec<_> = arguments.iter().copied().map(Value::Integer).collect();
    let mut interpreter = Interpreter::new(program, options, console, observer);
    match interpreter.call(function, &arguments) {
        Ok(result) => Ok(interpreter.show(result).to_string()),
        Err(fault) => Err(locate(program, fault)),
    }
}

fn locate(program: &Program, mut fault: Fault) -> RunFailure {
    // Recursion would point at one call again and again.
    fault.callers.dedup();
    let callers = fault.callers.iter().take(MOST_CALLERS).map(|&(function, span)| Related {
        range: program.range(function, span),
        message: "during this call".to_owned(),
    });
    RunFailure {
        range: program.range(fault.function, fault.span),
        message: printable(&fault.to_string()).into_owned(),
        is_cut_off: fault.kind.is_cut_off(),
        callers: callers.collect(),
    }
}

/// The least and the greatest integer that a run stored at each place.
#[derive(Default)]
pub struct Observations(HashMap<(FunctionId, Store), (i64, i64)>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Store {
    Parameter(LocalId),
    Target(ExprId),
}

impl Observations {
    fn record(&mut self, function: FunctionId, store: Store, value: Value) {
        if let Value::Integer(value) = value {
            let (lo, hi) = self.0.entry((function, store)).or_insert((value, value));
            (*lo, *hi) = (value.min(*lo), value.max(*hi));
        }
    }
}

impl Observer for Observations {
    fn parameter(&mut self, function: FunctionId, parameter: LocalId, value: Value) {
        self.record(function, Store::Parameter(parameter), value);
    }

    fn written(&mut self, function: FunctionId, target: ExprId, value: Value) {
        self.record(function, Store::Target(target), value);
    }
}

impl AnalyzedFile {
    /// A label for each line on which a run stored integers, with the end of that line, in order.
    pub fn compare_with_run(&self, observations: &Observations) -> Vec<(usize, String)> {
        let entries = observations.0.iter().map(|(&(id, store), &(lo, hi))| {
            let (function, details) = (self.function(id), self.analysis.report(id).details());
            let (span, fact) = match store {
                Store::Parameter(local) => (function[local].span, details.parameter(local)),
                Store::Target(target) => (function[target].span, details.written(target)),
            };
            let seen = Range { lo: Some(lo), hi: Some(hi), congruence: None, skips_zero: false };
            let inferred =
                fact.map_or_else(|| "nothing".to_owned(), |it| notation::value(&it.value));
            let (name, seen) = (excerpt(function.source(span)), notation::integers(seen));
            (function.range(span).start, format!("{name}: saw {seen}, inferred {inferred}"))
        });
        let mut entries: Vec<_> = entries.collect();
        entries.sort_unstable();

        let text = self.program.text();
        let lines =
            entries.chunk_by(|(a, _), (b, _)| text.byte_to_line(*a) == text.byte_to_line(*b));
        let labels = lines.map(|entries| {
            let labels: Vec<_> = entries.iter().map(|(_, label)| label.as_str()).collect();
            (line_range(text, text.byte_to_line(entries[0].0)).end, labels.join("; "))
        });
        labels.collect()
    }
}
