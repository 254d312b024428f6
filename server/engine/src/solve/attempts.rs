//! Which attempts are made at a function, and whose result stands.
//!
//! The quick tier makes one attempt, and cheaper ones only if that runs out of fuel. The deep tier
//! goes on up the [ladder](super::ladder).

use std::sync::Arc;

use tip_absint::{Narrowing, Numeric, Schedule, Strategy, Widening};

use super::activation::{Activation, Limit, Replay};
use super::equations::{Attempt, System};
use super::fixpoint::Fixpoint;
use super::guidance::Invariants;
use super::ladder::{Rungs, wants_partitions};

use crate::budget::{self, Fuel};
use crate::execution::{Execution, Start};
use crate::interface::{Doubts, Input, Oracle, Tier, Transcriber};
use crate::memory::Precision;
use crate::plan::Plan;
use crate::transfer::Manner;

/// What the surroundings of a call mean for solving it.
#[derive(Clone, Copy)]
pub(crate) struct Situation {
    pub(crate) tier: Tier,
    pub(crate) is_recursive: bool,
    /// Whether it is being solved over and over, for a recursion to settle.
    pub(crate) is_repeated: bool,
    /// Whether it answers calls from inside its own recursion.
    pub(crate) is_inner: bool,
    /// Whether somebody is likely to ask for its values, even if it has no warning to explain.
    pub(crate) is_watched: bool,
}

pub(crate) struct Solved {
    pub(crate) activation: Activation,
    /// The function's own work in all attempts.
    pub(crate) burnt: Fuel,
    /// By how much the cost of the callees could differ without changing which attempts are made
    /// or how they end.
    pub(crate) slack: Fuel,
    /// The states of the activation, if they are worth keeping for a while.
    pub(crate) fixpoint: Option<Arc<Fixpoint>>,
}

/// `quick` is the result of the quick attempt, if that is known. `None` means that the work was
/// interrupted.
pub(crate) fn solve(
    plan: &Arc<Plan>,
    input: &Input,
    situation: Situation,
    quick: Option<Activation>,
    oracle: &mut dyn Oracle,
) -> Option<Solved> {
    let (slack, fixpoints) = (Fuel::MAX, Vec::new());
    let mut attempts = Attempts { plan, input, situation, oracle, burnt: 0, slack, fixpoints };
    let activation = attempts.best(quick).ok()?;
    let is_chosen = |it: &Arc<Fixpoint>| Arc::as_ptr(it) == activation.fixpoint.as_ptr();
    let fixpoint = attempts.fixpoints.into_iter().find(is_chosen);
    Some(Solved { activation, burnt: attempts.burnt, slack: attempts.slack, fixpoint })
}

pub(super) struct Interrupted;

/// An attempt that finished.
pub(super) struct Finished {
    pub(super) activation: Activation,
    /// For a next attempt, if there may be one.
    pub(super) invariants: Option<Arc<Invariants>>,
    /// The fuel that it took, with its callees.
    spent: Fuel,
    /// The doubts that it left, before its callees were tried harder.
    pub(super) doubts: Doubts,
}

/// The attempts at one function for one input.
pub(super) struct Attempts<'a> {
    pub(super) plan: &'a Arc<Plan>,
    input: &'a Input,
    pub(super) situation: Situation,
    pub(super) oracle: &'a mut dyn Oracle,
    pub(super) burnt: Fuel,
    slack: Fuel,
    /// Those of the attempts so far that may be worth keeping.
    fixpoints: Vec<Arc<Fixpoint>>,
}

impl Attempts<'_> {
    fn best(&mut self, mut quick: Option<Activation>) -> Result<Activation, Interrupted> {
        let tier = self.situation.tier;
        if tier <= Tier::Quick {
            return self.quick();
        }
        let may_climb = self.plan.body.nodes.len() <= budget::DEEP_NODES;
        // If `main` can be executed, then that says all that there is to say.
        if tier <= Tier::Doubts || (self.plan.is_entry() && Start::may_exist(self.plan)) {
            let mut first = quick.map_or_else(|| self.quick(), Ok)?;
            if self.execute(&mut first)? {
                return Ok(first);
            }
            quick = Some(first);
        }
        if tier >= Tier::Thorough
            && may_climb
            && let Some(deep) = self.climb(Tier::Thorough)?
        {
            return Ok(deep);
        }
        let mut quick = quick.map_or_else(|| self.quick(), Ok)?;
        self.deepen_calls(&mut quick)?;
        let wants_more = match tier {
            Tier::Sparing => wants_partitions(&quick),
            Tier::Doubts => {
                wants_partitions(&quick)
                    || quick.notes.doubts_in_calls(|call| call.is_computed).checks > 0
            }
            _ => false,
        };
        if wants_more && may_climb && quick.limit.is_none() {
            let better = self.climb(Tier::Quick)?;
            return Ok(better
                .filter(|it| it.summary.doubts <= quick.summary.doubts)
                .unwrap_or(quick));
        }
        Ok(quick)
    }

    /// Tries harder at the callees that are in doubt. That waits until the caller is solved, as most
    /// of the inputs that it passes on the way are not in its result.
    pub(super) fn deepen_calls(&mut self, activation: &mut Activation) -> Result<(), Interrupted> {
        if self.situation.tier == Tier::Thorough || self.situation.is_repeated {
            return Ok(());
        }
        for call in activation.notes.calls.iter_mut().filter(|call| call.doubts.any()) {
            if let Some((answer, _)) =
                self.oracle.deepen(call.link).filter(|it| it.0.summary.doubts <= call.doubts)
            {
                (call.link, call.doubts) = (answer.link, answer.summary.doubts);
            }
        }
        activation.count_doubts();
        if self.oracle.is_interrupted(0) { Err(Interrupted) } else { Ok(()) }
    }

    /// The attempt that the settings ask for, or else the best of the cheaper ones.
    fn quick(&mut self) -> Result<Activation, Interrupted> {
        let callees = Tier::Quick;
        let asked = self.attempt(self.plan.precision(), self.schedule());
        let unfinished = match self.run(asked.clone(), callees)? {
            Ok(finished) => return Ok(finished.activation),
            Err(unfinished) => Some(unfinished),
        };
        let classic = Schedule {
            widening: Widening::Classic,
            delay: 0,
            step_limit: u64::MAX,
            ..asked.schedule
        };
        let cheap = Schedule {
            strategy: Strategy::Localized,
            narrowing: Narrowing::Repeat,
            narrowing_steps: 2,
            ..classic
        };
        let fallbacks = [(Limit::Diverged, classic), (Limit::Steps, cheap)].into_iter();
        for (limit, schedule) in
            fallbacks.skip(usize::from(asked.schedule.widening != Widening::None))
        {
            if let Ok(finished) = self.run(Attempt { schedule, ..asked.clone() }, callees)? {
                let mut activation = finished.activation;
                (activation.limit, activation.unfinished) = (Some(limit), unfinished);
                return Ok(activation);
            }
        }
        let mut activation = Activation::abandoned(self.plan, self.input);
        activation.unfinished = unfinished;
        Ok(activation)
    }

    /// Whether an attempt and its callees took no more than a limit. The result then depends on that.
    pub(super) fn fits(&mut self, attempt: &Finished, limit: Fuel) -> bool {
        self.slack = self.slack.min(attempt.spent.abs_diff(limit));
        attempt.spent <= limit
    }

    /// Whether an attempt looks for a point from which all runs can be made. It is the quick one
    /// for `main`. For any other function it is only worth it where the equations lose much, which
    /// is in loops and recursion.
    fn seeks_a_start(&self, attempt: &Attempt) -> bool {
        let Situation { tier, is_recursive, is_repeated, is_inner, .. } = self.situation;
        let is_wanted = if self.plan.is_entry() {
            self.plan.is_full() && !attempt.manner.precision.is_thorough
        } else {
            let repeats = is_recursive || !self.plan.loops().is_empty();
            tier > Tier::Quick && repeats && attempt.invariants.is_none()
        };
        is_wanted && !is_repeated && !is_inner
    }

    /// Executes all runs if they are few and short, and says whether they were.
    pub(super) fn execute(&mut self, activation: &mut Activation) -> Result<bool, Interrupted> {
        let Some(start) = activation.start.take() else { return Ok(false) };
        let (execution, work) = Execution::of(self.plan, &start, self.oracle);
        self.burnt += work;
        if self.oracle.is_interrupted(0) {
            return Err(Interrupted);
        }
        let Some(execution) = execution else { return Ok(false) };
        let summary = Arc::make_mut(&mut activation.summary);
        if let Some(results) = execution.integer_results() {
            summary.restrict_result(results);
        }
        if execution.starts_at_entry() {
            summary.doubts = execution.doubts();
        }
        activation.execution = Some(Arc::new(execution));
        Ok(true)
    }

    pub(super) fn attempt(&self, precision: Precision, schedule: Schedule) -> Attempt {
        Attempt::plain(
            Manner { precision, splits: false, is_recursive: self.situation.is_recursive },
            schedule,
        )
    }

    pub(super) fn schedule(&self) -> Schedule {
        let settings = &self.plan.settings;
        // Without widening, most loops would use up whatever they were given.
        let without_widening =
            budget::QUICK_ATTEMPT.0 / 300 + 10 * self.plan.flow.graph.node_count() as u64;
        Schedule {
            strategy: settings.strategy,
            widening: settings.widening,
            delay: settings.widening_delay,
            narrowing: settings.narrowing,
            narrowing_steps: settings.narrowing_steps,
            step_limit: if settings.widening == Widening::None {
                without_widening
            } else {
                u64::MAX
            },
        }
    }

    /// Makes an attempt, which ends finished or not.
    pub(super) fn run(
        &mut self,
        attempt: Attempt,
        callees: Tier,
    ) -> Result<Result<Finished, Box<Replay>>, Interrupted> {
        let (plan, is_thorough) = (self.plan, attempt.manner.precision.is_thorough);
        let (base, per_expression) = budget::QUICK_ATTEMPT;
        let quick_fuel = base + per_expression * plan.body.exprs.len() as Fuel;
        let fuel = if is_thorough { Rungs::of(self.situation).fuel } else { quick_fuel };
        // These are made on first use, which must not count for the attempt that happens to be first.
        if !plan.loops().is_empty() {
            plan.thresholds(attempt.manner.splits);
        }
        let seeks_a_start = self.seeks_a_start(&attempt);
        let callees = Transcriber::asking(&mut *self.oracle, callees);
        let mut system = System::new(plan, self.input, &attempt, callees, fuel);
        let outcome = system.solve();
        system.transformer.look_up();
        let tank = system.transformer.tank;
        self.burnt += tank.burnt;
        if is_thorough {
            self.slack = self.slack.min(tank.left);
        }
        let found = outcome.solution.filter(|_| tank.left > 0).map(|solution| {
            let state_before = |node| system.state_before(node, &solution);
            let invariants = is_thorough.then(|| {
                Arc::new(Invariants::new(plan, &system.transformer.landmarks, state_before))
            });
            let start = seeks_a_start.then(|| Start::find(plan, state_before)).flatten();
            let mut states = solution.before.iter().flatten().flat_map(|it| it.iter());
            let has_dropped =
                !plan.is_full() && states.any(|it| it.1.numbers().has_dropped_constraints());
            let findings = system.findings(&solution);
            let is_wanted = self.situation.is_watched || findings.1.own_doubts().checks > 0;
            let fixpoint = is_wanted.then(|| Arc::new(system.fixpoint(&solution)));
            (findings, fixpoint, invariants, start, has_dropped)
        });
        let transcript = system.transformer.callees.into_transcript();
        if self.oracle.is_interrupted(0) {
            return Err(Interrupted);
        }
        let Some((findings, fixpoint, invariants, start, has_dropped)) = found else {
            let schedule = Schedule { step_limit: outcome.cost.steps, ..attempt.schedule };
            return Ok(Err(Box::new(Replay {
                attempt: Attempt { schedule, ..attempt },
                transcript,
                fuel: 2 * fuel,
            })));
        };
        let chosen = Replay { attempt, transcript, fuel: Fuel::MAX };
        let mut activation = Activation::new(plan, self.input, findings, Some(chosen));
        (activation.cost, activation.start) = (outcome.cost, start.map(Arc::new));
        activation.has_dropped_constraints = has_dropped;
        activation.fixpoint = fixpoint.as_ref().map(Arc::downgrade).unwrap_or_default();
        self.fixpoints.extend(fixpoint);
        let doubts = activation.summary.doubts;
        Ok(Ok(Finished { activation, invariants, spent: fuel - tank.left, doubts }))
    }
}
