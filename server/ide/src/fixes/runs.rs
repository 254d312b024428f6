//! Runs a program before and after an edit. A proof says that the edit ends a fault, but not that
//! the program still computes what it did.

use std::collections::HashSet;

use fastrand::Rng;
use tip_analysis::{Cancelled, Monitor};
use tip_lang::interpreter::{Console, FaultKind, Interpreter, Observer, Options, Shown, Value};
use tip_lang::{ExprId, ExprKind, FunctionId, Program};

use crate::TextRange;
use crate::file::AnalyzedFunction;
use crate::run_start::RunStart;
use crate::text::excerpt;

/// The steps for all runs of the text before the edit.
const STEPS: u64 = 400_000;
/// The most runs of a program that takes arguments or input. None gets over this share of the steps.
const MOST_RUNS: u64 = 200;
const LARGEST_SHARE: u64 = 8;
/// The numbers that are tried besides those in the text.
const SMALL_NUMBERS: [i64; 7] = [0, 1, 2, 3, 4, 5, -1];
const MOST_LITERALS: usize = 24;
const LONGEST_ARRAY: u32 = 5;

/// Some runs of a program as it is, in the order in which they were tried.
pub(super) struct Runs {
    setup: Setup,
    /// Each with its seed.
    runs: Vec<(u64, Run)>,
}

/// All but the seed that decides a run.
struct Setup {
    start: RunStart,
    /// The function that edits are made in.
    watched: FunctionId,
    numbers: Vec<i64>,
    int_bits: Option<u32>,
}

struct Run {
    /// The call and the inputs, as a sentence has them.
    description: String,
    has_choices: bool,
    /// Its steps, and one more for each byte that it printed.
    work: u64,
    /// What it was allowed.
    budget: u64,
    /// For each expression of the function in question, whether the run evaluated it.
    evaluated: Vec<bool>,
    output: String,
    /// The arrays among the arguments, as the run left them.
    arrays: Vec<String>,
    result: Result<String, FaultKind>,
}

impl Run {
    /// One that ends at an `error` statement has passed, as that is the program's own answer.
    fn has_passed(&self) -> bool {
        matches!(self.result, Ok(_) | Err(FaultKind::Error(_)))
    }
}

impl Runs {
    /// Makes runs that should get to a function.
    pub(super) fn through(
        function: AnalyzedFunction,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let (program, setup) = (&function.file.program, Setup::new(function));
        let (mut runs, mut steps_left) = (Vec::new(), STEPS);
        let has_choices = !setup.start.takes_array.is_empty();
        for seed in 0..MOST_RUNS {
            let share = if seed == 0 && !has_choices { STEPS / 2 } else { STEPS / LARGEST_SHARE };
            let run = setup.run(program, seed, Limits::of(share.min(steps_left)), monitor)?;
            steps_left = steps_left.saturating_sub(run.work);
            let is_last = !run.has_choices || steps_left == 0;
            runs.push((seed, run));
            if is_last {
                break;
            }
        }
        Ok(Self { setup, runs })
    }

    /// Why the runs say nothing about an edit to a range of the function, if they do not. Where all
    /// that get there fail a check, there is no result to keep.
    pub(super) fn gap_at(
        &self,
        function: AnalyzedFunction,
        edit: &TextRange,
    ) -> Option<&'static str> {
        // Operands come before the expression that uses them, so the first is the innermost.
        let edited = function.exprs.iter().map(|expr| expr.span).find(|&span| {
            let range = function.range(span);
            range.start <= edit.start && edit.end <= range.end
        });
        let gets_there = |run: &&Run| {
            let mut evaluated = function.exprs.iter().zip(&run.evaluated).filter(|entry| *entry.1);
            evaluated.any(|(expr, _)| edited.is_some_and(|span| span.encloses(expr.span)))
        };
        let all = || self.runs.iter().map(|(_, run)| run);
        let ends_in =
            |run: &Run, test: fn(&FaultKind) -> bool| run.result.as_ref().is_err_and(test);
        if all().filter(gets_there).any(Run::has_passed) {
            None
        } else if all().any(|run| ends_in(run, FaultKind::is_cut_off)) {
            Some("the runs are too long to compare")
        } else if all().filter(gets_there).any(|run| ends_in(run, is_alarming)) {
            None
        } else {
            Some("no run was found to test it")
        }
    }

    /// How each run that passed differs in the edited program, if it does.
    pub(super) fn changes(
        &self,
        edited: &Program,
        monitor: &dyn Monitor,
    ) -> Result<Vec<String>, Cancelled> {
        let mut changes = Vec::new();
        for (seed, old) in self.runs.iter().filter(|(_, run)| run.has_passed()) {
            let limits =
                Limits { work: 4 * old.work + 1000, cells: 2 * Limits::of(old.budget).cells };
            let new = self.setup.run(edited, *seed, limits, monitor)?;
            let change = match (&old.result, &new.result) {
                (Ok(old), Ok(new)) if old != new => {
                    format!("gives {}, not {}", excerpt(new), excerpt(old))
                }
                (_, Err(fault)) if fault.is_cut_off() => "takes far longer".to_owned(),
                (Ok(_), Err(_)) => "fails".to_owned(),
                (Err(_), _) if old.result != new.result => "ends differently".to_owned(),
                _ if old.output != new.output => "prints something else".to_owned(),
                _ if old.arrays != new.arrays => "leaves other elements".to_owned(),
                _ => continue,
            };
            changes.push(format!("{} then {change}", old.description));
        }
        Ok(changes)
    }
}

/// Whether a run stopped at a fault that has a diagnostic, and not at an argument that was made up
/// wrongly.
fn is_alarming(fault: &FaultKind) -> bool {
    fault.check().is_some() || matches!(fault, FaultKind::WrongKind { found: "`null`", .. })
}

/// What one run may use.
#[derive(Clone, Copy)]
struct Limits {
    /// Of steps, and again of bytes that it prints.
    work: u64,
    cells: usize,
}

impl Limits {
    fn of(work: u64) -> Self {
        Self { work, cells: 4 * work as usize }
    }
}

/// Notes which expressions of one function a run evaluates.
struct Coverage {
    function: FunctionId,
    evaluated: Vec<bool>,
}

impl Observer for Coverage {
    fn read(&mut self, function: FunctionId, expr: ExprId, _: Value) {
        if function == self.function {
            self.evaluated[expr.index()] = true;
        }
    }
}

impl Setup {
    fn new(function: AnalyzedFunction) -> Self {
        let start = RunStart::towards(function);
        let exprs = function.exprs.iter().chain(&function.file.program[start.function].exprs);
        let literals = exprs.filter_map(|expr| match expr.kind {
            ExprKind::Integer(value) => i64::try_from(value).ok(),
            _ => None,
        });
        let mut seen = HashSet::from(SMALL_NUMBERS);
        let literals = literals.filter(|&literal| seen.insert(literal)).take(MOST_LITERALS);
        let nearby = literals.flat_map(|it| [it, it - 1, it.saturating_add(1)]);
        Self {
            start,
            watched: function.id,
            numbers: SMALL_NUMBERS.into_iter().chain(nearby).collect(),
            int_bits: function.file.settings.analysis.int_bits,
        }
    }

    fn run(
        &self,
        program: &Program,
        seed: u64,
        limits: Limits,
        monitor: &dyn Monitor,
    ) -> Result<Run, Cancelled> {
        let RunStart { function, takes_array } = &self.start;
        let mut console = RandomConsole::new(&self.numbers, seed, limits.work as usize, monitor);
        let arguments: Vec<_> = takes_array.iter().map(|&it| console.argument(it)).collect();
        let (max_steps, max_cells) = (limits.work, limits.cells);
        let options =
            Options { int_bits: self.int_bits, max_steps, max_cells, ..Options::default() };
        let evaluated = vec![false; program[self.watched].exprs.len()];
        let mut observer = Coverage { function: self.watched, evaluated };
        let mut interpreter = Interpreter::new(program, options, &mut console, &mut observer);
        let arguments = arguments.iter().zip(takes_array);
        let arguments: Vec<_> = arguments
            .map(
                |(numbers, &is_array)| {
                    if is_array { interpreter.new_array(numbers) } else { numbers[0] }
                },
            )
            .collect();
        let show = |interpreter: &Interpreter<Coverage>| -> Vec<String> {
            arguments.iter().map(|&argument| interpreter.show(argument).to_string()).collect()
        };

        let call = format!("{}({})", program[*function].name, show(&interpreter).join(", "));
        let result = interpreter.call(*function, &arguments).map_err(|fault| fault.kind);
        if monitor.is_cancelled() {
            return Err(Cancelled);
        }
        let mut result = result.map(|value| interpreter.show(value).to_string());
        let (steps, arrays) = (interpreter.steps(), show(&interpreter));
        if console.is_full() {
            result = Err(FaultKind::TooManySteps(max_steps));
        } else if result == Err(FaultKind::Cancelled) {
            return Err(Cancelled);
        }
        let description = match console.inputs.as_slice() {
            [] => format!("`{}`", excerpt(&call)),
            inputs => {
                let inputs: Vec<_> = inputs.iter().take(20).map(i64::to_string).collect();
                format!("`{}` with input {}", excerpt(&call), excerpt(&inputs.join(" ")))
            }
        };
        let has_choices = !arguments.is_empty() || !console.inputs.is_empty();
        let (work, budget) = (steps + console.output.len() as u64, limits.work);
        let (evaluated, output) = (observer.evaluated, console.output);
        Ok(Run { description, has_choices, work, budget, evaluated, output, arrays, result })
    }
}

/// The numbers of one run. The first seeds each give one number throughout, which makes for the
/// simplest examples, and the rest choose at random.
struct RandomConsole<'a> {
    numbers: &'a [i64],
    only: Option<i64>,
    random: Rng,
    inputs: Vec<i64>,
    output: String,
    /// The bytes of output after which the run is cut off.
    most_output: usize,
    monitor: &'a dyn Monitor,
}

impl<'a> RandomConsole<'a> {
    fn new(numbers: &'a [i64], seed: u64, most_output: usize, monitor: &'a dyn Monitor) -> Self {
        let (only, random) = (numbers.get(seed as usize).copied(), Rng::with_seed(seed));
        Self {
            numbers,
            only,
            random,
            inputs: Vec::new(),
            output: String::new(),
            most_output,
            monitor,
        }
    }

    fn is_full(&self) -> bool {
        self.output.len() > self.most_output
    }

    /// Half of the random numbers are small, as sizes and indices have to be.
    fn number(&mut self) -> i64 {
        let count = if self.random.bool() { SMALL_NUMBERS.len() } else { self.numbers.len() };
        self.only.unwrap_or(self.numbers[self.random.u32(..count as u32) as usize])
    }

    /// One integer, or the elements of an array. Many functions want those sorted, so half are.
    fn argument(&mut self, is_array: bool) -> Vec<Value> {
        let length = if is_array { self.random.u32(..=LONGEST_ARRAY) } else { 1 };
        let mut numbers: Vec<_> = (0..length).map(|_| self.number()).collect();
        if self.random.bool() {
            numbers.sort_unstable();
            numbers.dedup();
        }
        numbers.into_iter().map(Value::Integer).collect()
    }
}

impl Console for RandomConsole<'_> {
    fn input(&mut self) -> Result<i64, String> {
        let number = self.number();
        self.inputs.push(number);
        Ok(number)
    }

    fn output(&mut self, value: Shown<'_>) {
        if !self.is_full() {
            self.output += &format!("{value}\n");
        }
    }

    fn is_cancelled(&self) -> bool {
        self.is_full() || self.monitor.is_cancelled()
    }
}
