//! Stopping the runs in which an operand is of the wrong kind.

use tip_absint::Lattice;
use tip_lang::{ExprId, Span};

use super::Transformer;
use crate::TypeError;
use crate::findings::Observation;
use crate::memory::{Kinds, Operand, State};

impl Transformer<'_> {
    /// Keeps the runs in which an operand is of one of these kinds.
    pub(super) fn expect(
        &mut self,
        state: &mut State,
        value: &mut Operand,
        kinds: Kinds,
        expr: ExprId,
    ) -> Option<()> {
        if !value.shape.has(kinds) && self.may_go_on_after(expr) {
            *value = Operand::unknown(Kinds::GUESSED);
        }
        self.judge_kind(value.shape.has(kinds), self.function[expr].span, state, value, || {
            let noun = match kinds {
                Kinds::INTEGER => "an integer",
                Kinds::ARRAY => "an array",
                Kinds::RECORD => "a record",
                Kinds::FUNCTION => "a function",
                _ => "a pointer",
            };
            noun.to_owned()
        })?;
        if !kinds.contains(value.shape.kinds()) {
            narrow_kinds(state, value, kinds)?;
            if let Some(home) = value.home.filter(|_| kinds == Kinds::ARRAY) {
                state.confirm_array(home, &mut self.names)?;
                value.number.range = value.number.range_in(&state.numbers)?;
            }
        }
        if kinds == Kinds::ARRAY {
            let lengths = state.heap.length(&value.shape)?;
            if !value.number.range.leq(&lengths) {
                value.number.restrict(lengths, &mut state.numbers)?;
            }
        }
        Some(())
    }

    /// Notes that an operand can be of the right kind, on a path that may never test it.
    pub(super) fn excuse(&mut self, value: &Operand, kinds: Kinds, expr: ExprId) {
        if let Some(recorder) = self.recorder.as_mut().filter(|_| value.shape.has(kinds)) {
            recorder.right_kinds.insert(self.function[expr].span);
        }
    }

    /// Whether an expression ends a statement that lacks its `;`, as `a` does in `sum = sum + a`.
    /// It is then most likely on its way to being `a[i]`.
    fn may_go_on_after(&self, expr: ExprId) -> bool {
        let rest =
            self.function[expr].span.end as usize..self.function[self.node].span.end as usize;
        self.function.is_broken
            && self.function.text.get(rest).is_some_and(|it| it.trim().is_empty())
    }

    /// Notes whether an operand can be what is `expected`, and stops the run if it cannot.
    pub(super) fn judge_kind(
        &mut self,
        can_be_right: bool,
        span: Span,
        state: &State,
        value: &Operand,
        expected: impl FnOnce() -> String,
    ) -> Option<()> {
        if !can_be_right {
            let found = Observation::new(&value.shape, value.number.range, &state.heap).value();
            self.notes.wrong_kinds.push(TypeError { span, expected: expected(), found });
            return None;
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.right_kinds.insert(span);
        }
        Some(())
    }
}

/// Keeps the runs in which an operand is of one of these kinds, with no complaint if none are.
pub(super) fn narrow_kinds(state: &mut State, value: &mut Operand, kinds: Kinds) -> Option<()> {
    value.shape = Some(value.shape.only(kinds)).filter(|shape| !shape.is_empty())?;
    if let Some((home, shape)) = value.home.and_then(|home| Some((home, state.shape(home)?))) {
        let narrowed = Some(shape.only(kinds)).filter(|shape| !shape.is_empty())?;
        let unset = if kinds.contains(Kinds::INTEGER) { Kinds::empty() } else { Kinds::UNSET };
        state.shapes.set(home, narrowed.unmarked(unset));
    }
    Some(())
}
