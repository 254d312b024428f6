//! Solving one function for one input.
//!
//! A quick attempt comes first. If it leaves a doubt, a thorough one tries again with paths kept
//! apart and with affine equalities. If it runs out of steps, cheaper ones follow.

use std::sync::{Arc, OnceLock};

use tip_absint::{BitSet, Cost, Narrowing, Schedule, Strategy, Widening};
use tip_lang::NodeId;

use crate::calls::{Input, Line, Oracle, Summary, Transcript};
use crate::equations::{Attempt, Effort, System};
use crate::plan::Plan;
use crate::transfer::{Notes, Recorder};
use crate::{Limit, tuning};

/// A function, solved for one input.
pub(crate) struct Activation {
    pub(crate) plan: Arc<Plan>,
    pub(crate) input: Input,
    pub(crate) summary: Arc<Summary>,
    pub(crate) notes: Notes,
    pub(crate) reachable: BitSet,
    pub(crate) limit: Option<Limit>,
    pub(crate) cost: Cost,
    /// The expressions evaluated in all attempts.
    pub(crate) fuel: u64,
    /// The attempt that the results come from.
    pub(crate) chosen: Replay,
    /// The attempt that the settings asked for, if it did not finish.
    pub(crate) unfinished: Option<Box<Replay>>,
    observations: OnceLock<Box<Recorder>>,
}

/// All that it takes to repeat an attempt. That is cheaper than keeping its states.
pub(crate) struct Replay {
    attempt: Attempt,
    transcript: Transcript,
}

/// What the surroundings of a call mean for solving it.
#[derive(Clone, Copy)]
pub(crate) struct Situation {
    pub(crate) is_recursive: bool,
    /// Whether there is no time for a thorough attempt.
    pub(crate) is_frugal: bool,
}

/// Makes an attempt, which ends solved or unfinished, or gives `None` if it was cancelled.
type Run<'a> = dyn FnMut(Effort, Schedule) -> Option<Result<Activation, Box<Replay>>> + 'a;

impl Activation {
    /// `None` means that the analysis was cancelled.
    pub(crate) fn solve(
        plan: &Arc<Plan>,
        input: Input,
        situation: Situation,
        oracle: &mut dyn Oracle,
    ) -> Option<Self> {
        let mut fuel = 0;
        let mut run = |effort: Effort, schedule: Schedule| {
            let attempt = Attempt { effort, schedule, is_recursive: situation.is_recursive };
            let outcome = Self::attempt(plan, &input, attempt, oracle, &mut fuel);
            (!oracle.is_cancelled()).then_some(outcome)
        };
        let schedule = schedule_for(plan);
        let solved = match run(Effort::Quick, schedule)? {
            Ok(quick) if situation.is_frugal => quick,
            Ok(quick) => quick.improve(schedule, &mut run)?,
            Err(unfinished) => {
                Self { unfinished: Some(unfinished), ..Self::fall_back(plan, schedule, &mut run)? }
            }
        };
        Some(Self { fuel, ..solved })
    }

    fn improve(self, schedule: Schedule, run: &mut Run<'_>) -> Option<Self> {
        let Some(until) = self.thorough_until() else { return Some(self) };
        for history in tuning::HISTORY_LENGTHS {
            if let Ok(thorough) = run(Effort::Thorough { history, until }, schedule)? {
                return Some(if thorough.notes.doubts() <= self.notes.doubts() {
                    thorough
                } else {
                    self
                });
            }
        }
        Some(self)
    }

    fn fall_back(plan: &Plan, schedule: Schedule, run: &mut Run<'_>) -> Option<Self> {
        let step_limit = step_limit(plan, Widening::Classic);
        let classic = Schedule { widening: Widening::Classic, delay: 0, step_limit, ..schedule };
        let cheap = Schedule {
            strategy: Strategy::Localized,
            narrowing: Narrowing::Repeat,
            narrowing_steps: 2,
            ..classic
        };
        let fallbacks = [
            (Limit::Diverged, Effort::Quick, classic),
            (Limit::Steps, Effort::Quick, cheap),
            (Limit::Abandoned, Effort::Blind, Schedule::KLEENE),
        ];
        let had_widening = schedule.widening != Widening::None;
        for (limit, effort, fallback) in fallbacks.into_iter().skip(usize::from(had_widening)) {
            if let Ok(solved) = run(effort, fallback)? {
                return Some(Self { limit: Some(limit), ..solved });
            }
        }
        unreachable!("a blind attempt has no limit to reach")
    }

    fn attempt(
        plan: &Arc<Plan>,
        input: &Input,
        attempt: Attempt,
        oracle: &mut dyn Oracle,
        fuel: &mut u64,
    ) -> Result<Self, Box<Replay>> {
        let mut system = System::new(plan, input, attempt, Line::to(oracle));
        let granted = system.machine.fuel;
        let outcome = system.solve();
        *fuel += granted - system.machine.fuel;
        let findings = outcome.solution.map(|solution| system.findings(&solution));
        let chosen = Replay { attempt, transcript: system.into_transcript() };
        let Some((summary, notes, reachable)) = findings else { return Err(Box::new(chosen)) };
        Ok(Self {
            plan: Arc::clone(plan),
            input: input.clone(),
            summary: Arc::new(summary),
            notes,
            reachable,
            limit: None,
            cost: outcome.cost,
            fuel: 0,
            chosen,
            unfinished: None,
            observations: OnceLock::new(),
        })
    }

    /// Up to which node a thorough attempt could tell anybody more. `main` always gets one, as it
    /// is solved only once and is where most people write their examples.
    fn thorough_until(&self) -> Option<NodeId> {
        let function = &self.plan.function;
        let is_allowed = self.plan.is_full()
            && self.plan.settings.widening != Widening::None
            && function.cfg.nodes.len() <= tuning::MOST_NODES_FOR_THOROUGH;
        let is_all_wanted = function.name == "main" || self.summary.is_vague_condition();
        let last = if is_all_wanted { function.cfg.exit() } else { self.notes.last_doubt? };
        let loops = std::iter::successors(function[last].in_loop, |&id| function[id].parent);
        is_allowed.then(|| loops.last().map_or(last, |outermost| function[outermost].last))
    }

    /// The equations of an attempt, ready to be solved again.
    pub(crate) fn replay<'a>(&'a self, replay: &'a Replay) -> System<'a> {
        System::new(&self.plan, &self.input, replay.attempt, Line::replaying(&replay.transcript))
    }

    /// The value of every expression, collected on first use.
    pub(crate) fn observations(&self) -> &Recorder {
        self.observations.get_or_init(|| Box::new(self.replay(&self.chosen).record(None)))
    }
}

fn schedule_for(plan: &Plan) -> Schedule {
    let settings = &plan.settings;
    Schedule {
        strategy: settings.solver,
        widening: settings.widening,
        delay: settings.widening_delay,
        narrowing: settings.narrowing,
        narrowing_steps: settings.narrowing_steps,
        step_limit: step_limit(plan, settings.widening),
    }
}

fn step_limit(plan: &Plan, widening: Widening) -> u64 {
    let (base, per_node) = if widening == Widening::None {
        tuning::STEP_LIMIT_WITHOUT_WIDENING
    } else {
        tuning::STEP_LIMIT
    };
    base + per_node * plan.graph.node_count() as u64
}
