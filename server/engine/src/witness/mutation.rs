//! Random variations of a trial, for where neither conditions nor distances give a direction.

use std::collections::BTreeSet;

use fastrand::Rng;
use tip_ir::Expr;

use super::runner::Runner;
use super::sources::Sources;
use super::trial::{Move, Number, Source, Trial};

/// The most numbers that one variation repeats or leaves out together.
const LONGEST_STRETCH: usize = 8;
/// The numbers that a source is given beyond those that it took, in case it now takes more.
const SPARE_NUMBERS: usize = 16;
/// More combinations than this are left to chance.
const MOST_TO_ENUMERATE: u64 = 20_000;
/// Its multiples take every remainder once.
const LARGE_PRIME: u64 = 2_654_435_761;

pub(super) struct Mutator {
    constants: Vec<i64>,
    /// How many trials [`Mutator::next_of_all`] has given.
    enumerated: u64,
    pub(super) random: Rng,
}

impl Mutator {
    /// It tries the inferred bounds and the literals of the functions with goals, and their
    /// neighbours.
    pub(super) fn new(runner: &Runner, bounds: &[i64]) -> Self {
        let mut functions: Vec<_> = runner.goals.iter().map(|goal| goal.function()).collect();
        functions.extend(runner.program.entry());
        functions.dedup();
        let exprs = functions.into_iter().flat_map(|function| &runner.program[function].exprs);
        let literals = exprs.filter_map(|expr| match *expr {
            Expr::Integer(literal) => i64::try_from(literal).ok(),
            _ => None,
        });
        let centres = literals.chain(bounds.iter().copied()).chain([0]);
        let near = centres.flat_map(|centre| [-1, 0, 1].map(|by| centre.saturating_add(by)));
        let constants = near.collect::<BTreeSet<_>>().into_iter().collect();
        Self { constants, enumerated: 0, random: Rng::with_seed(0) }
    }

    /// A trial with a few changes to its first `taken` numbers, of which there is at least one.
    pub(super) fn mutant(&mut self, parent: &Trial, taken: usize, sources: &Sources) -> Trial {
        let mut trial = parent.clone();
        for _ in 0..[1, 1, 1, 2, 2, 3][self.random.usize(..6)] {
            let reach = taken.min(trial.numbers.len());
            if reach > 0 {
                let position = self.position(&trial.numbers[..reach]);
                self.vary(&mut trial, position, sources);
            }
        }
        trial
    }

    /// Goes through all that a few sources accept, in a scattered order.
    pub(super) fn next_of_all(&mut self, numbers: &[Number], sources: &Sources) -> Option<Trial> {
        let ranges: Vec<_> =
            numbers.iter().map(|it| sources.range(it.source)).collect::<Option<_>>()?;
        let size = |&(lo, hi): &(i64, i64)| hi.abs_diff(lo) + 1;
        let count = ranges.iter().map(size).try_fold(1, u64::checked_mul)?;
        if count > MOST_TO_ENUMERATE || self.enumerated >= count {
            return None;
        }
        self.enumerated += 1;
        let mut rest = self.enumerated * LARGE_PRIME % count;
        let mut trial = Trial { numbers: numbers.to_vec(), filler: 0 };
        for (number, range) in trial.numbers.iter_mut().zip(&ranges) {
            number.value = range.0.saturating_add_unsigned(rest % size(range));
            rest /= size(range);
        }
        Some(trial)
    }

    /// Any position, a late one, or one of a source that is picked first.
    fn position(&mut self, numbers: &[Number]) -> usize {
        let (count, random) = (numbers.len(), &mut self.random);
        match random.u8(..3) {
            0 => random.usize(..count),
            1 => random.usize(count.saturating_sub(4)..count),
            _ => {
                let sources: BTreeSet<Source> = numbers.iter().map(|it| it.source).collect();
                let source = random.choice(sources);
                let own: Vec<_> =
                    (0..count).filter(|&at| Some(numbers[at].source) == source).collect();
                random.choice(own).unwrap_or(0)
            }
        }
    }

    fn vary(&mut self, trial: &mut Trial, position: usize, sources: &Sources) {
        let Number { source, value } = trial.numbers[position];
        let is_alone = trial.numbers.iter().filter(|it| it.source == source).count() < 3;
        let length = self.random.usize(1..=LONGEST_STRETCH.min(position + 1));
        let start = position + 1 - length;
        let many = 1 << self.random.u32(..6);
        match self.random.u8(..if is_alone { 8 } else { 16 }) {
            0..=3 => trial.set(position, self.draw(source, sources)),
            4 => trial.set(position, value.saturating_add([-2, -1, 1, 2][self.random.usize(..4)])),
            5 => {
                let other = trial.numbers[self.random.usize(..trial.numbers.len())];
                trial.set(position, other.value);
            }
            6 | 8 => self.refill(trial, source, sources),
            7 | 9 | 10 => {
                // A few values at a time give the long runs of some commands that all would not.
                let mut few = sources.commands(source);
                few.retain(|_| self.random.u8(..4) > 0);
                if few.is_empty() || self.random.bool() {
                    few = (0..self.random.u8(1..=3)).map(|_| self.draw(source, sources)).collect();
                }
                let pick = |_| Number { source, value: few[self.random.usize(..few.len())] };
                let new: Vec<Number> = (0..many).map(pick).collect();
                let at = position + usize::from(self.random.bool());
                trial.numbers.splice(at..at, new);
            }
            11..=13 => *trial = trial.moved(&Move::Repeat { start, length }, many),
            14 => drop(trial.numbers.drain(start..=position)),
            _ => {
                let copy = trial.numbers[start..=position].to_vec();
                let at = self.random.usize(..trial.numbers.len());
                trial.numbers.splice(at..at, copy);
            }
        }
    }

    /// Gives a source all new numbers: the same, rising, falling or random.
    fn refill(&mut self, trial: &mut Trial, source: Source, sources: &Sources) {
        let first = self.draw(source, sources);
        let step = [Some(0), Some(1), Some(-1), None, None][self.random.usize(..5)];
        trial.numbers.extend([Number { source, value: 0 }; SPARE_NUMBERS]);
        for (number, index) in trial.numbers.iter_mut().filter(|it| it.source == source).zip(0..) {
            number.value = match step {
                Some(step) => sources.acceptable(source, first.saturating_add(step * index)),
                None => self.draw(source, sources),
            };
        }
    }

    fn draw(&mut self, source: Source, sources: &Sources) -> i64 {
        sources.draw(source, &self.constants, &mut self.random)
    }
}
