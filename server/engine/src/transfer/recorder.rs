//! Collecting the value of every expression. It is done only for functions that somebody looks at.

use tip_absint::{Interval, Numeric};
use tip_ir::{ExprId, LocalId, NodeId, Statement};

use super::place::Lvalue;
use super::transformer::Transformer;

use crate::findings::{Neighbour, Observation, Subject};
use crate::memory::{Kinds, Number, ObjectId, Operand, Place, State};

/// In a function with more variables, only those that the domain relates are compared.
const MOST_VARIABLES_COMPARED: usize = 24;

impl Transformer<'_> {
    pub(super) fn record_read(&mut self, state: &State, expr: ExprId, value: &Operand) {
        let Some(recorder) = &self.recorder else { return };
        let is_returned = self.body[self.node].statement == Statement::Return(expr);
        if recorder.focus == Some(expr) || is_returned {
            self.record_relations(state, expr, value);
        }
        self.record(Subject::Read(expr), |this| this.observe(state, value, None));
    }

    pub(super) fn record_relations(&mut self, state: &State, expr: ExprId, value: &Operand) {
        self.record(Subject::Relations(expr), |this| {
            this.observe(state, value, Some((this.node, this.body.local_of(expr))))
        });
    }

    /// Records what a place holds whose address is taken.
    pub(super) fn record_content(&mut self, state: &State, expr: ExprId, place: &Place) {
        if let Some(value) = self.recorder.as_ref().and_then(|_| state.peek(place)) {
            self.record_read(state, expr, &value);
        }
    }

    pub(super) fn record_written(
        &mut self,
        state: &State,
        target: ExprId,
        place: &Lvalue,
        value: &Operand,
    ) {
        self.record(Subject::Written(target), |this| {
            // The value's form can mention a variable that the store has just changed. So can the
            // name of the place, and then it names another cell.
            let variable = match place {
                Lvalue::Register(register) => Some(*register),
                Lvalue::Memory(place) => state.variable_holding(place),
                Lvalue::Invalid => None,
            };
            let fallback = || Operand::new(value.shape.clone(), Number::opaque(value.number.range));
            let stored = variable.and_then(|it| state.value_of(it)).unwrap_or_else(fallback);
            let next = this.body[this.node].successors[0];
            this.observe(state, &stored, Some((next, this.body.local_of(target))))
        });
    }

    pub(super) fn record_parameters(&mut self, state: &State) {
        for local in self.body.parameters() {
            self.record(Subject::Parameter(local), |this| this.observe_local(state, local, true));
        }
    }

    /// Records the locals that are watched at the current node.
    pub(super) fn record_watch(&mut self, state: &State) {
        let (Some(watch), Some(_)) = (self.body[self.node].watch, &self.recorder) else { return };
        self.record(Subject::Watch(watch), |_| Some(Observation::unknown()));
        for &local in &self.body[watch].locals {
            self.record(Subject::Watched(watch, local), |this| {
                this.observe_local(state, local, true)
            });
        }
    }

    fn record(&mut self, subject: Subject, observe: impl FnOnce(&Self) -> Option<Observation>) {
        if self.recorder.is_some()
            && let (Some(observation), Some(recorder)) = (observe(self), &mut self.recorder)
        {
            recorder.add(subject, observation);
        }
    }

    pub(crate) fn observe_local(
        &self,
        state: &State,
        local: LocalId,
        compares: bool,
    ) -> Option<Observation> {
        let value = self.value_of_local(state, local)?;
        self.observe(state, &value, compares.then_some((self.node, Some(local))))
    }

    /// What an element can be of the arrays that a variable can hold.
    pub(crate) fn observe_elements(&self, state: &State, local: LocalId) -> Option<Observation> {
        let array = self.value_of_local(state, local)?;
        // A variable that is dead has forgotten which arrays it can be.
        if array.shape.objects().any(|id| id == ObjectId::FORGOTTEN) {
            return None;
        }
        let anywhere = Number::opaque(Interval::NATURAL.into());
        let element = state.peek(&Place::element(&array, anywhere, Kinds::empty()))?;
        Some(Observation::new(&element.shape, element.number.range, &state.heap))
    }

    fn value_of_local(&self, state: &State, local: LocalId) -> Option<Operand> {
        if self.body[local].address_taken {
            state.peek(&self.place_of_boxed(local))
        } else {
            state.value_of(self.plan.registers.of_local(local))
        }
    }

    /// With `compare`, the value is compared with the variables that matter at a node, but one.
    fn observe(
        &self,
        state: &State,
        value: &Operand,
        compare: Option<(NodeId, Option<LocalId>)>,
    ) -> Option<Observation> {
        let mut number = value.number.clone();
        if self.is_relational() && value.shape.has_one_measure() {
            number.range = number.range_in(state.numbers())?;
        }
        let mut observation =
            Observation::new(&value.shape, state.numbers().round(number.range), &state.heap);
        let Some((node, itself)) =
            compare.filter(|_| self.is_relational() && value.shape.has_one_measure())
        else {
            return Some(observation);
        };
        let registers = &self.plan.registers;
        let neighbour = |local: LocalId| {
            let register = registers.of_local(local);
            let is_live = self.plan.flow.liveness.before(node).contains(local.index());
            let matters = Some(local) != itself && (is_live || registers.is_argument(register));
            let other = state
                .value_of(register)
                .filter(|other| matters && other.shape.has_one_measure())?;
            let distance = self.distance(state, &number, &other.number)?.interval();
            let is_array = other.shape.has(Kinds::ARRAY);
            Some(Neighbour { local, is_array, range: other.number.range.interval(), distance })
        };
        let mut locals: Vec<LocalId> = if self.body.locals.len() <= MOST_VARIABLES_COMPARED {
            (0..self.body.locals.len()).map(LocalId::new).collect()
        } else {
            state
                .numbers()
                .related()
                .into_iter()
                .filter_map(|register| registers.local_in(register))
                .collect()
        };
        locals.sort_unstable();
        observation.neighbours = locals.into_iter().filter_map(neighbour).collect();
        Some(observation)
    }
}
