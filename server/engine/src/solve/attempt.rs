//! Making one attempt, and keeping the books on it.

use std::sync::Arc;

use tip_absint::{Numeric, Schedule, Widening};

use super::activation::{Activation, Replay};
use super::equations::{Attempt, System};
use super::fixpoint::Fixpoint;
use super::guidance::Invariants;
use crate::effort::{self, Depth, Fuel, Runs, Technique};
use crate::execution::{Execution, Start};
use crate::interface::{Input, Oracle, Transcriber};
use crate::memory::Precision;
use crate::plan::Plan;
use crate::transfer::TransferOptions;

/// The part that a function plays in its context.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// It is in no recursion.
    Alone,
    /// It is being solved over and over, for a recursion to settle.
    Settling,
    /// The recursion has settled, and it answers the call from outside.
    Outer,
    /// The recursion has settled, and it answers calls from inside.
    Inner,
}

/// What one attempt took, and how many doubts it settled.
#[derive(Clone, Copy)]
pub(crate) struct Expense {
    pub(crate) technique: Technique,
    pub(crate) fuel: Fuel,
    pub(crate) proofs: u32,
}

/// Makes the attempts at one function for one input.
pub(crate) struct Solver<'a> {
    pub(super) plan: &'a Arc<Plan>,
    pub(super) input: &'a Input,
    pub(super) role: Role,
    pub(super) oracle: &'a mut dyn Oracle,
    /// Whether somebody is likely to ask for its values, even if it has no warning to explain.
    is_watched: bool,
    pub(crate) expenses: Vec<Expense>,
    /// The states of those attempts so far that may be worth keeping for a while.
    pub(crate) fixpoints: Vec<Arc<Fixpoint>>,
}

pub(crate) struct Interrupted;

/// An attempt that finished.
pub(super) struct Finished {
    pub(super) activation: Activation,
    /// For a next attempt. Only a thorough one has them.
    pub(super) invariants: Option<Arc<Invariants>>,
    pub(super) fuel: Fuel,
}

/// How an attempt ended. One that ran out of fuel can still be shown.
pub(super) type Ending = Result<Finished, Box<Replay>>;

/// What an attempt is made on, and with what.
#[derive(Clone, Copy)]
pub(super) struct Order<'a> {
    /// The function, or a slice of it.
    pub(super) plan: &'a Arc<Plan>,
    pub(super) technique: Technique,
    pub(super) callees: Depth,
    pub(super) fuel: Fuel,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(
        plan: &'a Arc<Plan>,
        input: &'a Input,
        role: Role,
        is_watched: bool,
        oracle: &'a mut dyn Oracle,
    ) -> Self {
        Self { plan, input, role, oracle, is_watched, expenses: Vec::new(), fixpoints: Vec::new() }
    }

    /// An attempt that keeps all paths together, with the solver that the settings ask for.
    pub(super) fn plain(&self, precision: Precision) -> Attempt {
        let settings = &self.plan.settings;
        // Without widening, most loops would use up whatever they were given.
        let (steps, steps_per_node) = effort::STEPS_WITHOUT_WIDENING;
        let step_limit = match settings.widening {
            Widening::None => steps + steps_per_node * self.plan.body.nodes.len() as u64,
            _ => u64::MAX,
        };
        let schedule = Schedule {
            strategy: settings.strategy,
            widening: settings.widening,
            delay: settings.widening_delay,
            narrowing: settings.narrowing,
            narrowing_steps: settings.narrowing_steps,
            step_limit,
        };
        Attempt::plain(
            TransferOptions { precision, splits: false, is_recursive: self.role != Role::Alone },
            schedule,
        )
    }

    pub(super) fn run(
        &mut self,
        order: Order<'_>,
        attempt: Attempt,
    ) -> Result<Ending, Interrupted> {
        let Order { plan, technique, callees, fuel } = order;
        // These are made on first use, which must not count for the attempt that happens to be first.
        if !plan.loops().is_empty() {
            plan.thresholds(attempt.options.splits);
        }
        let seeks_a_start = plan.is_full()
            && matches!(self.role, Role::Alone | Role::Outer)
            && attempt.invariants.is_none();

        let callees = Transcriber::asking(&mut *self.oracle, callees);
        let mut system = System::new(plan, self.input, &attempt, callees, fuel);
        let outcome = system.solve();
        system.transformer.look_up();
        let tank = system.transformer.tank;
        self.expenses.push(Expense { technique, fuel: tank.burnt, proofs: 0 });

        let mut finished = None;
        if let Some(solution) = outcome.solution.filter(|_| tank.left > 0) {
            let mut activation = Activation::new(plan, self.input, system.findings(&solution));
            let state_before = |node| system.state_before(node, &solution);
            let is_thorough = attempt.options.precision.is_thorough;
            let invariants = is_thorough.then(|| {
                Arc::new(Invariants::new(plan, &system.transformer.landmarks, state_before))
            });
            if seeks_a_start
                && (is_thorough || plan.is_entry() || activation.summary.outlook.doubts.any())
            {
                activation.starts = Start::find(plan, state_before).into();
            }
            let mut states = solution.before.iter().flatten().flat_map(|it| it.iter());
            activation.has_dropped_constraints =
                !plan.is_full() && states.any(|it| it.1.numbers().has_dropped_constraints());
            if !plan.is_slice && (self.is_watched || activation.notes.own_doubts().checks > 0) {
                let fixpoint = Arc::new(system.fixpoint(&solution));
                activation.fixpoint = Arc::downgrade(&fixpoint);
                self.fixpoints.push(fixpoint);
            }
            activation.cost = outcome.cost;
            finished = Some(Finished { activation, invariants, fuel: tank.burnt });
        }
        let transcript = system.transformer.callees.into_transcript();
        if self.oracle.is_interrupted(0) {
            return Err(Interrupted);
        }
        let Some(mut finished) = finished else {
            let schedule = Schedule { step_limit: outcome.cost.steps, ..attempt.schedule };
            let attempt = Attempt { schedule, ..attempt };
            return Ok(Err(Box::new(Replay { attempt, transcript, fuel: 2 * fuel })));
        };
        finished.activation.chosen = Some(Replay { attempt, transcript, fuel: Fuel::MAX });
        Ok(Ok(finished))
    }

    /// Makes all the runs from an activation's start, if they are few and short.
    pub(super) fn execute(
        &mut self,
        activation: &Activation,
        runs: Runs,
    ) -> Result<Option<Execution>, Interrupted> {
        let Some(start) = activation.starts.iter().find(|start| start.fits(runs)) else {
            return Ok(None);
        };
        let (execution, fuel) = Execution::of(&activation.plan, start, runs, self.oracle);
        self.expenses.push(Expense { technique: Technique::Execution, fuel, proofs: 0 });
        if self.oracle.is_interrupted(0) { Err(Interrupted) } else { Ok(execution) }
    }

    /// Credits the last attempt with the doubts that there are fewer of.
    pub(super) fn credit(&mut self, before: u32, after: u32) {
        if let Some(last) = self.expenses.last_mut() {
            last.proofs += before.saturating_sub(after);
        }
    }
}
