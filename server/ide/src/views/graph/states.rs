//! The table of a frame: states side by side, with a row for each variable.

use std::collections::HashSet;

use serde::Serialize;

use crate::recordings::sum_in;
use crate::text::excerpt;
use crate::views::iteration::{Iteration, State};

const MOST_RELATIONS: usize = 4;

#[derive(Default, Serialize)]
pub(super) struct StateTable {
    /// The name of each variable, and then an empty one for each line of relations.
    rows: Vec<String>,
    columns: Vec<Column>,
}

#[derive(Serialize)]
struct Column {
    heading: String,
    cells: Vec<String>,
    /// The rows in which it differs from the state that it is compared with.
    changed: Vec<usize>,
    /// Whether it may be left out where the table is too wide.
    optional: bool,
}

/// A state under its heading.
pub(super) struct Shown<'a> {
    pub(super) heading: String,
    pub(super) state: Option<State<'a>>,
    /// The state to compare it with, if there is one.
    pub(super) base: Option<Option<State<'a>>>,
    pub(super) is_optional: bool,
}

impl<'a> Shown<'a> {
    pub(super) fn new(heading: impl Into<String>, state: Option<State<'a>>) -> Self {
        Self { heading: heading.into(), state, base: None, is_optional: false }
    }
}

impl StateTable {
    pub(super) fn of(iteration: &Iteration, shown: &[Shown]) -> Self {
        let sums = sums_to_show(iteration, shown);
        let mut columns: Vec<_> = shown.iter().map(|it| Column::of(iteration, it, &sums)).collect();
        let names = iteration.variables.iter().map(|&it| excerpt(&iteration.function[it].name));
        let mut rows: Vec<_> = names.chain(sums.iter().map(|_| String::new())).collect();
        let others = shown.iter().map(|it| {
            let relations = iteration.relations(it.state);
            relations.iter().filter(|it| sums.iter().all(|sum| sum != sum_in(it))).count()
        });
        for (column, count) in columns.iter_mut().zip(others) {
            column.cells.push(if count > 0 { format!("and {count} more") } else { String::new() });
        }
        // The page leaves out a row with nothing in it.
        rows.push(String::new());
        Self { rows, columns }
    }
}

impl Column {
    fn of(iteration: &Iteration, shown: &Shown, sums: &[String]) -> Self {
        let cells = |state| {
            let relations = iteration.relations(state);
            let bounds_on = |sum: &String| {
                let own = relations.iter().filter(|it| sum_in(it) == sum).map(|it| excerpt(it));
                own.collect::<Vec<_>>().join(", ")
            };
            [iteration.cells(state), sums.iter().map(bounds_on).collect()].concat()
        };
        let (mut cells, old) = (cells(shown.state), cells(shown.base.unwrap_or(shown.state)));
        let changed: Vec<_> = (0..cells.len()).filter(|&row| cells[row] != old[row]).collect();
        for &row in &changed {
            if cells[row].is_empty() && shown.state.is_some() {
                cells[row] = "dropped".to_owned();
            }
        }
        Self { heading: shown.heading.clone(), cells, changed, optional: shown.is_optional }
    }
}

/// The sums whose bounds get a row each, those that changed first.
fn sums_to_show(iteration: &Iteration, shown: &[Shown]) -> Vec<String> {
    let (mut changed, mut all) = (Vec::new(), Vec::new());
    for &Shown { state, base, .. } in shown.iter().rev() {
        let [now, old] = [state, base.unwrap_or(state)].map(|it| iteration.relations(it));
        changed.extend(now.iter().filter(|it| !old.contains(it)).cloned());
        changed.extend(old.into_iter().filter(|it| state.is_some() && !now.contains(it)));
        all.extend(now);
    }
    let mut seen = HashSet::new();
    let sums = changed.iter().chain(&all).map(|it| sum_in(it)).filter(|sum| seen.insert(*sum));
    sums.take(MOST_RELATIONS).map(String::from).collect()
}
