//! Folds the steps that change a state and nothing that is shown of it.

use std::collections::BTreeSet;

use super::visit::{Effect, State, Visit};
use super::{Context, Iteration};
use crate::text::list_names;
use crate::views::spelling;

/// The most variables that a fold names.
const MOST_NAMES: usize = 3;

/// A row of the trace, or a frame of the page.
pub(in crate::views) enum Entry<'a> {
    Step(Visit<'a>),
    Fold(Fold<'a>),
}

/// Steps in a row, none of which changes what is shown.
pub(in crate::views) struct Fold<'a> {
    pub(in crate::views) visits: Vec<Visit<'a>>,
    /// What they change instead.
    pub(in crate::views) moved: String,
}

impl Iteration<'_> {
    /// The recorded steps, in order.
    pub(in crate::views) fn entries<'a>(&self, context: &'a Context) -> Vec<Entry<'a>> {
        let (mut entries, mut quiet) = (Vec::new(), Vec::new());
        for visit in context.visits() {
            if self.shows_a_change(&visit) {
                self.add_quiet_steps(&mut entries, std::mem::take(&mut quiet));
                entries.push(Entry::Step(visit));
            } else {
                quiet.push(visit);
            }
        }
        self.add_quiet_steps(&mut entries, quiet);
        entries
    }

    fn shows_a_change(&self, visit: &Visit) -> bool {
        let Some(previous) = visit.previous else { return true };
        if visit.announcement.is_some() || matches!(visit.effect(), Effect::Promote | Effect::Open)
        {
            return true;
        }
        let pilots = (visit.now.pilot_or_outcome(), previous.pilot_or_outcome());
        let pilots = visit.now.details.pilot.is_some().then_some(pilots);
        let pairs = pilots.into_iter().chain(visit.now.states().zip(previous.states()));
        let before_the_edges = 1 + usize::from(pilots.is_some());
        // What an operator did has to show in the state before the point, or in a range.
        pairs.enumerate().any(|(index, (new, old))| {
            let counts = index < before_the_edges || !visit.is_at_head();
            self.cells(new) != self.cells(old)
                || (counts && self.relations(new) != self.relations(old))
        })
    }

    /// A step that changes nothing at all is how a solver sees that it is done, so those at either
    /// end stay.
    fn add_quiet_steps<'a>(&self, entries: &mut Vec<Entry<'a>>, mut quiet: Vec<Visit<'a>>) {
        let moves = |it: &Visit| !matches!(it.effect(), Effect::NoChange | Effect::NotReached);
        let after = quiet.split_off(quiet.iter().rposition(moves).map_or(0, |last| last + 1));
        let visits = quiet.split_off(quiet.iter().position(moves).unwrap_or(0));
        entries.extend(quiet.into_iter().map(Entry::Step));
        if !visits.is_empty() {
            entries.push(Entry::Fold(Fold { moved: self.what_moved(&visits), visits }));
        }
        entries.extend(after.into_iter().map(Entry::Step));
    }

    fn what_moved(&self, visits: &[Visit]) -> String {
        let pairs = visits.iter().filter_map(|it| it.previous?.before().zip(it.now.before()));
        let pairs: Vec<(State, State)> = pairs.collect();
        let moved: BTreeSet<_> = pairs
            .iter()
            .flat_map(|&(old, new)| {
                let locals = new.snapshot.variables.iter().map(|variable| variable.0);
                locals.filter(move |&it| {
                    spelling::cell(Some(old), it) != spelling::cell(Some(new), it)
                })
            })
            .collect();
        let names = list_names(moved.iter().map(|&local| &*self.function[local].name), MOST_NAMES);
        let partitions = pairs.iter().map(|(_, new)| new.details.partitions).max().unwrap_or(1);
        match partitions {
            _ if !names.is_empty() => format!("{names}, not listed here"),
            2.. => format!("memory or one of up to {partitions} trace partitions"),
            _ => "memory or a relation that is not listed".to_owned(),
        }
    }
}

impl Fold<'_> {
    /// "steps 24 to 31 change only `y`, not listed here"
    pub(in crate::views) fn sentence(&self) -> String {
        let (first, last) = (self.visits[0].number, self.visits[self.visits.len() - 1].number);
        match first == last {
            true => format!("step {first} changes only {}", self.moved),
            false => format!("steps {first} to {last} change only {}", self.moved),
        }
    }
}
