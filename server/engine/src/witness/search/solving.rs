//! Turns the conditions of a run round, one at a time.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{FEW_NUMBERS, Lead, Nearest, Search, steps_after};
use crate::witness::distance::{Approach, Objective};
use crate::witness::path::{Condition, Path, Query, Role, Sign};
use crate::witness::runner::{End, Run, Stop};
use crate::witness::trial::{Move, Trial};

/// How many conditions are turned of those up to the nearest approach, and of those after it.
const CONDITIONS_TURNED: (usize, usize) = (8, 3);
/// How many are turned after a run has done something new.
const CONDITIONS_EXPLORED: usize = 8;
/// Trimming a run keeps this many numbers before its nearest approach.
const LATEST_NUMBERS_KEPT: usize = 6;
/// How many times in a row a rejected run is mended.
const MOST_REPAIRS: usize = 40;

impl Search<'_, '_> {
    pub(super) fn solve_next(&mut self) -> Result<(), Stop> {
        let Some(objective) = self.unsolved.pop() else { return self.explore_next() };
        let Some(Nearest { first, .. }) = self.open(objective).cloned() else { return Ok(()) };
        let first = self.trimmed(objective, first)?;
        if !self.solve(objective, &first, false)? {
            self.match_the_rest(objective, first)?;
        }
        Ok(())
    }

    /// Turns the conditions around a run's nearest approach, until that comes nearer. Says whether
    /// it did.
    pub(super) fn solve(
        &mut self,
        objective: Objective,
        from: &Lead,
        prefers_early: bool,
    ) -> Result<bool, Stop> {
        let path = self.path_of(&from.run)?;
        let end = path.conditions.partition_point(|it| it.time <= from.approach.time);
        let (conditions, time) = (&path.conditions, from.approach.time);
        let own = conditions[..end].last().filter(|it| it.time == time).map(|it| it.statement);
        let is_useful = |it: &Condition| {
            it.is_a_fork() || (Some(it.statement) == own && it.role != Role::Index)
        };
        // Of the turns of a loop, only the nearest is taken.
        let nearest = |indices: &mut dyn Iterator<Item = usize>, count| -> Vec<usize> {
            let mut statements = FxHashMap::default();
            let is_wanted = |&index: &usize| {
                let it = &conditions[index];
                is_useful(it) && *statements.entry(it.node).or_insert(it.statement) == it.statement
            };
            indices.filter(is_wanted).take(count).collect()
        };
        let before = nearest(&mut (0..end).rev(), CONDITIONS_TURNED.0).into_iter();
        let after = nearest(&mut (end..conditions.len()), CONDITIONS_TURNED.1);
        for condition in before.chain(after) {
            let Some(direction) = self.turn(&path, condition, &[], prefers_early) else { continue };
            if self.follow(objective, from, &direction, MOST_REPAIRS)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Turns each of the conditions that follow where a run did something new.
    fn explore_next(&mut self) -> Result<(), Stop> {
        let Some((objective, long)) = self.unexplored.pop_front() else { return Ok(()) };
        let Lead { run, approach } = self.trimmed(objective, long.clone())?;
        let in_pool = self.pool.iter_mut().find(|it| Rc::ptr_eq(it, &long.run));
        in_pool.into_iter().for_each(|it| *it = Rc::clone(&run));
        self.mend(Rc::clone(&run), steps_after(&run), None, &[], MOST_REPAIRS)?;
        let path = self.path_of(&run)?;
        // The conditions on the latest number may have come just before.
        let is_late = |it: &Condition| {
            it.time >= approach.time
                || path.only_number_in(it).is_some_and(|it| it.0 + 1 == approach.taken)
        };
        let wanted = path.conditions.iter().zip(0..).filter(|it| it.0.is_a_fork() && is_late(it.0));
        for (_, condition) in wanted.take(CONDITIONS_EXPLORED) {
            if let Some(direction) = self.turn(&path, condition, &[], false) {
                self.measure(&run.trial.moved(&direction, 1), steps_after(&run), None)?;
            }
        }
        Ok(())
    }

    /// A comparison of two lists gives no distance until all of it holds. So this makes one
    /// statement's equations hold, one number after another, for as long as that does no harm.
    fn match_the_rest(&mut self, objective: Objective, mut from: Lead) -> Result<(), Stop> {
        let (mut statement, mut matched) = (None, Vec::new());
        for _ in 0..MOST_REPAIRS {
            let path = self.path_of(&from.run)?;
            let is_mismatch = |it: &Condition| {
                it.time < from.approach.time
                    && it.sign == Sign::NonZero
                    && it.role != Role::Guard
                    && statement.is_none_or(|node| node == it.node)
            };
            let Some(last) = path.conditions.iter().rposition(is_mismatch) else { break };
            statement = Some(path.conditions[last].node);
            let Some(direction) = self.turn(&path, last, &matched, false) else { break };
            matched.extend(direction.positions());
            let trial = from.run.trial.moved(&direction, 1);
            let (run, approach) = self.measure(&trial, steps_after(&from.run), Some(objective))?;
            match approach.filter(|it| it.distance == from.approach.distance) {
                Some(approach) => from = Lead { run, approach },
                None => break,
            }
        }
        Ok(())
    }

    /// Runs a trial and mends it. Gives the least distance from an objective.
    pub(super) fn measure_and_mend(
        &mut self,
        trial: &Trial,
        max_steps: u64,
        of: Option<Objective>,
        changed: &[usize],
        repairs: usize,
    ) -> Result<u64, Stop> {
        let (run, approach) = self.measure(trial, max_steps, of)?;
        Ok(distance_of(approach).min(self.mend(run, max_steps, of, changed, repairs)?))
    }

    /// For as long as an `error` rejects a run later each time, turns the test that led there,
    /// without undoing the changes that the run was made for.
    fn mend(
        &mut self,
        mut run: Rc<Run>,
        max_steps: u64,
        of: Option<Objective>,
        changed: &[usize],
        repairs: usize,
    ) -> Result<u64, Stop> {
        let mut distance = u64::MAX;
        for _ in 0..repairs {
            if run.end != End::Rejected {
                break;
            }
            let path = self.path_of(&run)?;
            let Some(last) = path.conditions.last() else { break };
            let since = last.statement.min(path.passed_until);
            let all = (0..path.conditions.len()).rev();
            let same_test = all.take_while(|&at| path.conditions[at].time >= since);
            let mut mended = None;
            for condition in same_test.take(CONDITIONS_TURNED.0) {
                let Some(direction) = self.turn(&path, condition, changed, false) else { continue };
                let (new, near) = self.measure(&run.trial.moved(&direction, 1), max_steps, of)?;
                distance = distance.min(distance_of(near));
                if new.end != End::Rejected || new.steps > run.steps {
                    mended = Some(new);
                    break;
                }
            }
            let Some(mended) = mended else { break };
            run = mended;
        }
        Ok(distance)
    }

    pub(super) fn turn_at_random(
        &mut self,
        run: &Rc<Run>,
        prefers_early: bool,
    ) -> Result<(), Stop> {
        let path = self.path_of(run)?;
        for _ in 0..path.conditions.len().min(CONDITIONS_TURNED.0) {
            let condition = self.mutator.random.usize(..path.conditions.len());
            if path.conditions[condition].role != Role::Guard
                && let Some(direction) = self.turn(&path, condition, &[], prefers_early)
            {
                self.measure(&run.trial.moved(&direction, 1), steps_after(run), None)?;
            }
        }
        Ok(())
    }

    /// A run that comes as near in fewer steps, if leaving out many numbers gives one.
    fn trimmed(&mut self, objective: Objective, mut from: Lead) -> Result<Lead, Stop> {
        'shorter: while from.run.taken > FEW_NUMBERS {
            let (first, taken) = (self.runner.argument_count, from.approach.taken);
            let last = taken.saturating_sub(LATEST_NUMBERS_KEPT).max(first);
            let middle = first.midpoint(last);
            for stretch in [taken.max(1)..from.run.trial.numbers.len(), first..middle, middle..last]
            {
                if 4 * stretch.len() < from.run.taken {
                    continue;
                }
                let mut trial = from.run.trial.clone();
                trial.numbers.drain(stretch);
                let (run, approach) =
                    self.measure(&trial, from.run.steps * 7 / 8, Some(objective))?;
                let as_near = approach.filter(|it| it.distance <= from.approach.distance);
                if let Some(approach) = as_near.filter(|_| run.end != End::CutOff) {
                    from = Lead { run, approach };
                    continue 'shorter;
                }
            }
            break;
        }
        Ok(from)
    }

    /// The move that turns one condition of a path round.
    fn turn(
        &mut self,
        path: &Path,
        condition: usize,
        frozen: &[usize],
        prefers_early: bool,
    ) -> Option<Move> {
        let query = Query { frozen, prefers_early, largest_integer: self.runner.largest_integer() };
        let mut work = 0;
        let changes = path.turn(condition, query, &mut work);
        self.runner.charge(work);
        changes.map(Move::Add)
    }

    fn path_of(&mut self, run: &Rc<Run>) -> Result<Rc<Path>, Stop> {
        if let Some((_, path)) = self.traced.as_ref().filter(|it| Rc::ptr_eq(&it.0, run)) {
            return Ok(Rc::clone(path));
        }
        let path = Rc::new(self.runner.trace(run)?);
        self.traced = Some((Rc::clone(run), Rc::clone(&path)));
        Ok(path)
    }
}

fn distance_of(approach: Option<Approach>) -> u64 {
    approach.map_or(u64::MAX, |approach| approach.distance)
}
