//! Fixpoint solvers. They all solve the same system, and differ only in the order of their steps
//! and in what they do at the head of a component.
//!
//! There is an unknown before each node and one on each edge. The state before a node is the join
//! of its incoming edges, and the states on its outgoing edges are its transfer of that.

mod extras;
mod guided;
mod localized_narrowing;
mod lookahead;
mod second_ascent;
mod steps;
mod system;
mod two_phase;

use std::collections::BTreeSet;

use extras::{Guide, Pilots, SecondAscent};
pub use steps::{Aside, Pilot, Stage, Step};
pub use system::{Equations, Solution};

use crate::{Graph, Lattice, Narrowing, Operator, Strategy, Widening};

/// How to iterate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// The order of the steps.
    pub strategy: Strategy,
    /// The operator that [`Equations::widen`] applies.
    pub widening: Widening,
    /// How many times a head grows by a join before it is widened.
    pub delay: u32,
    /// The operator that [`Equations::narrow`] applies.
    pub narrowing: Narrowing,
    /// The most times that a head is narrowed in one descending phase.
    pub narrowing_steps: u32,
    /// The most steps in all.
    pub step_limit: u64,
}

impl Schedule {
    /// Plain iteration to the least fixpoint, for a lattice of finite height.
    pub const KLEENE: Self = Self {
        strategy: Strategy::Worklist,
        widening: Widening::None,
        delay: 0,
        narrowing: Narrowing::None,
        narrowing_steps: 0,
        step_limit: u64::MAX,
    };
}

/// The effort of a solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    /// Equations applied.
    pub steps: u64,
    /// Widenings applied.
    pub widenings: u64,
    /// Narrowings applied.
    pub narrowings: u64,
}

impl std::ops::AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        self.steps += other.steps;
        self.widenings += other.widenings;
        self.narrowings += other.narrowings;
    }
}

/// How solving ended.
#[derive(Clone, Debug)]
pub struct Outcome<S> {
    /// A post-fixpoint, unless the step limit was reached or the equations gave up.
    pub solution: Option<Solution<S>>,
    /// What it took.
    pub cost: Cost,
}

/// Solves a system of equations.
pub fn solve<E: Equations>(
    graph: &Graph,
    equations: &mut E,
    schedule: Schedule,
) -> Outcome<E::State> {
    let mut solver = Solver {
        graph,
        schedule,
        initial: equations.initial(),
        equations,
        states: Solution::bottom(graph),
        changes: vec![0; graph.node_count()],
        descending: false,
        worklist: None,
        pilots: None,
        guide: None,
        earliest: Vec::new(),
        second_ascent: None,
        cost: Cost::default(),
    };
    let finished = match schedule.strategy {
        Strategy::Hybrid | Strategy::Restart | Strategy::Continue => solver.solve_loop_by_loop(),
        Strategy::Lookahead => solver.solve_with_lookahead(),
        Strategy::Guided => solver.solve_stage_by_stage(),
        Strategy::HalbwachsHenry => solver.solve_with_second_ascent(),
        _ => solver.solve_in_two_phases(),
    };
    Outcome { solution: finished.ok().map(|()| solver.states), cost: solver.cost }
}

/// The solver stopped before it had a solution.
struct Stopped;

struct Solver<'a, E: Equations> {
    graph: &'a Graph,
    schedule: Schedule,
    equations: &'a mut E,
    initial: Option<E::State>,
    states: Solution<E::State>,
    /// How often each head has grown, or shrunk, in the current phase.
    changes: Vec<u32>,
    descending: bool,
    worklist: Option<BTreeSet<usize>>,
    pilots: Option<Pilots<E::State>>,
    guide: Option<Guide>,
    /// The first state that each node had, if the solver has use for that.
    earliest: Vec<Option<E::State>>,
    second_ascent: Option<SecondAscent<E::State>>,
    cost: Cost,
}

/// Which incoming edges of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Edges {
    Forward,
    Back,
    All,
}

/// A new state for a node, or `None` to keep the one it has.
type Update<S> = (Operator, Option<Option<S>>);

impl<E: Equations> Solver<'_, E> {
    /// The join of some of what flows into a node.
    fn inflow(&self, node: usize, which: Edges) -> Option<E::State> {
        let order = self.graph.order();
        let is_entry = which != Edges::Back && self.is_entry(node);
        let mut joined = if is_entry { self.initial.clone() } else { None };
        if let Some(ascent) = &self.second_ascent {
            joined = joined.join(&ascent.floors[node]);
        }
        for incoming in self.graph.incoming(node) {
            let is_back = order.position(incoming.source) >= order.position(node);
            if which == Edges::All || is_back == (which == Edges::Back) {
                joined = joined.join(&self.states.edges[incoming.edge]);
            }
        }
        joined
    }

    fn is_entry(&self, node: usize) -> bool {
        self.graph.entries().contains(&node)
    }

    /// What it is called to compute a node's state from its edges alone.
    fn plain_operator(&self, node: usize) -> Operator {
        if self.graph.in_degree(node) > 1 { Operator::Join } else { Operator::Transfer }
    }

    /// Makes a head cover `new`, by a join during the delay and by a widening after it.
    fn grow(&mut self, head: usize, new: Option<E::State>) -> Update<E::State> {
        let old = self.states.before[head].take();
        let new = new.filter(|new| old.as_ref().is_none_or(|old| !new.leq(old)));
        let grown = new.map(|new| self.grown(head, old.as_ref(), new));
        self.states.before[head] = old;
        grown.map_or((Operator::Join, None), |(operator, state)| (operator, Some(Some(state))))
    }

    /// The next state of a head's ascending chain.
    fn grown(
        &mut self,
        head: usize,
        old: Option<&E::State>,
        new: E::State,
    ) -> (Operator, E::State) {
        let Schedule { widening, delay, .. } = self.schedule;
        let round = self.changes[head].checked_sub(delay).filter(|_| widening != Widening::None);
        self.changes[head] += u32::from(old.is_some());
        let (operator, state) = match (old, round) {
            (Some(old), Some(round)) => (Operator::Widen, self.equations.widen(old, &new, round)),
            (Some(old), None) => (Operator::Join, old.join(&new)),
            // The simple operator is unary, so it rounds the first state too.
            (None, Some(round)) if widening == Widening::Simple => {
                (Operator::Widen, self.equations.widen(&new, &new, round))
            }
            (None, _) => (Operator::Join, new),
        };
        self.cost.widenings += u64::from(operator == Operator::Widen);
        (operator, state)
    }

    /// Narrows a head by what flows into it, if that is less and the phase has steps left.
    fn shrink(&mut self, head: usize) -> Update<E::State> {
        if self.changes[head] >= self.schedule.narrowing_steps {
            return (Operator::Narrow, None);
        }
        let (old, new) = (&self.states.before[head], self.inflow(head, Edges::All));
        // A join that is not least can exceed a bound of both its operands, so ask them one by one.
        let edges = self.graph.incoming(head).iter().map(|edge| &self.states.edges[edge.edge]);
        let is_below = || {
            new.leq(old)
                || edges
                    .chain([&self.initial].into_iter().filter(|_| self.is_entry(head)))
                    .all(|edge| edge.leq(old))
        };
        if old.leq(&new) || !is_below() {
            return (Operator::Narrow, None);
        }
        let narrowed = old.as_ref().zip(new).map(|(old, new)| self.equations.narrow(old, &new));
        if self.schedule.narrowing != Narrowing::Repeat && old.leq(&narrowed) {
            return (Operator::Narrow, None);
        }
        self.changes[head] += 1;
        self.cost.narrowings += 1;
        (Operator::Narrow, Some(narrowed))
    }

    fn narrows(&self) -> bool {
        self.schedule.narrowing != Narrowing::None && self.schedule.narrowing_steps > 0
    }

    /// Takes one step, and says whether it gave the node a new state.
    fn apply(&mut self, node: usize, (operator, new): Update<E::State>) -> Result<bool, Stopped> {
        if self.cost.steps >= self.schedule.step_limit {
            return Err(Stopped);
        }
        self.cost.steps += 1;
        let edges = self.graph.edges_from(node);
        let after = &mut self.states.edges[edges.clone()];
        let changed = new.is_some();
        if let Some(new) = new {
            after.fill(None);
            if let Some(before) = &new {
                self.equations.transfer(node, before, after);
            }
            self.pilots.iter_mut().for_each(|pilots| pilots.follow(edges.start, after));
            self.guide.iter_mut().for_each(|guide| guide.filter(edges.start, after));
            if let Some(earliest @ None) = self.earliest.get_mut(node) {
                earliest.clone_from(&new);
            }
            self.states.before[node] = new;
            if self.equations.gives_up() {
                return Err(Stopped);
            }
            if let Some(worklist) = &mut self.worklist {
                let successors = self.graph.successors(node).iter();
                worklist.extend(successors.map(|&next| self.graph.order().position(next)));
            }
        }
        let step = Step {
            node,
            operator,
            descending: self.descending,
            before: self.states.before[node].as_ref(),
            after,
            worklist: self.worklist.as_ref(),
        };
        let aside = Aside {
            pilot: self.pilots.as_ref().map(|pilots| pilots.at(node, edges)),
            stage: self.guide.as_ref().map(Guide::stage),
            seeds: self.second_ascent.as_ref().map(|ascent| &ascent.seeds[..]),
        };
        self.equations.observe_with(step, aside);
        Ok(changed)
    }
}
