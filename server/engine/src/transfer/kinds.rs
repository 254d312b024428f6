//! Stopping the runs in which an operand is of the wrong kind.

use tip_absint::Lattice;
use tip_ir::ExprId;

use super::transformer::Transformer;
use crate::findings::{Demand, Kind, KindNote, Observation};
use crate::memory::{Kinds, Operand, State};

impl Transformer<'_> {
    /// Keeps the runs in which an operand is of a kind.
    pub(super) fn expect(
        &mut self,
        state: &mut State,
        value: &mut Operand,
        kind: Kind,
        expr: ExprId,
    ) -> Option<()> {
        self.assert_fresh(state, value);
        let kinds = kind.kinds();
        if !value.shape.has(kinds) && self.body.unfinished.binary_search(&expr).is_ok() {
            *value = Operand::unknown(Kinds::GUESSED);
        }
        if !kinds.contains(Kinds::NULL) && value.shape.is_suspected_null() {
            self.notes.null_operands.push(expr);
        }
        if !value.shape.has(kinds) {
            return self.demand(Demand::Kind(expr, kind), false, state, value);
        }
        if !kinds.contains(value.shape.kinds()) {
            state.narrow_kinds(value, kinds)?;
            if let Some(home) = value.home.filter(|_| kinds == Kinds::ARRAY) {
                state.confirm_array(home, &mut self.names)?;
                value.number.range = value.number.range_in(state.numbers())?;
            }
        }
        if kinds == Kinds::ARRAY {
            let lengths = state.heap.length(&value.shape)?;
            if !value.number.range.leq(&lengths) {
                value.number.restrict(lengths, state)?;
            }
        }
        Some(())
    }

    /// Notes whether a demand on a value can be met, and stops the run if it cannot.
    pub(super) fn demand(
        &mut self,
        demand: Demand,
        can_be_met: bool,
        state: &State,
        value: &Operand,
    ) -> Option<()> {
        if !can_be_met {
            let found = Observation::new(&value.shape, value.number.range, &state.heap);
            self.notes.wrong_kinds.push(KindNote { demand, found });
            return None;
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.met.insert(demand);
        }
        Some(())
    }
}
