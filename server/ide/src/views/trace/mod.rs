//! The solver's steps as a table, like those that lectures fill in by hand.

mod data;
mod rows;

use tip_lang::LoopId;

use super::iteration::Iteration;
use super::output::{self, Block, PAGE_WIDTH, TableFormat, wrapped};
use super::spelling;

const MOST_INVARIANTS: usize = 20;

const LEGEND: [&str; 2] = [
    "A row gives the state after its statement, or before its test and then on the two edges.",
    "* changed since the last step at this point   ↓ descending phase   ⊥ not reached",
];

const LEGEND_OF_PILOTS: &str = "The main state picks the edges and is only joined. The pilot is widened, and promoted once it is stable.";

pub(super) fn render(iteration: &Iteration, format: TableFormat) -> String {
    match format {
        TableFormat::Csv => output::csv(&data::table(iteration)),
        TableFormat::Json => format!("{}\n", data::json(iteration)),
        _ => output::report(blocks(iteration), format),
    }
}

/// A heading, a table for each calling context, and the result over all of them.
fn blocks(iteration: &Iteration) -> Vec<Block> {
    let technique = spelling::technique(&iteration.function.file.settings).join(" ");
    let mut blocks = vec![Block::Code(vec![technique]), Block::Prose(iteration.notes.clone())];
    for context in &iteration.contexts {
        let order = format!("order: {}", context.order());
        blocks.push(Block::Code(vec![context.title.clone(), order]));
        let mut remarks = Vec::new();
        if !context.trace.steps.is_empty() {
            let (table, remark) = rows::table(iteration, context);
            blocks.push(Block::Table(table));
            remarks.extend(remark);
        }
        remarks
            .extend(iteration.note_on_cut(context).into_iter().chain([iteration.ending(context)]));
        blocks.push(Block::Prose(remarks));
    }
    if !iteration.contexts.is_empty() {
        let mut visits = iteration.contexts.iter().flat_map(|context| context.visits());
        let has_pilots = visits.any(|visit| visit.now.pilot().is_some());
        let legend = LEGEND.into_iter().chain(has_pilots.then_some(LEGEND_OF_PILOTS));
        blocks.push(Block::Code(results(iteration)));
        blocks.push(Block::Prose(legend.map(String::from).collect()));
    }
    blocks
}

/// The invariant of each loop and the returned value, over all calling contexts.
fn results(iteration: &Iteration) -> Vec<String> {
    let loops = &iteration.function.cfg.loops;
    let mut lines = Vec::new();
    let mut add = |start: String, facts: &[String]| {
        let mut start = Some(start + ": ");
        let indent = " ".repeat(start.as_ref().map_or(0, String::len));
        for line in wrapped(facts, PAGE_WIDTH - indent.len()) {
            lines.push(start.take().unwrap_or_else(|| indent.clone()) + &line);
        }
    };
    for (index, it) in loops.iter().enumerate().take(MOST_INVARIANTS) {
        let start = format!("loop head {}", it.head.index());
        match iteration.result_at(LoopId::new(index)) {
            None => add(start, &["not reached".to_owned()]),
            Some(result) if result.solved.is_empty() => add(start, &["reached".to_owned()]),
            Some(result) => {
                add(start, &result.solved);
                add("  hover adds, from other passes".to_owned(), &result.refined);
            }
        }
    }
    if loops.len() > MOST_INVARIANTS {
        lines.push(format!("… and {} more loops", loops.len() - MOST_INVARIANTS));
    }
    lines.push(format!("returns: {}", iteration.returned()));
    lines
}
