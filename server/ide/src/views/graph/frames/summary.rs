//! The result of a context in one line for each loop, for where a table of them has no room.

use std::collections::BTreeSet;

use serde::Serialize;
use tip_lang::NodeId;

use crate::recordings::names_in;
use crate::text::excerpt;
use crate::views::iteration::{Context, Iteration, mentioned_at};
use crate::views::spelling::{self, BOTTOM, FORGOTTEN};

const MOST_RELATIONS: usize = 3;

/// What holds before one point.
#[derive(Serialize)]
pub(super) struct Line {
    point: usize,
    heading: String,
    /// Each variable with its value, and then the relations, which have no name.
    facts: Vec<(String, String)>,
}

impl Line {
    /// Of a loop head it gives the variables that the loop mentions, and of any other point all.
    pub(super) fn at(iteration: &Iteration, context: &Context, node: NodeId) -> Self {
        let (function, state) = (iteration.function, context.result(node));
        let (point, heading) = (node.index(), heading(iteration, node));
        if state.is_none() {
            return Self { point, heading, facts: vec![(String::new(), BOTTOM.to_owned())] };
        }
        let mut variables = iteration.variables.clone();
        if let Some(id) = function.cfg.loop_headed_by(node) {
            let body = (point..=function[id].last.index()).map(NodeId::new);
            let mentioned: BTreeSet<_> = body.flat_map(|it| mentioned_at(&function, it)).collect();
            variables.retain(|local| mentioned.contains(local));
        }
        let values =
            variables.iter().map(|&it| (excerpt(&function[it].name), spelling::cell(state, it)));
        let mut facts: Vec<_> = values.filter(|(_, value)| value != FORGOTTEN).collect();

        let is_listed = |name: &&str| variables.iter().any(|&it| function[it].name == *name);
        let mut relations = iteration.relations(state);
        relations.retain(|relation| names_in(relation).iter().all(is_listed));
        let relations = spelling::abridged(relations, MOST_RELATIONS);
        facts.extend(relations.into_iter().map(|relation| (String::new(), relation)));
        Self { point, heading, facts }
    }
}

/// What a loop head or the exit is called in the result.
pub(super) fn heading(iteration: &Iteration, node: NodeId) -> String {
    if node == iteration.function.cfg.exit() {
        return "at return".to_owned();
    }
    format!("loop, line {}", spelling::line(iteration.function, node))
}
