//! A function, solved for one input.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use tip_absint::{BitSet, Cost};
use tip_ir::{Body, CheckId, CursorId, Expr, ExprId, WatchId};

use super::equations::{Attempt, System};
use super::fixpoint::Fixpoint;

use crate::effort::{self, Fuel};

use crate::execution::{Execution, Start};
use crate::findings::{CheckNote, Demand, Notes, Observation, Recorder, Subject};
use crate::interface::{Exit, Input, Summary, Transcriber, Transcript};

use crate::plan::{Mention, Plan};
use crate::transfer::{Tank, Transformer};

/// A budget that ran out, so that the results of a function are sound but coarser than asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    /// Iteration without widening was stopped, and classic widening took over.
    Diverged,
    /// The chosen solver was stopped, and a cheaper one took over.
    Steps,
    /// Even the cheapest was stopped, so every value is unknown.
    Abandoned,
    /// Calls share a context, as there would be too many.
    Contexts,
}

#[derive(Clone)]
pub(crate) struct Activation {
    pub(crate) plan: Arc<Plan>,
    pub(crate) input: Input,
    pub(crate) summary: Arc<Summary>,
    pub(crate) notes: Notes,
    pub(crate) reachable: BitSet,
    pub(crate) limit: Option<Limit>,
    /// Whether the domain that the settings ask for went past its own budget.
    pub(crate) has_dropped_constraints: bool,
    pub(crate) cost: Cost,
    /// The attempt that the results come from, unless all were abandoned.
    pub(crate) chosen: Option<Replay>,
    /// The attempt that the settings asked for, if it did not finish.
    pub(crate) unfinished: Option<Box<Replay>>,
    /// All the runs from some point on, which say more than the attempt does.
    pub(crate) execution: Option<Arc<Execution>>,
    /// The same for slices. Each speaks for the calls that it made.
    pub(super) runs_of_slices: Vec<Arc<Execution>>,
    /// The points from which its runs are few, until the longest allowed have been tried.
    pub(super) starts: Arc<[Start]>,
    /// The states of the chosen attempt, for as long as somebody keeps them.
    pub(super) fixpoint: Weak<Fixpoint>,
    collected: Arc<Collected>,
}

/// What has been asked of an activation since it was solved.
#[derive(Default)]
struct Collected {
    pages: OnceLock<Box<[OnceLock<Recorder>]>>,
    /// The states, if they had to be found again, and for how many more pages they will serve.
    found_again: Mutex<(Option<Arc<Fixpoint>>, usize)>,
}

/// All that it takes to repeat an attempt. That takes far less room than its states.
#[derive(Clone)]
pub(crate) struct Replay {
    pub(super) attempt: Attempt,
    pub(super) transcript: Transcript,
    pub(super) fuel: Fuel,
}

impl Replay {
    pub(crate) fn step_limit(&self) -> u64 {
        self.attempt.schedule.step_limit
    }
}

impl Activation {
    pub(super) fn new(
        plan: &Arc<Plan>,
        input: &Input,
        (mut summary, mut notes, reachable): (Summary, Notes, BitSet),
    ) -> Self {
        summary.add_escapes(std::mem::take(&mut notes.escaped_functions));
        summary.needs = std::mem::take(&mut notes.needs);
        summary.needs.truncate(effort::NEEDS);
        let mut activation = Self {
            plan: Arc::clone(plan),
            input: input.clone(),
            summary: Arc::new(summary),
            notes,
            reachable,
            limit: None,
            has_dropped_constraints: false,
            cost: Cost::default(),
            chosen: None,
            unfinished: None,
            execution: None,
            runs_of_slices: Vec::new(),
            starts: Arc::default(),
            fixpoint: Weak::new(),
            collected: Arc::default(),
        };
        activation.count_doubts();
        activation
    }

    /// The result of giving up: anything may happen anywhere. It takes linear time.
    pub(super) fn abandoned(plan: &Arc<Plan>, input: &Input) -> Self {
        let body = &plan.body;
        let mut notes = Notes::default();
        let checks = CheckId::all(body.checks.len());
        notes.checks.extend(checks.map(|check| CheckNote::unknown(check, body[check].kind)));
        let mentioned = plan.mentions.0.iter().filter_map(|mention| match &mention.0 {
            Mention::Call(name) | Mention::Value(name) => Some((name.clone(), false)),
            Mention::IndirectCall(_) => None,
        });
        notes.escaped_functions.extend(mentioned);
        let findings = (Summary::unknown(plan, input), notes, (0..body.nodes.len()).collect());
        Self { limit: Some(Limit::Abandoned), ..Self::new(plan, input, findings) }
    }

    /// Whether a climb, or an execution of the whole program, may add to it.
    pub(crate) fn has_more_to_try(&self) -> bool {
        let is_executed = self.execution.as_ref().is_some_and(|it| it.from == Body::ENTRY);
        !is_executed
            && (self.summary.outlook.doubts.any()
                || (self.plan.is_entry() && !self.starts.is_empty()))
    }

    /// The executions of the function and of its slices.
    pub(crate) fn executions(&self) -> impl Iterator<Item = &Execution> {
        self.execution.iter().chain(&self.runs_of_slices).map(|execution| &**execution)
    }

    /// Says that unknown code gets all that the function returns.
    pub(crate) fn let_results_escape(&mut self) {
        let functions = self.summary.exits().flat_map(Exit::functions);
        let escaped = functions.map(|name| (name, false)).collect();
        Arc::make_mut(&mut self.summary).add_escapes(escaped);
    }

    /// Whether its values are read off these states.
    pub(crate) fn is_shown_by(&self, fixpoint: &Arc<Fixpoint>) -> bool {
        Arc::as_ptr(fixpoint) == self.fixpoint.as_ptr()
    }

    /// Reads its values off the states of another attempt from now on.
    pub(super) fn show_like(&mut self, other: Self) {
        (self.chosen, self.fixpoint, self.collected) =
            (other.chosen, other.fixpoint, other.collected);
        (self.cost, self.notes.wrong_kinds) = (other.cost, other.notes.wrong_kinds);
    }

    /// The equations of an attempt, ready to be solved again.
    pub(crate) fn replay<'a>(&'a self, replay: &'a Replay) -> System<'a> {
        let callees = Transcriber::replaying(&replay.transcript);
        System::new(&self.plan, &self.input, &replay.attempt, callees, replay.fuel)
    }

    /// The value of every expression on a page, and the relations of `focus`.
    pub(crate) fn record(&self, page: usize, focus: Option<ExprId>) -> Recorder {
        let Some(chosen) = &self.chosen else { return self.record_unknown(page) };
        let pages = if focus.is_some() { 1 } else { self.plan.pages().count };
        let fixpoint = self.fixpoint.upgrade().or_else(|| self.solve_again(chosen, pages));
        let Some(fixpoint) = fixpoint else { return self.record_unknown(page) };
        let (callees, tank) =
            (Transcriber::replaying(&chosen.transcript), Tank::holding(Fuel::MAX));
        let transformer =
            Transformer::new(&self.plan, &self.input.state, callees, chosen.attempt.options, tank);
        fixpoint.record(&self.plan, transformer, page, focus)
    }

    /// Repeats the attempt, once for so many pages.
    fn solve_again(&self, chosen: &Replay, pages: usize) -> Option<Arc<Fixpoint>> {
        let mut found = self.collected.found_again.lock().unwrap_or_else(PoisonError::into_inner);
        if found.0.is_none() {
            let mut system = self.replay(chosen);
            let solution = system.solve().solution?;
            *found = (Some(Arc::new(system.fixpoint(&solution))), pages);
        }
        found.1 -= 1;
        if found.1 == 0 { found.0.take() } else { found.0.clone() }
    }

    /// The value of every expression on a page, collected on first use.
    pub(crate) fn observations(&self, page: usize) -> &Recorder {
        let blank = || vec![OnceLock::new(); self.plan.pages().count].into();
        self.collected.pages.get_or_init(blank)[page].get_or_init(|| self.record(page, None))
    }

    /// Any value for everything on a page.
    fn record_unknown(&self, page: usize) -> Recorder {
        let body = &self.plan.body;
        let mut recorder = Recorder::default();
        let mut subjects: Vec<Subject> = body.parameters().map(Subject::Parameter).collect();
        subjects.extend(body.node_ids().filter_map(|it| body.target(it)).map(Subject::Written));
        for watch in WatchId::all(body.watches.len()) {
            subjects.push(Subject::Watch(watch));
            subjects.extend(body[watch].locals.iter().map(|&local| Subject::Watched(watch, local)));
        }
        recorder.met.extend(CursorId::all(body.cursors.len()).map(Demand::Counter));
        for expr in
            ExprId::all(body.exprs.len()).filter(|&it| self.plan.pages().of_expr(it) == page)
        {
            subjects.extend([Subject::Read(expr), Subject::Relations(expr)]);
            let fields =
                if let Expr::DerefPath(.., fields) = &body[expr] { fields.len() } else { 1 };
            recorder.met.extend((0..fields).map(|position| Demand::Field(expr, position)));
            recorder.met.extend([Demand::Path(expr), Demand::Arity(expr)]);
        }
        for subject in subjects.into_iter().filter(|it| it.page(&self.plan) == page) {
            recorder.add(subject, Observation::unknown());
        }
        recorder
    }
}
