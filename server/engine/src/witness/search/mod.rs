//! Varies the runs that came nearest to each objective.
//!
//! Three ways take turns. Of every seven steps, four go to [`solving`] the conditions of a run, one
//! to [`climbing`] and two to [`chance`], as long as each has something to try.

mod chance;
mod climbing;
mod solving;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::distance::{Approach, Meter, Objective};
use super::mutation::Mutator;
use super::path::Path;
use super::runner::{End, Run, Runner, Stop};
use super::trial::Trial;

/// The first trials give each of these for every argument and input.
const SEEDS: [i64; 6] = [0, 1, -1, 3, 10, 100];
/// Most runs that go on and on never end, so a run may take only this many steps, or a few times
/// as many as one that did end.
const SHORT_RUN_STEPS: u64 = 3000;
/// A run that takes more numbers than this may well be reading in vain.
const FEW_NUMBERS: usize = 16;
/// The search ends after this many random trials in a row that come nearer to nothing, and this
/// many more for each trial that did something for the first time.
const PATIENCE: (usize, usize) = (200, 200);

/// Searches until every goal has a witness, nothing is left to try, or the steps run out.
pub(super) fn search(runner: &mut Runner, bounds: &[i64]) -> Result<(), Stop> {
    let mut search = Search {
        meter: runner.meter(),
        mutator: Mutator::new(runner, bounds),
        run_steps: SHORT_RUN_STEPS,
        tried: FxHashSet::default(),
        runner,
        nearest: Vec::new(),
        unsolved: Queue::default(),
        unclimbed: Queue::default(),
        unexplored: VecDeque::new(),
        pool: Vec::new(),
        traced: None,
        fruitless: 0,
    };
    // A first run that computes much more than it reads may go on, to show how long runs are.
    let (first, _) = search.measure(&Trial::uniform(SEEDS[0]), SHORT_RUN_STEPS, None)?;
    if first.end == End::CutOff && first.taken < FEW_NUMBERS {
        search.measure(&Trial::uniform(SEEDS[0]), search.runner.steps_left / 4, None)?;
    }
    for seed in &SEEDS[1..] {
        if search.pool.iter().all(|run| run.taken == 0) || search.is_done() {
            return Ok(());
        }
        search.measure(&Trial::uniform(*seed), search.run_steps, None)?;
    }
    // The steps that solving, climbing and chance have had, each weighed against its share.
    let mut spent = [0; 3];
    while !search.is_done() {
        let is_patient = search.fruitless < PATIENCE.0 + PATIENCE.1 * search.pool.len();
        let has_paths = !search.unsolved.order.is_empty() || !search.unexplored.is_empty();
        let has_work = [has_paths, !search.unclimbed.order.is_empty(), is_patient];
        let Some(turn) = (0..3).filter(|&turn| has_work[turn]).min_by_key(|&turn| spent[turn])
        else {
            break;
        };
        let before = search.runner.steps_left;
        match turn {
            0 => search.solve_next()?,
            1 => search.climb_next()?,
            _ => search.try_at_random()?,
        }
        spent[turn] += (before - search.runner.steps_left) * [1, 4, 2][turn];
    }
    Ok(())
}

struct Search<'r, 'a> {
    runner: &'r mut Runner<'a>,
    meter: Meter<'a>,
    mutator: Mutator,
    /// The steps that a run may take when it is meant to be longer than those before.
    run_steps: u64,
    /// By objective.
    nearest: Vec<Option<Nearest>>,
    /// The objectives whose nearest run has not had its conditions solved, or not been climbed from.
    unsolved: Queue,
    unclimbed: Queue,
    /// The runs that were the first to reach an objective, and have not been varied yet.
    unexplored: VecDeque<(Objective, Lead)>,
    /// The runs that did something for the first time.
    pool: Vec<Rc<Run>>,
    /// The latest run whose path was asked for.
    traced: Option<(Rc<Run>, Rc<Path>)>,
    /// The hashes of the random trials so far.
    tried: FxHashSet<u64>,
    fruitless: usize,
}

#[derive(Clone)]
struct Nearest {
    first: Lead,
    /// The latest run that came as near. Going on from it crosses flat stretches.
    latest: Lead,
}

/// Objectives that wait, each at most once.
#[derive(Default)]
struct Queue {
    order: VecDeque<Objective>,
    members: FxHashSet<Objective>,
}

impl Queue {
    fn push(&mut self, objective: Objective, is_urgent: bool) {
        match self.members.insert(objective) {
            true if is_urgent => self.order.push_front(objective),
            true => self.order.push_back(objective),
            false => {}
        }
    }

    fn pop(&mut self) -> Option<Objective> {
        self.order.pop_front().inspect(|objective| _ = self.members.remove(objective))
    }
}

/// A run, with how near it came to one objective.
#[derive(Clone)]
struct Lead {
    run: Rc<Run>,
    approach: Approach,
}

impl Search<'_, '_> {
    fn is_done(&self) -> bool {
        self.runner.witnesses.len() == self.runner.goals.len()
    }

    fn is_goal(&self, objective: Objective) -> bool {
        objective < 2 * self.runner.goals.len()
    }

    /// The nearest runs to an objective that some run came near, and none has reached.
    fn open(&self, objective: Objective) -> Option<&Nearest> {
        let is_wanted = !self.runner.witnesses.contains_key(&(objective / 2));
        self.nearest[objective].as_ref().filter(|it| is_wanted && it.first.approach.distance > 0)
    }

    /// Runs a trial and learns from it. Gives its approach to one objective too.
    fn measure(
        &mut self,
        trial: &Trial,
        max_steps: u64,
        of: Option<Objective>,
    ) -> Result<(Rc<Run>, Option<Approach>), Stop> {
        let run = Rc::new(self.runner.run(trial, max_steps, &mut self.meter)?);
        if run.end != End::CutOff {
            self.run_steps = self.run_steps.max(4 * run.steps);
        }

        let (mut wanted, mut is_new) = (None, self.pool.is_empty());
        let mut reached = None;
        let goals = 2 * self.runner.goals.len();
        for (objective, approach) in self.meter.finish_run() {
            if of == Some(objective) {
                wanted = Some(approach);
            }
            self.nearest.resize(self.nearest.len().max(objective + 1), None);
            let lead = || Lead { run: Rc::clone(&run), approach };
            match &mut self.nearest[objective] {
                Some(known) if known.first.approach.distance <= approach.distance => {
                    let is_as_near = known.first.approach.distance == approach.distance;
                    if is_as_near && 4 * run.steps < 3 * known.first.run.steps {
                        known.first = lead();
                    }
                    if is_as_near && run.steps <= known.first.run.steps * 3 / 2 + 200 {
                        known.latest = lead();
                    }
                }
                known => {
                    is_new |= known.is_none() || approach.distance == 0;
                    self.fruitless = 0;
                    if approach.distance == 0
                        && (known.is_some() || reached.is_none())
                        && objective >= goals
                    {
                        reached = Some((objective, lead()));
                    }
                    if approach.distance > 0 {
                        // A goal that has just come into reach goes before any condition.
                        let is_urgent = known.is_none() && objective < goals;
                        self.unsolved.push(objective, is_urgent);
                        self.unclimbed.push(objective, is_urgent);
                    }
                    *known = Some(Nearest { first: lead(), latest: lead() });
                }
            }
        }
        self.unexplored.extend(reached);
        if is_new {
            self.pool.push(Rc::clone(&run));
        }
        Ok((run, wanted))
    }
}

/// The steps that a small variation of a run may take.
fn steps_after(run: &Run) -> u64 {
    SHORT_RUN_STEPS.max(if run.end == End::CutOff { run.steps } else { 4 * run.steps })
}
