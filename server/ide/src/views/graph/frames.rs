//! What the page shows at each position of its slider: before the first step, after each step,
//! and at the end. The page's script has the same types, and only puts their text in place.

use serde::Serialize;
use tip_analysis::{Narrowing, Snapshot, Step, Widening};
use tip_lang::NodeId;

use super::diagram::{Diagram, Label};
use super::svg::label_shape;
use crate::text::excerpt;
use crate::views::iteration::{Context, Effect, Visit};
use crate::views::spelling::{self, BRANCHES};

const MOST_RELATIONS: usize = 6;
/// A loop head with more incoming edges than this gets no column for them.
const MOST_INFLOWS: usize = 3;
const MOST_WAITING: usize = 24;

#[derive(Default, Serialize)]
pub(super) struct Frame {
    /// The point whose equation was applied.
    point: Option<usize>,
    /// Whether that point heads a loop.
    head: bool,
    /// The name by which the style knows what happened.
    kind: &'static str,
    /// What happened, in a word.
    badge: &'static str,
    title: String,
    explanation: String,
    /// The worklist or the order.
    schedule: String,
    table: StateTable,
    /// The edges whose labels are not those of the frame before.
    pub(super) labels: Vec<NewLabel>,
}

#[derive(Serialize)]
pub(super) struct NewLabel {
    pub(super) edge: usize,
    #[serde(skip)]
    pub(super) label: Label,
    markup: String,
}

/// States side by side, with a row for each variable.
#[derive(Default, Serialize)]
struct StateTable {
    rows: Vec<String>,
    columns: Vec<Column>,
}

#[derive(Serialize)]
struct Column {
    heading: String,
    cells: Vec<String>,
    /// The rows in which it differs from the last step at this point.
    changed: Vec<usize>,
}

/// A state under its heading, and the state to compare it with if there is one.
type Shown<'a> = (String, Option<&'a Snapshot>, Option<Option<&'a Snapshot>>);

pub(super) fn of(diagram: &Diagram, context: &Context) -> Vec<Frame> {
    // The state on each edge of the diagram as the steps go by.
    let mut states: Vec<Option<&Snapshot>> = vec![None; diagram.edges.len()];
    let mut frames = vec![start(diagram, context)];
    for visit in context.visits() {
        let mut frame = step(diagram, &visit, &states);
        frame.schedule = schedule(context, visit.step);
        let edges = diagram.edges.iter().enumerate();
        for (index, edge) in edges.filter(|(_, edge)| edge.source == visit.step.node.index()) {
            let state = visit.step.after[edge.slot].as_ref();
            let old = std::mem::replace(&mut states[index], state);
            let (label, old) = (diagram.label(edge, state), diagram.label(edge, old));
            frame.labels.push(NewLabel::new(index, label, Some(&old)));
        }
        frames.push(frame);
    }
    frames.push(end(diagram, context));
    frames
}

fn start(diagram: &Diagram, context: &Context) -> Frame {
    let edges = diagram.edges.iter().enumerate();
    Frame {
        kind: "start",
        badge: "start",
        title: "Nothing is reached yet".to_owned(),
        explanation: "Every state is ⊥. Each step applies the equation of one point.".to_owned(),
        schedule: format!("order  {}", context.order()),
        labels: edges
            .map(|(index, it)| NewLabel::new(index, diagram.label(it, None), None))
            .collect(),
        ..Frame::default()
    }
}

fn step(diagram: &Diagram, visit: &Visit, states: &[Option<&Snapshot>]) -> Frame {
    let (Visit { step, previous, .. }, effect) = (visit, visit.effect());
    let (function, point) = (diagram.iteration.function, step.node.index());
    let old = previous.and_then(|previous| previous.before.as_ref());

    let mut shown: Vec<Shown> = Vec::new();
    if visit.is_at_head() {
        shown.push(("was".to_owned(), old, None));
    }
    let inflows = diagram.edges.iter().zip(states).filter(|(edge, _)| edge.target == point);
    let inflows: Vec<_> =
        inflows.map(|(edge, &state)| (format!("from {}", edge.source), state, None)).collect();
    if (2..=MOST_INFLOWS).contains(&inflows.len()) {
        shown.extend(inflows);
    }
    let heading = if visit.is_at_head() { "now" } else { "before" };
    shown.push((heading.to_owned(), step.before.as_ref(), Some(old)));
    // At a loop head the operator is what matters, and the graph shows the two edges anyway.
    for (slot, state) in step.after.iter().enumerate().filter(|_| !visit.is_at_head()) {
        let heading = if step.after.len() > 1 { BRANCHES[slot] } else { "after" };
        let old = previous.and_then(|previous| previous.after[slot].as_ref());
        shown.push((heading.to_owned(), state.as_ref(), Some(old)));
    }

    Frame {
        point: Some(point),
        head: visit.is_at_head(),
        kind: match effect {
            Effect::Transfer => "transfer",
            Effect::Join | Effect::Restart => "join",
            Effect::Widen => "widen",
            Effect::Narrow => "narrow",
            Effect::NoChange | Effect::NotReached => "unchanged",
        },
        badge: effect.label(),
        title: format!("{point}: {}", spelling::point(function, step.node)),
        explanation: explanation(visit, &function.file.settings.analysis).to_owned(),
        table: StateTable::of(diagram, &shown),
        ..Frame::default()
    }
}

fn end(diagram: &Diagram, context: &Context) -> Frame {
    let iteration = diagram.iteration;
    let mut shown: Vec<Shown> = Vec::new();
    if context.is_complete() {
        let steps = || context.trace.steps.iter().rev();
        let column = |heading: String, node: NodeId| {
            Some((heading, steps().find(|step| step.node == node)?.before.as_ref(), None))
        };
        let heads = context.trace.heads.iter().take(MOST_INFLOWS);
        shown.extend(heads.filter_map(|&head| column(format!("head {}", head.index()), head)));
        shown.extend(column("at return".to_owned(), iteration.function.cfg.exit()));
    }
    let sentences = [iteration.ending(context)].into_iter().chain(context.note_on_cut());
    let results = diagram.results(Some(context)).into_iter().enumerate();
    Frame {
        kind: "result",
        badge: "result",
        title: "These ranges hold for every such call".to_owned(),
        explanation: sentences.collect::<Vec<_>>().join(" "),
        schedule: format!("order  {}", context.order()),
        table: StateTable::of(diagram, &shown),
        labels: results.map(|(edge, label)| NewLabel::new(edge, label, None)).collect(),
        ..Frame::default()
    }
}

fn explanation(visit: &Visit, settings: &tip_analysis::Settings) -> &'static str {
    match visit.effect() {
        Effect::Transfer if visit.step.node.index() == 0 => {
            "The parameters get their values, and the variables start at 0."
        }
        Effect::Transfer if visit.step.after.len() > 1 => {
            "Each edge keeps the part of the state that takes it."
        }
        Effect::Transfer => "The statement is applied to the state that flows in.",
        Effect::Join if visit.is_at_head() => "The loop head grows to cover what flows in.",
        Effect::Join => "The paths meet, in the least state that covers them all.",
        Effect::Restart => "The loop forgets its invariant, and starts from what enters it.",
        Effect::Widen => match settings.widening {
            Widening::Simple => "Every bound is rounded outward to a threshold.",
            Widening::Thresholds => "A bound that moved jumps to the next threshold, or to ∞.",
            Widening::Classic | Widening::None => "A bound that moved jumps to ∞.",
        },
        Effect::Narrow => match settings.narrowing {
            Narrowing::Classic => "An infinite bound comes back to that of what flows in.",
            _ => "Less flows in than the head holds, so the head shrinks.",
        },
        Effect::NotReached => "Nothing flows in, so the state stays ⊥.",
        Effect::NoChange if !visit.is_at_head() => "What flows in is the same as before.",
        Effect::NoChange if visit.step.descending => "The head is narrowed no further.",
        Effect::NoChange => "The head already covers what flows in.",
    }
}

fn schedule(context: &Context, step: &Step) -> String {
    let phase = if step.descending { "descending" } else { "ascending" };
    match &step.worklist {
        Some(waiting) => {
            format!("{phase}, worklist  {}", spelling::worklist(waiting, MOST_WAITING))
        }
        None => format!("{phase}, order  {}", context.order()),
    }
}

impl NewLabel {
    fn new(edge: usize, label: Label, old: Option<&Label>) -> Self {
        Self { edge, markup: label_shape(&label, old), label }
    }
}

impl StateTable {
    fn of(diagram: &Diagram, shown: &[Shown]) -> Self {
        let (function, variables) = (diagram.iteration.function, &diagram.iteration.variables);
        let mut states = shown.iter().filter_map(|(_, state, _)| *state);
        let has_relations = states.any(|state| !state.relations.is_empty());
        let cells = |state: Option<&Snapshot>| -> Vec<String> {
            let relations = has_relations.then(|| spelling::relations(state, MOST_RELATIONS));
            let values = variables.iter().map(|&local| spelling::cell(state, local));
            values.chain(relations.map(|relations| relations.join("\n"))).collect()
        };
        let columns = shown.iter().map(|(heading, state, old)| {
            let (cells, old) = (cells(*state), old.map(cells).unwrap_or_default());
            let changed = (0..old.len()).filter(|&row| old[row] != cells[row]).collect();
            Column { heading: heading.clone(), cells, changed }
        });
        let names = variables.iter().map(|&local| excerpt(&function[local].name));
        let rows = names.chain(has_relations.then(String::new)).collect();
        Self { rows, columns: columns.collect() }
    }
}
