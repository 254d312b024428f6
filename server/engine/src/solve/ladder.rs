//! The ladder of the deep tier: ever more costly attempts, for as long as a doubt remains.

use std::sync::Arc;

use tip_absint::{Domain, Schedule, Strategy};
use tip_ir::CheckKind;

use super::activation::Activation;
use super::attempts::{Attempts, Finished, Interrupted, Situation};
use super::equations::Attempt;
use crate::budget::{self, Fuel};
use crate::findings::CallNote;
use crate::interface::Tier;
use crate::memory::Precision;
use crate::plan::accumulates_in_a_nest;
use crate::transfer::Manner;

/// How far a tier may climb beyond the thorough attempt.
pub(super) struct Rungs {
    /// What one attempt may take.
    pub(super) fuel: Fuel,
    unrolls: bool,
    /// The most that the best attempt may have taken for paths to be kept apart next.
    partitions_up_to: Fuel,
    /// Whether they are kept apart for a doubt, and not only for the sake of the summary.
    settles_doubts: bool,
    tries_polyhedra: bool,
}

impl Rungs {
    pub(super) fn of(situation: Situation) -> Self {
        let all = Self {
            fuel: budget::DEEP_CONTEXT / 2,
            unrolls: !situation.is_repeated,
            partitions_up_to: Fuel::MAX,
            settles_doubts: true,
            tries_polyhedra: !situation.is_repeated,
        };
        match situation.tier {
            Tier::Sparing => Self {
                fuel: budget::DEEP_CONTEXT / 32,
                unrolls: false,
                partitions_up_to: budget::DEEP_CONTEXT / 256,
                tries_polyhedra: false,
                ..all
            },
            Tier::Thorough => Self { settles_doubts: false, tries_polyhedra: false, ..all },
            _ => all,
        }
    }
}

/// A climb under way.
struct Climb<'c, 'a> {
    attempts: &'c mut Attempts<'a>,
    /// The thorough attempt, which the others vary.
    plain: Attempt,
    callees: Tier,
    best: Finished,
}

impl Attempts<'_> {
    /// The best of the thorough attempts, unless even the first runs out of fuel.
    pub(super) fn climb(&mut self, callees: Tier) -> Result<Option<Activation>, Interrupted> {
        if self.oracle.is_interrupted(1) {
            return Err(Interrupted);
        }
        let (plan, schedule) = (self.plan, self.schedule());
        let thorough = Precision { is_thorough: true, ..plan.precision() };
        // What is learnt of a sum in an inner loop holds for one input of that loop only.
        let restarts = schedule.strategy == Strategy::Hybrid && accumulates_in_a_nest(&plan.flow);
        let strategy = if restarts { Strategy::Restart } else { schedule.strategy };
        let plain = self.attempt(thorough, Schedule { strategy, ..schedule });
        let Ok(mut best) = self.run(plain.clone(), callees)? else { return Ok(None) };
        if self.execute(&mut best.activation)? {
            return Ok(Some(best.activation));
        }
        let rungs = Rungs::of(self.situation);
        let mut climb = Climb { attempts: self, plain, callees, best };
        if rungs.unrolls {
            climb.unroll(rungs.fuel)?;
        }
        climb.attempts.deepen_calls(&mut climb.best.activation)?;
        if climb.attempts.fits(&climb.best, rungs.partitions_up_to) {
            climb.partition_by_history(rungs.settles_doubts)?;
        }
        if rungs.tries_polyhedra {
            climb.partition_by_values()?;
            climb.try_polyhedra()?;
        }
        Ok(Some(climb.best.activation))
    }
}

impl Climb<'_, '_> {
    /// It comes before any callee is tried harder, as it is the last to change what most calls pass.
    fn unroll(&mut self, fuel: Fuel) -> Result<(), Interrupted> {
        let (plan, best) = (self.attempts.plan, &self.best);
        let Some(unrolled) = best.invariants.as_ref().and_then(|it| it.unrolled(plan)) else {
            return Ok(());
        };
        let growth = unrolled.graph.node_count() / plan.flow.graph.node_count();
        // Where there is no doubt, unrolling only makes ranges tighter, and is worth less.
        let worth = if best.doubts.checks > 0 { 8 * fuel } else { fuel / 4 };
        let attempt = Attempt { unrolled: Some(Arc::new(unrolled)), ..self.guided() };
        if self.attempts.fits(best, worth / growth.max(1) as Fuel)
            && let Ok(new) = self.attempts.run(attempt, self.callees)?
            && new.doubts <= best.doubts
        {
            self.best = new;
        }
        Ok(())
    }

    fn partition_by_history(&mut self, settles_doubts: bool) -> Result<(), Interrupted> {
        let is_vague = self.best.activation.summary.is_vague_condition();
        if is_vague || (settles_doubts && wants_partitions(&self.best.activation)) {
            let attempt =
                Attempt { has_history: true, splits: Arc::default(), ..self.partitioned() };
            self.try_to_beat(attempt, is_vague)?;
        }
        Ok(())
    }

    fn partition_by_values(&mut self) -> Result<(), Interrupted> {
        let attempt = wants_polyhedra(&self.best.activation).then(|| self.partitioned());
        attempt.filter(|it| !it.splits.is_empty()).map_or(Ok(()), |it| self.try_to_beat(it, false))
    }

    fn try_polyhedra(&mut self) -> Result<(), Interrupted> {
        for strategy in [self.attempts.schedule().strategy, Strategy::Guided] {
            // A second try is for the small numeric loops that have phases.
            if wants_polyhedra(&self.best.activation)
                && (strategy != Strategy::Guided
                    || (self.attempts.burnt < budget::DEEP_CONTEXT / 4
                        && self.attempts.fits(&self.best, budget::DEEP_CONTEXT / 32)))
            {
                let mut attempt = self.partitioned();
                attempt.manner.precision.domain = Domain::Polyhedra;
                attempt.schedule.strategy = strategy;
                self.try_to_beat(attempt, false)?;
            }
        }
        Ok(())
    }

    /// The thorough attempt, kept within the best invariants so far.
    fn guided(&self) -> Attempt {
        Attempt { invariants: self.best.invariants.clone(), ..self.plain.clone() }
    }

    /// The same with the cases of each condition apart, and the values of any state variables.
    fn partitioned(&self) -> Attempt {
        let splits = self.best.invariants.as_ref().map(|it| it.state_variables(self.attempts.plan));
        let splits = splits.filter(|splits| splits.iter().any(Option::is_some));
        Attempt {
            manner: Manner { splits: true, ..self.plain.manner },
            schedule: self.attempts.schedule(),
            splits: splits.map(Arc::from).unwrap_or_default(),
            ..self.guided()
        }
    }

    /// Makes an attempt, and takes its result if that leaves fewer doubts.
    fn try_to_beat(&mut self, attempt: Attempt, wins_ties: bool) -> Result<(), Interrupted> {
        let Ok(mut new) = self.attempts.run(attempt, self.callees)? else { return Ok(()) };
        let best = &mut self.best;
        // Each attempt is sound, so a variable is set wherever either has shown that it is.
        let (old_reads, new_reads) =
            (&mut best.activation.notes.unset_reads, &mut new.activation.notes.unset_reads);
        old_reads.retain(|read| new_reads.binary_search(read).is_ok());
        new_reads.clone_from(old_reads);
        best.activation.count_doubts();
        new.activation.count_doubts();
        // Trying the callees again for no gain would multiply the work at each level of calls.
        if new.doubts < best.doubts || (new.doubts == best.doubts && wins_ties) {
            self.attempts.deepen_calls(&mut new.activation)?;
            if new.activation.summary.doubts <= best.activation.summary.doubts {
                *best = new;
            }
        }
        Ok(())
    }
}

/// Whether keeping paths apart in this function might tell anybody more.
pub(super) fn wants_partitions(activation: &Activation) -> bool {
    activation.notes.own_doubts().any()
        || activation.notes.doubts_in_calls(CallNote::may_be_helped).checks > 0
        || activation.notes.doubts_in_calls(|call| call.passes_a_test).any()
}

/// Whether there is a doubt that is worth the most costly attempts. An `error` statement is, in a
/// function that has no other checks.
fn wants_polyhedra(activation: &Activation) -> bool {
    let (own, notes) = (activation.notes.own_doubts(), &activation.notes);
    let is_numeric =
        notes.checks.iter().all(|check| activation.plan.body[check.check].kind != CheckKind::Index);
    !activation.plan.loops().is_empty()
        && (own.checks + notes.doubts_in_calls(CallNote::may_be_helped).checks > 0
            || (own.any() && is_numeric))
}
