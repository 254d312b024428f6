//! Calls: asking for the callee's summary, and applying it to the caller's state.

use smallvec::SmallVec;
use tip_absint::{Lattice, Linear, Numeric, Scalar, Var};
use tip_lang::{ExprId, ExprKind, Name};

use super::condition::is_condition;
use super::expression::Results;
use super::memos::Write;
use super::{Machine, Number, Operand};
use crate::calls::{Exit, Handover, Signature, hand_over};
use crate::plan::Interface;
use crate::state::{Cell, Flags, Kinds, Object, ObjectId, Quantity, Shape, Slot, State, Target};
use crate::tuning;

impl Machine<'_> {
    pub(super) fn call(
        &mut self,
        mut state: State,
        expr: ExprId,
        callee: ExprId,
        arguments: &[ExprId],
    ) -> Option<Results> {
        let function = self.evaluate(&mut state, callee)?;
        let mut values: SmallVec<[Operand; 3]> = SmallVec::new();
        // In `assert(i < n)` the callee can only tell the caller about `i` if the two cases are apart.
        let is_test =
            |&&last: &&ExprId| self.is_thorough && is_condition(&self.function[last].kind);
        let test = arguments.last().filter(is_test);
        for &argument in &arguments[..arguments.len() - usize::from(test.is_some())] {
            values.push(self.evaluate_copy(&mut state, argument)?);
        }
        let Some(&test) = test else {
            return self.invoke(state, expr, (function, callee), &values);
        };
        let mut results = Results::new();
        for (state, truth) in self.cases(state, test) {
            values.push(truth);
            results.extend(
                self.invoke(state, expr, (function.clone(), callee), &values).into_iter().flatten(),
            );
            values.pop();
        }
        Some(results)
    }

    fn invoke(
        &mut self,
        mut state: State,
        expr: ExprId,
        (mut function, callee): (Operand, ExprId),
        values: &[Operand],
    ) -> Option<Results> {
        self.expect(&mut state, &mut function, Kinds::FUNCTION, callee)?;
        self.write_back(&mut state, values);
        let is_by_name = matches!(self.function[callee].kind, ExprKind::Global(_));
        let mut results = Results::new();
        let mut fits_any = false;
        for target in function.shape.targets() {
            let known = match target {
                Target::Function(Some(name)) => {
                    self.line.signature(name).map(|signature| (name, signature))
                }
                _ => None,
            };
            match known {
                Some((name, signature)) if signature.parameter_count == values.len() => {
                    self.call_known(&state, expr, (name, signature), values, &mut results);
                }
                Some(_) if !is_by_name => continue,
                // A call by name with the wrong number of arguments is half typed.
                _ => {
                    let guess =
                        if known.is_some() { Kinds::GUESSED } else { function.shape.guess() };
                    let (mut state, called) = (state.clone(), Shape::from(target.clone()));
                    let given = values.iter().map(|value| &value.shape).chain([&called]);
                    let result = self.run_unknown_code(&mut state, given, guess);
                    results.push((state, result));
                }
            }
            fits_any = true;
        }
        self.judge_kind(fits_any, self.function[expr].operator, &state, &function, || {
            format!(
                "a function of {} parameter{}",
                values.len(),
                if values.len() == 1 { "" } else { "s" }
            )
        })?;
        Some(results)
    }

    fn call_known(
        &mut self,
        state: &State,
        expr: ExprId,
        (name, signature): (&Name, Signature),
        arguments: &[Operand],
        results: &mut Results,
    ) -> Option<()> {
        let (input, handover) = hand_over(self.plan, state, arguments, signature)?;
        let object_count = input.state.heap.ids().len() as u64;
        let (answer, is_new) = self.line.ask(expr, name, input)?;
        let (for_call, per_object, for_context) = tuning::CALL_FUEL;
        self.fuel = self
            .fuel
            .saturating_sub(for_call + per_object * object_count + for_context * u64::from(is_new));
        self.notes.calls.push((expr, answer.link));
        // What is constant, or only passed on, is known as well as this function can know it.
        let is_computed = |argument: &Operand| match argument.number.form.as_shifted_variable() {
            Some((register, _)) => !self.plan.registers.interface.contains(register),
            None => {
                argument.number.range.as_constant().is_none()
                    || !argument.shape.has(Kinds::ARRAY | Kinds::INTEGER)
            }
        };
        if answer.summary.has_doubts && arguments.iter().any(is_computed) {
            self.notes.doubtful_calls.push(expr);
        }
        for exit in answer.summary.exits() {
            let mut state = state.clone();
            results.extend(
                self.take_back(&mut state, expr, exit, &handover).map(|result| (state, result)),
            );
        }
        Some(())
    }

    /// Applies one way in which the callee can return.
    fn take_back(
        &mut self,
        state: &mut State,
        expr: ExprId,
        exit: &Exit,
        handover: &Handover,
    ) -> Option<Operand> {
        let result = self.take_back_numbers(state, exit, handover)?;
        let heap = &exit.state.heap;
        let (passed, fresh): (SmallVec<[ObjectId; 8]>, SmallVec<[ObjectId; 8]>) =
            heap.ids().into_iter().partition(|id| id.0 <= tuning::MOST_OBJECTS);
        let names: SmallVec<[ObjectId; 8]> =
            fresh.iter().map(|id| self.name_for(expr, id.0)).collect();
        let rename = |shape: &Shape| {
            shape.map_objects(|id| match fresh.binary_search(&id) {
                Ok(index) => SmallVec::from_slice(&names[index..=index]),
                Err(_) => handover.originals(id),
            })
        };
        let numbers = state.numbers.clone();
        let anchors = self.anchors;
        let reanchor = |quantity: &Quantity| handover.reanchor(quantity, anchors, &numbers);
        for (&id, &name) in fresh.iter().zip(&names) {
            self.place_object(state, name, heap.get(id).map(rename, reanchor));
        }
        let mut written: SmallVec<[(ObjectId, Slot); 4]> = SmallVec::new();
        for &id in &passed {
            let object = heap.get(id);
            for (slot, cell) in object.cells().iter().filter(|entry| entry.1.is_written) {
                let cell = Cell {
                    shape: rename(&cell.shape),
                    integer: cell.integer.as_ref().map(reanchor),
                    is_written: true,
                };
                for original in handover.originals(id) {
                    written.push((original, slot.clone()));
                    if state.heap.get(original).cell(slot) != Some(&cell) {
                        state
                            .heap
                            .update(original, |object| object.set_cell(slot.clone(), cell.clone()));
                    }
                }
            }
        }
        for id in passed {
            handover
                .originals(id)
                .into_iter()
                .for_each(|original| self.take_back_flags(state, original, heap.get(id)));
        }
        state.heap.wrote_escaped |= heap.wrote_escaped;
        if heap.wrote_escaped || !written.is_empty() {
            self.drop_memos(
                state,
                &Write {
                    slots: &written,
                    everything_escaped: heap.wrote_escaped,
                    ..Write::default()
                },
            );
        }
        let shape = rename(exit.state.shape(Interface::RESULT)?);
        (!shape.is_empty()).then(|| Operand::new(shape, result))
    }

    fn take_back_flags(&mut self, state: &mut State, original: ObjectId, object: &Object) {
        if object.is_escaped() {
            self.escape(state, &Target::Record(original).into(), object.guess());
        }
        state.heap.flag(original, object.flags - Flags::ESCAPED - Flags::GUESSED);
    }

    /// Learns what returning says of the arguments, and gives the measure of the result.
    fn take_back_numbers(
        &mut self,
        state: &mut State,
        exit: &Exit,
        handover: &Handover,
    ) -> Option<Number> {
        for (register, number) in handover.numbers() {
            let allowed = exit.state.numbers.range(register);
            if !number.range.leq(&allowed) {
                number.clone().restrict(allowed, &mut state.numbers)?;
            }
        }
        let mut result = Number::opaque(exit.state.numbers.range(Interface::RESULT));
        if exit.relations.iter().any(|relation| relation.coefficient(Interface::RESULT) != 0) {
            result = self.hold(state, result)?;
        }
        let form_of = |register: Var| -> Linear {
            if register == Interface::RESULT {
                result.form.clone()
            } else {
                handover.form_of(register)
            }
        };
        for relation in &exit.relations {
            state.numbers.restrict(&relation.substitute(form_of), Scalar::constant(0))?;
        }
        result.range = result.range_in(&state.numbers)?;
        Some(result)
    }
}
