//! The attempts that are made whether or not there is a doubt: a quick one for every function, and a
//! thorough one for a small function.

use std::sync::Arc;

use tip_absint::{Narrowing, Schedule, Strategy, Widening};

use super::activation::{Activation, Limit};
use super::attempt::{Finished, Interrupted, Order, Role, Solver};
use super::equations::Attempt;
use super::variations;
use crate::effort::{self, Depth, Fuel, Runs, Technique};

impl Solver<'_> {
    /// The attempt that the settings ask for, or else the best of the cheaper ones.
    pub(crate) fn solve_quickly(&mut self) -> Result<Activation, Interrupted> {
        let fuel = effort::QUICK_ATTEMPT.for_size(self.plan.body.exprs.len());
        let order =
            Order { plan: self.plan, technique: Technique::Quick, callees: Depth::Quick, fuel };
        let asked = self.plain(self.plan.precision());
        let unfinished = match self.run(order, asked.clone())? {
            Ok(Finished { activation, .. }) => {
                let doubtful = activation.notes.checks.iter().filter(|check| check.may_fail);
                self.credit(self.plan.body.checks.len() as u32, doubtful.count() as u32);
                return Ok(activation);
            }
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
        let mut fallbacks = vec![(Limit::Steps, cheap)];
        if asked.schedule.widening == Widening::None {
            fallbacks.insert(0, (Limit::Diverged, classic));
        }
        let order = Order { technique: Technique::Fallback, ..order };
        for (limit, schedule) in fallbacks {
            if let Ok(Finished { mut activation, .. }) =
                self.run(order, Attempt { schedule, ..asked.clone() })?
            {
                (activation.limit, activation.unfinished) = (Some(limit), unfinished);
                return Ok(activation);
            }
        }
        let mut activation = Activation::abandoned(self.plan, self.input);
        activation.unfinished = unfinished;
        Ok(activation)
    }

    /// The best ranges that a small function can be given. `quick` is its quick result, if that is
    /// still good.
    pub(crate) fn solve_thoroughly(
        &mut self,
        mut quick: Option<Activation>,
        callees: Depth,
    ) -> Result<Activation, Interrupted> {
        let quick_doubts = quick.as_ref().map(|quick| quick.notes.own_doubts().total());
        let has_tried_long_runs =
            self.plan.is_entry() && quick.as_ref().is_some_and(|it| !it.starts.is_empty());
        // If the whole program can be executed, then that says all that there is to say.
        if let Some(mut activation) = quick.take_if(|_| self.plan.is_entry()) {
            if self.execute_whole(&mut activation, effort::LONG_RUNS)? {
                return Ok(activation);
            }
            quick = Some(activation);
        }
        let order = Order {
            plan: self.plan,
            technique: Technique::Thorough,
            callees,
            fuel: effort::THOROUGH_ATTEMPT,
        };
        let thorough = self.thorough(self.plan);
        let first = if self.plan.body.nodes.len() <= effort::THOROUGH_NODES {
            self.run(order, thorough.clone())?.ok()
        } else {
            None
        };
        let Some(mut best) = first else { return quick.map_or_else(|| self.solve_quickly(), Ok) };
        self.credit(quick_doubts.unwrap_or(0), best.activation.notes.own_doubts().total());

        if let Some(quick) = &quick {
            best.activation.take_all_proofs(quick);
        }
        if has_tried_long_runs {
            best.activation.starts = Arc::default();
        }
        if (self.role != Role::Alone || !self.plan.loops().is_empty())
            && self.execute_whole(&mut best.activation, effort::SHORT_RUNS)?
        {
            return Ok(best.activation);
        }
        if self.role != Role::Settling
            && let Some(unrolled) = variations::vary(
                Technique::Unrolling,
                &thorough,
                self.plan,
                best.invariants.as_ref(),
            )
            && best.fuel * unrolled.growth(self.plan) as Fuel <= effort::UNROLLING_FOR_RANGES
        {
            self.try_to_match(
                &mut best,
                Order { technique: Technique::Unrolling, ..order },
                unrolled,
            )?;
        }
        // A caller that tests the result can only learn from it if the two cases are apart.
        if best.activation.summary.is_vague_condition()
            && self.role != Role::Settling
            && best.fuel <= effort::HISTORY_FOR_A_CONDITION
            && let Some(split) =
                variations::vary(Technique::History, &thorough, self.plan, best.invariants.as_ref())
        {
            self.try_to_match(&mut best, Order { technique: Technique::History, ..order }, split)?;
        }
        Ok(best.activation)
    }

    /// Makes an attempt, and takes its result unless that leaves more doubts.
    fn try_to_match(
        &mut self,
        best: &mut Finished,
        order: Order<'_>,
        attempt: Attempt,
    ) -> Result<(), Interrupted> {
        if let Ok(mut new) = self.run(order, attempt)?
            && new.activation.summary.outlook.doubts <= best.activation.summary.outlook.doubts
        {
            self.credit(
                best.activation.notes.own_doubts().total(),
                new.activation.notes.own_doubts().total(),
            );
            new.activation.take_all_proofs(&best.activation);
            new.activation.starts = Arc::clone(&best.activation.starts);
            *best = new;
        }
        Ok(())
    }

    /// Lets an execution speak for the function from its start on. Says whether there is one.
    pub(super) fn execute_whole(
        &mut self,
        activation: &mut Activation,
        runs: Runs,
    ) -> Result<bool, Interrupted> {
        let execution = self.execute(activation, runs)?;
        if execution.is_some() || runs == effort::LONG_RUNS {
            activation.starts = Arc::default();
        }
        let Some(execution) = execution else { return Ok(false) };
        let before = activation.summary.outlook.doubts.total();
        activation.take_execution(execution);
        self.credit(before, activation.summary.outlook.doubts.total());
        Ok(true)
    }
}
