//! Searches for real runs that fail the checks that the analysis could not prove.
//!
//! Each run measures how near it came to failing each check, and to turning each condition the
//! other way ([`distance`]). The [`search`] then varies the nearest run. It follows that run
//! symbolically ([`shadow`]) and solves its conditions ([`path`], [`solver`]), which is concolic
//! testing. Where that gives no direction, it moves one number at a time, or several at random
//! ([`mutation`]). A run that fails is made small ([`shrink`]).
//!
//! Budgets count steps and the random choices have a fixed seed, so the result depends on the
//! program and the settings alone. A witness never changes a range or a verdict.

mod distance;
mod goal;
mod mutation;
mod path;
mod runner;
mod search;
mod shadow;
mod shrink;
mod solver;
mod sources;
#[cfg(test)]
mod tests;
mod trial;

use std::collections::{BTreeMap, BTreeSet};

use tip_lang::interpreter::FaultKind;
use tip_lang::{CheckSite, ExprId, ExprKind, FunctionId, Program, Span};

use self::goal::{Failure, Goal, indexed_array};
use self::runner::{Runner, Stop};
use crate::{Analysis, Cancelled, Monitor, Settings, Verdict};

/// The steps for a program that reads nothing, and so has only one run.
const ONLY_RUN_STEPS: u64 = 2_000_000;
/// The steps for all runs of a search. They are slower, as they measure distances.
const SEARCH_STEPS: u64 = 1_000_000;
/// The steps for making all witnesses small.
const SHRINK_STEPS: u64 = 400_000;

/// A run that fails at a check, with records as references.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The arguments of `main`.
    pub arguments: Vec<i64>,
    /// What `input` gave, in order.
    pub inputs: Vec<i64>,
    /// How the run ended.
    pub fault: FaultKind,
}

impl Witness {
    /// The numbers of the fault in a few words, such as "index 7, length 7".
    pub fn failure(&self) -> String {
        match &self.fault {
            FaultKind::Index { index, length } => format!("index {index}, length {length}"),
            FaultKind::Length(length) => format!("length {length}"),
            FaultKind::Division => "divisor 0".to_owned(),
            FaultKind::Dereference => "the pointer is `null`".to_owned(),
            FaultKind::Error(value) => format!("error {value}"),
            FaultKind::Overflow { result, .. } => format!("result {result}"),
            other => other.to_string(),
        }
    }
}

/// A witness, with the calls that were in progress when it failed.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Found {
    witness: Witness,
    callers: Vec<(FunctionId, Span)>,
}

/// The witnesses of one version of a file. The default has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Witnesses(BTreeMap<Goal, Found>);

impl Witnesses {
    /// The witness for a check, if one was found. That of an index may have `null` for the array.
    pub fn get(&self, function: FunctionId, site: CheckSite) -> Option<&Witness> {
        self.0.get(&(function, Failure::Check(site))).map(|found| &found.witness)
    }

    /// The calls in progress when the witness for a check fails, as in
    /// [`Fault::callers`](tip_lang::interpreter::Fault::callers).
    pub fn callers(&self, function: FunctionId, site: CheckSite) -> &[(FunctionId, Span)] {
        self.0.get(&(function, Failure::Check(site))).map_or(&[], |found| &found.callers)
    }

    /// Each check that has a witness, in source order.
    pub fn iter(&self) -> impl Iterator<Item = (FunctionId, CheckSite, &Witness)> {
        self.0.iter().filter_map(|(&(function, failure), found)| match failure {
            Failure::Check(site) => Some((function, site, &found.witness)),
            Failure::NullOperand(_) => None,
        })
    }

    /// Each operand at which a run stops because it is `null`, where no check is made.
    pub fn null_operands(&self) -> impl Iterator<Item = (FunctionId, ExprId, &Witness)> {
        self.0.iter().filter_map(|(&(function, failure), found)| match failure {
            Failure::NullOperand(operand) => Some((function, operand, &found.witness)),
            Failure::Check(_) => None,
        })
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Runs `main` in search of inputs that fail each check whose verdict is unproved or fails, or
/// that stop at one of the [`null_operands`](crate::FunctionReport::null_operands).
pub fn find_witnesses(
    program: &Program,
    analysis: &Analysis,
    settings: &Settings,
    monitor: &dyn Monitor,
) -> Result<Witnesses, Cancelled> {
    let (mut goals, mut bounds) = (Vec::new(), Vec::new());
    for function in program.function_ids() {
        let report = analysis.report(function);
        let mut null_operands: BTreeSet<ExprId> = report.null_operands().iter().copied().collect();
        for check in &report.checks {
            if let Some(array) = indexed_array(&program[function], check.site) {
                null_operands.remove(&array);
            }
            if matches!(check.verdict, Verdict::Unproved | Verdict::Fails)
                && !check.blames_broken_code
            {
                goals.push((function, Failure::Check(check.site)));
                let ranges = check.operand.iter().chain(&check.length);
                bounds.extend(ranges.flat_map(|range| [range.lo, range.hi]).flatten());
            }
        }
        goals.extend(null_operands.into_iter().map(|it| (function, Failure::NullOperand(it))));
    }
    find(program, &goals, &bounds, settings.int_bits, monitor)
}

/// Searches for runs that fail the goals. The bounds are numbers that may be worth trying.
fn find(
    program: &Program,
    goals: &[Goal],
    bounds: &[i64],
    int_bits: Option<u32>,
    monitor: &dyn Monitor,
) -> Result<Witnesses, Cancelled> {
    let Some(main) = program.resolve("main").filter(|_| !goals.is_empty()) else {
        return Ok(Witnesses::default());
    };
    let mut runner = Runner::new(program, main, goals, int_bits, monitor);

    if takes_input(program, main) {
        runner.steps_left = SEARCH_STEPS;
        unless_cancelled(search::search(&mut runner, bounds))?;
        let found: Vec<usize> = runner.witnesses.keys().copied().collect();
        for &goal in &found {
            runner.steps_left = SHRINK_STEPS / found.len() as u64;
            unless_cancelled(shrink::shrink(&mut runner, goal))?;
        }
    } else {
        runner.steps_left = ONLY_RUN_STEPS;
        unless_cancelled(runner.replay(&[], ONLY_RUN_STEPS))?;
    }
    let witnesses = runner.witnesses.into_iter().map(|(goal, found)| (goals[goal], found));
    Ok(Witnesses(witnesses.collect()))
}

fn takes_input(program: &Program, main: FunctionId) -> bool {
    let mut exprs = program.functions().iter().flat_map(|function| &function.exprs);
    program[main].parameter_count > 0 || exprs.any(|expr| expr.kind == ExprKind::Input)
}

/// Running out of steps is a normal end, which keeps what was found.
fn unless_cancelled<T>(outcome: Result<T, Stop>) -> Result<(), Cancelled> {
    if matches!(outcome, Err(Stop::Cancelled)) { Err(Cancelled) } else { Ok(()) }
}
