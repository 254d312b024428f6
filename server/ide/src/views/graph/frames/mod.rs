//! What the page shows at each position of its slider: before the first step, after each step,
//! and at the end. The page's script has the same types, and only puts their text in place.

mod result;
mod summary;

use serde::Serialize;
use tip_analysis::{Edge, Snapshot, StepDetails};
use tip_lang::NodeId;

use super::alarms::{Alarm, Doubt};
use super::captions::{explanation, schedule};
use super::diagram::{Diagram, Label};
use super::plot::Plot;
use super::states::{Shown, StateTable};
use super::svg::label_shape;
use crate::views::iteration::{Context, Effect, Entry, Fold, Moment, State, Visit};
use crate::views::spelling::{self, BRANCHES};

/// A loop head with more incoming edges than this gets no column for them.
const MOST_INFLOWS: usize = 3;

/// All that the page shows of one calling context.
#[derive(Serialize)]
pub(super) struct Film {
    /// Counted from 1, among all the contexts of the function.
    number: usize,
    pub(super) frames: Vec<Frame>,
    /// For each point, what the result is there. It stands in for the last frame.
    results: Vec<Frame>,
    /// The alarms to mark, by their place among those of the function.
    alarms: Vec<usize>,
}

#[derive(Default, Serialize)]
pub(super) struct Frame {
    /// The first and the last step that it stands for.
    steps: (usize, usize),
    /// The point whose equation was applied.
    point: Option<usize>,
    /// Whether that point heads a loop.
    head: bool,
    /// The name by which the style knows what happened.
    kind: &'static str,
    /// What happened, in a word.
    badge: &'static str,
    title: String,
    /// The point and its line.
    place: String,
    /// A sentence on the stage or the ascent that starts here.
    announcement: String,
    explanation: String,
    /// The symbol above the slider, if it gets one.
    symbol: &'static str,
    alarms: Vec<Message>,
    /// The worklist or the order.
    schedule: String,
    table: StateTable,
    /// What stands in for a table that is too wide.
    summary: Vec<summary::Line>,
    picture: Option<Picture>,
    /// The edges that are out of play.
    idle: Vec<usize>,
    /// The edges that a second ascent starts from.
    seeds: Vec<usize>,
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

/// What an alarm means for one context.
#[derive(Serialize)]
struct Message {
    /// `error`, `warning` or `safe`
    kind: &'static str,
    point: Option<usize>,
    line: usize,
    text: String,
}

/// The state at a point, as regions of the plot.
#[derive(Serialize)]
struct Picture {
    point: usize,
    caption: String,
    /// The name of each region in the legend and the style, with its number unless it is ⊥.
    regions: Vec<(&'static str, Option<usize>)>,
}

/// Makes the frames of one context, in order.
struct FrameBuilder<'a> {
    diagram: &'a Diagram<'a>,
    context: &'a Context,
    alarms: Vec<(&'a Alarm, Doubt)>,
    plot: &'a mut Plot,
    /// The state on each edge of the diagram as the steps go by.
    edges: Vec<Option<State<'a>>>,
}

pub(super) fn of(diagram: &Diagram, context: &Context, alarms: &[Alarm], plot: &mut Plot) -> Film {
    let doubts: Vec<_> = alarms.iter().map(|it| it.doubt_in(diagram.iteration, context)).collect();
    let marked = (0..alarms.len()).filter(|&index| doubts[index] != Doubt::Absent).collect();
    let alarms = alarms.iter().zip(doubts).collect();
    let mut builder =
        FrameBuilder { diagram, context, alarms, plot, edges: vec![None; diagram.edges.len()] };
    let mut frames = vec![builder.start()];
    frames.extend(diagram.iteration.entries(context).iter().map(|entry| match entry {
        Entry::Step(visit) => builder.step(visit),
        Entry::Fold(fold) => builder.fold(fold),
    }));
    frames.push(builder.end());
    let results = (0..diagram.points.len()).map(|it| builder.result_at(NodeId::new(it))).collect();
    Film { number: context.number, frames, results, alarms: marked }
}

impl<'a> FrameBuilder<'a> {
    fn start(&mut self) -> Frame {
        Frame {
            kind: "start",
            badge: "start",
            title: "Nothing is reached yet".to_owned(),
            explanation: "Every state is ⊥. Each step applies the equation of one point."
                .to_owned(),
            schedule: format!("order  {}", self.context.order()),
            labels: self.unreached(),
            ..Frame::default()
        }
    }

    /// Sets every edge to ⊥.
    fn unreached(&mut self) -> Vec<NewLabel> {
        self.edges.fill(None);
        let edges = self.diagram.edges.iter().enumerate();
        edges.map(|(index, it)| NewLabel::new(index, self.diagram.label(it, None), None)).collect()
    }

    fn step(&mut self, visit: &Visit<'a>) -> Frame {
        let (function, step, effect) =
            (self.diagram.iteration.function, visit.now.step, visit.effect());
        let mut labels = if visit.starts_afresh { self.unreached() } else { Vec::new() };
        let table = StateTable::of(self.diagram.iteration, &self.columns(visit));
        labels.extend(self.advance(visit.now));
        let states = [
            visit.previous.map(|previous| ("was", previous.outcome())),
            visit.now.pilot().map(|pilot| ("pilot", Some(pilot))),
            Some(("now", visit.now.outcome())),
        ];
        let regions = states.into_iter().flatten().map(|(role, it)| (role, self.plot.region(it)));
        let regions = regions.collect();
        Frame {
            steps: (visit.number, visit.number),
            point: Some(step.node.index()),
            head: visit.is_at_head(),
            kind: match effect {
                Effect::Transfer | Effect::Open => "transfer",
                Effect::Promote => "promote",
                Effect::Join | Effect::Restart => "join",
                Effect::Widen => "widen",
                Effect::Narrow => "narrow",
                Effect::NoChange | Effect::NotReached => "unchanged",
            },
            badge: visit.label(),
            symbol: match effect {
                _ if visit.announcement.is_some() => "⚑",
                _ if !visit.is_at_head() => "",
                _ if visit.narrows_a_pilot() => "Δ↑",
                Effect::Promote => "↑",
                Effect::Join | Effect::Restart => "⊔",
                Effect::Widen => "∇",
                Effect::Narrow => "Δ",
                _ => "",
            },
            title: spelling::point(function, step.node),
            place: self.place(step.node),
            announcement: visit.announcement.unwrap_or_default().to_owned(),
            explanation: explanation(visit, &function.file.settings.analysis).to_owned(),
            alarms: self.messages(Some(step.node)),
            table,
            picture: Some(self.picture(step.node, regions)),
            labels,
            ..self.with_schedule(visit.now)
        }
    }

    /// A frame with what the solver has around a step: its schedule and its special edges.
    fn with_schedule(&self, now: Moment) -> Frame {
        let edges_where = |is_wanted: &dyn Fn(&Edge) -> bool| {
            let edges = self.diagram.edges.iter().map(|it| (NodeId::new(it.source), it.slot));
            edges.enumerate().filter(|(_, edge)| is_wanted(edge)).map(|it| it.0).collect()
        };
        let StepDetails { stage, seeds, .. } = now.details;
        let is_idle = |edge: &Edge| {
            stage.as_ref().is_some_and(|stage| stage.edges_in_play.binary_search(edge).is_err())
        };
        Frame {
            schedule: schedule(self.context, now),
            idle: edges_where(&is_idle),
            seeds: edges_where(&|edge| seeds.as_ref().is_some_and(|seeds| seeds.contains(edge))),
            ..Frame::default()
        }
    }

    fn columns(&self, visit: &Visit<'a>) -> Vec<Shown<'a>> {
        let Visit { now, previous, .. } = *visit;
        let old = previous.map(Moment::before);
        let mut shown =
            Vec::from_iter(visit.is_at_head().then(|| Shown::new("was", old.flatten())));
        let edges = self.diagram.edges.iter().zip(&self.edges);
        let inflows = edges.filter(|(edge, _)| edge.target == now.step.node.index());
        if (2..=MOST_INFLOWS).contains(&inflows.clone().count()) {
            shown.extend(inflows.map(|(edge, &state)| Shown {
                is_optional: true,
                ..Shown::new(format!("from point {}", edge.source), state)
            }));
        }
        // At a loop head the operator is what matters, and the graph shows the two edges anyway.
        if visit.is_at_head() {
            shown.push(Shown { base: Some(old.flatten()), ..Shown::new("now", now.before()) });
        } else {
            shown.push(Shown { base: old, ..Shown::new("before", now.before()) });
            for (slot, state) in now.states().skip(1).enumerate() {
                let heading = if now.step.after.len() > 1 { BRANCHES[slot] } else { "after" };
                let base = previous.map_or(now.before(), |previous| previous.after(slot));
                shown.push(Shown { base: Some(base), ..Shown::new(heading, state) });
            }
        }
        if visit.effect() == Effect::Promote {
            shown.insert(1, Shown::new("pilot was", previous.and_then(Moment::pilot_or_outcome)));
        }
        let base = previous.map(Moment::pilot_or_outcome);
        shown.extend(now.pilot().map(|pilot| Shown { base, ..Shown::new("pilot", Some(pilot)) }));
        shown
    }

    /// Puts the states of a step on the edges that leave its point.
    fn advance(&mut self, now: Moment<'a>) -> Vec<NewLabel> {
        let edges = self.diagram.edges.iter().enumerate();
        let labels =
            edges.filter(|it| it.1.source == now.step.node.index()).map(|(index, edge)| {
                let old = std::mem::replace(&mut self.edges[index], now.after(edge.slot));
                let [new, old] =
                    [self.edges[index], old].map(|it| self.diagram.label(edge, snapshot(it)));
                NewLabel::new(index, new, Some(&old))
            });
        labels.collect()
    }

    fn fold(&mut self, fold: &Fold<'a>) -> Frame {
        let (first, last) = (fold.visits[0], fold.visits[fold.visits.len() - 1]);
        let at_head = fold.visits.iter().rfind(|visit| visit.is_at_head()).unwrap_or(&last).now;
        let regions = vec![("now", self.plot.region(at_head.outcome()))];
        let heading = format!("at point {}", at_head.step.node.index());
        Frame {
            steps: (first.number, last.number),
            kind: "unchanged",
            badge: "folded",
            title: "Nothing that is shown changes".to_owned(),
            explanation: format!("What moves is {}.", fold.moved),
            table: StateTable::of(
                self.diagram.iteration,
                &[Shown::new(heading, at_head.outcome())],
            ),
            picture: Some(self.picture(at_head.step.node, regions)),
            labels: fold.visits.iter().flat_map(|visit| self.advance(visit.now)).collect(),
            ..self.with_schedule(last.now)
        }
    }

    fn place(&self, node: NodeId) -> String {
        let line = spelling::line(self.diagram.iteration.function, node);
        format!("point {}, line {line}", node.index())
    }

    fn picture(&self, node: NodeId, regions: Vec<(&'static str, Option<usize>)>) -> Picture {
        let function = self.diagram.iteration.function;
        let side = if function[node].successors.len() == 1 { "after" } else { "at" };
        let caption = format!("{side} {}", spelling::point(function, node));
        Picture { point: node.index(), caption, regions }
    }

    /// The messages of one point, or of all. Those of checks that are safe here come last.
    fn messages(&self, node: Option<NodeId>) -> Vec<Message> {
        let function = self.diagram.iteration.function;
        let is_here = |it: &Alarm| node.is_none_or(|node| function[node].span.encloses(it.span));
        let mut alarms: Vec<_> = self.alarms.iter().filter(|(alarm, _)| is_here(alarm)).collect();
        alarms.sort_by_key(|(_, doubt)| *doubt == Doubt::Absent);
        let message = |&(alarm, doubt): &(&Alarm, Doubt)| {
            let (kind, text) = alarm.wording(function, doubt);
            Message { kind, point: alarm.point, line: function.line(alarm.span), text }
        };
        alarms.into_iter().map(message).collect()
    }
}

fn snapshot(state: Option<State<'_>>) -> Option<&Snapshot> {
    state.map(|state| state.snapshot)
}

impl NewLabel {
    fn new(edge: usize, label: Label, old: Option<&Label>) -> Self {
        Self { edge, markup: label_shape(&label, old), label }
    }
}
