//! Statements.

use std::sync::Arc;

use smallvec::smallvec;
use tip_absint::{Interval, Linear, Numeric};
use tip_lang::{
    BinaryOp, Cfg, CheckKind, ExprId, ExprKind, LocalId, LoopId, LoopKind, NodeId, NodeKind,
    RangeLoop, Span,
};

use super::memory::copy_records;
use super::place::Lvalue;
use super::{Outcomes, Transformer};
use crate::findings::CheckNote;
use crate::interface::{Doubts, Exit, Summary};
use crate::memory::{Flags, Kinds, Number, Object, Operand, Place, Shape, Slot, State, reserved};

impl Transformer<'_> {
    /// The state at the start of the function, given what the caller passes.
    pub(crate) fn enter(&mut self, input: &State) -> Option<State> {
        let (function, names) = (self.function, &mut self.names);
        let mut state =
            input.renumbered(self.manner.precision, function.parameter_count, |id, slot| {
                names.cell(id, slot)
            })?;
        let live = self.plan.flow.liveness.before(Cfg::ENTRY);
        for (index, local) in function.locals.iter().enumerate() {
            let register = self.plan.registers.of_local(LocalId::new(index));
            if self.plan.registers.is_argument(register) {
                continue;
            }
            let argument = (index < function.parameter_count).then(|| reserved::argument(index));
            let value = argument.map_or(Some(Operand::constant(0)), |it| state.value_of(it))?;
            state.assign(register, &value)?;
            if local.address_taken {
                let id = self.box_of(LocalId::new(index));
                self.names.bind(id, Slot::Content, register);
                let cells = Arc::new([(Slot::Content, register)]);
                state.heap_mut().insert(id, Object { flags: Flags::PINNED, length: None, cells });
                // A box can outlive the call, and the copy in it too.
                if state.has_record_with(&value.shape, Flags::LENT) {
                    copy_records(&mut state, &value.shape, Flags::COPIED);
                }
            } else if argument.is_none() {
                state.shapes.set(register, Shape::INTEGER.marked(Kinds::UNSET));
            }
            if !live.contains(index) {
                state.retire(register, false);
            }
        }
        Some(state)
    }

    pub(super) fn execute(&mut self, mut state: State) -> Outcomes {
        let went_on = match self.function[self.node].kind {
            NodeKind::Entry => {
                self.record_parameters(&state);
                Some(())
            }
            NodeKind::Assign { target, value } => {
                return self.assign(state, target, value).unwrap_or_default();
            }
            NodeKind::Increment { target, by, operator } => {
                let step = Operand::constant(by.into());
                self.add_to(&mut state, target, (step, target), operator, true)
            }
            NodeKind::Output(value) | NodeKind::Broken(value) => {
                self.evaluate(&mut state, value).map(drop)
            }
            NodeKind::Error(value) => self.raise(&mut state, value),
            NodeKind::Return(value) => return self.finish(state, value),
            NodeKind::Branch(test) => {
                self.record_invariant(&state);
                return self.branch(state, test);
            }
            NodeKind::ForStart(id) => self.start_loop(&mut state, id),
            NodeKind::ForTest(id) => {
                self.record_invariant(&state);
                return self.test_loop(state, id).unwrap_or_default();
            }
            NodeKind::ForStep(id) => self.step_loop(&mut state, id),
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
        if self.manner.splits {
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
        if let ExprKind::Binary(BinaryOp::Remainder, ..) = self.function[value].kind
            && let Some((variable, modulus)) = variable.zip(self.last_modulus.take())
        {
            self.landmarks.add(&Linear::from(variable).minus(&modulus), -1..=-1, &state.numbers);
        }
    }

    /// `target = target + step`, with the place found once.
    fn add_to(
        &mut self,
        state: &mut State,
        target: ExprId,
        (mut step, step_expr): (Operand, ExprId),
        operator: Span,
        is_shown: bool,
    ) -> Option<()> {
        let place = self.find_place(state, target, false)?;
        let mut old = self.read(state, &place, target)?;
        if is_shown {
            self.record_read(state, target, &old);
        } else {
            // The test of a `for` loop reads the same target, and finds an integer on the first turn.
            self.judge_kind(old.shape.has(Kinds::INTEGER), operator, state, &old, || {
                "the counter to be an integer after each turn".to_owned()
            })?;
        }
        self.expect(state, &mut old, Kinds::INTEGER, target)?;
        self.expect(state, &mut step, Kinds::INTEGER, step_expr)?;
        let new = self.arithmetic(state, BinaryOp::Add, (old, step), operator)?;
        self.write(state, &place, target, &new)?;
        if is_shown {
            self.record_written(state, target, &place, &new);
        }
        Some(())
    }

    fn raise(&mut self, state: &mut State, value: ExprId) -> Option<()> {
        // Whether the statement is reached does not wait on whether its value can be computed.
        let site = self.function.statement_check(self.node)?;
        let (weight, guess) = match self.function.asserted(site) {
            Some(claim) => (Doubts::CHECK, self.guess_in([&*state].into_iter(), claim)),
            None if self.plan.rejects_input(self.node) => (Doubts::default(), Kinds::empty()),
            None => (Doubts::LESSER, Kinds::empty()),
        };
        let note = CheckNote::new(site.operator, CheckKind::Error, true, guess);
        self.notes.checks.push(CheckNote { may_pass: true, weight, ..note });
        self.evaluate(state, value).and(None)
    }

    fn finish(&mut self, state: State, value: ExprId) -> Outcomes {
        for (mut state, result) in self.cases(state, value) {
            self.note_copy(&mut state, value, &result, Flags::COPIED);
            self.burn(20 + 10 * state.heap.object_count());
            if let Some(exit) = Exit::state_of(self.plan, state, &result, self.manner.is_recursive)
            {
                self.summary.add(exit, self.plan);
            }
        }
        Outcomes::default()
    }

    /// The summary so far, with what a caller's loop should know of this function.
    pub(crate) fn take_summary(&mut self, input: &State) -> Summary {
        let mut summary = std::mem::take(&mut self.summary);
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

    fn start_loop(&mut self, state: &mut State, id: LoopId) -> Option<()> {
        let [first, second] = self.plan.registers.of_loop(id);
        match self.function[id].kind {
            LoopKind::Range(RangeLoop { target, from, to, step, .. }) => {
                let mut from = self.evaluate(state, from)?;
                self.shelter(state, &mut from)?;
                let to = self.evaluate(state, to)?;
                state.assign(first, &to)?;
                let step =
                    step.map_or(Some(Operand::constant(1)), |it| self.evaluate(state, it))?;
                state.assign(second, &step)?;
                let place = self.find_place(state, target, false)?;
                self.write(state, &place, target, &from)
            }
            LoopKind::Each { array, .. } => {
                let mut elements = self.evaluate(state, array)?;
                self.expect(state, &mut elements, Kinds::ARRAY, array)?;
                state.assign(first, &elements)?;
                state.assign(second, &Operand::constant(0))
            }
            LoopKind::While => Some(()),
        }
    }

    fn test_loop(&mut self, mut state: State, id: LoopId) -> Option<Outcomes> {
        let [first, second] = self.plan.registers.of_loop(id);
        match self.function[id].kind {
            LoopKind::Range(RangeLoop { target, to, .. }) => {
                let place = self.find_place(&mut state, target, false)?;
                let mut counter = self.read(&mut state, &place, target)?;
                let mut end = state.value_of(first)?;
                self.record_read(&state, target, &counter);
                self.expect(&mut state, &mut counter, Kinds::INTEGER, target)?;
                self.expect(&mut state, &mut end, Kinds::INTEGER, to)?;
                let outcomes = self.compare(state, BinaryOp::Less, &counter, &end);
                outcomes
                    .yes
                    .iter()
                    .for_each(|it| self.record_written(it, target, &place, &counter));
                Some(outcomes)
            }
            LoopKind::Each { target, .. } => {
                let (array, position) = (state.value_of(first)?, state.value_of(second)?);
                let mut outcomes = self.compare(state, BinaryOp::Less, &position, &array);
                outcomes.yes.retain(|state| self.take_element(state, id, target).is_some());
                Some(outcomes)
            }
            LoopKind::While => None,
        }
    }

    fn take_element(&mut self, state: &mut State, id: LoopId, target: ExprId) -> Option<()> {
        let [array, position] = self.plan.registers.of_loop(id).map(|it| state.value_of(it));
        let (array, position) = (array?, position?.number);
        let mut element =
            self.load(state, &Place::element(&array, position, array.shape.guess()))?;
        copy_records(state, &element.shape, Flags::COPIED);
        if self.plan.flow.has_call(target) {
            self.shelter(state, &mut element)?;
        }
        let place = self.find_place(state, target, false)?;
        self.write(state, &place, target, &element)?;
        self.record_written(state, target, &place, &element);
        Some(())
    }

    /// Moves an array loop on to its next element, on an edge back to its head.
    pub(super) fn end_turn(&mut self, state: &mut State, head: NodeId) -> Option<()> {
        if let NodeKind::ForTest(id) = self.function[head].kind
            && let LoopKind::Each { .. } = self.function[id].kind
        {
            let position = self.plan.registers.of_loop(id)[1];
            let form = Linear::from(position).with_offset(Interval::constant(1));
            let next = Number { range: state.numbers.evaluate(&form)?, form };
            state.assign_measure(position, Some(&next))?;
        }
        Some(())
    }

    fn step_loop(&mut self, state: &mut State, id: LoopId) -> Option<()> {
        let LoopKind::Range(range) = self.function[id].kind else { return Some(()) };
        let mut step = state.value_of(self.plan.registers.of_loop(id)[1])?;
        if self.is_relational() && step.number.is_opaque() {
            step.number = Number::opaque(step.number.range);
        }
        let step = (step, range.step.unwrap_or(range.target));
        self.add_to(state, range.target, step, range.operator, false)
    }
}
