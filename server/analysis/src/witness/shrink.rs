//! Makes a witness short and its numbers small, so that a person can follow the run.

use super::runner::{Runner, Stop};
use super::trial::Trial;

/// A shortened trial may run this many times as long as the witness did, and no longer.
const SLACK: u64 = 2;

/// Tries simpler trials for a goal that has a witness. The runner keeps the simplest that fails.
pub(super) fn shrink(runner: &mut Runner, goal: usize) -> Result<(), Stop> {
    let witness = &runner.witnesses[&goal];
    let trial = Trial { numbers: [&witness.arguments[..], &witness.inputs].concat(), filler: 0 };
    let Some(steps) = runner.run(&trial, u64::MAX, &mut ())?.steps else { return Ok(()) };
    let mut shrinker = Shrinker { runner, goal, trial, max_steps: SLACK * steps + 100 };

    // Many numbers are made small at once before any is looked at alone.
    for limit in [0, 1, 10] {
        let numbers = shrinker.trial.numbers.iter().map(|&number| number.clamp(-limit, limit));
        if shrinker.adopt(Trial { numbers: numbers.collect(), filler: 0 })? {
            break;
        }
    }
    shrinker.drop_inputs()?;
    let mut position = 0;
    while position < shrinker.trial.numbers.len() {
        shrinker.reduce(position)?;
        position += 1;
    }
    Ok(())
}

struct Shrinker<'r, 'a> {
    runner: &'r mut Runner<'a>,
    goal: usize,
    /// It fails the goal.
    trial: Trial,
    max_steps: u64,
}

impl Shrinker<'_, '_> {
    /// Goes on from another trial if that fails the goal too, with no more numbers.
    fn adopt(&mut self, trial: Trial) -> Result<bool, Stop> {
        let run = self.runner.run(&trial, self.max_steps, &mut ())?;
        let is_adopted = run.goal == Some(self.goal)
            && run.trial.numbers.len() <= self.trial.numbers.len()
            && run.trial != self.trial;
        if is_adopted {
            self.trial = run.trial;
        }
        Ok(is_adopted)
    }

    /// Leaves out stretches of the inputs, long ones first.
    fn drop_inputs(&mut self) -> Result<(), Stop> {
        let first = self.runner.argument_count;
        let mut length = (self.trial.numbers.len() - first) / 2;
        while length > 0 {
            let mut start = first;
            while start + length <= self.trial.numbers.len() {
                let (mut shorter, before) = (self.trial.clone(), self.trial.numbers.len());
                shorter.numbers.drain(start..start + length);
                self.adopt(shorter)?;
                if self.trial.numbers.len() == before {
                    start += length;
                }
            }
            length /= 2;
        }
        Ok(())
    }

    /// Moves one number toward zero, by bisection.
    fn reduce(&mut self, position: usize) -> Result<(), Stop> {
        let number = self.trial.numbers[position];
        if number == 0 || self.adopt(self.trial.with(position, 0))? {
            return Ok(());
        }
        let is_flipped =
            number < 0 && self.adopt(self.trial.with(position, number.saturating_neg()))?;
        let (mut passing, mut failing) =
            (0, if is_flipped { number.saturating_neg() } else { number });
        while failing.abs_diff(passing) > 1 {
            let middle = i64::midpoint(passing, failing);
            match self.adopt(self.trial.with(position, middle))? {
                true => failing = middle,
                false => passing = middle,
            }
        }
        Ok(())
    }
}
