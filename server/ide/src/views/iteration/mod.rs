//! What the solver did in one function, cut down to what a person can look at.

mod folding;
mod results;
mod stages;
mod visit;

use std::collections::HashSet;

use tip_analysis::{Limit, Recording, Snapshot, StateDetails, StepDetails, Trace};
use tip_lang::{Cfg, CheckSite, Function, LocalId, NodeId, NodeKind};

pub(super) use self::folding::{Entry, Fold};
use self::results::Solved;
pub(super) use self::stages::ends;
pub(super) use self::visit::{Effect, Moment, State, Visit};
use super::{Selection, SelectionError, spelling};
use crate::file::AnalyzedFunction;
use crate::notation::{self, counted};
use crate::recordings::{can_record, most_recorded_states, names_in};
use crate::text::excerpt;

const MOST_CONTEXTS: usize = 8;
const MOST_VARIABLES: usize = 12;
const LONGEST_ORDER: usize = 100;

/// Where a view is read, which decides what it can advise.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reader {
    /// At the command line, where flags choose what is shown.
    Terminal,
    Editor,
}

/// The solving of one function.
pub(super) struct Iteration<'a> {
    pub(super) function: AnalyzedFunction<'a>,
    /// The variables to show, in order of declaration.
    pub(super) variables: Vec<LocalId>,
    /// Whether somebody asked for these.
    pub(super) has_chosen_variables: bool,
    /// The calling contexts to show. There are none if the function is too large to record.
    pub(super) contexts: Vec<Context>,
    /// Sentences on what is left out, and on what makes the results coarser than usual.
    pub(super) notes: Vec<String>,
    /// How many calling contexts there are, shown or not.
    pub(super) context_count: usize,
    reader: Reader,
    solved: Solved,
}

/// The solving of a function for one set of arguments.
pub(super) struct Context {
    /// Counted from 1.
    pub(super) number: usize,
    /// The function with its arguments, and which context this is if there are several.
    pub(super) title: String,
    pub(super) trace: Trace,
    /// The checks that can fail in this context.
    pub(super) doubts: Vec<CheckSite>,
    details: Vec<StepDetails>,
    /// For each step.
    announcements: Vec<Option<String>>,
    results: Vec<Option<(Snapshot, StateDetails)>>,
}

impl<'a> Iteration<'a> {
    /// Runs the solver again, and records the part of its work that is selected.
    pub(super) fn watch(
        function: AnalyzedFunction<'a>,
        selection: &Selection,
        reader: Reader,
    ) -> Result<Self, SelectionError> {
        let mut iteration = Self {
            function,
            variables: Vec::new(),
            has_chosen_variables: !selection.variables.is_empty(),
            contexts: Vec::new(),
            notes: Vec::new(),
            context_count: 0,
            reader,
            solved: Solved::default(),
        };
        if function.is_broken {
            iteration.note("The function has a syntax error, whose effects count as unknown.");
        }
        if !can_record(&function) {
            let (points, locals) = (function.cfg.nodes.len(), function.locals.len());
            iteration.note(format!(
                "With {points} points and {locals} variables, the function is too large to record."
            ));
            return Ok(iteration);
        }
        iteration.choose_variables(&selection.variables)?;
        let recordings =
            function.report.recordings(selection.steps.min(most_recorded_states(&function)));
        iteration.solved = Solved::of(&function, &recordings);
        iteration.choose_contexts(recordings, selection.context)?;
        Ok(iteration)
    }

    fn choose_variables(&mut self, names: &[String]) -> Result<(), SelectionError> {
        let function = self.function;
        let known = || function.locals.iter().map(|local| &*local.name);
        for name in names {
            let index = known().position(|known| known == name);
            let index = index.ok_or_else(|| SelectionError::unknown("variable", name, known()))?;
            self.variables.push(LocalId::new(index));
        }
        if names.is_empty() {
            self.variables = by_use(&function);
            self.variables.truncate(MOST_VARIABLES);
            if function.locals.len() > MOST_VARIABLES {
                let count = function.locals.len();
                let fact =
                    format!("Of {count} variables, the {MOST_VARIABLES} most used are listed");
                self.note(self.with_advice(&fact, "`--variables` chooses others"));
            }
        }
        self.variables.sort_unstable();
        self.variables.dedup();
        Ok(())
    }

    fn choose_contexts(
        &mut self,
        recordings: Vec<Recording>,
        wanted: Option<usize>,
    ) -> Result<(), SelectionError> {
        let (name, count) = (excerpt(&self.function.name), recordings.len());
        self.context_count = count;
        let numbers = match wanted {
            Some(number) if (1..=count).contains(&number) => number..=number,
            Some(number) => {
                let contexts = counted(count, "calling context");
                let message = format!("there is no context {number}; `{name}` has {contexts}");
                return Err(SelectionError::Unknown(message));
            }
            None => 1..=MOST_CONTEXTS,
        };
        if wanted.is_none() && count > MOST_CONTEXTS {
            let fate = match self.reader {
                Reader::Terminal => "need `--context`",
                Reader::Editor => "are not shown",
            };
            self.note(format!(
                "Of {count} calling contexts, those after the first {MOST_CONTEXTS} {fate}."
            ));
        }
        for (number, recording) in (1..).zip(recordings).filter(|it| numbers.contains(&it.0)) {
            let Recording { trace, steps: details, results, doubts, .. } = recording;
            let arguments = notation::arguments(&self.function, &trace.arguments);
            let mut title = match arguments.as_str() {
                "" => spelling::point(self.function, Cfg::ENTRY),
                _ => format!("{name}({arguments})"),
            };
            if count > 1 {
                title += &format!(", context {number} of {count}");
            }
            let announcements = stages::announcements(&self.function, &details);
            self.contexts.push(Context {
                number,
                title,
                trace,
                doubts,
                details,
                announcements,
                results,
            });
        }
        Ok(())
    }

    fn note(&mut self, sentence: impl Into<String>) {
        self.notes.push(sentence.into());
    }

    /// A sentence on what is left out, with the flag that would show it if the reader has flags.
    pub(super) fn with_advice(&self, fact: &str, advice: &str) -> String {
        match self.reader {
            Reader::Terminal => format!("{fact}; {advice}."),
            Reader::Editor => format!("{fact}."),
        }
    }

    /// A sentence that says so, if a context took more steps than are recorded.
    pub(super) fn note_on_cut(&self, context: &Context) -> Option<String> {
        let fact = format!("This view stops after {}", counted(context.trace.steps.len(), "step"));
        context.is_cut().then(|| self.with_advice(&fact, "`--steps` sets the limit"))
    }

    /// The value of each listed variable.
    pub(super) fn cells(&self, state: Option<State>) -> Vec<String> {
        self.variables.iter().map(|&local| spelling::cell(state, local)).collect()
    }

    /// The relations that are about a listed variable.
    pub(super) fn relations(&self, state: Option<State>) -> Vec<String> {
        let all = state.iter().flat_map(|state| &state.snapshot.relations);
        all.filter(|relation| self.is_about_listed(relation)).cloned().collect()
    }

    fn is_about_listed(&self, relation: &str) -> bool {
        let names = names_in(relation);
        self.variables.iter().any(|&local| names.contains(&&*self.function[local].name))
    }

    /// The relations that are new, and then those that have gone with nothing in their place.
    pub(super) fn relation_news(&self, old: Option<State>, new: Option<State>) -> Vec<String> {
        let (earlier, now) = (self.relations(old), self.relations(new));
        let has_successor = |gone: &str| now.iter().any(|it| names_in(it) == names_in(gone));
        let dropped = earlier.iter().filter(|it| new.is_some() && !has_successor(it));
        let added = now.iter().filter(|it| !earlier.contains(it)).cloned();
        added.chain(dropped.map(|relation| format!("drops {relation}"))).collect()
    }

    /// How the iteration ended in a context.
    pub(super) fn ending(&self, context: &Context) -> String {
        let cost = context.trace.cost;
        let effort = format!(
            "{}, with {} and {}",
            counted(cost.steps, "step"),
            counted(cost.widenings, "widening"),
            counted(cost.narrowings, "narrowing")
        );
        if context.trace.converged {
            format!("Stable after {effort}.")
        } else if self.function.report.limits.contains(&Limit::Diverged) {
            format!(
                "Without widening, it is still not stable after {} steps. The result comes from \
                 classic widening.",
                cost.steps
            )
        } else {
            format!("The solver gave up after {effort}. The result comes from a cheaper one.")
        }
    }
}

impl Context {
    /// The weak topological order, or the start of a long one.
    pub(super) fn order(&self) -> String {
        let order = &self.trace.order;
        match order.get(..LONGEST_ORDER).and_then(|start| start.rsplit_once(' ')) {
            Some((start, _)) => format!("{start} …"),
            None => order.clone(),
        }
    }

    /// Whether there were more steps than are recorded.
    pub(super) fn is_cut(&self) -> bool {
        (self.trace.steps.len() as u64) < self.trace.cost.steps
    }

    /// The recorded steps, in order.
    pub(super) fn visits(&self) -> impl Iterator<Item = Visit<'_>> {
        let mut latest = vec![None; self.trace.edges.len()];
        (0..self.details.len()).map(move |index| {
            let now = Moment { step: &self.trace.steps[index], details: &self.details[index] };
            let announcement = self.announcements[index].as_deref();
            let starts_afresh = announcement.is_some() && now.details.seeds.is_some();
            if starts_afresh {
                latest.fill(None);
            }
            let previous = latest[now.step.node.index()].replace(now);
            Visit { number: index + 1, now, previous, announcement, starts_afresh }
        })
    }

    /// The state before a point once the solver is done.
    pub(super) fn result(&self, node: NodeId) -> Option<State<'_>> {
        self.results[node.index()].as_ref().map(State::of)
    }

    /// The state on the edge to a successor once the solver is done. An edge has no details of its
    /// own, so they are those of its target, which hold on every edge into that.
    pub(super) fn result_after(
        &self,
        function: &Function,
        node: NodeId,
        slot: usize,
    ) -> Option<State<'_>> {
        let snapshot = self.trace.edges[node.index()][slot].as_ref()?;
        Some(State { snapshot, ..self.result(function[node].successors[slot])? })
    }
}

/// The variables that a point writes, and then those that it only reads.
pub(super) fn mentioned_at(function: &Function, node: NodeId) -> Vec<LocalId> {
    let mut roots: Vec<_> = function.cfg.target(node).into_iter().collect();
    roots.extend(function.cfg.operands(node));
    if let NodeKind::ForTest(_) = function[node].kind {
        // The test is about what the point before it evaluated.
        roots.extend(function.cfg.operands(NodeId::new(node.index() - 1)));
    }
    let mut locals = Vec::new();
    for root in roots {
        function.walk(root, |expr| locals.extend(function.local_of(expr)));
    }
    let mut seen = HashSet::new();
    locals.retain(|&local| seen.insert(local));
    locals
}

/// The variables, with those first that are mentioned most, in loops before all.
pub(super) fn by_use(function: &Function) -> Vec<LocalId> {
    let mut mentions = vec![(0, 0); function.locals.len()];
    for node in function.cfg.node_ids() {
        for local in mentioned_at(function, node) {
            let (in_loops, anywhere) = &mut mentions[local.index()];
            *in_loops += usize::from(function[node].in_loop.is_some());
            *anywhere += 1;
        }
    }
    let mut locals: Vec<_> = (0..function.locals.len()).map(LocalId::new).collect();
    locals.sort_by_key(|local| std::cmp::Reverse(mentions[local.index()]));
    locals
}
