//! Which attempts are made at a function, and whose result stands.
//!
//! The quick tier makes one attempt, and cheaper ones only if that runs out of fuel. The deep tier
//! climbs a ladder of more costly ones for as long as a doubt remains.

use std::sync::Arc;

use tip_absint::{Domain, Narrowing, Numeric, Schedule, Strategy, Widening};
use tip_lang::CheckKind;

use super::activation::{Activation, Replay};
use super::equations::{Attempt, System};
use super::fixpoint::Fixpoint;
use super::guidance::Invariants;
use crate::Limit;
use crate::budget::{self, Fuel};
use crate::execution::{Execution, Start};
use crate::findings::CallNote;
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
    /// By how much the cost of the callees could differ without changing how any attempt ends.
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
    let share = if situation.tier == Tier::Sparing { 32 } else { 2 };
    let (deep_fuel, slack, fixpoints) = (budget::DEEP_CONTEXT / share, Fuel::MAX, Vec::new());
    let mut climber =
        Climber { plan, input, situation, oracle, deep_fuel, burnt: 0, slack, fixpoints };
    let activation = climber.best(quick).ok()?;
    let is_chosen = |it: &Arc<Fixpoint>| Arc::as_ptr(it) == activation.fixpoint.as_ptr();
    let fixpoint = climber.fixpoints.into_iter().find(is_chosen);
    Some(Solved { activation, burnt: climber.burnt, slack: climber.slack, fixpoint })
}

struct Interrupted;

/// An attempt that finished.
struct Finished {
    activation: Activation,
    /// For a next attempt, if there may be one.
    invariants: Option<Arc<Invariants>>,
    start: Option<Start>,
    /// The fuel that it took, with its callees.
    spent: Fuel,
    /// The doubts that it left, before its callees were tried harder.
    doubts: Doubts,
}

struct Climber<'a> {
    plan: &'a Arc<Plan>,
    input: &'a Input,
    situation: Situation,
    oracle: &'a mut dyn Oracle,
    /// What one thorough attempt may take.
    deep_fuel: Fuel,
    burnt: Fuel,
    slack: Fuel,
    /// Those of the attempts so far that may be worth keeping.
    fixpoints: Vec<Arc<Fixpoint>>,
}

impl Climber<'_> {
    fn best(&mut self, mut quick: Option<Activation>) -> Result<Activation, Interrupted> {
        let (tier, is_main) = (self.situation.tier, self.plan.function.name == "main");
        let may_climb = self.plan.function.cfg.nodes.len() <= budget::DEEP_NODES;
        // If `main` can be executed, then that says all that there is to say.
        if quick.is_none() && (tier <= Tier::Doubts || (is_main && Start::may_exist(self.plan))) {
            let mut finished = self.quick()?;
            if tier <= Tier::Quick || self.execute(&mut finished)? {
                return Ok(finished.activation);
            }
            quick = Some(finished.activation);
        }
        if tier >= Tier::Thorough
            && may_climb
            && let Some(deep) = self.climb(Tier::Thorough)?
        {
            return Ok(deep);
        }
        let mut quick = quick.map_or_else(|| self.quick().map(|it| it.activation), Ok)?;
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
    fn deepen_calls(&mut self, activation: &mut Activation) -> Result<(), Interrupted> {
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
    fn quick(&mut self) -> Result<Finished, Interrupted> {
        let callees = Tier::Quick;
        let asked = self.attempt(self.plan.precision(), self.schedule());
        let unfinished = match self.run(asked.clone(), callees)? {
            Ok(finished) => return Ok(finished),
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
            if let Ok(mut finished) = self.run(Attempt { schedule, ..asked.clone() }, callees)? {
                (finished.activation.limit, finished.activation.unfinished) =
                    (Some(limit), unfinished);
                return Ok(finished);
            }
        }
        let mut activation = Activation::abandoned(self.plan, self.input);
        activation.unfinished = unfinished;
        let doubts = activation.summary.doubts;
        Ok(Finished { activation, invariants: None, start: None, spent: 0, doubts })
    }

    /// The best of the thorough attempts, unless even the first runs out of fuel.
    fn climb(&mut self, callees: Tier) -> Result<Option<Activation>, Interrupted> {
        if self.oracle.is_interrupted(1) {
            return Err(Interrupted);
        }
        let (plan, schedule) = (self.plan, self.schedule());
        let thorough = Precision { is_thorough: true, ..plan.precision() };
        // What is learnt of a sum in an inner loop holds for one input of that loop only.
        let restarts = schedule.strategy == Strategy::Hybrid && plan.accumulates_in_a_nest();
        let strategy = if restarts { Strategy::Restart } else { schedule.strategy };
        let plain = self.attempt(thorough, Schedule { strategy, ..schedule });
        let Ok(mut best) = self.run(plain.clone(), callees)? else { return Ok(None) };
        if self.plan.function.name != "main" && self.execute(&mut best)? {
            return Ok(Some(best.activation));
        }
        let settles_doubts = self.situation.tier != Tier::Thorough;
        let is_sparing = self.situation.tier == Tier::Sparing;
        let guided =
            |best: &Finished| Attempt { invariants: best.invariants.clone(), ..plain.clone() };
        let unrolled = best.invariants.as_ref().and_then(|it| it.unrolled(plan)).map(Arc::new);
        // Where there is no doubt, unrolling only makes ranges tighter, and is worth less.
        let growth =
            unrolled.as_ref().map_or(0, |it| it.graph.node_count() / plan.flow.graph.node_count());
        let worth = if best.doubts.checks > 0 { 8 * self.deep_fuel } else { self.deep_fuel / 4 };
        let is_affordable = best.spent * growth as Fuel <= worth;
        if unrolled.is_some()
            && is_affordable
            && !is_sparing
            && !self.situation.is_repeated
            && let Ok(new) = self.run(Attempt { unrolled, ..guided(&best) }, callees)?
            && new.doubts <= best.doubts
        {
            best = new;
        }
        self.deepen_calls(&mut best.activation)?;
        if is_sparing && best.spent > self.deep_fuel / 8 {
            return Ok(Some(best.activation));
        }
        let partitioned = |best: &Finished| {
            let splits =
                best.invariants.as_ref().map(|it| it.state_variables(plan)).unwrap_or_default();
            let splits =
                if splits.iter().any(Option::is_some) { splits.into() } else { Arc::default() };
            Attempt {
                manner: Manner { splits: true, ..plain.manner },
                schedule,
                splits,
                ..guided(best)
            }
        };
        let is_vague = best.activation.summary.is_vague_condition();
        if is_vague || (settles_doubts && wants_partitions(&best.activation)) {
            let attempt =
                Attempt { has_history: true, splits: Arc::default(), ..partitioned(&best) };
            self.try_to_beat(&mut best, attempt, callees, is_vague)?;
        }
        if !settles_doubts || is_sparing || self.situation.is_repeated {
            return Ok(Some(best.activation));
        }
        if wants_polyhedra(&best.activation) && !partitioned(&best).splits.is_empty() {
            let attempt = partitioned(&best);
            self.try_to_beat(&mut best, attempt, callees, false)?;
        }
        for strategy in [schedule.strategy, Strategy::Guided] {
            // A second try is for the small numeric loops that have phases.
            let is_cheap =
                best.spent < budget::DEEP_CONTEXT / 32 && self.burnt < budget::DEEP_CONTEXT / 4;
            if wants_polyhedra(&best.activation) && (strategy != Strategy::Guided || is_cheap) {
                let mut attempt = partitioned(&best);
                attempt.manner.precision.domain = Domain::Polyhedra;
                attempt.schedule.strategy = strategy;
                self.try_to_beat(&mut best, attempt, callees, false)?;
            }
        }
        Ok(Some(best.activation))
    }

    /// Makes an attempt, and takes its result if that leaves fewer doubts.
    fn try_to_beat(
        &mut self,
        best: &mut Finished,
        attempt: Attempt,
        callees: Tier,
        wins_ties: bool,
    ) -> Result<(), Interrupted> {
        let Ok(mut new) = self.run(attempt, callees)? else { return Ok(()) };
        // Each attempt is sound, so a variable is set wherever either has shown that it is.
        let (old_reads, new_reads) =
            (&mut best.activation.notes.unset_reads, &mut new.activation.notes.unset_reads);
        old_reads.retain(|read| new_reads.binary_search(read).is_ok());
        new_reads.clone_from(old_reads);
        best.activation.count_doubts();
        new.activation.count_doubts();
        // Trying the callees again for no gain would multiply the work at each level of calls.
        if new.doubts < best.doubts || (new.doubts == best.doubts && wins_ties) {
            self.deepen_calls(&mut new.activation)?;
            if new.activation.summary.doubts <= best.activation.summary.doubts {
                *best = new;
            }
        }
        Ok(())
    }

    /// Executes all runs if they are few and short, and says whether they were.
    fn execute(&mut self, finished: &mut Finished) -> Result<bool, Interrupted> {
        let Some(start) = finished.start.take() else { return Ok(false) };
        let (execution, work) = Execution::of(self.plan, &start, self.oracle);
        self.burnt += work;
        if self.oracle.is_interrupted(0) {
            return Err(Interrupted);
        }
        let Some(execution) = execution else { return Ok(false) };
        let summary = Arc::make_mut(&mut finished.activation.summary);
        if let Some(results) = execution.integer_results() {
            summary.restrict_result(results);
        }
        if execution.starts_at_entry() {
            summary.doubts = execution.doubts();
        }
        finished.activation.execution = Some(Arc::new(execution));
        Ok(true)
    }

    fn attempt(&self, precision: Precision, schedule: Schedule) -> Attempt {
        Attempt::plain(
            Manner { precision, splits: false, is_recursive: self.situation.is_recursive },
            schedule,
        )
    }

    fn schedule(&self) -> Schedule {
        let settings = &self.plan.settings;
        // Without widening, most loops would use up whatever they were given.
        let without_widening =
            budget::QUICK_ATTEMPT.0 / 300 + 10 * self.plan.flow.graph.node_count() as u64;
        Schedule {
            strategy: settings.solver,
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
    fn run(
        &mut self,
        attempt: Attempt,
        callees: Tier,
    ) -> Result<Result<Finished, Box<Replay>>, Interrupted> {
        let (plan, is_thorough) = (self.plan, attempt.manner.precision.is_thorough);
        let (base, per_expression) = budget::QUICK_ATTEMPT;
        let quick_fuel = base + per_expression * plan.function.exprs.len() as Fuel;
        let fuel = if is_thorough { self.deep_fuel } else { quick_fuel };
        // These are made on first use, which must not count for the attempt that happens to be first.
        if !plan.function.cfg.loops.is_empty() {
            plan.thresholds(attempt.manner.splits);
        }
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
            // The equations lose little outside loops, and a callee that has one is executed itself.
            let repeats = self.situation.is_recursive || !plan.function.cfg.loops.is_empty();
            let is_wanted = (self.situation.tier > Tier::Quick && repeats)
                || (plan.function.name == "main" && plan.is_full());
            let may_execute = is_wanted && !self.situation.is_repeated && !self.situation.is_inner;
            let start = may_execute.then(|| Start::find(plan, state_before)).flatten();
            let mut states = solution.before.iter().flatten().flat_map(|it| it.iter());
            let has_dropped =
                !plan.is_full() && states.any(|it| it.1.numbers.has_dropped_constraints());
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
        (activation.cost, activation.may_be_executed) = (outcome.cost, start.is_some());
        activation.has_dropped_constraints = has_dropped;
        activation.fixpoint = fixpoint.as_ref().map(Arc::downgrade).unwrap_or_default();
        self.fixpoints.extend(fixpoint);
        let doubts = activation.summary.doubts;
        Ok(Ok(Finished { activation, invariants, start, spent: fuel - tank.left, doubts }))
    }
}

/// Whether keeping paths apart in this function might tell anybody more.
fn wants_partitions(activation: &Activation) -> bool {
    activation.notes.own_doubts().any()
        || activation.notes.doubts_in_calls(CallNote::may_be_helped).checks > 0
        || activation.notes.doubts_in_calls(|call| call.passes_a_test).any()
}

/// Whether there is a doubt that is worth the most costly attempts. An `error` statement is, in a
/// function that has no other checks.
fn wants_polyhedra(activation: &Activation) -> bool {
    let (own, notes) = (activation.notes.own_doubts(), &activation.notes);
    let is_numeric = notes.checks.iter().all(|check| check.site.1 != CheckKind::Index);
    !activation.plan.function.cfg.loops.is_empty()
        && (own.checks + notes.doubts_in_calls(CallNote::may_be_helped).checks > 0
            || (own.any() && is_numeric))
}
