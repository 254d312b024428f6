//! Picks a run to vary at random.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use super::{Lead, Nearest, Search, steps_after};
use crate::witness::distance::Objective;
use crate::witness::runner::{End, Run, Stop};
use crate::witness::trial::Trial;

/// The most numbers whose combinations are all tried.
const MOST_NUMBERS_TO_ENUMERATE: usize = 3;
/// How many times in a row a random trial is mended, if it is at all.
const MOST_REPAIRS: usize = 4;

impl Search<'_, '_> {
    /// Varies a run that came near a goal, or near a condition, or did something new.
    pub(super) fn try_at_random(&mut self) -> Result<(), Stop> {
        if let Some(trial) = self.next_of_all() {
            return self.measure(&trial, self.run_steps, None).map(drop);
        }
        self.fruitless += 1;
        let aim = self.pick_aim();
        let run = aim.as_ref().map(|aim| Rc::clone(&aim.1.run)).unwrap_or_else(|| self.pick_run());
        let prefers_early = self.mutator.random.bool();
        match (self.mutator.random.u8(..24), aim) {
            (0, Some((objective, from))) => self.solve(objective, &from, prefers_early).map(drop),
            (1..=2, _) => self.turn_at_random(&run, prefers_early),
            (3..=5, _) => self.mutate(&run, MOST_REPAIRS),
            _ => self.mutate(&run, 0),
        }
    }

    /// Most often an open objective with a run that came nearest, and most often that of a goal.
    fn pick_aim(&mut self) -> Option<(Objective, Lead)> {
        let open: Vec<_> = (0..self.nearest.len()).filter(|&it| self.open(it).is_some()).collect();
        self.runner.charge(self.nearest.len() as u64);
        let (goals, conditions) = open.split_at(open.partition_point(|&it| self.is_goal(it)));
        let random = &mut self.mutator.random;
        let wants_goal = conditions.is_empty() || (!goals.is_empty() && random.u8(..3) > 0);
        let objective = *random.choice(if wants_goal { goals } else { conditions })?;
        let Nearest { first, latest } = self.nearest[objective].clone()?;
        let lead = if random.u8(..3) == 0 { first } else { latest };
        (random.u8(..5) > 0).then_some((objective, lead))
    }

    /// A run that did something new, and seldom a long one.
    fn pick_run(&mut self) -> Rc<Run> {
        let [one, other] =
            [(); 2].map(|()| &self.pool[self.mutator.random.usize(..self.pool.len())]);
        Rc::clone(if other.end == End::CutOff || 4 * one.steps < other.steps { one } else { other })
    }

    fn mutate(&mut self, run: &Run, repairs: usize) -> Result<(), Stop> {
        let trial = self.mutator.mutant(&run.trial, run.taken, &self.runner.sources);
        self.runner.charge(trial.numbers.len() as u64);
        if !self.tried.insert(FxBuildHasher.hash_one(&trial.numbers)) {
            return Ok(());
        }
        let mut pairs = trial.numbers.iter().zip(&run.trial.numbers);
        let changed = Vec::from_iter(pairs.position(|(new, old)| new != old));
        self.measure_and_mend(&trial, steps_after(run), None, &changed, repairs).map(drop)
    }

    /// Where no run takes more than a few numbers, most turns go to trying them all.
    fn next_of_all(&mut self) -> Option<Trial> {
        let longest = self.pool.iter().max_by_key(|run| run.taken)?;
        let is_due = longest.taken <= MOST_NUMBERS_TO_ENUMERATE && self.mutator.random.u8(..4) > 0;
        let numbers = is_due.then(|| &longest.trial.numbers[..longest.taken])?;
        self.mutator.next_of_all(numbers, &self.runner.sources)
    }
}
