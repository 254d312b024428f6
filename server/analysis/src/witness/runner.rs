//! Runs trials within a budget, and keeps the simplest run that fails each goal.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tip_lang::interpreter::{Console, FaultKind, Interpreter, Observer, Options, Shown, Value};
use tip_lang::{CheckKind, FunctionId, Program, Span};

use super::trial::{MOST_NUMBERS, Trial};
use super::{Goal, Witness};
use crate::Monitor;

/// What starting a run costs, in steps.
const STEPS_TO_START: u64 = 50;
const CELLS_PER_STEP: usize = 4;

/// Why there will be no more runs.
pub(super) enum Stop {
    OutOfSteps,
    Cancelled,
}

/// The position of each goal in the list of goals, by what a run knows of a check.
pub(super) type GoalIndex = FxHashMap<(FunctionId, Span, CheckKind), usize>;

pub(super) struct Runner<'a> {
    pub(super) program: &'a Program,
    pub(super) goals: &'a [Goal],
    pub(super) goal_index: Rc<GoalIndex>,
    pub(super) int_bits: Option<u32>,
    pub(super) argument_count: usize,
    pub(super) steps_left: u64,
    /// By the position of their goal.
    pub(super) witnesses: BTreeMap<usize, Witness>,
    /// How many numbers the run in progress has taken, for its observer to see.
    pub(super) taken: Rc<Cell<usize>>,
    main: FunctionId,
    monitor: &'a dyn Monitor,
}

/// A finished run.
pub(super) struct Run {
    /// The trial with just the numbers that the run took.
    pub(super) trial: Trial,
    /// Its steps, unless it was cut off.
    pub(super) steps: Option<u64>,
    /// The goal that it failed.
    pub(super) goal: Option<usize>,
}

impl<'a> Runner<'a> {
    pub(super) fn new(
        program: &'a Program,
        main: FunctionId,
        goals: &'a [Goal],
        int_bits: Option<u32>,
        monitor: &'a dyn Monitor,
    ) -> Self {
        let keys = goals.iter().map(|&(function, site)| (function, site.operator, site.kind));
        Self {
            program,
            goals,
            goal_index: Rc::new(keys.zip(0..).collect()),
            int_bits,
            argument_count: program[main].parameter_count,
            steps_left: 0,
            witnesses: BTreeMap::new(),
            taken: Rc::default(),
            main,
            monitor,
        }
    }

    /// The largest integer that a run can hold.
    pub(super) fn largest_integer(&self) -> i64 {
        i64::MAX >> (64 - self.int_bits.unwrap_or(64))
    }

    pub(super) fn run(
        &mut self,
        trial: &Trial,
        max_steps: u64,
        observer: &mut impl Observer,
    ) -> Result<Run, Stop> {
        if self.steps_left == 0 {
            return Err(Stop::OutOfSteps);
        }
        let max_steps = max_steps.min(self.steps_left);
        let max_cells = CELLS_PER_STEP * max_steps as usize;
        let options =
            Options { int_bits: self.int_bits, max_steps, max_cells, ..Options::default() };

        let mut feed = Feed { runner: self, trial, numbers: Vec::new() };
        let arguments: Vec<_> =
            (0..self.argument_count).map(|_| Value::Integer(feed.take())).collect();
        self.taken.set(arguments.len());
        let mut interpreter = Interpreter::new(self.program, options, &mut feed, observer);
        let fault = interpreter.call(self.main, &arguments).err();
        let steps = interpreter.steps();
        let trial = Trial { numbers: feed.numbers, filler: trial.filler };
        self.steps_left = self.steps_left.saturating_sub(steps + STEPS_TO_START);

        let Some(fault) = fault else { return Ok(Run { trial, steps: Some(steps), goal: None }) };
        if fault.kind == FaultKind::Cancelled {
            return Err(Stop::Cancelled);
        }
        let is_cut_off = fault.kind.is_cut_off() || matches!(fault.kind, FaultKind::BadInput(_));
        let key = fault.kind.check().map(|kind| (fault.function, fault.operator, kind));
        let goal = key.and_then(|key| self.goal_index.get(&key).copied());
        if let Some(goal) = goal {
            self.offer(goal, &trial.numbers, fault.kind);
        }
        Ok(Run { trial, steps: (!is_cut_off).then_some(steps), goal })
    }

    fn offer(&mut self, goal: usize, numbers: &[i64], fault: FaultKind) {
        let (arguments, inputs) = numbers.split_at(self.argument_count);
        let witness = Witness { arguments: arguments.to_vec(), inputs: inputs.to_vec(), fault };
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

/// Hands the numbers of a trial to a run, and notes which it took.
struct Feed<'a> {
    runner: &'a Runner<'a>,
    trial: &'a Trial,
    numbers: Vec<i64>,
}

impl Feed<'_> {
    fn take(&mut self) -> i64 {
        let largest = self.runner.largest_integer();
        let number = self.trial.numbers.get(self.numbers.len()).unwrap_or(&self.trial.filler);
        let number = *number.clamp(&(-largest - 1), &largest);
        self.numbers.push(number);
        self.runner.taken.set(self.numbers.len());
        number
    }
}

impl Console for Feed<'_> {
    fn input(&mut self) -> Result<i64, String> {
        if self.numbers.len() >= MOST_NUMBERS {
            return Err("a witness this long would help nobody".to_owned());
        }
        Ok(self.take())
    }

    fn output(&mut self, _: Shown<'_>) {}

    fn is_cancelled(&self) -> bool {
        self.runner.monitor.is_cancelled()
    }
}
