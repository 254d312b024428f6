//! Halbwachs and Henry, "When the decreasing sequence fails".
//!
//! Narrowing cannot win back a bound on a variable that some path round a loop leaves alone, as
//! that path keeps feeding the lost bound back in. Another edge into the same junction may still
//! hold the bound. Such edges are the *seeds* of a second ascent, which stays below the first result.

use super::extras::SecondAscent;
use super::{Edges, Equations, Solution, Solver, Stopped, Update};
use crate::{Lattice, Operator};

/// A head that has grown this often is widened without a meet, so that the ascent ends.
const ROUNDS_WITH_A_MEET: u32 = 20;

impl<E: Equations> Solver<'_, E> {
    pub(super) fn solve_with_second_ascent(&mut self) -> Result<(), Stopped> {
        self.earliest = vec![None; self.graph.node_count()];
        self.solve_in_two_phases()?;
        let (seeds, floors) = self.select_seeds();
        if seeds.is_empty() {
            return Ok(());
        }
        let ceilings = std::mem::replace(&mut self.states, Solution::bottom(self.graph)).before;
        self.second_ascent = Some(SecondAscent { seeds, floors, ceilings });
        self.run_phase(false, 0)?;
        self.second_ascent.iter_mut().for_each(|ascent| ascent.floors.fill(None));
        self.descend(0)?;
        self.keep_the_better_result()
    }

    /// The edges that bring a junction something new, and are bounded where its result is not.
    fn select_seeds(&self) -> (Vec<usize>, Vec<Option<E::State>>) {
        let (mut seeds, mut floors) = (Vec::new(), vec![None; self.graph.node_count()]);
        let order = self.graph.order();
        let is_junction = |node: usize| self.graph.in_degree(node) > 1 || order.is_head(node);
        let in_loops = order.strongly_connected().filter(|part| part.1).flat_map(|part| part.0);
        for &node in in_loops.filter(|&&node| is_junction(node)) {
            let (Some(earliest), Some(result)) = (&self.earliest[node], &self.states.before[node])
            else {
                continue;
            };
            for edge in self.graph.incoming(node).iter().map(|incoming| incoming.edge) {
                let is_seed = self.states.edges[edge].as_ref().is_some_and(|state| {
                    !state.leq(earliest)
                        && self.equations.has_a_bound_beyond(&earliest.join(state), result)
                });
                if is_seed {
                    seeds.push(edge);
                    floors[node] = floors[node].join(&self.states.edges[edge]);
                }
            }
        }
        (seeds, floors)
    }

    /// Widens a head, and meets that with its first result.
    pub(super) fn grow_below_ceiling(&mut self, head: usize) -> Update<E::State> {
        let new = self.inflow(head, Edges::All);
        let update = self.grow(head, new.clone());
        let ceiling = self.second_ascent.as_ref().and_then(|it| it.ceilings[head].as_ref());
        if let ((Operator::Widen, Some(Some(widened))), Some(ceiling)) = (&update, ceiling)
            && self.changes[head] <= ROUNDS_WITH_A_MEET
        {
            let met = Some(self.equations.meet(ceiling, widened));
            if new.leq(&met) && self.states.before[head].leq(&met) {
                return (Operator::Widen, Some(met));
            }
        }
        update
    }

    /// Goes back to the first result if the second is not below it. That takes a meet that is not
    /// exact, or a transfer that is not monotone.
    fn keep_the_better_result(&mut self) -> Result<(), Stopped> {
        let Some(SecondAscent { ceilings, .. }) = &self.second_ascent else { return Ok(()) };
        let order = self.graph.order();
        let mut heads = order.nodes().iter().filter(|&&node| order.is_head(node));
        if heads.all(|&head| self.states.before[head].leq(&ceilings[head])) {
            return Ok(());
        }
        let mut first = self.second_ascent.take().map(|it| it.ceilings).unwrap_or_default();
        order.nodes().iter().try_for_each(|&node| {
            self.apply(node, (self.plain_operator(node), Some(first[node].take()))).map(drop)
        })
    }
}
