//! The places where a program takes numbers, and what runs have shown about each.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use tip_ir::{Expr, FunctionId, LocalId, NodeId, Program, Statement};

use super::path::{Path, Role, Sign};
use super::trial::{Number, Source};

/// The most notable values that are kept for one source.
const MOST_NOTABLE: usize = 48;

/// A statement of the program.
pub(super) type Point = (FunctionId, NodeId);

/// Statements that assign the same variable are one reader, as a command is often read both before
/// its loop and at the end of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reader {
    Variable(FunctionId, LocalId),
    Other(Point),
}

#[derive(Default)]
pub(super) struct Sources {
    /// A function that only reads a number is a different source for each of its callers.
    by_reader: FxHashMap<[Reader; 2], Source>,
    profiles: Vec<Profile>,
}

#[derive(Clone, Default)]
struct Profile {
    /// The least and the greatest value that the tests before an `error` have let through.
    accepted: Option<(i64, i64)>,
    /// The values at which some comparison turns.
    notable: Vec<i64>,
    /// The last value that it took in a run that returned. If it takes commands, this one stops.
    ending: Option<i64>,
}

impl Sources {
    pub(super) fn new(argument_count: usize) -> Self {
        Self { profiles: vec![Profile::default(); argument_count], ..Self::default() }
    }

    pub(super) fn count(&self) -> usize {
        self.profiles.len()
    }

    /// The source of the inputs of a statement, in a function that another statement called.
    pub(super) fn of(&mut self, program: &Program, statements: [Point; 2]) -> Source {
        let reader = |(id, node): Point| match program[id][node].statement {
            Statement::Assign { target, .. } => match program[id][target] {
                Expr::Local(local) => Reader::Variable(id, local),
                _ => Reader::Other((id, node)),
            },
            _ => Reader::Other((id, node)),
        };
        *self.by_reader.entry(statements.map(reader)).or_insert_with(|| {
            self.profiles.push(Profile::default());
            self.profiles.len() - 1
        })
    }

    /// The nearest value that a source is likely to accept.
    pub(super) fn acceptable(&self, source: Source, value: i64) -> i64 {
        self.profiles[source].accepted.map_or(value, |(lo, hi)| value.clamp(lo, hi))
    }

    /// What a source takes when its numbers have run out, and the last of them was `last`.
    pub(super) fn after_the_last(&self, source: Source, last: i64) -> i64 {
        self.profiles[source].ending.unwrap_or_else(|| self.acceptable(source, last))
    }

    /// The values that a source accepts, if they are known and have two ends.
    pub(super) fn range(&self, source: Source) -> Option<(i64, i64)> {
        self.profiles[source].accepted.filter(|&(lo, hi)| lo > i64::MIN && hi < i64::MAX)
    }

    /// Learns from the numbers of a run that returned.
    pub(super) fn learn_endings(&mut self, numbers: &[Number]) {
        for number in numbers.iter().rev() {
            self.profiles[number.source].ending.get_or_insert(number.value);
        }
    }

    /// A random value for a source, most often one that it accepts.
    pub(super) fn draw(&self, source: Source, constants: &[i64], random: &mut Rng) -> i64 {
        let Profile { accepted, notable, .. } = &self.profiles[source];
        let magnitude = 1 << random.u32(1..20);
        let pick = |random: &mut Rng| *random.choice(notable).unwrap_or(&0);
        let value = match (random.u8(..10), self.range(source)) {
            (0..=2, _) if !notable.is_empty() => pick(random),
            (3, _) if !notable.is_empty() => {
                let (first, second) = (pick(random), pick(random));
                random.i64(first.min(second)..=first.max(second))
            }
            (4..=6, Some((lo, hi))) => random.i64(lo..=hi),
            (0 | 4, _) => random.i64(-magnitude..=magnitude),
            (1 | 7, _) => *random.choice(constants).unwrap_or(&0),
            _ => random.i64(-2..=12),
        };
        match *accepted {
            Some((lo, hi)) if !(lo..=hi).contains(&value) && random.u8(..16) > 0 => {
                let near = value.clamp(lo, hi);
                random.i64(near.saturating_sub(8).max(lo)..=near.saturating_add(8).min(hi))
            }
            _ => value,
        }
    }

    /// The values that the program tells apart, without the one that ends a list of commands.
    pub(super) fn commands(&self, source: Source) -> Vec<i64> {
        let Profile { notable, ending, .. } = &self.profiles[source];
        let goes_on =
            |&value: &i64| Some(value) != *ending && self.acceptable(source, value) == value;
        notable.iter().copied().filter(goes_on).collect()
    }

    /// Learns from the conditions that a run put on single numbers.
    pub(super) fn learn(&mut self, path: &Path, numbers: &[Number]) {
        let mut accepted: Vec<Option<(i64, i64)>> = vec![None; numbers.len()];
        for condition in &path.conditions {
            let Some((position, coefficient)) = path.only_number_in(condition) else { continue };
            let Number { source, value } = numbers[position];
            // The change that brings the condition's form to 0, rounded toward its being positive.
            let change = -condition.value.div_euclid(coefficient.abs().into());
            let turn = i128::from(value) + change * i128::from(coefficient.signum());
            let Ok(turn) = i64::try_from(turn) else { continue };
            let beyond = turn.saturating_sub(coefficient.signum());
            let notable = &mut self.profiles[source].notable;
            let is_equation = matches!(condition.sign, Sign::Zero | Sign::NonZero);
            for value in [turn, if is_equation { turn } else { beyond }] {
                if condition.role <= Role::Choice
                    && notable.len() < MOST_NOTABLE
                    && !notable.contains(&value)
                {
                    notable.push(value);
                }
            }
            if condition.role == Role::Guard && condition.time < path.passed_until {
                let (lo, hi) = accepted[position].get_or_insert((i64::MIN, i64::MAX));
                match (condition.sign, coefficient > 0) {
                    (Sign::Natural, true) => *lo = turn.max(*lo),
                    (Sign::Natural, false) => *hi = turn.min(*hi),
                    (Sign::Negative, true) => *hi = beyond.min(*hi),
                    (Sign::Negative, false) => *lo = beyond.max(*lo),
                    (Sign::Zero, _) => (*lo, *hi) = (value, value),
                    (Sign::NonZero, _) => {}
                }
            }
        }
        for (number, new) in numbers.iter().zip(accepted) {
            let Some((lo, hi)) = new.filter(|(lo, hi)| lo <= hi) else { continue };
            let all = self.profiles[number.source].accepted.get_or_insert((lo, hi));
            *all = (all.0.min(lo), all.1.max(hi));
        }
    }
}
