//! Statements.

use smallvec::smallvec;
use tip_absint::Linear;

use tip_ir::{Arithmetic, Body, CheckId, Expr, ExprId, LocalId, Operation, Statement};

use super::memory::copy_records;
use super::place::Lvalue;
use super::transformer::{Outcomes, Transformer};
use crate::findings::{CheckNote, Kind};
use crate::interface::{Doubts, Exit, Summary};
use crate::memory::{Flags, Kinds, Object, Operand, Slot, State, reserved};
use crate::plan::rejects_input;

impl Transformer<'_> {
    /// The state at the start of the function, given what the caller passes.
    pub(crate) fn enter(&mut self, input: &State) -> Option<State> {
        let (body, names) = (self.body, &mut self.names);
        let mut state =
            input.renumbered(self.options.precision, body.parameter_count, |id, slot| {
                names.cell(id, slot)
            })?;
        let live = self.plan.flow.liveness.before(Body::ENTRY);
        for (index, local) in body.locals.iter().enumerate() {
            let register = self.plan.registers.of_local(LocalId::new(index));
            if self.plan.registers.is_argument(register) {
                continue;
            }
            let argument = (index < body.parameter_count).then(|| reserved::argument(index));
            let value = argument.map_or(Some(Operand::constant(0)), |it| state.value_of(it))?;
            state.assign(register, &value)?;
            if local.address_taken {
                let id = self.box_of(LocalId::new(index));
                self.names.bind(id, Slot::Content, register);
                let cells = [(Slot::Content, register)].into_iter().collect();
                state.heap_mut().insert(id, Object { flags: Flags::PINNED, length: None, cells });
                // A box can outlive the call, and the copy in it too.
                if state.has_record_with(&value.shape, Flags::LENT) {
                    copy_records(&mut state, &value.shape, Flags::COPIED);
                }
            } else if argument.is_none() {
                state.mark(register, Kinds::UNSET);
            }
            if !live.contains(index) {
                state.retire(register, false);
            }
        }
        Some(state)
    }

    pub(super) fn execute(&mut self, mut state: State) -> Outcomes {
        let went_on = match self.body[self.node].statement {
            Statement::Entry => {
                self.record_parameters(&state);
                Some(())
            }
            Statement::Skip => Some(()),
            Statement::Assign { target, value } => {
                return self.assign(state, target, value).unwrap_or_default();
            }
            Statement::Increment { target, by, overflow } => self.increment(
                &mut state,
                target,
                Operand::constant(by.into()),
                Operation::add(overflow),
            ),
            Statement::Output(value) | Statement::Evaluate(value) => {
                self.evaluate(&mut state, value).map(drop)
            }
            Statement::Fail { check, value, claim } => self.fail(&mut state, check, value, claim),
            Statement::Return(value) => return self.finish(state, value),
            Statement::Branch(test) => return self.branch(state, test),
            Statement::Open(cursor) => self.open_cursor(&mut state, cursor),
            Statement::Next(cursor) => return self.hand_out(state, cursor).unwrap_or_default(),
            Statement::Step(cursor) => self.step_cursor(&mut state, cursor),
        };
        went_on
            .map(|()| Outcomes { yes: smallvec![state], ..Outcomes::default() })
            .unwrap_or_default()
    }

    fn assign(&mut self, mut state: State, target: ExprId, value: ExprId) -> Option<Outcomes> {
        let place = self.find_target(&mut state, target, value)?;
        let mut outcomes = Outcomes::default();
        let mut finish = |this: &mut Self, mut state: State, operand: Operand| {
            this.note_copy(&mut state, value, &operand, Flags::COPIED);
            this.note_modulus(&state, &place, value);
            this.write(&mut state, &place, target, &operand)?;
            this.record_written(&state, target, &place, &operand);
            this.keep(&mut outcomes.yes, state);
            Some(())
        };
        if self.options.splits {
            // After `ok = i < n`, the paths stay apart, so that a test of `ok` knows about `i`.
            for (state, operand) in self.cases(state, value) {
                finish(self, state, operand);
            }
        } else {
            let operand = self.evaluate(&mut state, value)?;
            finish(self, state, operand);
        }
        Some(outcomes)
    }

    /// `x = … % m` keeps `x` below `m`, even where it is not assigned on every path.
    fn note_modulus(&mut self, state: &State, place: &Lvalue, value: ExprId) {
        let variable = match place {
            Lvalue::Register(register) => Some(*register),
            Lvalue::Memory(place) => state.variable_at(place),
            Lvalue::Invalid => None,
        };
        if let Expr::Arithmetic(Operation { op: Arithmetic::Remainder, .. }, ..) = self.body[value]
            && let Some((variable, modulus)) = variable.zip(self.last_modulus.take())
        {
            self.landmarks.add(&Linear::from(variable).minus(&modulus), -1..=-1, state.numbers());
        }
    }

    fn increment(
        &mut self,
        state: &mut State,
        target: ExprId,
        step: Operand,
        addition: Operation,
    ) -> Option<()> {
        let place = self.find_place(state, target, false)?;
        let mut old = self.read(state, &place, target)?;
        self.record_read(state, target, &old);
        self.expect(state, &mut old, Kind::Integer, target)?;
        let new = self.arithmetic(state, addition, (old, step))?;
        self.write(state, &place, target, &new)?;
        self.record_written(state, target, &place, &new);
        Some(())
    }

    fn fail(
        &mut self,
        state: &mut State,
        check: CheckId,
        value: ExprId,
        claim: Option<ExprId>,
    ) -> Option<()> {
        let (weight, guess) = match claim {
            Some(claim) => (Doubts::CHECK, self.guess_in([&*state].into_iter(), claim)),
            None if rejects_input(&self.plan.flow, self.node) => {
                (Doubts::default(), Kinds::empty())
            }
            None => (Doubts::LESSER, Kinds::empty()),
        };
        self.notes.checks.push(CheckNote::of_failure(check, weight, guess));
        self.evaluate(state, value).and(None)
    }

    fn finish(&mut self, state: State, value: ExprId) -> Outcomes {
        for (mut state, result) in self.cases(state, value) {
            self.note_copy(&mut state, value, &result, Flags::COPIED);
            self.burn(20 + 10 * state.heap.object_count());
            if let Some(exit) = Exit::state_of(self.plan, state, &result, self.options.is_recursive)
            {
                self.summary.add(exit, self.plan);
            }
        }
        Outcomes::default()
    }

    /// A summary with what a caller's loop should know of this function.
    pub(crate) fn with_landmarks(&mut self, mut summary: Summary, input: &State) -> Summary {
        let mut writes_a_number = false;
        for id in input.heap.ids() {
            for (slot, _) in input.heap.get(id).cells.iter().filter(|it| it.0 != Slot::Elements) {
                writes_a_number |= summary.exits().any(|exit| {
                    let heap = &exit.state.heap;
                    heap.get(id).cell(slot).is_some_and(|cell| heap.is_written(cell))
                });
                if self.landmarks.is_counter(self.names.cell(id, slot)) {
                    summary.counters.push((id, slot.clone()));
                }
            }
        }
        if writes_a_number {
            summary.landmarks = self.landmarks.constants.clone();
        }
        summary
    }
}
