//! Runs a program before and after an edit. A proof says that the edit ends a fault, but not that
//! the program still computes what it did.

use std::collections::HashSet;

use fastrand::Rng;
use tip_analysis::{Cancelled, Monitor};
use tip_lang::interpreter::{Console, FaultKind, Interpreter, Options, Shown, Value};
use tip_lang::{ExprKind, Program};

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
/// Showing a value takes work that no step counts, so only this many outputs of a run are compared.
const MOST_OUTPUTS: usize = 100;

/// Some runs that passed, in the order in which they were tried.
pub(super) struct Runs {
    setup: Setup,
    /// Each with its seed.
    passed: Vec<(u64, Run)>,
    /// Whether none passed, and some were cut off before they could.
    pub(super) are_too_long: bool,
}

/// All but the seed that decides a run.
struct Setup {
    start: RunStart,
    numbers: Vec<i64>,
    int_bits: Option<u32>,
}

struct Run {
    /// The call and the inputs, as a sentence has them.
    description: String,
    has_choices: bool,
    steps: u64,
    outputs: Vec<String>,
    /// The arrays among the arguments, as the run left them.
    arrays: Vec<String>,
    result: Result<String, FaultKind>,
}

impl Runs {
    /// Makes runs that should get to a function. One that ends at an `error` statement has passed,
    /// as that is the program's own answer.
    pub(super) fn through(
        function: AnalyzedFunction,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let (program, setup) = (&function.file.program, Setup::new(function));
        let (mut passed, mut steps_left, mut was_cut_off) = (Vec::new(), STEPS, false);
        let has_choices = !setup.start.takes_array.is_empty();
        for seed in 0..MOST_RUNS {
            let share = if seed == 0 && !has_choices { STEPS / 2 } else { STEPS / LARGEST_SHARE };
            let run = setup.run(program, seed, share.min(steps_left), monitor)?;
            steps_left = steps_left.saturating_sub(run.steps + run.outputs.concat().len() as u64);
            let is_last = !run.has_choices || steps_left == 0;
            was_cut_off |= run.result.as_ref().is_err_and(FaultKind::is_cut_off);
            if matches!(run.result, Ok(_) | Err(FaultKind::Error(_))) {
                passed.push((seed, run));
            }
            if is_last {
                break;
            }
        }
        Ok(Self { setup, are_too_long: was_cut_off && passed.is_empty(), passed })
    }

    /// How each run that differs in the edited program does so.
    pub(super) fn changes(
        &self,
        edited: &Program,
        monitor: &dyn Monitor,
    ) -> Result<Vec<String>, Cancelled> {
        let mut changes = Vec::new();
        for (seed, old) in &self.passed {
            let new = self.setup.run(edited, *seed, 4 * old.steps + 1000, monitor)?;
            let change = match (&old.result, &new.result) {
                (Ok(old), Ok(new)) if old != new => {
                    format!("gives {}, not {}", excerpt(new), excerpt(old))
                }
                (_, Err(fault)) if fault.is_cut_off() => "takes far longer".to_owned(),
                (Ok(_), Err(_)) => "fails".to_owned(),
                (Err(_), _) if old.result != new.result => "ends differently".to_owned(),
                _ if old.outputs != new.outputs => "prints something else".to_owned(),
                _ if old.arrays != new.arrays => "leaves other elements".to_owned(),
                _ => continue,
            };
            changes.push(format!("{} then {change}", old.description));
        }
        Ok(changes)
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
            numbers: SMALL_NUMBERS.into_iter().chain(nearby).collect(),
            int_bits: function.file.settings.analysis.int_bits,
        }
    }

    fn run(
        &self,
        program: &Program,
        seed: u64,
        max_steps: u64,
        monitor: &dyn Monitor,
    ) -> Result<Run, Cancelled> {
        let RunStart { function, takes_array } = &self.start;
        let mut console = RandomConsole::new(&self.numbers, seed, monitor);
        let arguments: Vec<_> = takes_array.iter().map(|&it| console.argument(it)).collect();
        let max_cells = 4 * max_steps as usize;
        let options =
            Options { int_bits: self.int_bits, max_steps, max_cells, ..Options::default() };
        let mut observer = ();
        let mut interpreter = Interpreter::new(program, options, &mut console, &mut observer);
        let arguments = arguments.iter().zip(takes_array);
        let arguments: Vec<_> = arguments
            .map(
                |(numbers, &is_array)| {
                    if is_array { interpreter.new_array(numbers) } else { numbers[0] }
                },
            )
            .collect();
        let show = |interpreter: &Interpreter<()>| -> Vec<String> {
            arguments.iter().map(|&argument| interpreter.show(argument).to_string()).collect()
        };

        let call = format!("{}({})", program[*function].name, show(&interpreter).join(", "));
        let result = interpreter.call(*function, &arguments).map_err(|fault| fault.kind);
        if result == Err(FaultKind::Cancelled) || monitor.is_cancelled() {
            return Err(Cancelled);
        }
        let result = result.map(|value| interpreter.show(value).to_string());
        let (steps, arrays) = (interpreter.steps(), show(&interpreter));
        let description = match console.inputs.as_slice() {
            [] => format!("`{}`", excerpt(&call)),
            inputs => {
                let inputs: Vec<_> = inputs.iter().take(20).map(i64::to_string).collect();
                format!("`{}` with input {}", excerpt(&call), excerpt(&inputs.join(" ")))
            }
        };
        let has_choices = !arguments.is_empty() || !console.inputs.is_empty();
        Ok(Run { description, has_choices, steps, outputs: console.outputs, arrays, result })
    }
}

/// The numbers of one run. The first seeds each give one number throughout, which makes for the
/// simplest examples, and the rest choose at random.
struct RandomConsole<'a> {
    numbers: &'a [i64],
    only: Option<i64>,
    random: Rng,
    inputs: Vec<i64>,
    outputs: Vec<String>,
    monitor: &'a dyn Monitor,
}

impl<'a> RandomConsole<'a> {
    fn new(numbers: &'a [i64], seed: u64, monitor: &'a dyn Monitor) -> Self {
        let (only, random) = (numbers.get(seed as usize).copied(), Rng::with_seed(seed));
        Self { numbers, only, random, inputs: Vec::new(), outputs: Vec::new(), monitor }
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
        if self.outputs.len() < MOST_OUTPUTS {
            self.outputs.push(value.to_string());
        }
    }

    fn is_cancelled(&self) -> bool {
        self.monitor.is_cancelled()
    }
}
