//! Stopping the runs in which an operand is of the wrong kind.

use tip_absint::Lattice;
use tip_lang::{ExprId, Span};

use super::Transformer;
use crate::TypeError;
use crate::findings::{KindNote, Observation};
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
        if !kinds.contains(Kinds::NULL) && value.shape.is_suspected_null() {
            self.notes.null_operands.push(expr);
        }
        if !value.shape.has(kinds) {
            let expected = match kinds {
                Kinds::INTEGER => "an integer",
                Kinds::ARRAY => "an array",
                Kinds::RECORD => "a record",
                Kinds::FUNCTION => "a function",
                _ => "a pointer",
            };
            let error = type_error(self.function[expr].span, expected.to_owned(), state, value);
            self.notes.wrong_kinds.push(KindNote { error, operand: Some((expr, kinds)) });
            return None;
        }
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

    /// Whether an expression ends a statement that lacks its `;`, as `a` does in `sum = sum + a`.
    /// It is then most likely on its way to being `a[i]`.
    fn may_go_on_after(&self, expr: ExprId) -> bool {
        let rest =
            self.function[expr].span.end as usize..self.function[self.node].span.end as usize;
        self.function.is_broken
            && self.function.text.get(rest).is_some_and(|it| it.trim().is_empty())
    }

    /// Notes whether a value can be what is `expected`, where its kind alone does not tell, and stops
    /// the run if it cannot.
    pub(super) fn judge_kind(
        &mut self,
        can_be_right: bool,
        span: Span,
        state: &State,
        value: &Operand,
        expected: impl FnOnce() -> String,
    ) -> Option<()> {
        if !can_be_right {
            let error = type_error(span, expected(), state, value);
            self.notes.wrong_kinds.push(KindNote { error, operand: None });
            return None;
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.right_kinds.insert(span);
        }
        Some(())
    }
}

fn type_error(span: Span, expected: String, state: &State, value: &Operand) -> TypeError {
    let found = Observation::new(&value.shape, value.number.range, &state.heap).value();
    TypeError { span, expected, found }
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
