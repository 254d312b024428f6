//! What a graph shows, wherever its parts are put.

use std::cmp::Reverse;

use tip_analysis::Snapshot;
use tip_lang::{Function, LocalId, NodeId, tokens};

use crate::text::excerpt;
use crate::views::iteration::{Context, Iteration, mentioned_at};
use crate::views::spelling::{self, BOTTOM, BRANCHES};

/// A larger graph is cut off after this many points.
const MOST_POINTS: usize = 150;
/// Deep nesting cuts it off sooner, as the time to lay it out grows fast with its long edges.
const LONGEST_LINES: usize = 1000;
const MOST_VARIABLES_ON_EDGE: usize = 4;
const MOST_RELATIONS_ON_EDGE: usize = 2;
/// A label starts a new line rather than grow beyond this many characters.
const LABEL_WIDTH: usize = 26;

/// The points of a function and the edges between them.
pub(super) struct Diagram<'a> {
    pub(super) iteration: &'a Iteration<'a>,
    /// Indexed like the nodes of the function.
    pub(super) points: Vec<Point>,
    /// Ordered by source, with a test's true edge first.
    pub(super) edges: Vec<Edge>,
    /// Sentences on what is left out.
    pub(super) notes: Vec<String>,
}

pub(super) struct Point {
    pub(super) text: String,
    pub(super) is_test: bool,
    pub(super) is_loop_head: bool,
}

pub(super) struct Edge {
    pub(super) source: usize,
    pub(super) target: usize,
    /// Which of the source's successors the target is.
    pub(super) slot: usize,
    /// `true` or `false`, if the source is a test.
    pub(super) branch: Option<&'static str>,
    /// The variables that its label gives.
    variables: Vec<LocalId>,
}

/// The facts on an edge, line by line.
#[derive(PartialEq, Eq)]
pub(super) struct Label(pub(super) Vec<Vec<String>>);

impl<'a> Diagram<'a> {
    pub(super) fn of(iteration: &'a Iteration<'a>) -> Self {
        let function = iteration.function;
        let (all, mut notes) = (function.cfg.nodes.len(), iteration.notes.clone());
        let fits = |count: &usize| length_of_lines(&function, *count) <= LONGEST_LINES;
        let drawn = (1..=all.min(MOST_POINTS)).take_while(fits).count();
        if drawn < all {
            notes.push(format!("Of {all} points, the first {drawn} are drawn."));
        }
        let (mut points, mut edges) = (Vec::new(), Vec::new());
        for (source, node) in function.cfg.nodes.iter().enumerate().take(drawn) {
            let (id, is_test) = (NodeId::new(source), node.successors.len() > 1);
            let is_loop_head = function.cfg.loop_headed_by(id).is_some();
            points.push(Point { text: spelling::point(function, id), is_test, is_loop_head });
            let targets = node.successors.iter().map(|next| next.index()).enumerate();
            edges.extend(targets.filter(|(_, target)| *target < drawn).map(|(slot, target)| {
                Edge {
                    source,
                    target,
                    slot,
                    branch: is_test.then_some(BRANCHES[slot]),
                    variables: variables_after(iteration, id),
                }
            }));
        }
        Self { iteration, points, edges, notes }
    }

    /// What to write on an edge that carries a state.
    pub(super) fn label(&self, edge: &Edge, state: Option<&Snapshot>) -> Label {
        let Some(snapshot) = state else { return Label(vec![vec![BOTTOM.to_owned()]]) };
        let ranges = edge.variables.iter().filter_map(|&local| {
            let name = &self.iteration.function[local].name;
            spelling::fact(name, &snapshot.variables[local.index()].1)
        });
        let mut lines = wrapped(ranges);
        let relations = self.relations_on(edge, snapshot);
        lines.extend(wrapped(relations.iter().take(MOST_RELATIONS_ON_EDGE).map(|it| excerpt(it))));
        if relations.len() > MOST_RELATIONS_ON_EDGE
            && let Some(last) = lines.last_mut()
        {
            last.push("…".to_owned());
        }
        Label(lines)
    }

    /// The relations of a state that are about the variables of an edge, by how much they are.
    fn relations_on<'s>(&self, edge: &Edge, state: &'s Snapshot) -> Vec<&'s String> {
        let function = self.iteration.function;
        let is_on_edge = |name: &str| edge.variables.iter().any(|&it| function[it].name == name);
        let relevance = |relation| tokens(relation).filter(|token| is_on_edge(token.text)).count();
        let mut ranked: Vec<_> = state.relations.iter().map(|it| (relevance(it), it)).collect();
        ranked.retain(|(relevance, _)| *relevance > 0);
        ranked.sort_by_key(|(relevance, _)| Reverse(*relevance));
        ranked.into_iter().map(|(_, relation)| relation).collect()
    }

    /// The label of each edge once the solver is done. Without a context they are empty.
    pub(super) fn results(&self, context: Option<&Context>) -> Vec<Label> {
        let result = |edge: &Edge| match context {
            Some(context) => self.label(edge, edge.result(context)),
            None => Label(Vec::new()),
        };
        self.edges.iter().map(result).collect()
    }

    /// The lines above a still picture, which shows the first of the contexts.
    pub(super) fn caption(&self) -> Vec<String> {
        let Iteration { function, contexts, .. } = self.iteration;
        let entry = || self.points[0].text.clone();
        let mut lines = vec![
            contexts.first().map_or_else(entry, |context| context.title.clone()),
            spelling::technique(&function.file.settings).join(" "),
        ];
        if contexts.len() > 1 {
            lines.push("The ranges are of this context alone; `--context` picks another.".into());
        }
        let unfinished = contexts.first().filter(|context| !context.trace.converged);
        lines.extend(unfinished.map(|context| self.iteration.ending(context)));
        lines.extend(self.notes.iter().cloned());
        lines
    }
}

impl Edge {
    pub(super) fn goes_back(&self) -> bool {
        self.target <= self.source
    }

    /// The state on this edge once the solver is done.
    pub(super) fn result<'a>(&self, context: &'a Context) -> Option<&'a Snapshot> {
        context.trace.edges[self.source][self.slot].as_ref()
    }
}

impl Label {
    /// What stands between two facts on a line.
    pub(super) const SEPARATOR: &'static str = ", ";

    pub(super) fn lines(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|facts| facts.join(Self::SEPARATOR))
    }
}

/// How many points the lines pass in all, in a graph of the first `count` points. The way back to
/// a loop head counts even where the loop is cut off.
fn length_of_lines(function: &Function, count: usize) -> usize {
    let edges = function.cfg.nodes[..count].iter().enumerate().flat_map(|(source, node)| {
        let targets = node.successors.iter().map(|next| next.index());
        targets.filter(move |&it| source < it && it < count).map(move |target| target - source)
    });
    let loops = function.cfg.loops.iter();
    let ways_back = loops.map(|it| it.last.index().min(count).saturating_sub(it.head.index()));
    edges.chain(ways_back).sum()
}

/// All the listed variables if they fit on an edge, and otherwise those that a point is about.
fn variables_after(iteration: &Iteration, node: NodeId) -> Vec<LocalId> {
    let function = iteration.function;
    if iteration.variables.len() <= MOST_VARIABLES_ON_EDGE {
        return iteration.variables.clone();
    }
    let mut variables = match node.index() {
        0 => function.parameters().collect(),
        _ => mentioned_at(&function, node),
    };
    variables.truncate(MOST_VARIABLES_ON_EDGE);
    variables.sort_unstable();
    variables
}

fn wrapped(facts: impl IntoIterator<Item = String>) -> Vec<Vec<String>> {
    let mut lines: Vec<Vec<String>> = Vec::new();
    let mut room = 0;
    for fact in facts {
        let width = fact.chars().count() + Label::SEPARATOR.len();
        match lines.last_mut() {
            Some(line) if width <= room => line.push(fact),
            _ => {
                lines.push(vec![fact]);
                room = LABEL_WIDTH + Label::SEPARATOR.len();
            }
        }
        room = room.saturating_sub(width);
    }
    lines
}
