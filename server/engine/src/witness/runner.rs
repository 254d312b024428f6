//! Runs trials within a budget, and keeps the simplest run that fails each goal.

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use tip_ir::interpreter::{self, Interpreter, Limits, Observer, Records, World};
use tip_ir::{Body, CheckKind, FunctionId, Program, Width};

use super::distance::{Meter, Progress};
use super::goal::{self, Failure, GoalIndex, Witness};
use super::path::Path;
use super::shadow::Tracer;
use super::sources::Sources;
use super::trial::{MOST_NUMBERS, Number, Source, Trial};
use crate::contexts::Monitor;
use crate::dataflow::Loops;

/// What starting a run costs, in steps.
const STEPS_TO_START: u64 = 50;
/// How many cells a run may make for each step that it may take, and how deep its calls may go.
const CELLS_PER_STEP: usize = 4;
const DEEPEST_CALL: usize = 100_000;
/// The terms of forms and constraints that are handled in the time of one step.
const TERMS_PER_STEP: u64 = 3;
/// The most numbers that a trial keeps although its run did not get to them.
const MOST_SPARE_NUMBERS: usize = 100;

/// Why there will be no more runs.
pub(super) enum Stop {
    OutOfSteps,
    Cancelled,
}

pub(super) struct Runner<'a> {
    pub(super) program: &'a Program,
    pub(super) goals: &'a [Failure],
    pub(super) goal_index: Rc<GoalIndex>,

    pub(super) argument_count: usize,
    pub(super) steps_left: u64,
    /// By the position of their goal.
    pub(super) witnesses: BTreeMap<usize, Witness>,
    pub(super) sources: Sources,
    pub(super) progress: Rc<Progress>,
    loops: Rc<[OnceCell<Loops>]>,
    main: FunctionId,
    monitor: &'a dyn Monitor,
}

/// A finished run.
pub(super) struct Run {
    /// It starts with the numbers that the run took, in that order.
    pub(super) trial: Trial,
    pub(super) taken: usize,
    pub(super) steps: u64,
    max_steps: u64,
    pub(super) end: End,
    /// The goal that it failed.
    pub(super) goal: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// It came to an `error` statement.
    Rejected,
    CutOff,
    Failed,
    Returned,
}

impl Run {
    /// The numbers that it took.
    pub(super) fn values(&self) -> Vec<i64> {
        self.trial.numbers[..self.taken].iter().map(|number| number.value).collect()
    }
}

impl<'a> Runner<'a> {
    pub(super) fn new(
        program: &'a Program,
        main: FunctionId,
        goals: &'a [Failure],

        monitor: &'a dyn Monitor,
    ) -> Self {
        Self {
            program,
            goals,
            goal_index: Rc::new(goal::index_of(program, goals)),
            argument_count: program[main].parameter_count,
            steps_left: 0,
            witnesses: BTreeMap::new(),
            sources: Sources::new(program[main].parameter_count),
            progress: Rc::new(Progress {
                taken: Cell::new(0),
                statements: Cell::new([(main, Body::ENTRY); 2]),
            }),
            loops: program.bodies().iter().map(|_| OnceCell::new()).collect(),
            main,
            monitor,
        }
    }

    /// An observer for the runs of a search.
    pub(super) fn meter(&self) -> Meter<'a> {
        Meter::new(
            self.program,
            self.goals.len(),
            Rc::clone(&self.goal_index),
            Rc::clone(&self.progress),
        )
    }

    /// The largest number that a run can be given.
    pub(super) fn largest_integer(&self) -> i64 {
        let limits = self.program[self.main].starts_runs.and_then(Width::limits);
        limits.and_then(|(_, greatest)| i64::try_from(greatest).ok()).unwrap_or(i64::MAX)
    }

    /// Counts the handling of so many terms against the steps.
    pub(super) fn charge(&mut self, work: u64) {
        self.steps_left = self.steps_left.saturating_sub(work / TERMS_PER_STEP);
    }

    /// Runs a trial. It takes the meter to tell one source from another.
    pub(super) fn run(
        &mut self,
        trial: &Trial,
        max_steps: u64,
        meter: &mut Meter,
    ) -> Result<Run, Stop> {
        self.charge(trial.numbers.len() as u64);
        let run = self.execute(Supply::BySource(trial), max_steps, meter)?;
        if run.end == End::Returned {
            self.sources.learn_endings(&run.trial.numbers[..run.taken]);
        }
        Ok(run)
    }

    /// Runs the program on some numbers in order, and then on zeros.
    pub(super) fn replay(&mut self, numbers: &[i64], max_steps: u64) -> Result<Run, Stop> {
        self.execute(Supply::InOrder(numbers), max_steps, &mut ())
    }

    /// Repeats a run, to see its conditions.
    pub(super) fn trace(&mut self, run: &Run) -> Result<Path, Stop> {
        let (numbers, loops) = (run.values(), Rc::clone(&self.loops));
        let mut tracer = Tracer::new(self.program, &loops, &numbers[..self.argument_count]);
        let steps = self.execute(Supply::InOrder(&numbers), run.max_steps, &mut tracer)?.steps;
        self.charge(tracer.work + steps * TERMS_PER_STEP);
        self.sources.learn(&tracer.path, &run.trial.numbers[..run.taken]);
        Ok(tracer.path)
    }

    fn execute(
        &mut self,
        supply: Supply<'_>,
        max_steps: u64,
        observer: &mut impl Observer,
    ) -> Result<Run, Stop> {
        if self.steps_left == 0 {
            return Err(Stop::OutOfSteps);
        }
        let max_steps = max_steps.min(self.steps_left);
        let cells = CELLS_PER_STEP * max_steps as usize;
        let limits = Limits { steps: max_steps, depth: DEEPEST_CALL, cells };

        let (program, main, argument_count) = (self.program, self.main, self.argument_count);
        let mut feed = Feed { runner: self, supply, cursors: Vec::new(), numbers: Vec::new() };
        let arguments: Vec<_> = (0..argument_count).map(|it| feed.take(it)).collect();
        feed.runner.progress.taken.set(arguments.len());
        let mut interpreter =
            Interpreter::new(program, Records::Shared, limits, &mut feed, observer);
        let stop = interpreter.call(main, &arguments).err();
        let steps = interpreter.steps();
        let (taken, trial) = (feed.numbers.len(), feed.into_trial());
        self.steps_left = self.steps_left.saturating_sub(steps + STEPS_TO_START);

        let mut run = Run { trial, taken, steps, max_steps, end: End::Returned, goal: None };
        let failure;
        (run.end, failure) = match stop {
            None | Some(interpreter::Stop::Halted) => return Ok(run),
            Some(interpreter::Stop::Cancelled) => return Err(Stop::Cancelled),
            Some(interpreter::Stop::CutOff | interpreter::Stop::NoInput) => (End::CutOff, None),
            Some(interpreter::Stop::Stuck | interpreter::Stop::TooWide) => (End::Failed, None),
            Some(interpreter::Stop::NullOperand(function, operand)) => {
                (End::Failed, Some(Failure::NullOperand(function, operand)))
            }
            Some(interpreter::Stop::Failed(function, check)) => {
                let is_rejected = program[function][check].kind == CheckKind::Failure;
                (
                    if is_rejected { End::Rejected } else { End::Failed },
                    Some(Failure::Check(function, check)),
                )
            }
        };
        run.goal = failure.and_then(|failure| self.goal_index.get(&failure).copied());
        if let Some(goal) = run.goal {
            self.offer(goal, &run.values());
        }
        Ok(run)
    }

    fn offer(&mut self, goal: usize, numbers: &[i64]) {
        let (arguments, inputs) = numbers.split_at(self.argument_count);
        let witness = Witness {
            failure: self.goals[goal],
            arguments: arguments.to_vec(),
            inputs: inputs.to_vec(),
        };
        if self.witnesses.get(&goal).is_none_or(|known| complexity(&witness) < complexity(known)) {
            self.witnesses.insert(goal, witness);
        }
    }
}

/// Fewer numbers are simpler, then smaller ones, then those without a minus sign.
fn complexity(witness: &Witness) -> (usize, u128) {
    let size = |&number: &i64| 2 * u128::from(number.unsigned_abs()) + u128::from(number < 0);
    (witness.inputs.len(), witness.arguments.iter().chain(&witness.inputs).map(size).sum())
}

/// Where the numbers of a run come from.
#[derive(Clone, Copy)]
enum Supply<'a> {
    BySource(&'a Trial),
    InOrder(&'a [i64]),
}

/// Hands numbers to a run, and notes which it took.
struct Feed<'r, 'a> {
    runner: &'r mut Runner<'a>,
    supply: Supply<'r>,
    /// For each source, where in the trial to look for its next number, and the last that it took.
    cursors: Vec<(usize, i64)>,
    numbers: Vec<Number>,
}

impl Feed<'_, '_> {
    fn take(&mut self, source: Source) -> i64 {
        let value = match self.supply {
            Supply::InOrder(numbers) => numbers.get(self.numbers.len()).copied().unwrap_or(0),
            Supply::BySource(Trial { numbers, filler }) => {
                self.cursors.resize(self.runner.sources.count(), (0, *filler));
                let (next, last) = self.cursors[source];
                self.cursors[source] =
                    match numbers[next..].iter().position(|it| it.source == source) {
                        Some(skipped) => (next + skipped + 1, numbers[next + skipped].value),
                        None if numbers.is_empty() => (0, last),
                        None => (numbers.len(), self.runner.sources.after_the_last(source, last)),
                    };
                self.cursors[source].1
            }
        };
        let largest = self.runner.largest_integer();
        let value = value.clamp(-largest - 1, largest);
        self.numbers.push(Number { source, value });
        self.runner.progress.taken.set(self.numbers.len());
        value
    }

    /// The numbers that the run took, and then some that it did not get to.
    fn into_trial(mut self) -> Trial {
        let Supply::BySource(trial) = self.supply else {
            return Trial { numbers: self.numbers, filler: 0 };
        };
        let is_left = |entry: &(usize, &Number)| {
            self.cursors.get(entry.1.source).is_none_or(|cursor| cursor.0 <= entry.0)
        };
        let left = trial.numbers.iter().enumerate().filter(is_left).take(MOST_SPARE_NUMBERS);
        self.numbers.extend(left.map(|entry| *entry.1));
        Trial { numbers: self.numbers, filler: trial.filler }
    }
}

impl World for Feed<'_, '_> {
    fn input(&mut self) -> Option<i64> {
        if self.numbers.len() >= MOST_NUMBERS {
            // A witness this long would help nobody.
            return None;
        }
        let Runner { sources, program, progress, .. } = &mut *self.runner;
        let source = match self.supply {
            Supply::BySource(_) => sources.of(program, progress.statements.get()),
            Supply::InOrder(_) => 0,
        };
        Some(self.take(source))
    }

    fn is_cancelled(&mut self) -> bool {
        self.runner.monitor.is_cancelled()
    }
}
