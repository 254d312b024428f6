//! What some solvers keep beside the states, and every step has to keep up or show.

use super::{Pilot, Solution, Stage};

/// For guided analysis.
pub(super) struct Guide {
    pub(super) stage: u32,
    pub(super) in_play: Vec<bool>,
    /// The edges that are out of play, and that their source's state can take.
    pub(super) blocked: Vec<bool>,
    /// Whether every edge that is taken comes into play.
    pub(super) is_opening: bool,
}

impl Guide {
    pub(super) fn stage(&self) -> Stage<'_> {
        Stage { number: self.stage, is_opening: self.is_opening, edges_in_play: &self.in_play }
    }

    /// Drops the states on the edges that are out of play.
    pub(super) fn filter<S>(&mut self, first_edge: usize, after: &mut [Option<S>]) {
        for (state, edge) in after.iter_mut().zip(first_edge..) {
            self.in_play[edge] |= self.is_opening && state.is_some();
            self.blocked[edge] = !self.in_play[edge] && state.take().is_some();
        }
    }
}

/// For lookahead widening.
pub(super) struct Pilots<S> {
    /// `None` is a pilot that equals its main state.
    pub(super) states: Solution<S>,
    /// Whether the current step promotes a pilot.
    pub(super) is_promoting: bool,
}

impl<S> Pilots<S> {
    pub(super) fn at(&self, node: usize, edges: std::ops::Range<usize>) -> Pilot<'_, S> {
        Pilot {
            before: self.states.before[node].as_ref(),
            after: &self.states.edges[edges],
            is_promoted: self.is_promoting,
        }
    }

    /// Drops the pilots on the edges that no main state takes.
    pub(super) fn follow(&mut self, first_edge: usize, main: &[Option<S>]) {
        let pairs = self.states.edges[first_edge..].iter_mut().zip(main);
        pairs.filter(|pair| pair.1.is_none()).for_each(|pair| *pair.0 = None);
    }
}

/// For Halbwachs and Henry's second ascent.
pub(super) struct SecondAscent<S> {
    /// The numbers of the edges that it starts from.
    pub(super) seeds: Vec<usize>,
    /// What the seeds bring to each node, for as long as the states ascend.
    pub(super) floors: Vec<Option<S>>,
    /// The first result before each node.
    pub(super) ceilings: Vec<Option<S>>,
}
