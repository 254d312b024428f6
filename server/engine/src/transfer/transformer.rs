//! What runs the nodes of a function, and the registers in which its operands wait.

use smallvec::SmallVec;
use tip_absint::{Lattice, Linear, Var};
use tip_ir::{Body, LocalId, NodeId, Statement};

use super::landmarks::Landmarks;
use super::options::TransferOptions;
use super::tank::Tank;
use crate::findings::{Notes, Recorder};
use crate::interface::{Summary, Transcriber};
use crate::memory::{Names, Number, ObjectId, Operand, State};
use crate::plan::{Plan, TEMPORARIES};

/// States that are kept apart for now, such as the ways in which `a or b` can hold.
pub(crate) type Alternatives = SmallVec<[State; 1]>;

/// The states on the way to a node's first successor, and to its second.
#[derive(Default)]
pub(crate) struct Outcomes {
    pub(crate) yes: Alternatives,
    pub(crate) no: Alternatives,
}

/// Runs the nodes of one function, in one attempt at solving it.
pub(crate) struct Transformer<'a> {
    pub(super) plan: &'a Plan,
    pub(super) body: &'a Body,
    pub(super) options: TransferOptions,
    /// The way to ask what other functions do.
    pub(crate) callees: Transcriber<'a>,
    pub(crate) tank: Tank,
    /// What has been found at the current node.
    pub(crate) notes: Notes,
    /// What the current node returns.
    pub(crate) summary: Summary,
    pub(crate) landmarks: Landmarks<'a>,
    /// Present when somebody wants to see every value.
    pub(crate) recorder: Option<Recorder>,
    /// Whether the current node is one of the copies in an unrolled loop.
    pub(crate) is_unrolled: bool,
    pub(crate) names: Names,
    /// The box of the first local whose address is taken. The objects before it were passed.
    pub(super) first_box: ObjectId,
    pub(super) node: NodeId,
    pub(super) temporaries_in_use: u32,
    /// How many of the expressions around the current one are being evaluated more than once.
    pub(super) repetitions: u32,
    /// The divisor of the last `%`.
    pub(super) last_modulus: Option<Linear>,
    /// Whether a callee has written to a summary of several objects of this function. They now hold
    /// the same, so they are folded after the statement.
    pub(super) should_fold: bool,
}

impl<'a> Transformer<'a> {
    pub(crate) fn new(
        plan: &'a Plan,
        input: &State,
        callees: Transcriber<'a>,
        options: TransferOptions,
        tank: Tank,
    ) -> Self {
        let first_box = ObjectId(input.heap.ids().last().map_or(0, |id| id.0) + 1);
        let last_box = ObjectId(first_box.0 + plan.flow.boxed.len() as u32);
        Self {
            plan,
            body: &plan.body,
            options,
            callees,
            tank,
            notes: Notes::default(),
            summary: Summary::default(),
            landmarks: Landmarks::new(plan, options),
            recorder: None,
            is_unrolled: false,
            names: Names::after(plan.registers.end(), last_box),
            first_box,
            node: Body::ENTRY,
            temporaries_in_use: 0,
            repetitions: 0,
            last_modulus: None,
            should_fold: false,
        }
    }

    /// Runs a node on one state.
    pub(crate) fn run(&mut self, node: NodeId, mut state: State) -> Outcomes {
        (self.node, self.temporaries_in_use, self.should_fold) = (node, 0, false);
        if self.burn(6).and_then(|()| state.close()).is_none() {
            return Outcomes::default();
        }
        // No operand holds on to an object yet, so this is the time to rename any.
        self.plan.sites_at(node).for_each(|site| state.age(site.index(), &mut self.names));
        self.record_watch(&state);
        let mut outcomes = self.execute(state);
        if let Statement::Next(cursor) = self.body[node].statement {
            for register in self.plan.registers.of_cursor(&self.body[cursor]) {
                outcomes.no.iter_mut().for_each(|state| state.release(register));
            }
        }
        let successors = &self.body[node].successors;
        for (states, &next) in [&mut outcomes.yes, &mut outcomes.no].into_iter().zip(successors) {
            states.retain(|state| self.leave_for(state, next).is_some());
        }
        outcomes
    }

    /// Drops what the next node has no use for: temporaries, and the relations of dead variables.
    fn leave_for(&mut self, state: &mut State, next: NodeId) -> Option<()> {
        let (registers, liveness) = (&self.plan.registers, &self.plan.flow.liveness);
        (0..self.temporaries_in_use).for_each(|index| state.release(registers.temporary(index)));
        let (live, may_linger) =
            (liveness.before(next), self.plan.loops().innermost(next).is_none());
        let mut retire = |index: usize| {
            let register = registers.of_local(LocalId::new(index));
            if !registers.is_argument(register) {
                state.retire(register, may_linger);
            }
        };
        liveness.before(self.node).for_each_not_in(live, &mut retire);
        if let Some(assigned) = self.body.assigned_local(self.node)
            && !live.contains(assigned.index())
        {
            retire(assigned.index());
        }
        self.move_cursor_on(state, next)?;
        state.limit_ghosts();
        state.limit_objects(self.should_fold, &mut self.names);
        state.end_statement();
        Some(())
    }

    /// A register for an intermediate result, if the domain has use for one and one is left.
    pub(super) fn temporary(&mut self) -> Option<Var> {
        if !self.is_relational() || self.temporaries_in_use == TEMPORARIES {
            return None;
        }
        self.temporaries_in_use += 1;
        Some(self.plan.registers.temporary(self.temporaries_in_use - 1))
    }

    /// The same number, held in a temporary if there is one, so that relations can refer to it.
    pub(super) fn hold(&mut self, state: &mut State, number: Number) -> Option<Number> {
        let Some(temporary) = self.temporary() else { return Some(Number::opaque(number.range)) };
        state.assign_measure(temporary, Some(&number))?;
        Some(Number { range: number.range, form: temporary.into() })
    }

    /// The same value in terms of registers alone, so that it outlasts a call or a store.
    pub(super) fn shelter(&mut self, state: &mut State, value: &mut Operand) -> Option<()> {
        self.assert_fresh(state, value);
        let registers = &self.plan.registers;
        value.home = value.home.filter(|&home| registers.contains(home));
        value.remainder_of = None;
        if !value.number.form.terms().iter().all(|term| registers.contains(term.0)) {
            value.number = if value.number.is_opaque() {
                Number::opaque(value.number.range)
            } else {
                self.hold(state, value.number.clone())?
            };
        }
        Some(())
    }

    /// Asserts, in a debug build, that an operand is not stale.
    pub(super) fn assert_fresh(&self, state: &State, value: &Operand) {
        state.assert_unchanged(value.variables(), value.stamp, |it| {
            self.plan.registers.contains(it)
        });
    }

    pub(super) fn is_relational(&self) -> bool {
        self.plan.settings.domain.is_relational()
    }

    pub(super) fn is_thorough(&self) -> bool {
        self.options.precision.is_thorough
    }

    /// Adds a state to some alternatives, joining it with the last if there are enough.
    pub(super) fn keep(&self, alternatives: &mut Alternatives, state: State) {
        let most = if self.options.splits { state.capacities().alternatives } else { 1 };
        match alternatives.get_mut(most - 1) {
            Some(last) => *last = last.join(&state),
            None => alternatives.push(state),
        }
    }

    pub(super) fn keep_all(
        &self,
        alternatives: &mut Alternatives,
        states: impl IntoIterator<Item = State>,
    ) {
        for state in states {
            self.keep(alternatives, state);
        }
    }
}
