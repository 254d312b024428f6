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
mod trial;

use tip_absint::{Interval, Scalar};
use tip_ir::{CheckId, Expr, FunctionId, Program};

pub use self::goal::{Failure, Witness};
use self::runner::{Runner, Stop};
use crate::contexts::{Cancelled, Monitor};
use crate::report::Analysis;

/// The steps for a program that reads nothing, and so has only one run.
const ONLY_RUN_STEPS: u64 = 2_000_000;
/// The steps for all runs of a search. They are slower, as they measure distances.
const SEARCH_STEPS: u64 = 1_000_000;
/// The steps for making all witnesses small.
const SHRINK_STEPS: u64 = 400_000;

/// Searches for runs that fail a check without a proof, or that stop at a suspected null. Records
/// are shared in them.
pub fn find_witnesses(
    program: &Program,
    analysis: &Analysis,
    monitor: &dyn Monitor,
) -> Result<Vec<Witness>, Cancelled> {
    let (mut goals, mut bounds) = (Vec::new(), Vec::new());
    for function in program.function_ids() {
        let report = analysis.report(function);
        for (check, judgement) in CheckId::all(report.judgements.len()).zip(&report.judgements) {
            if !judgement.verdict.is_proof() && !judgement.is_guessed {
                goals.push(Failure::Check(function, check));
                let ranges =
                    judgement.operand.map(Scalar::interval).into_iter().chain(judgement.length);
                bounds.extend(ranges.flat_map(finite_ends));
            }
        }
        if !report.null_operands.is_empty() {
            // An index into a null fails its check.
            let arrays: Vec<_> = goal::indexed_arrays(&program[function]).map(|it| it.1).collect();
            let others = report.null_operands.iter().filter(|operand| !arrays.contains(operand));
            goals.extend(others.map(|&operand| Failure::NullOperand(function, operand)));
        }
    }
    find_runs_that_fail(program, &goals, &bounds, monitor)
}

/// Searches for runs that end in each of some ways. The bounds are numbers that may be worth trying.
pub fn find_runs_that_fail(
    program: &Program,
    goals: &[Failure],
    bounds: &[i64],
    monitor: &dyn Monitor,
) -> Result<Vec<Witness>, Cancelled> {
    let Some(main) = program.entry() else { return Ok(Vec::new()) };
    if goals.is_empty() {
        return Ok(Vec::new());
    }
    let mut runner = Runner::new(program, main, goals, monitor);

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
    Ok(runner.witnesses.into_values().collect())
}

fn finite_ends(range: Interval) -> impl Iterator<Item = i64> {
    [range.lo(), range.hi()].into_iter().filter_map(|end| i64::try_from(end).ok())
}

fn takes_input(program: &Program, main: FunctionId) -> bool {
    let mut exprs = program.bodies().iter().flat_map(|body| &body.exprs);
    program[main].parameter_count > 0 || exprs.any(|expr| matches!(expr, Expr::Input(_)))
}

/// Running out of steps is a normal end, which keeps what was found.
fn unless_cancelled<T>(outcome: Result<T, Stop>) -> Result<(), Cancelled> {
    if matches!(outcome, Err(Stop::Cancelled)) { Err(Cancelled) } else { Ok(()) }
}
