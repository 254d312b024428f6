//! The frames of the result: one of the whole function, and one for each point.

use tip_lang::NodeId;

use super::{Frame, FrameBuilder, NewLabel, summary};
use crate::views::graph::states::{Shown, StateTable};
use crate::views::spelling::{self, BRANCHES};

impl FrameBuilder<'_> {
    /// The last frame, with the states at the loop heads and at the return.
    pub(super) fn end(&mut self) -> Frame {
        let (iteration, context) = (self.diagram.iteration, self.context);
        let (heads, exit) = (&context.trace.heads, iteration.function.cfg.exit());
        let drawn = heads.iter().copied().filter(|it| it.index() < self.diagram.points.len());
        let mut places: Vec<_> = drawn.collect();
        let left_out = (places.len() < heads.len()).then(|| {
            format!("Of {} loops, the {} that are drawn are listed.", heads.len(), places.len())
        });
        places.push(exit);
        let column = |&it: &NodeId| Shown::new(summary::heading(iteration, it), context.result(it));
        let shown: Vec<_> = places.iter().map(column).collect();
        let plotted = heads.first().copied().unwrap_or(exit);
        let regions = vec![("now", self.plot.region(context.result(plotted)))];

        let loops = iteration.function.cfg.loop_ids();
        let refined =
            loops.filter_map(|id| iteration.result_at(id)).flat_map(|it| it.refined).next();
        let refined =
            refined.map(|fact| format!("Hover adds what other passes find, such as {fact}."));
        let ending = Some(iteration.ending(context));
        let sentences = [ending, iteration.note_on_cut(context), left_out, refined];
        let results = self.diagram.results(Some(context)).into_iter().enumerate();
        Frame {
            kind: "result",
            badge: "result",
            title: "These ranges hold for every such call".to_owned(),
            explanation: sentences.into_iter().flatten().collect::<Vec<_>>().join(" "),
            alarms: self.messages(None),
            schedule: format!("order  {}", context.order()),
            table: StateTable::of(iteration, &shown),
            summary: places.iter().map(|&it| summary::Line::at(iteration, context, it)).collect(),
            picture: Some(self.picture(plotted, regions)),
            labels: results.map(|(edge, label)| NewLabel::new(edge, label, None)).collect(),
            ..Frame::default()
        }
    }

    /// The states around one point once the solver is done.
    pub(super) fn result_at(&mut self, node: NodeId) -> Frame {
        let (iteration, context) = (self.diagram.iteration, self.context);
        let (function, before) = (iteration.function, context.result(node));
        let exits = function[node].successors.len();
        let mut shown = vec![Shown::new("before", before)];
        shown.extend((0..exits).map(|slot| {
            let heading = if exits > 1 { BRANCHES[slot] } else { "after" };
            let after = context.result_after(&function, node, slot);
            Shown { base: Some(before), ..Shown::new(heading, after) }
        }));
        let outcome = if exits == 1 { shown[1].state } else { before };
        let regions = vec![("now", self.plot.region(outcome))];
        Frame {
            point: Some(node.index()),
            head: self.diagram.points[node.index()].is_loop_head,
            kind: "result",
            badge: "result",
            title: spelling::point(function, node),
            place: self.place(node),
            alarms: self.messages(Some(node)),
            table: StateTable::of(iteration, &shown),
            picture: Some(self.picture(node, regions)),
            ..Frame::default()
        }
    }
}
