//! Statements.

use smallvec::smallvec;
use tip_absint::{Interval, Linear, Numbers, Numeric, Scalar, Var};
use tip_lang::{
    BinaryOp, Cfg, CheckKind, ExprId, LocalId, LoopId, LoopKind, NodeKind, RangeLoop, Span,
};

use super::place::{Memory, Place};
use super::{CheckNote, Machine, Number, Operand, Outcomes};
use crate::calls::summarize;
use crate::plan::Interface;
use crate::state::{Kinds, Object, Shape, Slot, State, Target};

impl Machine<'_> {
    /// The state at the start of the function, given what the caller passes.
    pub(crate) fn enter(&mut self, input: &State) -> Option<State> {
        let mut state = input.clone();
        state.numbers.close()?;
        let live = self.plan.liveness.before(Cfg::ENTRY);
        for (index, local) in self.function.locals.iter().enumerate() {
            let register = self.plan.registers.of_local(LocalId::new(index));
            if self.plan.registers.interface.contains(register) {
                continue;
            }
            let is_parameter = index < self.function.parameter_count;
            let value = if is_parameter {
                Operand::of(Interface::argument(index), &state)?
            } else {
                zero()
            };
            self.fill(&mut state, register, &value)?;
            if local.address_taken {
                let mut content = Object::default();
                content.set_cell(Slot::Content, self.cell(&mut state, &value));
                state.heap.insert(self.box_of(LocalId::new(index)), content);
            } else if !is_parameter {
                state.shapes.set(register, Shape::INTEGER.marked(Kinds::UNSET));
            }
            if !live.contains(index) {
                state.numbers.detach(register);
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
                let step = Operand::integer(Number::constant(by.into()), Kinds::empty());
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
        let place = self.find_target(&mut state, target)?;
        let mut outcomes = Outcomes::default();
        let mut finish = |this: &mut Self, mut state: State, operand: Operand| {
            this.note_copy(&mut state, value, &operand);
            this.store(&mut state, &place, &operand)?;
            this.record_written(&state, target, &place, &operand);
            this.keep(&mut outcomes.yes, state);
            Some(())
        };
        if self.is_thorough {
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

    /// `target = target + step`, with the place found once.
    fn add_to(
        &mut self,
        state: &mut State,
        target: ExprId,
        (mut step, step_expr): (Operand, ExprId),
        operator: Span,
        is_shown: bool,
    ) -> Option<()> {
        let place = self.find_target(state, target)?;
        let mut old = self.load(state, &place, target, false)?;
        if is_shown {
            self.record_read(state, target, &old);
        }
        self.expect(state, &mut old, Kinds::INTEGER, target)?;
        self.expect(state, &mut step, Kinds::INTEGER, step_expr)?;
        let new = self.arithmetic(state, BinaryOp::Add, (old, step), operator, None)?;
        self.store(state, &place, &new)?;
        if is_shown {
            self.record_written(state, target, &place, &new);
        }
        Some(())
    }

    fn raise(&mut self, state: &mut State, value: ExprId) -> Option<()> {
        // Whether the statement is reached does not wait on whether its value can be computed.
        let site = self.function.statement_check(self.node)?;
        self.notes.checks.push(CheckNote {
            may_pass: true,
            ..CheckNote::new(site.operator, CheckKind::Error, true, Kinds::empty())
        });
        self.evaluate(state, value).and(None)
    }

    fn finish(&mut self, state: State, value: ExprId) -> Outcomes {
        for (mut state, result) in self.cases(state, value) {
            // A variable dies here, so returning its record makes no copy that could be noticed.
            let is_moved =
                self.register_of(value).is_some() && !state.heap.is_exposed(&result.shape);
            if !is_moved {
                self.note_copy(&mut state, value, &result);
            }
            if let Some(exit) = summarize(
                self.plan,
                &state,
                &result,
                self.sites.input_count(),
                self.most_fresh_objects,
            ) {
                self.summary.add(exit);
            }
        }
        Outcomes::default()
    }

    fn start_loop(&mut self, state: &mut State, id: LoopId) -> Option<()> {
        let [first, second] = self.plan.registers.of_loop(id);
        match self.function[id].kind {
            LoopKind::Range(RangeLoop { target, from, to, step, .. }) => {
                let (from, to) = (self.evaluate(state, from)?, self.evaluate(state, to)?);
                let one = Operand::integer(Number::constant(1), Kinds::empty());
                let step = step.map_or(Some(one), |step| self.evaluate(state, step))?;
                self.fill(state, first, &to)?;
                self.fill(state, second, &step)?;
                let place = self.find_target(state, target)?;
                self.store(state, &place, &from)
            }
            LoopKind::Each { array, .. } => {
                let mut elements = self.evaluate(state, array)?;
                self.expect(state, &mut elements, Kinds::ARRAY, array)?;
                self.fill(state, first, &elements)?;
                self.fill(state, second, &zero())
            }
            LoopKind::While => Some(()),
        }
    }

    fn test_loop(&mut self, mut state: State, id: LoopId) -> Option<Outcomes> {
        let [first, second] = self.plan.registers.of_loop(id);
        let mut end = Operand::of(first, &state)?;
        match self.function[id].kind {
            LoopKind::Range(RangeLoop { target, to, .. }) => {
                let place = self.find_place(&mut state, target)?;
                let mut counter = self.load(&mut state, &place, target, false)?;
                self.expect(&mut state, &mut counter, Kinds::INTEGER, target)?;
                self.expect(&mut state, &mut end, Kinds::INTEGER, to)?;
                let outcomes = self.compare(state, BinaryOp::Less, &counter, &end);
                outcomes
                    .yes
                    .iter()
                    .for_each(|state| self.record_written(state, target, &place, &counter));
                Some(outcomes)
            }
            LoopKind::Each { target, .. } => {
                let position = Operand::of(second, &state)?;
                let mut outcomes = self.compare(state, BinaryOp::Less, &position, &end);
                outcomes
                    .yes
                    .retain(|state| self.take_element(state, &end.shape, second, target).is_some());
                Some(outcomes)
            }
            LoopKind::While => None,
        }
    }

    fn take_element(
        &mut self,
        state: &mut State,
        array: &Shape,
        position: Var,
        target: ExprId,
    ) -> Option<()> {
        let index = state.numbers.range(position);
        let element =
            self.load(state, &Place::Memory(Memory::element(array, index)), target, false)?;
        self.copy_records(state, &element.shape);
        let next = Linear::from(position).with_offset(Interval::constant(1));
        state.numbers.assign(position, &next, state.numbers.evaluate(&next)?)?;
        let place = self.find_target(state, target)?;
        self.store(state, &place, &element)?;
        self.record_written(state, target, &place, &element);
        Some(())
    }

    fn step_loop(&mut self, state: &mut State, id: LoopId) -> Option<()> {
        let LoopKind::Range(range) = self.function[id].kind else { return Some(()) };
        let step = Operand::of(self.plan.registers.of_loop(id)[1], state)?;
        self.add_to(
            state,
            range.target,
            (step, range.step.unwrap_or(range.target)),
            range.operator,
            false,
        )
    }

    /// Forgets everything, so that the state holds at every node of the function.
    pub(crate) fn blind(&mut self, mut state: State) -> State {
        let mut roots: Vec<Shape> = Vec::new();
        state.shapes.for_each(|_, shape| roots.push(shape.clone()));
        roots.extend(state.heap.ids().into_iter().map(|id| Target::Record(id).into()));
        roots.iter().for_each(|shape| self.escape(&mut state, shape, Kinds::empty()));
        state.heap.wrote_escaped = true;
        state.heap.update_each(|object| {
            let length = object.length.as_ref().map(|_| Scalar::from(Interval::NATURAL).into());
            Some(Object::new(object.flags, length))
        });
        state.numbers = Numbers::top(self.plan.settings.domain);
        state.shapes.update_each(|_, _| Some(Shape::unknown(Kinds::empty())));
        state
    }
}

fn zero() -> Operand {
    Operand::integer(Number::constant(0), Kinds::empty())
}
