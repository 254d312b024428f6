//! Varies the runs that came nearest to each objective.

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use fastrand::Rng;
use tip_lang::ExprKind;

use super::distance::{Approach, Meter, Objective};
use super::runner::{Runner, Stop};
use super::trial::{Move, Trial};

/// The first trials give each of these for every argument and input.
const SEEDS: [i64; 6] = [0, 1, -1, 3, 10, 100];
/// Most runs that go on and on never end, so a run may take only this many steps, or a few times
/// as many as the longest that did end.
const SHORT_RUN_STEPS: u64 = 3000;
/// How many of the first and of the latest numbers are varied.
const POSITIONS_AT_EACH_END: usize = 8;
/// The most inputs that one turn of a loop is taken to read.
const LONGEST_REPEAT: usize = 3;
/// The search ends after this many random trials in a row that come nearer to nothing.
const PATIENCE: usize = 400;

/// Searches until every goal has a witness, nothing is left to try, or the steps run out.
pub(super) fn search(runner: &mut Runner, bounds: &[i64]) -> Result<(), Stop> {
    let mut search = Search {
        meter: Meter::new(runner),
        // The first run may be long, to find out how long this program's runs are.
        run_steps: runner.steps_left / 4,
        runner,
        nearest: Vec::new(),
        pending: VecDeque::new(),
        pool: Vec::new(),
    };
    for seed in SEEDS {
        search.measure(&Trial::uniform(search.runner.argument_count, seed), None)?;
        if search.pool.iter().all(|trial| trial.numbers.is_empty()) || search.is_done() {
            return Ok(());
        }
    }

    let constants = constants(search.runner, bounds);
    let mut random = Rng::with_seed(0);
    let mut fruitless = 0;
    while fruitless < PATIENCE && !search.is_done() {
        if let Some(objective) = search.pending.pop_front() {
            search.climb(objective)?;
            fruitless = 0;
        } else {
            let parent = &search.pool[random.usize(..search.pool.len())];
            search.measure(&mutant(parent, &constants, &mut random), None)?;
            fruitless += 1;
        }
    }
    Ok(())
}

struct Search<'r, 'a> {
    runner: &'r mut Runner<'a>,
    meter: Meter<'a>,
    /// The steps that the next run may take.
    run_steps: u64,
    /// By objective.
    nearest: Vec<Option<Nearest>>,
    /// The objectives whose nearest run has not been varied yet.
    pending: VecDeque<Objective>,
    /// The trials that did something for the first time.
    pool: Vec<Rc<Trial>>,
}

#[derive(Clone)]
struct Nearest {
    approach: Approach,
    trial: Rc<Trial>,
    is_pending: bool,
}

impl Search<'_, '_> {
    fn is_done(&self) -> bool {
        self.runner.witnesses.len() == self.runner.goals.len()
    }

    /// Runs a trial and learns from it. Gives its distance from one objective, if it met that.
    fn measure(&mut self, trial: &Trial, of: Option<Objective>) -> Result<Option<u64>, Stop> {
        let run = self.runner.run(trial, self.run_steps, &mut self.meter)?;
        let longest = if self.pool.is_empty() { SHORT_RUN_STEPS } else { self.run_steps };
        self.run_steps = longest.max(4 * run.steps.unwrap_or(0));

        let trial = Rc::new(run.trial);
        let (mut distance, mut is_new) = (None, self.pool.is_empty());
        for (objective, approach) in self.meter.finish_run() {
            if of == Some(objective) {
                distance = Some(approach.distance);
            }
            self.nearest.resize(self.nearest.len().max(objective + 1), None);
            let known = &mut self.nearest[objective];
            if known.as_ref().is_some_and(|known| known.approach.distance <= approach.distance) {
                continue;
            }
            is_new |= known.is_none() || approach.distance == 0;
            let was_pending = known.as_ref().is_some_and(|known| known.is_pending);
            let is_pending = was_pending || approach.distance > 0;
            match is_pending && !was_pending {
                // A goal that has just come into reach goes before any condition.
                true if known.is_none() && objective < 2 * self.runner.goals.len() => {
                    self.pending.push_front(objective);
                }
                true => self.pending.push_back(objective),
                false => {}
            }
            *known = Some(Nearest { approach, trial: Rc::clone(&trial), is_pending });
        }
        if is_new {
            self.pool.push(trial);
        }
        Ok(distance)
    }

    /// Tries each move on the nearest run to an objective, until one comes nearer.
    fn climb(&mut self, objective: Objective) -> Result<(), Stop> {
        let Some(nearest) = &mut self.nearest[objective] else { return Ok(()) };
        nearest.is_pending = false;
        let Nearest { approach, trial, .. } = nearest.clone();
        if approach.distance == 0 || self.runner.witnesses.contains_key(&(objective / 2)) {
            return Ok(());
        }
        for (direction, stride) in moves(approach.taken, self.runner.argument_count) {
            let mut measure = |amount: i64| {
                let distance = self.measure(
                    &trial.moved(direction, amount.saturating_mul(stride)),
                    Some(objective),
                );
                distance.map(|distance| distance.unwrap_or(u64::MAX))
            };
            let after_one = measure(1)?;
            if after_one < approach.distance {
                // If the distance is linear, this many steps arrive. If not, fewer may do.
                let steps = approach.distance.div_ceil(approach.distance - after_one);
                let mut amount = i64::try_from(steps).unwrap_or(i64::MAX);
                while amount > 1 && measure(amount)? >= after_one {
                    amount /= 2;
                }
                break;
            }
        }
        Ok(())
    }
}

/// The moves on the first `taken` numbers of a trial, each with a stride. The latest come first.
fn moves(taken: usize, argument_count: usize) -> impl Iterator<Item = (Move, i64)> {
    let latest = taken.saturating_sub(POSITIONS_AT_EACH_END);
    let positions = (0..latest.min(POSITIONS_AT_EACH_END)).chain(latest..taken).rev();
    let additions = |stride: i64| {
        positions.clone().flat_map(move |at| [(Move::Add(at), stride), (Move::Add(at), -stride)])
    };
    // Long strides cross the flat stretches that a division makes.
    let [short, medium, long] = [1, 31, 1021].map(additions);
    let repeats = positions.filter(move |&start| start >= argument_count).flat_map(move |start| {
        (1..=LONGEST_REPEAT.min(taken - start))
            .map(move |length| (Move::Repeat { start, length }, 1))
    });
    short.chain(repeats).chain(medium).chain(long)
}

/// The inferred bounds and the literals of the functions with goals, with their neighbours.
fn constants(runner: &Runner, bounds: &[i64]) -> Vec<i64> {
    let mut functions: Vec<_> = runner.goals.iter().map(|&(function, _)| function).collect();
    functions.extend(runner.program.resolve("main"));
    functions.dedup();
    let exprs = functions.into_iter().flat_map(|function| &runner.program[function].exprs);
    let literals = exprs.filter_map(|expr| match expr.kind {
        ExprKind::Integer(literal) => i64::try_from(literal).ok(),
        _ => None,
    });
    let centres = literals.chain(bounds.iter().copied()).chain([0]);
    let near = centres.flat_map(|centre| [-1, 0, 1].map(|offset| centre.saturating_add(offset)));
    near.collect::<BTreeSet<_>>().into_iter().collect()
}

/// A random variation, for where distances give no direction.
fn mutant(parent: &Trial, constants: &[i64], random: &mut Rng) -> Trial {
    let mut trial = parent.clone();
    for _ in 0..random.usize(1..=3) {
        let constant = constants[random.usize(..constants.len())];
        let magnitude = 1 << random.u32(1..20);
        let value = match random.u8(..6) {
            0 | 1 => constant,
            2 => constant.saturating_neg(),
            3 => random.i64(-magnitude..=magnitude),
            _ => random.i64(-2..=12),
        };
        match trial.numbers.len() {
            length @ 1.. if random.u8(..6) > 0 => {
                let reach = if random.bool() { length.min(POSITIONS_AT_EACH_END) } else { length };
                trial.numbers[random.usize(..reach)] = value;
            }
            length => {
                trial.numbers.truncate(random.usize(..=length));
                trial.filler = value;
            }
        }
    }
    trial
}
