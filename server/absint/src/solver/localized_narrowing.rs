//! Amato and Scozzari, "Localizing widening and narrowing", Algorithm 1: each loop ascends and
//! descends on its own, so that what leaves an inner loop is already narrowed.
//!
//! The paper keeps a descending phase descending by a meet with the previous pass. That needs no
//! meet here: should a pass give more than the head covers, the loop ascends once more.

use std::ops::Range;

use super::{Edges, Equations, Solver, Stopped};
use crate::{Lattice, Operator, Strategy};

/// What flowed into each loop when it was last solved, by the position of its head.
type LastInputs<S> = Vec<Option<S>>;

impl<E: Equations> Solver<'_, E> {
    pub(super) fn solve_loop_by_loop(&mut self) -> Result<(), Stopped> {
        let count = self.graph.order().nodes().len();
        self.solve_segment(0..count, &mut vec![None; count])
    }

    fn solve_segment(
        &mut self,
        mut positions: Range<usize>,
        inputs: &mut LastInputs<E::State>,
    ) -> Result<(), Stopped> {
        while let Some(position) = positions.next() {
            if let Some(component) = self.graph.order().component_at(position) {
                positions.start = component.end;
                let outer_phase = self.descending;
                crate::with_stack(|| self.solve_component(component, inputs))?;
                self.descending = outer_phase;
            } else {
                let node = self.graph.order().nodes()[position];
                let state = self.inflow(node, Edges::All);
                self.apply(node, (self.plain_operator(node), Some(state)))?;
            }
        }
        Ok(())
    }

    fn solve_component(
        &mut self,
        component: Range<usize>,
        inputs: &mut LastInputs<E::State>,
    ) -> Result<(), Stopped> {
        let head = self.graph.order().nodes()[component.start];
        let body = component.start + 1..component.end;
        let input = self.inflow(head, Edges::Forward);
        let last_input = std::mem::replace(&mut inputs[component.start], input.clone());
        let restarts = match self.schedule.strategy {
            Strategy::Hybrid if input.leq(&last_input) => {
                if last_input.leq(&input) && self.is_entered_at_head_only(component) {
                    return Ok(());
                }
                true
            }
            strategy => strategy == Strategy::Restart,
        };
        let first = if restarts { input } else { self.states.before[head].join(&input) };
        self.descending = false;
        self.apply(head, (Operator::Join, Some(first)))?;
        self.solve_segment(body.clone(), inputs)?;
        self.run_local_phase(head, &body, false, inputs)?;
        if self.narrows() && self.run_local_phase(head, &body, true, inputs)? {
            let is_covered = |edges| self.inflow(head, edges).leq(&self.states.before[head]);
            if !is_covered(Edges::Back) {
                self.run_local_phase(head, &body, false, inputs)?;
            }
        }
        Ok(())
    }

    /// Moves the head and solves the body, until the head stays. Says whether it ever moved.
    fn run_local_phase(
        &mut self,
        head: usize,
        body: &Range<usize>,
        descending: bool,
        inputs: &mut LastInputs<E::State>,
    ) -> Result<bool, Stopped> {
        self.descending = descending;
        self.changes[head] = 0;
        loop {
            let update = if descending {
                self.shrink(head)
            } else {
                let back = self.inflow(head, Edges::Back);
                self.grow(head, back)
            };
            if !self.apply(head, update)? {
                return Ok(self.changes[head] > 0);
            }
            self.solve_segment(body.clone(), inputs)?;
        }
    }

    fn is_entered_at_head_only(&self, component: Range<usize>) -> bool {
        let order = self.graph.order();
        order.nodes()[component.start + 1..component.end].iter().all(|&node| {
            let from_inside = |source| order.position(source) >= component.start;
            !self.is_entry(node)
                && self.graph.incoming(node).iter().all(|edge| from_inside(edge.source))
        })
    }
}
