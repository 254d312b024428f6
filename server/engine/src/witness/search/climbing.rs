//! Moves one number at a time, and goes on in a direction that comes nearer. This is Korel's
//! method, from "Automated software test data generation".

use super::{Lead, Nearest, Search, steps_after};
use crate::witness::distance::Objective;
use crate::witness::runner::Stop;
use crate::witness::trial::Move;

/// How many of the first and of the latest numbers a climb varies.
const POSITIONS_AT_EACH_END: usize = 6;
/// The most inputs that one turn of a loop is taken to read.
const LONGEST_REPEAT: usize = 3;

impl Search<'_, '_> {
    pub(super) fn climb_next(&mut self) -> Result<(), Stop> {
        let Some(objective) = self.unclimbed.pop() else { return Ok(()) };
        let Some(Nearest { first, .. }) = self.open(objective).cloned() else { return Ok(()) };
        for direction in moves(first.approach.taken, self.runner.argument_count) {
            if self.follow(objective, &first, &direction, 0)? {
                break;
            }
        }
        Ok(())
    }

    /// Makes a move, and if that comes nearer, makes it as often as it takes. Says whether it did.
    pub(super) fn follow(
        &mut self,
        objective: Objective,
        from: &Lead,
        direction: &Move,
        repairs: usize,
    ) -> Result<bool, Stop> {
        let changed: Vec<usize> = direction.positions().collect();
        let mut measure = |times: i64| {
            let max_steps = if times > 1 { self.run_steps } else { steps_after(&from.run) };
            let trial = from.run.trial.moved(direction, times);
            self.measure_and_mend(&trial, max_steps, Some(objective), &changed, repairs)
        };
        let (before, after_one) = (from.approach.distance, measure(1)?);
        if after_one >= before {
            return Ok(false);
        }
        // If the distance is linear, this many moves arrive. If not, fewer may do.
        let mut times = i64::try_from(before.div_ceil(before - after_one)).unwrap_or(i64::MAX);
        while times > 1 && measure(times)? >= after_one {
            times /= 2;
        }
        Ok(true)
    }
}

/// The moves on the first `taken` numbers of a trial. The latest come first.
fn moves(taken: usize, argument_count: usize) -> impl Iterator<Item = Move> {
    let latest = taken.saturating_sub(POSITIONS_AT_EACH_END);
    let positions = (0..latest.min(POSITIONS_AT_EACH_END)).chain(latest..taken).rev();
    let additions = |stride: i64| {
        positions.clone().flat_map(move |at| [stride, -stride].map(|by| Move::Add(vec![(at, by)])))
    };
    // Long strides cross the flat stretches that a division makes.
    let [short, medium, long] = [1, 31, 1021].map(additions);
    let repeats = positions.filter(move |&start| start >= argument_count).flat_map(move |start| {
        (1..=LONGEST_REPEAT.min(taken - start)).map(move |length| Move::Repeat { start, length })
    });
    short.chain(repeats).chain(medium).chain(long)
}
