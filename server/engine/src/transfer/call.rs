//! Calls: evaluating the arguments, and asking for the callee's summary.

use smallvec::SmallVec;
use tip_ir::{Expr, ExprId, Symbol};

use super::Transformer;

use super::expression::Results;
use super::memory::copy_records;
use crate::findings::{CallNote, Demand, Kind};
use crate::interface::{Input, Outlook, Signature};
use crate::memory::{Flags, Kinds, ObjectId, Operand, Shape, State, Target};

impl Transformer<'_> {
    pub(super) fn call(
        &mut self,
        mut state: State,
        expr: ExprId,
        callee: ExprId,
        arguments: &[ExprId],
    ) -> Option<Results> {
        let mut function = self.evaluate(&mut state, callee)?;
        self.shelter(&mut state, &mut function)?;
        // In `require(i < n)` the callee can only tell the caller about `i` if the two cases are apart.
        let test = arguments.last().filter(|_| self.options.splits && self.passes_a_test(expr));
        let last_call = arguments.iter().rposition(|&argument| self.plan.flow.has_call(argument));
        let mut values: SmallVec<[Operand; 3]> = SmallVec::new();
        let mut lent: SmallVec<[Loan; 4]> = SmallVec::new();
        for &argument in &arguments[..arguments.len() - usize::from(test.is_some())] {
            let mut value = self.evaluate(&mut state, argument)?;
            if Some(values.len()) < last_call {
                self.shelter(&mut state, &mut value)?;
            }
            let records = state.records_in(&value.shape).into_iter();
            let is_first = |record| !state.heap.get(record).flags.contains(Flags::LENT);
            lent.extend(records.map(|record| Loan { record, is_first: is_first(record) }));
            self.note_copy(&mut state, argument, &value, Flags::LENT);
            values.push(value);
        }
        let mut results = Results::new();
        if let Some(&test) = test {
            for (state, truth) in self.cases(state, test) {
                values.push(truth);
                self.invoke(state, expr, (function.clone(), callee), &values, &mut results);
                values.pop();
            }
        } else {
            self.invoke(state, expr, (function, callee), &values, &mut results);
        }
        for (state, _) in &mut results {
            end_loan(state, &lent);
        }
        Some(results)
    }

    /// Whether the last argument of a call is a condition.
    fn passes_a_test(&self, call: ExprId) -> bool {
        let Expr::Call(_, arguments) = &self.body[call] else { return false };
        arguments.last().is_some_and(|&last| self.body[last].is_condition())
    }

    fn invoke(
        &mut self,
        mut state: State,
        expr: ExprId,
        (mut function, callee): (Operand, ExprId),
        values: &[Operand],
        results: &mut Results,
    ) -> Option<()> {
        self.expect(&mut state, &mut function, Kind::Function, callee)?;
        let is_by_name = matches!(self.body[callee], Expr::Function(_));
        let (mut fits_any, first) = (false, results.len());
        for target in function.shape.targets() {
            let known = match target {
                Target::Function(Some(name)) => self.callees.signature(name).map(|it| (name, it)),
                _ => None,
            };
            let is_answered = match known {
                Some(known) if known.1.parameter_count == values.len() => {
                    self.call_known(&state, expr, known, values, results)
                }
                Some(_) if !is_by_name => continue,
                // A call by name with the wrong number of arguments is half typed.
                _ => false,
            };
            if !is_answered {
                let guess = if known.is_some() { Kinds::GUESSED } else { function.shape.guess() };
                let (mut state, called) = (state.clone(), Shape::from(target.clone()));
                let given = values.iter().map(|value| &value.shape).chain([&called]);
                let result = self.run_unknown_code(&mut state, given, guess);
                results.push((state, result));
            }
            fits_any = true;
            if results.len() > first + state.capacities().call_results {
                let joined = self.join_results(results.drain(first..).collect());
                results.extend(joined);
            }
        }
        self.demand(Demand::Arity(expr), fits_any, &state, &function)
    }

    /// Says whether the call was followed. One that was not has to be taken for unknown code.
    fn call_known(
        &mut self,
        state: &State,
        expr: ExprId,
        (name, signature): (&Symbol, Signature),
        arguments: &[Operand],
        results: &mut Results,
    ) -> bool {
        let Some((input, handover)) = (self.tank.left > 0)
            .then(|| Input::of_call(self.plan, state, arguments, signature, &mut self.names))
            .flatten()
        else {
            return true;
        };
        self.burn(20 + 10 * input.state.heap.object_count());
        let Some(answer) = self.off_the_meter(|this| this.callees.ask(name, input)) else {
            self.look_up();
            return false;
        };
        // What is constant, or only passed on, is known as well as this function can know it.
        let is_computed = |argument: &Operand| match argument.number.form.as_shifted_variable() {
            _ if argument.shape.objects().next().is_some() => true,
            Some((variable, _)) => !self.plan.registers.is_argument(variable),
            None => argument.number.range.as_constant().is_none(),
        };
        if let Some(link) = answer.link {
            self.notes.calls.push(CallNote {
                expr,
                link,
                outlook: if answer.is_inner { Outlook::default() } else { answer.summary.outlook },
                is_inner: answer.is_inner,
                is_computed: arguments.iter().any(is_computed),
                passes_a_test: self.passes_a_test(expr),
            });
        }
        self.inherit_needs(state, &answer.summary.needs, &handover, arguments);
        self.burn(answer.summary.escaped_functions.len());
        self.notes.escaped_functions.extend_from_slice(&answer.summary.escaped_functions);
        for exit in answer.summary.exits() {
            let mut state = state.clone();
            let result =
                self.take_back(&mut state, expr, (&answer.summary, exit), &handover, arguments);
            results.extend(result.map(|result| (state, result)));
        }
        true
    }
}

/// A record that is passed, and so copied if records are values.
struct Loan {
    record: ObjectId,
    /// Whether no call further up can have lent it too.
    is_first: bool,
}

/// The copy that was an argument is gone, apart from all that a pointer into it still reaches.
fn end_loan(state: &mut State, lent: &[Loan]) {
    for &Loan { record, is_first } in lent {
        if state.heap.find(record).is_some_and(|it| it.flags.contains(Flags::LENT | Flags::EXPOSED))
        {
            copy_records(state, &Target::Record(record).into(), Flags::COPIED);
        }
        if is_first {
            state.reflag(record, |flags| flags - Flags::LENT);
        }
    }
}
