//! The solver's steps as a table, like those that lectures fill in by hand.

use tip_analysis::{Fact, Snapshot, Step};
use tip_lang::{LoopId, NodeKind};

use super::iteration::{Context, Effect, Iteration, Visit};
use super::spelling::{self, BRANCHES};
use super::table::{Align, Table};
use crate::file::AnalyzedFunction;
use crate::notation::{self, Extent};
use crate::text::excerpt;

const MOST_WAITING: usize = 8;
const MOST_RELATIONS: usize = 4;
const MOST_INVARIANTS: usize = 20;

const LEGEND: &str = "\
A row gives the state after its statement, or before its test and then on the two edges.
* changed since the last step at this point   ↓ descending phase   ⊥ not reached\n";

/// A heading, a table for each calling context, and the result over all of them.
pub(super) fn text(iteration: &Iteration) -> String {
    let technique = spelling::technique(&iteration.function.file.settings).join(" ");
    let mut paragraphs = vec![lines([technique].iter().chain(&iteration.notes))];
    for context in &iteration.contexts {
        paragraphs.push(lines([&context.title, &format!("order: {}", context.order())]));
        if !context.trace.steps.is_empty() {
            paragraphs.push(table(iteration, context).to_string());
        }
        paragraphs.push(lines(context.note_on_cut().iter().chain([&iteration.ending(context)])));
    }
    if !iteration.contexts.is_empty() {
        paragraphs.extend([lines(&results(iteration)), LEGEND.to_owned()]);
    }
    paragraphs.join("\n")
}

fn lines<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    lines.into_iter().flat_map(|line| [line, "\n"]).collect()
}

fn table(iteration: &Iteration, context: &Context) -> Table {
    let function = iteration.function;
    let has_worklist = context.trace.steps.iter().any(|step| step.worklist.is_some());
    let schedule = if has_worklist { "worklist" } else { "component" };
    let names = iteration.variables.iter().map(|&local| excerpt(&function[local].name));
    let headings = ["point", schedule, "operator"].map(String::from).into_iter().chain(names);
    let headings = headings.chain(["relations".to_owned()]).map(|heading| (heading, Align::Left));
    let mut table = Table::new([("step".to_owned(), Align::Right)].into_iter().chain(headings));

    let digits = function.cfg.exit().index().to_string().len();
    for visit in context.visits() {
        let Visit { number, step, previous } = visit;
        let phase = if step.descending { "↓ " } else { "" };
        let point = spelling::point(function, step.node);
        let effect = Some(visit.effect()).filter(|effect| *effect != Effect::Transfer);
        let start = [
            format!("{phase}{number}"),
            format!("{:digits$}: {point}", step.node.index()),
            place_in_schedule(step),
            effect.map(Effect::label).unwrap_or_default().to_owned(),
        ];
        let cells = state_cells(iteration, main_state(step), previous.map(main_state));
        table.add_row(start.into_iter().chain(cells));

        let edges_say_more = step.after.len() > 1 && step.after.iter().any(|it| *it != step.before);
        if step.changed && edges_say_more {
            for (edge, (state, branch)) in step.after.iter().zip(BRANCHES).enumerate() {
                let next = function[step.node].successors[edge].index();
                let point = format!("{:digits$}    {branch} → {next}", "");
                let old = previous.map(|previous| previous.after[edge].as_ref());
                let start = [String::new(), point, String::new(), String::new()];
                table.add_row(start.into_iter().chain(state_cells(iteration, state.as_ref(), old)));
            }
        }
    }
    table
}

/// The state after a statement that leads on. For any other point, the state before it.
fn main_state(step: &Step) -> Option<&Snapshot> {
    match step.after.as_slice() {
        [only] => only.as_ref(),
        _ => step.before.as_ref(),
    }
}

/// The points that wait after a step, or else the head of the component that it belongs to.
fn place_in_schedule(step: &Step) -> String {
    match &step.worklist {
        Some(waiting) => spelling::worklist(waiting, MOST_WAITING),
        None => step.component.map(|head| format!("({}…)", head.index())).unwrap_or_default(),
    }
}

/// A cell for each variable and one for the relations. `old` is `None` at a point's first step.
fn state_cells(
    iteration: &Iteration,
    state: Option<&Snapshot>,
    old: Option<Option<&Snapshot>>,
) -> Vec<String> {
    let cells = |state: Option<&Snapshot>| -> Vec<String> {
        let values = iteration.variables.iter().map(|&local| spelling::cell(state, local));
        values.chain([spelling::relations(state, MOST_RELATIONS).join(", ")]).collect()
    };
    let Some(old) = old else { return cells(state) };
    let marked = |(new, old): (String, String)| match new.as_str() {
        _ if new == old => new,
        "" => "none*".to_owned(),
        _ => new + "*",
    };
    cells(state).into_iter().zip(cells(old)).map(marked).collect()
}

/// The invariant of each loop and the returned value, over all calling contexts.
fn results(iteration: &Iteration) -> Vec<String> {
    let function = iteration.function;
    let loops = (0..function.cfg.loops.len()).map(LoopId::new);
    let mut results: Vec<_> =
        loops.take(MOST_INVARIANTS).map(|id| invariant(iteration, id)).collect();
    if function.cfg.loops.len() > MOST_INVARIANTS {
        results.push(format!("… and {} more loops", function.cfg.loops.len() - MOST_INVARIANTS));
    }
    results.push(returned(function));
    results
}

fn invariant(iteration: &Iteration, id: LoopId) -> String {
    let function = iteration.function;
    let head = function[id].head.index();
    let Some(invariant) = function.report.details().invariant(id) else {
        return format!("loop head {head}: not reached");
    };
    let shown = invariant.variables.iter().filter(|(local, _)| iteration.variables.contains(local));
    let statements = shown.flat_map(|(local, fact)| {
        let mut fact = fact.clone();
        let value = fact.value.clone();
        fact.relations.retain(|relation| notation::tells_relation(*local, &value, relation));
        notation::statements(&function, &excerpt(&function[*local].name), &fact)
    });
    match statements.collect::<Vec<_>>().join(", ") {
        statements if statements.is_empty() => format!("loop head {head}: reached"),
        statements => format!("loop head {head}: {statements}"),
    }
}

fn returned(function: AnalyzedFunction) -> String {
    let fact = match function[function.cfg.exit()].kind {
        NodeKind::Return(expr) => function.report.details().read(expr),
        _ => None,
    };
    let Some(Fact { value, .. }) = fact else { return "returns: never".to_owned() };
    let refinements = Extent::of(value).map(|extent| spelling::refinements(extent.range()));
    format!("returns: {}{}", notation::value(value), refinements.unwrap_or_default())
}
