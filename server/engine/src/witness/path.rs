//! The conditions that one run put on its numbers, and the changes that turn one of them round.
//! This is the directed search of Godefroid, Klarlund and Sen, "DART".
//!
//! Everything is stated in *changes*: a variable is how far a number moves from the value that it
//! had, so a form needs no constant, and 0 for every variable is the run itself.

use rustc_hash::FxHashMap;
use tip_ir::NodeId;

use super::solver::{self, Allowed, Constraint, Form};
use super::trial::MOST_NUMBERS;

/// The most conditions that one query takes in, nearest first.
const MOST_RELEVANT: usize = 200;

/// The position of a form in [`Path::forms`]. The first has no terms.
pub(super) type FormId = usize;

#[derive(Default)]
pub(super) struct Path {
    pub(super) variables: Vec<Variable>,
    pub(super) forms: Vec<Form>,
    /// In the order in which the run met them.
    pub(super) conditions: Vec<Condition>,
    /// The time of the test that led to an `error`, if one did.
    pub(super) passed_until: u64,
}

pub(super) struct Variable {
    pub(super) meaning: Meaning,
    /// The positions of the conditions that mention it.
    pub(super) conditions: Vec<usize>,
}

pub(super) enum Meaning {
    /// The argument or input at a position.
    Number { position: usize, value: i64 },
    /// A quotient by a constant, which is what keeps the remainder within its bounds.
    Quotient { remainder: FormId, allowed: Allowed },
}

/// That a value, which changes by a form, had some sign.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    pub(super) form: FormId,
    pub(super) value: i128,
    pub(super) sign: Sign,
    pub(super) role: Role,
    pub(super) node: NodeId,
    /// How many statements had been started, and how many when its own one was. They differ after
    /// a call.
    pub(super) time: u64,
    pub(super) statement: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    Negative,
    Natural,
    Zero,
    NonZero,
}

/// What a condition is for, from the most likely to matter to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// It keeps the run from an `error`, or from failing a check.
    Guard,
    /// It chooses a branch.
    Choice,
    /// It decides how often a loop turns.
    Loop,
    /// It keeps an array long enough for a constant index.
    Length,
    /// It keeps an index where it was.
    Index,
}

/// How to answer a query.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    /// The positions of the numbers that must not change.
    pub(super) frozen: &'a [usize],
    /// Whether to change early numbers rather than late ones.
    pub(super) prefers_early: bool,
    pub(super) largest_integer: i64,
}

impl Path {
    /// The position and the coefficient of a number, if a condition is on that alone.
    pub(super) fn only_number_in(&self, condition: &Condition) -> Option<(usize, i64)> {
        let [(variable, coefficient)] = self.forms[condition.form][..] else { return None };
        let Meaning::Number { position, .. } = self.variables[variable].meaning else {
            return None;
        };
        Some((position, coefficient))
    }

    /// Changes to the numbers, by position, that turn one condition round and keep the earlier ones.
    /// Where there are none, the earlier ones that matter least are let go, as in Yun and others,
    /// "QSYM": a count that is too small is also what ended the loop over the things counted.
    pub(super) fn turn(
        &self,
        target: usize,
        query: Query<'_>,
        work: &mut u64,
    ) -> Option<Vec<(usize, i64)>> {
        let (mut weakest, mut end) = (Role::Index, self.end_of_test(target));
        loop {
            let slice = self.slice(target, end, weakest, work);
            if let Some(changes) = self.solve(&slice, query, work) {
                return Some(changes);
            }
            if std::mem::replace(&mut end, target + 1) > target + 1 {
                continue;
            }
            weakest = match slice.weakest {
                Role::Index | Role::Length | Role::Loop => Role::Choice,
                Role::Choice => Role::Guard,
                Role::Guard => return None,
            };
        }
    }

    /// The position after the conditions that the same test went on to make. If they can stay as
    /// they are, turning one side of an `and` does not undo another.
    fn end_of_test(&self, target: usize) -> usize {
        let statement = self.conditions[target].statement;
        let later = self.conditions[target..].iter().take(MOST_RELEVANT);
        let last = later.enumerate().rfind(|entry| entry.1.statement == statement);
        target + last.map_or(0, |entry| entry.0) + 1
    }

    /// The opposite of a condition, with the others before `end` that it is tied to by variables.
    fn slice(&self, target: usize, end: usize, weakest: Role, work: &mut u64) -> Slice {
        let mut slice = Slice::default();
        let turned = self.conditions[target];
        slice.add(&self.forms[turned.form], allowed(turned.sign.opposite(), turned.value));
        let mut taken = rustc_hash::FxHashSet::default();
        let mut next = 0;
        while let Some(&variable) = slice.variables.get(next) {
            let Variable { meaning, conditions } = &self.variables[variable];
            if let Meaning::Quotient { remainder, allowed } = *meaning {
                slice.add(&self.forms[remainder], allowed);
            }
            let earlier = &conditions[..conditions.partition_point(|&index| index < end)];
            *work += earlier.len() as u64;
            for &index in earlier.iter().filter(|&&index| index != target) {
                let Condition { form, value, sign, role, .. } = self.conditions[index];
                let form = &self.forms[form];
                let has_room = slice.constraints.len() < MOST_RELEVANT;
                if role <= weakest && (form.len() == 1 || (has_room && taken.insert(index))) {
                    slice.add(form, allowed(sign, value));
                    slice.weakest = slice.weakest.max(role);
                }
            }
            next += 1;
        }
        *work += slice.constraints.iter().map(|it| 4 + it.terms.len() as u64).sum::<u64>();
        slice
    }

    fn solve(&self, slice: &Slice, query: Query<'_>, work: &mut u64) -> Option<Vec<(usize, i64)>> {
        let meanings = || slice.variables.iter().map(|&variable| &self.variables[variable].meaning);
        let largest = i128::from(query.largest_integer);
        let limits = meanings().zip(&slice.bounds).map(|(meaning, &(lo, hi))| match *meaning {
            Meaning::Number { position, .. } if query.frozen.contains(&position) => {
                (lo.max(0), hi.min(0))
            }
            Meaning::Number { value, .. } => {
                (lo.max(-largest - 1 - i128::from(value)), hi.min(largest - i128::from(value)))
            }
            Meaning::Quotient { .. } => (lo, hi),
        });
        let rank = |meaning: &Meaning| match *meaning {
            Meaning::Number { position, .. } if query.prefers_early => MOST_NUMBERS - position,
            Meaning::Number { position, .. } => position,
            Meaning::Quotient { .. } => usize::MAX,
        };
        let ranks: Vec<usize> = meanings().map(rank).collect();
        let changes = solver::solve(&slice.constraints, limits.collect(), ranks, work)?;
        let changed = meanings().zip(changes).filter_map(|(meaning, change)| match *meaning {
            Meaning::Number { position, .. } if change != 0 => {
                Some(i64::try_from(change).ok().map(|change| (position, change)))
            }
            _ => None,
        });
        changed.collect()
    }
}

impl Condition {
    /// Whether the run would go on another way if it were turned, and not just stop.
    pub(super) fn is_a_fork(&self) -> bool {
        matches!(self.role, Role::Choice | Role::Loop)
    }
}

impl Sign {
    fn opposite(self) -> Self {
        match self {
            Self::Negative => Self::Natural,
            Self::Natural => Self::Negative,
            Self::Zero => Self::NonZero,
            Self::NonZero => Self::Zero,
        }
    }
}

/// The changes that give a value a sign.
fn allowed(sign: Sign, value: i128) -> Allowed {
    match sign {
        Sign::Negative => Allowed::Within(-solver::UNBOUNDED, -1 - value),
        Sign::Natural => Allowed::Within(-value, solver::UNBOUNDED),
        Sign::Zero => Allowed::Within(-value, -value),
        Sign::NonZero => Allowed::Except(-value),
    }
}

/// The part of a path that one query is about, with its variables numbered from 0.
struct Slice {
    variables: Vec<usize>,
    numbers: FxHashMap<usize, usize>,
    /// What the conditions on one variable alone say.
    bounds: Vec<(i128, i128)>,
    constraints: Vec<Constraint>,
    weakest: Role,
}

impl Default for Slice {
    fn default() -> Self {
        Self {
            variables: Vec::new(),
            numbers: FxHashMap::default(),
            bounds: Vec::new(),
            constraints: Vec::new(),
            weakest: Role::Guard,
        }
    }
}

impl Slice {
    fn add(&mut self, form: &Form, allowed: Allowed) {
        let number = |&(variable, coefficient): &(usize, i64)| {
            let number = *self.numbers.entry(variable).or_insert_with(|| {
                self.variables.push(variable);
                self.bounds.push((-solver::LARGEST_CHANGE, solver::LARGEST_CHANGE));
                self.variables.len() - 1
            });
            (number, coefficient)
        };
        let terms: Form = form.iter().map(number).collect();
        match (&terms[..], allowed) {
            (&[(number, coefficient)], Allowed::Within(lo, hi)) => {
                let (new, old) = (solver::divide((lo, hi), coefficient), &mut self.bounds[number]);
                *old = (old.0.max(new.0), old.1.min(new.1));
            }
            _ if self.constraints.len() < 2 * MOST_RELEVANT => {
                self.constraints.push(Constraint { terms, allowed });
            }
            _ => {}
        }
    }
}
