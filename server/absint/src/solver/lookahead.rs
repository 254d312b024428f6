//! Gopan and Reps, "Lookahead widening". Each state has a second one beside it, the *pilot*.
//!
//! The main state decides which edges are taken, and is only joined. The pilot is widened, and
//! follows the same edges, so it finds where the current phase of a loop leads without being drawn
//! into the next. Once it is stable it is narrowed, and takes the main state's place.

use super::extras::Pilots;
use super::{Edges, Equations, Solution, Solver, Stopped};
use crate::{Lattice, Operator};

/// A head that has grown this often has its pilot promoted as it is. Narrowing it each time
/// could undo each widening, and then the ascent would not end.
const ROUNDS_WITH_NARROWED_PILOTS: u32 = 16;

/// An operator, with a new main state and a new pilot unless both stay as they are.
type Move<S> = (Operator, Option<(S, Option<S>)>);

impl<E: Equations> Solver<'_, E> {
    pub(super) fn solve_with_lookahead(&mut self) -> Result<(), Stopped> {
        self.pilots = Some(Pilots { states: Solution::bottom(self.graph), is_promoting: false });
        self.run_phase(false, 0)?;
        self.pilots = None;
        self.descend(0)
    }

    /// Takes one step of the ascent.
    pub(super) fn update_with_pilot(&mut self, node: usize) -> Result<bool, Stopped> {
        let Some(mut pilots) = self.pilots.take() else { return Ok(false) };
        pilots.is_promoting = false;
        let (operator, states) = match self.inflow(node, Edges::All) {
            Some(main) => self.next_move(node, main, &mut pilots),
            None => (self.plain_operator(node), None),
        };
        let (main, pilot) = states.unzip();
        if let Some(pilot) = pilot {
            // The pilot goes first, so that the node's last transfer is of its main state.
            let after = &mut pilots.states.edges[self.graph.edges_from(node)];
            after.fill(None);
            pilot.iter().for_each(|pilot| self.equations.transfer(node, pilot, after));
            pilots.states.before[node] = pilot;
        }
        self.pilots = Some(pilots);
        self.apply(node, (operator, main.map(Some)))
    }

    fn next_move(
        &mut self,
        node: usize,
        main: E::State,
        pilots: &mut Pilots<E::State>,
    ) -> Move<E::State> {
        let pilot = self.pilot_inflow(node, &main, pilots);
        let (old_main, old_pilot) = (&self.states.before[node], &pilots.states.before[node]);
        let Some(old_main) = old_main else {
            return (self.plain_operator(node), Some((main, pilot)));
        };
        let has_grown = !main.leq(old_main);
        if !self.graph.order().is_head(node) {
            let is_same = !has_grown && pilot.leq(old_pilot) && old_pilot.leq(&pilot);
            return (self.plain_operator(node), (!is_same).then_some((main, pilot)));
        }
        let (pilot, old_pilot) = (pilot.as_ref().unwrap_or(&main), old_pilot.as_ref());
        let old_pilot = old_pilot.unwrap_or(old_main);
        if !pilot.leq(old_pilot) {
            let (main, old_pilot) = (old_main.join(&main), Some(old_pilot.clone()));
            let (operator, pilot) = self.grown(node, old_pilot.as_ref(), pilot.clone());
            let pilot = if pilot.leq(&main) { None } else { Some(pilot) };
            return (operator, Some((main, pilot)));
        }
        if !has_grown {
            return (Operator::Join, None);
        }
        pilots.is_promoting = true;
        if !self.narrows() || self.changes[node] >= ROUNDS_WITH_NARROWED_PILOTS {
            return (Operator::Join, Some((covering(old_pilot.clone(), &main), None)));
        }
        self.cost.narrowings += 1;
        let narrowed = covering(self.equations.narrow(old_pilot, pilot), old_main);
        (Operator::Narrow, Some((covering(narrowed, &main), None)))
    }

    /// The join of the pilots that flow into a node, unless each equals its main state.
    fn pilot_inflow(
        &self,
        node: usize,
        main: &E::State,
        pilots: &Pilots<E::State>,
    ) -> Option<E::State> {
        let incoming = self.graph.incoming(node).iter();
        let joined = incoming.fold(None, |all, edge| all.join(&pilots.states.edges[edge.edge]))?;
        Some(covering(joined, main))
    }
}

/// A state, or its join with another that it does not cover yet.
fn covering<S: Lattice>(state: S, other: &S) -> S {
    if other.leq(&state) { state } else { state.join(other) }
}
