//! Gopan and Reps, "Guided static analysis", for loops with several phases.
//!
//! Each *stage* solves the equations with only some edges in play, ascending and descending. The
//! next one adds the edges that the result can take, and goes on from there. So a widening sees
//! one phase of a loop at a time.

use super::extras::Guide;
use super::{Edges, Equations, Solver, Stopped};
use crate::{Lattice, Operator};

impl<E: Equations> Solver<'_, E> {
    pub(super) fn solve_stage_by_stage(&mut self) -> Result<(), Stopped> {
        let nothing = vec![false; self.graph.edge_count()];
        self.guide =
            Some(Guide { stage: 0, in_play: nothing.clone(), blocked: nothing, is_opening: true });
        let mut next = Some(0);
        while let Some(start) = next {
            self.open_edges(start)?;
            self.run_phase(false, start)?;
            self.descend(start)?;
            next = self.first_blocked_part();
        }
        Ok(())
    }

    /// Starts a stage: the states flow on once, without going round a loop.
    fn open_edges(&mut self, start: usize) -> Result<(), Stopped> {
        self.descending = false;
        if let Some(guide) = &mut self.guide {
            (guide.stage, guide.is_opening) = (guide.stage + 1, true);
            guide.in_play.iter_mut().zip(&guide.blocked).for_each(|(edge, waits)| *edge |= waits);
        }
        for &node in &self.graph.order().nodes()[start..] {
            let (old, new) = (&self.states.before[node], self.inflow(node, Edges::Forward));
            let is_head = self.graph.order().is_head(node);
            let operator = if is_head { Operator::Join } else { self.plain_operator(node) };
            if !new.leq(old) {
                let state = if is_head { old.join(&new) } else { new };
                self.apply(node, (operator, Some(state)))?;
            } else if self.has_blocked_edge(node) {
                self.apply(node, (operator, Some(old.clone())))?;
            }
        }
        self.guide.iter_mut().for_each(|guide| guide.is_opening = false);
        Ok(())
    }

    /// The position of the first node with a blocked edge, or of the outermost loop around it.
    /// Nothing before that can change any more.
    fn first_blocked_part(&self) -> Option<usize> {
        let order = self.graph.order();
        let blocked = order.nodes().iter().position(|&node| self.has_blocked_edge(node))?;
        let encloses = |&head: &usize| order.component_at(head).is_some_and(|it| it.end > blocked);
        (0..blocked).find(encloses).or(Some(blocked))
    }

    fn has_blocked_edge(&self, node: usize) -> bool {
        self.guide
            .as_ref()
            .is_some_and(|it| it.blocked[self.graph.edges_from(node)].contains(&true))
    }
}
