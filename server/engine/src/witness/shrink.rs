//! Makes a witness short and its numbers small, so that a person can follow the run.

use super::runner::{End, Runner, Stop};

/// A shortened trial may run this many times as long as the witness did, and no longer.
const SLACK: u64 = 2;

/// Tries simpler trials for a goal that has a witness. The runner keeps the simplest that fails.
pub(super) fn shrink(runner: &mut Runner, goal: usize) -> Result<(), Stop> {
    let witness = &runner.witnesses[&goal];
    let numbers = [&witness.arguments[..], &witness.inputs].concat();
    let run = runner.replay(&numbers, u64::MAX)?;
    if run.end == End::CutOff {
        return Ok(());
    }
    let mut shrinker = Shrinker { runner, goal, numbers, max_steps: SLACK * run.steps + 100 };

    // Many numbers are made small at once before any is looked at alone.
    for limit in [0, 1, 10] {
        let numbers = shrinker.numbers.iter().map(|&number| number.clamp(-limit, limit));
        if shrinker.adopt(numbers.collect())? {
            break;
        }
    }
    shrinker.drop_inputs()?;
    let mut position = 0;
    while position < shrinker.numbers.len() {
        shrinker.reduce(position)?;
        position += 1;
    }
    Ok(())
}

struct Shrinker<'r, 'a> {
    runner: &'r mut Runner<'a>,
    goal: usize,
    /// They fail the goal.
    numbers: Vec<i64>,
    max_steps: u64,
}

impl Shrinker<'_, '_> {
    /// Goes on from other numbers if they fail the goal too, and are no more.
    fn adopt(&mut self, numbers: Vec<i64>) -> Result<bool, Stop> {
        let run = self.runner.replay(&numbers, self.max_steps)?;
        let is_adopted = run.goal == Some(self.goal)
            && run.taken <= self.numbers.len()
            && run.values() != self.numbers;
        if is_adopted {
            self.numbers = run.values();
        }
        Ok(is_adopted)
    }

    /// The same, for one number changed. An earlier change may have made that one needless.
    fn adopt_at(&mut self, position: usize, value: i64) -> Result<bool, Stop> {
        let mut numbers = self.numbers.clone();
        let Some(number) = numbers.get_mut(position) else { return Ok(false) };
        *number = value;
        self.adopt(numbers)
    }

    /// Leaves out stretches of the inputs, long ones first.
    fn drop_inputs(&mut self) -> Result<(), Stop> {
        let first = self.runner.argument_count;
        let mut length = (self.numbers.len() - first) / 2;
        while length > 0 {
            let mut start = first;
            while start + length <= self.numbers.len() {
                let (mut shorter, before) = (self.numbers.clone(), self.numbers.len());
                shorter.drain(start..start + length);
                self.adopt(shorter)?;
                if self.numbers.len() == before {
                    start += length;
                }
            }
            length /= 2;
        }
        Ok(())
    }

    /// Moves one number toward zero, by bisection.
    fn reduce(&mut self, position: usize) -> Result<(), Stop> {
        let number = self.numbers[position];
        if number == 0 || self.adopt_at(position, 0)? {
            return Ok(());
        }
        let is_flipped = number < 0 && self.adopt_at(position, number.saturating_neg())?;
        let (mut passing, mut failing) =
            (0, if is_flipped { number.saturating_neg() } else { number });
        while failing.abs_diff(passing) > 1 {
            let middle = i64::midpoint(passing, failing);
            match self.adopt_at(position, middle)? {
                true => failing = middle,
                false => passing = middle,
            }
        }
        Ok(())
    }
}
