//! What the solver did in one function, cut down to what a person can look at.

use std::collections::HashSet;

use tip_analysis::{Limit, Operator, Range, Snapshot, Step, Trace};
use tip_lang::{Cfg, Function, LocalId, NodeId, NodeKind};

use super::{Selection, SelectionError, spelling};
use crate::file::AnalyzedFunction;
use crate::notation::{self, counted};
use crate::text::excerpt;

const MOST_CONTEXTS: usize = 8;
const MOST_VARIABLES: usize = 12;
const LONGEST_ORDER: usize = 100;

/// A record holds every variable at every point and at every step. This bounds both products.
const MOST_RECORDED_VALUES: usize = 300_000;

/// The solving of one function.
pub(super) struct Iteration<'a> {
    pub(super) function: AnalyzedFunction<'a>,
    /// The variables to show, in order of declaration.
    pub(super) variables: Vec<LocalId>,
    /// The calling contexts to show. There are none if the function is too large to record.
    pub(super) contexts: Vec<Context>,
    /// Sentences on what is left out, and on what makes the results coarser than usual.
    pub(super) notes: Vec<String>,
}

/// The solving of a function for one set of arguments.
pub(super) struct Context {
    /// The function with its arguments, and which context this is if there are several.
    pub(super) title: String,
    pub(super) trace: Trace,
}

/// One step, beside the last one at the same point.
pub(super) struct Visit<'a> {
    /// Counted from 1.
    pub(super) number: usize,
    pub(super) step: &'a Step,
    pub(super) previous: Option<&'a Step>,
}

/// What a step did to the state before its point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Transfer,
    Join,
    Widen,
    Narrow,
    /// A loop forgot its invariant and began again from what enters it.
    Restart,
    NoChange,
    /// The state was ⊥ and stays so.
    NotReached,
}

impl<'a> Iteration<'a> {
    /// Runs the solver again, and records the part of its work that is selected.
    pub(super) fn watch(
        function: AnalyzedFunction<'a>,
        selection: &Selection,
    ) -> Result<Self, SelectionError> {
        let mut iteration =
            Self { function, variables: Vec::new(), contexts: Vec::new(), notes: Vec::new() };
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
        let traces = function.report.traces(selection.steps.min(most_states(&function)));
        iteration.choose_contexts(traces, selection.context)?;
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
            self.variables = busiest_variables(&function);
            if function.locals.len() > MOST_VARIABLES {
                self.note(format!(
                    "Of {} variables, the {MOST_VARIABLES} most used are listed; `--variables` \
                     chooses others.",
                    function.locals.len()
                ));
            }
        }
        self.variables.sort_unstable();
        self.variables.dedup();
        Ok(())
    }

    fn choose_contexts(
        &mut self,
        traces: Vec<Trace>,
        wanted: Option<usize>,
    ) -> Result<(), SelectionError> {
        let (name, count) = (excerpt(&self.function.name), traces.len());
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
            self.note(format!(
                "Of {count} calling contexts, those after the first {MOST_CONTEXTS} need \
                 `--context`."
            ));
        }
        for (number, trace) in (1..).zip(traces).filter(|(number, _)| numbers.contains(number)) {
            let arguments = notation::arguments(&self.function, &trace.arguments);
            let mut title = match arguments.as_str() {
                "" => spelling::point(self.function, Cfg::ENTRY),
                _ => format!("{name}({arguments})"),
            };
            if count > 1 {
                title += &format!(", context {number} of {count}");
            }
            self.contexts.push(Context { title, trace });
        }
        Ok(())
    }

    fn note(&mut self, sentence: impl Into<String>) {
        self.notes.push(sentence.into());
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

    /// Whether the recorded steps lead all the way to the result.
    pub(super) fn is_complete(&self) -> bool {
        self.trace.converged && self.note_on_cut().is_none()
    }

    /// A sentence that says so, if there were more steps than are recorded.
    pub(super) fn note_on_cut(&self) -> Option<String> {
        let recorded = self.trace.steps.len();
        let shown = counted(recorded, "step");
        ((recorded as u64) < self.trace.cost.steps)
            .then(|| format!("This view stops after {shown}; `--steps` sets the limit."))
    }

    /// The recorded steps, in order.
    pub(super) fn visits(&self) -> impl Iterator<Item = Visit<'_>> {
        let mut latest = vec![None; self.trace.edges.len()];
        (1..).zip(&self.trace.steps).map(move |(number, step)| Visit {
            number,
            step,
            previous: latest[step.node.index()].replace(step),
        })
    }
}

impl Visit<'_> {
    pub(super) fn is_at_head(&self) -> bool {
        self.step.component == Some(self.step.node)
    }

    pub(super) fn effect(&self) -> Effect {
        match self.step.operator {
            _ if !self.step.changed && self.step.before.is_none() => Effect::NotReached,
            _ if !self.step.changed => Effect::NoChange,
            Operator::Join if self.is_at_head() && self.shrinks() => Effect::Restart,
            Operator::Transfer => Effect::Transfer,
            Operator::Join => Effect::Join,
            Operator::Widen => Effect::Widen,
            Operator::Narrow => Effect::Narrow,
        }
    }

    /// Whether some integer of the old state is missing from the new, which no join can cause.
    fn shrinks(&self) -> bool {
        let Some(old) = self.previous.and_then(|step| step.before.as_ref()) else { return false };
        let Some(new) = &self.step.before else { return true };
        let bounds = |range: Range| (range.lo.unwrap_or(i64::MIN), range.hi.unwrap_or(i64::MAX));
        integers(old)
            .zip(integers(new))
            .filter_map(|(old, new)| old.zip(new))
            .any(|(old, new)| bounds(old).0 < bounds(new).0 || bounds(new).1 < bounds(old).1)
    }
}

impl Effect {
    /// Its symbol and its name.
    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Transfer => "transfer",
            Self::Join => "⊔ join",
            Self::Widen => "∇ widen",
            Self::Narrow => "Δ narrow",
            Self::Restart => "↺ restart",
            Self::NoChange => "no change",
            Self::NotReached => "unreached",
        }
    }
}

/// Whether a trace of a function takes a reasonable amount of memory.
pub(super) fn can_record(function: &Function) -> bool {
    function.cfg.nodes.len() <= most_states(function)
}

fn most_states(function: &Function) -> usize {
    MOST_RECORDED_VALUES / function.locals.len().max(1)
}

fn integers(state: &Snapshot) -> impl Iterator<Item = Option<Range>> {
    state.variables.iter().map(|(_, value)| value.integer)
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

/// The variables that are mentioned most, in loops before all.
fn busiest_variables(function: &Function) -> Vec<LocalId> {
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
    locals.truncate(MOST_VARIABLES);
    locals
}
