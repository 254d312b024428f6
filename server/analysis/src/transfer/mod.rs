//! The transfer functions: what one node does to one state.
//!
//! Evaluation follows the interpreter step for step. Where a run would stop, the part of the state
//! that stops is cut away and the rest goes on; `None` means that nothing is left.

mod allocation;
mod arithmetic;
mod call;
mod condition;
mod expression;
mod fills;
mod memory;
mod memos;
mod notes;
mod operand;
mod place;
mod recorder;
mod statement;

pub(crate) use notes::{CheckNote, Notes};
pub(crate) use operand::{Number, Operand};
pub(crate) use recorder::{Observation, Recorder, Subject};
use smallvec::SmallVec;
use tip_absint::{Lattice, Numeric, Var};
use tip_lang::{Cfg, Function, LocalId, NodeId, NodeKind};

use self::allocation::Sites;
use crate::calls::{Line, Summary};
use crate::dataflow::assigned_local;
use crate::equations::{Attempt, Effort};
use crate::plan::Plan;
use crate::state::State;
use crate::tuning;

/// States that are kept apart for now, such as the ways in which `a or b` can hold.
pub(crate) type Alternatives = SmallVec<[State; 1]>;

/// The states on the way to a node's first successor, and to its second.
#[derive(Default)]
pub(crate) struct Outcomes {
    pub(crate) yes: Alternatives,
    pub(crate) no: Alternatives,
}

/// Runs the nodes of one function, in one attempt at solving it.
pub(crate) struct Machine<'a> {
    plan: &'a Plan,
    function: &'a Function,
    effort: Effort,
    anchors: &'a [Var],
    /// Whether the attempt is thorough at the current node.
    is_thorough: bool,
    /// The way to ask what other functions do.
    pub(crate) line: Line<'a>,
    /// How many more expressions may be evaluated.
    pub(crate) fuel: u64,
    /// What has been found at the current node.
    pub(crate) notes: Notes,
    /// What the last visit of the `return` found.
    pub(crate) summary: Summary,
    /// Present when somebody wants to see every value.
    pub(crate) recorder: Option<Recorder>,
    sites: Sites,
    most_fresh_objects: u32,
    node: NodeId,
    temporaries_in_use: u32,
    split_depth: u32,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(plan: &'a Plan, input: &State, line: Line<'a>, attempt: Attempt) -> Self {
        Self {
            plan,
            function: &plan.function,
            effort: attempt.effort,
            anchors: plan.anchors.for_attempt(matches!(attempt.effort, Effort::Thorough { .. })),
            is_thorough: false,
            most_fresh_objects: if attempt.is_recursive {
                tuning::FEW_OBJECTS
            } else {
                tuning::MOST_OBJECTS
            },
            line,
            fuel: match attempt.effort {
                Effort::Quick => {
                    tuning::QUICK_FUEL.0 + tuning::QUICK_FUEL.1 * plan.function.exprs.len() as u64
                }
                Effort::Thorough { .. } => tuning::THOROUGH_FUEL,
                Effort::Blind => u64::MAX,
            },
            notes: Notes::default(),
            summary: Summary::default(),
            recorder: None,
            sites: Sites::after(&input.heap, plan.boxed.len()),
            node: Cfg::ENTRY,
            temporaries_in_use: 0,
            split_depth: 0,
        }
    }

    /// Runs a node on one state.
    pub(crate) fn run(&mut self, node: NodeId, mut state: State) -> Outcomes {
        (self.node, self.temporaries_in_use) = (node, 0);
        self.is_thorough = self.effort.history_at(node).is_some();
        state.numbers.set_thorough(self.is_thorough);
        if state.numbers.close().is_none() {
            return Outcomes::default();
        }
        self.sites.age_those_of(node, &mut state);
        let mut outcomes = self.execute(state);
        self.follow_fills(&mut outcomes);
        for (states, &next) in
            [&mut outcomes.yes, &mut outcomes.no].into_iter().zip(&self.function[node].successors)
        {
            states.iter_mut().for_each(|state| self.tidy(state, next));
        }
        if let NodeKind::ForTest(id) = self.function[node].kind {
            for register in self.plan.registers.of_loop(id) {
                outcomes.no.iter_mut().for_each(|state| state.release(register));
            }
        }
        outcomes
    }

    /// Drops what the next node has no use for: temporaries, expired memos, and the relations of
    /// variables that have died.
    fn tidy(&self, state: &mut State, next: NodeId) {
        let Plan { registers, liveness, memos, .. } = self.plan;
        (0..self.temporaries_in_use)
            .for_each(|index| state.numbers.forget(registers.temporary(index)));
        memos.expiring(self.node, next).for_each(|memo| state.release(memo.register));
        if let Some(pace) =
            self.plan.anchors.pace_of(next).filter(|pace| self.anchors.contains(pace))
        {
            state.heap.pin_to(pace, &state.numbers);
        }
        let live = liveness.before(next);
        let mut detach = |index: usize| {
            let register = registers.of_local(LocalId::new(index));
            if !self.anchors.contains(&register) && !registers.interface.contains(register) {
                state.numbers.detach(register);
            }
        };
        liveness.before(self.node).for_each_not_in(live, &mut detach);
        let assigned = assigned_local(self.function, self.node).map(LocalId::index);
        assigned.filter(|&index| !live.contains(index)).into_iter().for_each(detach);
    }

    /// A register for an intermediate result, if the domain has use for one and one is left.
    fn temporary(&mut self) -> Option<Var> {
        let is_available = self.is_relational() && self.temporaries_in_use < tuning::TEMPORARIES;
        is_available.then(|| {
            self.temporaries_in_use += 1;
            self.plan.registers.temporary(self.temporaries_in_use - 1)
        })
    }

    fn is_relational(&self) -> bool {
        self.plan.settings.domain.is_relational()
    }

    /// Adds a state to some alternatives, joining it with the last if there are enough.
    fn keep(&self, alternatives: &mut Alternatives, state: State) {
        let most = if self.is_thorough { tuning::MOST_ALTERNATIVES } else { 1 };
        match alternatives.get_mut(most - 1) {
            Some(last) => *last = last.join(&state),
            None => alternatives.push(state),
        }
    }

    fn keep_all(&self, alternatives: &mut Alternatives, states: impl IntoIterator<Item = State>) {
        states.into_iter().for_each(|state| self.keep(alternatives, state));
    }
}
