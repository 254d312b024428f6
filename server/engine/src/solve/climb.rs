//! Settling doubts. Each gets a *climb*: ever more costly attempts at its slice, out of one tank.
//!
//! Every attempt is sound, so a check is proved if any of them proves it, and a call may be answered
//! from whichever of them passes the best arguments. No attempt can cost a proof.

use std::sync::Arc;

use tip_absint::{BitSet, Interval, Lattice, Numeric};
use tip_ir::{CheckKind, ExprId, LocalId, NodeId};

use super::activation::Activation;
use super::attempt::{Finished, Interrupted, Order, Solver};
use super::equations::Attempt;
use super::variations;
use crate::effort::{self, Depth, Doubt, Fuel, Technique};
use crate::execution::Execution;
use crate::findings::CallNote;
use crate::interface::Doubts;
use crate::memory::{Shape, reserved};
use crate::plan::{Plan, Slice};

/// The attempts at one slice.
struct Climb {
    plan: Arc<Plan>,
    /// The nodes whose doubts it is for, and all those for which its results hold.
    targets: Vec<NodeId>,
    kept: BitSet,
    is_runaway: bool,
    fuel_left: Fuel,
    thorough_cost: Fuel,
    /// For each call with a doubt, the fewest that any attempt left before the callee was deepened.
    undeepened: Vec<(ExprId, Doubts)>,
}

/// What the earlier climbs in one activation have shown not to be worth trying again.
#[derive(Default)]
struct Experience {
    /// The nodes of the slices without any choice. A part of one has nothing more to offer.
    straight: BitSet,
    /// The loops and calls of each slice whose runs were too long.
    too_long: Vec<BitSet>,
}

impl Solver<'_> {
    /// Tries harder at all that is in doubt in an activation.
    pub(crate) fn settle(&mut self, mut activation: Activation) -> Result<Activation, Interrupted> {
        if activation.limit.is_none() {
            self.settle_in_place(&mut activation)?;
        }
        Ok(activation)
    }

    fn settle_in_place(&mut self, activation: &mut Activation) -> Result<(), Interrupted> {
        self.execute_whole(activation, effort::LONG_RUNS)?;
        let mut calls = activation.notes.calls.clone();
        for call in calls.iter_mut().filter(|call| !activation.has_executed(call.expr)) {
            self.deepen(call)?;
        }
        activation.notes.calls = calls;
        // A later slice often holds the earlier doubts too, and settles them on its way.
        let (mut furthest, mut experience) = (None, Experience::default());
        for targets in activation.doubts_by_region().into_iter().rev() {
            let is_open = |&node: &NodeId| {
                !experience.straight.contains(node.index()) && activation.doubt_at(node).is_some()
            };
            if targets.iter().any(is_open) {
                furthest = furthest.max(self.climb(activation, targets, &mut experience)?);
            }
        }
        if let Some(technique) = furthest {
            self.repeat_on_the_whole(activation, technique)?;
        }
        activation.count_doubts();
        Ok(())
    }

    /// Answers a call that is in doubt from a context in which the callee has had its own climbs.
    fn deepen(&mut self, call: &mut CallNote) -> Result<(), Interrupted> {
        if call.outlook.doubts.any()
            && !call.is_inner
            && let Some(answer) = self.oracle.deepen(call.link)
            && let Some(link) = answer.link
            && answer.summary.outlook.doubts <= call.outlook.doubts
        {
            (call.link, call.outlook) = (link, answer.summary.outlook);
        }
        if self.oracle.is_interrupted(0) { Err(Interrupted) } else { Ok(()) }
    }

    /// Gives the last technique that settled one of the function's own doubts, if any did.
    fn climb(
        &mut self,
        activation: &mut Activation,
        targets: Vec<NodeId>,
        experience: &mut Experience,
    ) -> Result<Option<Technique>, Interrupted> {
        if self.oracle.is_interrupted(self.plan.body.nodes.len() as Fuel) {
            return Err(Interrupted);
        }
        let slice = Slice::of(&self.plan.flow, &targets, &activation.nodes_that_may_fail());
        let (size, has_choices) = (slice.size(), slice.has_choices());
        let loops_and_calls = slice.loops_and_calls(&self.plan.flow);
        let Slice { body, kept } = slice;
        let is_runaway = activation.has_only_runaway_counters(&targets);
        if self.reads_an_unbounded_argument(&kept) {
            activation.open_to_help(&targets);
        }
        if size > effort::THOROUGH_NODES {
            return Ok(None);
        }
        let plan = Arc::new(Plan::of_slice(body, self.plan));
        let mut climb = Climb {
            plan,
            targets,
            is_runaway,
            kept,
            fuel_left: effort::DOUBT,
            thorough_cost: 0,
            undeepened: Vec::new(),
        };
        if climb.doubt(activation).is_some_and(Doubt::is_far)
            && !self.has_small_callees(&climb.plan)?
        {
            return Ok(None);
        }
        self.oracle.open_account();
        let (thorough, mut furthest) = (self.thorough(&climb.plan), None);
        let Some(first) = self.try_on_slice(
            &mut climb,
            activation,
            Technique::Thorough,
            thorough.clone(),
            &mut furthest,
        )?
        else {
            return Ok(None);
        };
        climb.thorough_cost = first.fuel;
        if !has_choices {
            experience.straight = experience.straight.join(&climb.kept);
        }
        let mut invariants = first.invariants;
        for technique in effort::CLIMB {
            let Some(doubt) = climb.doubt(activation) else { break };
            if !(Doubt { has_choices, ..doubt }).is_worth(technique) {
                continue;
            }
            if technique == Technique::Execution {
                if experience.too_long.iter().any(|it| it.leq(&loops_and_calls)) {
                    continue;
                }
                let attempts = self.expenses.len();
                if let Some(execution) = self.execute(&first.activation, effort::LONG_RUNS)? {
                    self.take_runs(&climb, activation, execution);
                    break;
                }
                if self.expenses[attempts..]
                    .iter()
                    .any(|it| it.fuel > effort::RUNS_NOT_WORTH_REPEATING)
                {
                    experience.too_long.push(loops_and_calls.clone());
                }
            } else if let Some(attempt) =
                variations::vary(technique, &thorough, &climb.plan, invariants.as_ref())
                && let Some(finished) =
                    self.try_on_slice(&mut climb, activation, technique, attempt, &mut furthest)?
                && (technique == Technique::Unrolling || furthest == Some(technique))
            {
                invariants = finished.invariants;
            }
        }
        Ok(furthest)
    }

    /// Whether what a slice calls takes little enough to be solved again for a far doubt.
    fn has_small_callees(&mut self, plan: &Arc<Plan>) -> Result<bool, Interrupted> {
        self.oracle.open_account();
        let order =
            Order { plan, technique: Technique::Quick, callees: Depth::Quick, fuel: effort::DOUBT };
        let ending = self.run(order, self.plain(plan.precision()))?;
        Ok(ending.is_ok() && self.oracle.has_spent_less_than(effort::SMALL_FOR_A_FAR_DOUBT))
    }

    /// Whether some nodes read a parameter for which the caller gave an integer without a bound.
    fn reads_an_unbounded_argument(&self, nodes: &BitSet) -> bool {
        let (body, mut found) = (&self.plan.body, false);
        let is_unbounded = |local: LocalId| {
            let (state, argument) = (&self.input.state, reserved::argument(local.index()));
            let range = state.numbers().range(argument).interval();
            state.shape(argument) == Some(&Shape::INTEGER)
                && (range.lo() == -Interval::INFINITY || range.hi() == Interval::INFINITY)
        };
        for node in body.node_ids().filter(|node| nodes.contains(node.index())) {
            body.for_each_read(node, |_, local| {
                found |= local.index() < body.parameter_count && is_unbounded(local);
            });
        }
        found
    }

    /// Makes an attempt at a slice, and takes from it whatever is better than what is known.
    fn try_on_slice(
        &mut self,
        climb: &mut Climb,
        activation: &mut Activation,
        technique: Technique,
        attempt: Attempt,
        furthest: &mut Option<Technique>,
    ) -> Result<Option<Finished>, Interrupted> {
        // What the callees took for this doubt comes out of the same tank.
        if !self.oracle.has_spent_less_than(climb.fuel_left) {
            return Ok(None);
        }
        let fuel = climb.fuel_left.min(technique.share(climb.thorough_cost));
        let order = Order { plan: &climb.plan, technique, callees: Depth::Exact, fuel };
        let ending = self.run(order, attempt)?;
        let spent = self.expenses.last().map_or(0, |expense| expense.fuel);
        climb.fuel_left = climb.fuel_left.saturating_sub(spent);
        let Ok(finished) = ending else { return Ok(None) };

        let (own_before, all_before) = (activation.notes.own_doubts(), activation.open_doubts());
        activation.take_proofs(&finished.activation, &climb.kept);
        if activation.notes.own_doubts() < own_before {
            *furthest = Some(technique);
        }
        for call in activation.doubtful_calls(&climb.targets) {
            self.try_call(climb, activation, &finished.activation, call)?;
        }
        self.credit(all_before.total(), activation.open_doubts().total());
        Ok(Some(finished))
    }

    /// Answers a call from the contexts that another attempt gave it, if those leave fewer doubts.
    fn try_call(
        &mut self,
        climb: &mut Climb,
        activation: &mut Activation,
        other: &Activation,
        call: ExprId,
    ) -> Result<(), Interrupted> {
        let mut contexts: Vec<CallNote> = other.notes.contexts_of(call).to_vec();
        let undeepened = CallNote::worst(&contexts);
        // Deepening the callee again for no gain would multiply the work at each level of calls.
        match climb.undeepened.iter_mut().find(|entry| entry.0 == call) {
            Some(entry) if undeepened >= entry.1 => return Ok(()),
            Some(entry) => entry.1 = undeepened,
            None => climb.undeepened.push((call, undeepened)),
        }
        if contexts.iter().any(|context| context.is_inner) {
            return Ok(());
        }
        for context in &mut contexts {
            self.deepen(context)?;
        }
        if CallNote::worst(&contexts) < CallNote::worst(activation.notes.contexts_of(call)) {
            activation.take_contexts(call, contexts, other);
        }
        Ok(())
    }

    fn take_runs(&mut self, climb: &Climb, activation: &mut Activation, execution: Execution) {
        let before = activation.open_doubts();
        activation.take_runs_of_slice(execution, &climb.kept);
        self.credit(before.total(), activation.open_doubts().total());
    }

    /// Solves all of the function as a slice of it was, so that its ranges show what the proofs rest on.
    fn repeat_on_the_whole(
        &mut self,
        activation: &mut Activation,
        technique: Technique,
    ) -> Result<(), Interrupted> {
        if self.plan.body.nodes.len() > effort::THOROUGH_NODES {
            return Ok(());
        }
        self.oracle.open_account();
        let thorough = self.thorough(self.plan);
        let order = Order {
            plan: self.plan,
            technique: Technique::Thorough,
            callees: Depth::Thorough,
            fuel: effort::THOROUGH_ATTEMPT,
        };
        let Ok(mut best) = self.run(order, thorough.clone())? else { return Ok(()) };
        for next in effort::CLIMB {
            if (next == technique || (next == Technique::Unrolling && technique > next))
                && let Some(attempt) =
                    variations::vary(next, &thorough, self.plan, best.invariants.as_ref())
                && let Ok(finished) = self.run(Order { technique: next, ..order }, attempt)?
                && finished.activation.notes.own_doubts() <= best.activation.notes.own_doubts()
            {
                best = finished;
            }
        }
        activation.take_values(best.activation);
        Ok(())
    }
}

impl Climb {
    /// What is still in doubt at the targets, if anything is.
    fn doubt(&self, activation: &Activation) -> Option<Doubt> {
        let body = &activation.plan.body;
        let each = self.targets.iter().filter_map(|&node| activation.doubt_at(node));
        let all = each.reduce(|all, one| Doubt {
            is_near: all.is_near || one.is_near,
            is_lesser: all.is_lesser || one.is_lesser,
            passes_a_test: all.passes_a_test || one.passes_a_test,
            ..all
        })?;
        let mut kept_checks = body.checks.iter().filter(|it| self.kept.contains(it.node.index()));
        Some(Doubt {
            has_loops: !self.plan.loops().is_empty(),
            has_indices: kept_checks.any(|check| check.kind == CheckKind::Index),
            thorough_cost: self.thorough_cost,
            is_runaway: self.is_runaway,
            ..all
        })
    }
}
