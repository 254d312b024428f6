//! Real runs that fail the checks that the analysis could not prove.
//!
//! The engine finds each on the intermediate form. It counts only once the interpreter of `tip-lang`
//! has stopped at the same place, so a fault in lowering cannot make a false error.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use tip_lang::interpreter::{Console, Fault, FaultKind, Interpreter, Options, Shown, Value};
use tip_lang::{CheckSite, ExprId, ExprKind, Function, FunctionId, Program, Span};

use crate::analyzer::Analysis;
use crate::edge::Twin;
use crate::monitor::{Cancelled, Monitor, Relay};
use crate::settings::Settings;

/// The steps that confirming a run may take, which is more than any that the search makes.
const STEPS_TO_CONFIRM: u64 = 8_000_000;

/// A failure in one function.
type Goal = (FunctionId, Failure);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Failure {
    Check(CheckSite),
    /// An operand is `null` where another kind is needed, as the `a` of `#a` can be.
    NullOperand(ExprId),
}

/// A run that fails at a check, with records as references.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The arguments of `main`.
    pub arguments: Vec<i64>,
    /// What `input` gave, in order.
    pub inputs: Vec<i64>,
    /// How the run ended.
    pub fault: FaultKind,
}

impl Witness {
    /// The numbers of the fault in a few words, such as "index 7, length 7".
    pub fn failure(&self) -> String {
        match &self.fault {
            FaultKind::Index { index, length } => format!("index {index}, length {length}"),
            FaultKind::Length(length) => format!("length {length}"),
            FaultKind::Division => "divisor 0".to_owned(),
            FaultKind::Dereference => "the pointer is `null`".to_owned(),
            FaultKind::Error(value) => format!("error {value}"),
            FaultKind::Overflow { result, .. } => format!("result {result}"),
            other => other.to_string(),
        }
    }
}

/// A witness, with the calls that were in progress when it failed.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Found {
    witness: Witness,
    callers: Vec<(FunctionId, Span)>,
}

/// The witnesses of one version of a file. The default has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Witnesses(BTreeMap<Goal, Found>);

impl Witnesses {
    /// The witness for a check, if one was found. That of an index may have `null` for the array.
    pub fn get(&self, function: FunctionId, site: CheckSite) -> Option<&Witness> {
        self.0.get(&(function, Failure::Check(site))).map(|found| &found.witness)
    }

    /// The calls in progress when the witness for a check fails, as in
    /// [`Fault::callers`](tip_lang::interpreter::Fault::callers).
    pub fn callers(&self, function: FunctionId, site: CheckSite) -> &[(FunctionId, Span)] {
        self.0.get(&(function, Failure::Check(site))).map_or(&[], |found| &found.callers)
    }

    /// Each check that has a witness, in source order.
    pub fn iter(&self) -> impl Iterator<Item = (FunctionId, CheckSite, &Witness)> {
        self.0.iter().filter_map(|(&(function, failure), found)| match failure {
            Failure::Check(site) => Some((function, site, &found.witness)),
            Failure::NullOperand(_) => None,
        })
    }

    /// Each operand at which a run stops because it is `null`, where no check is made.
    pub fn null_operands(&self) -> impl Iterator<Item = (FunctionId, ExprId, &Witness)> {
        self.0.iter().filter_map(|(&(function, failure), found)| match failure {
            Failure::NullOperand(operand) => Some((function, operand, &found.witness)),
            Failure::Check(_) => None,
        })
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Runs `main` in search of inputs that fail each check whose verdict is unproved or fails, or
/// that stop at one of the [`null_operands`](crate::FunctionReport::null_operands).
pub fn find_witnesses(
    program: &Program,
    analysis: &Analysis,
    settings: &Settings,
    monitor: &dyn Monitor,
) -> Result<Witnesses, Cancelled> {
    let runs = tip_engine::find_witnesses(&analysis.form, &analysis.inner, &Relay(monitor));
    Ok(confirm_all(program, analysis, runs.map_err(|_| Cancelled)?, settings.int_bits))
}

fn confirm_all(
    program: &Program,
    analysis: &Analysis,
    runs: Vec<tip_engine::Witness>,
    int_bits: Option<u32>,
) -> Witnesses {
    let mut witnesses = Witnesses::default();
    for tip_engine::Witness { failure, arguments, inputs } in runs {
        let function = failure.function().twin();
        let failure = match failure {
            tip_engine::Failure::Check(_, check) => {
                Failure::Check(analysis.report(function).source.sites[check.index()])
            }
            tip_engine::Failure::NullOperand(_, operand) => Failure::NullOperand(operand.twin()),
        };
        if let Some(fault) = fault_of(program, &arguments, &inputs, int_bits)
            && fault.function == function
            && failure.is(&fault, &program[function])
        {
            let witness = Witness { arguments, inputs, fault: fault.kind };
            witnesses.0.insert((function, failure), Found { witness, callers: fault.callers });
        }
    }
    witnesses
}

fn fault_of(
    program: &Program,
    arguments: &[i64],
    inputs: &[i64],
    int_bits: Option<u32>,
) -> Option<Fault> {
    let options = Options { int_bits, max_steps: STEPS_TO_CONFIRM, ..Options::default() };
    let arguments: Vec<Value> = arguments.iter().copied().map(Value::Integer).collect();
    let (main, mut console) = (program.resolve("main")?, Silent(inputs.iter()));
    Interpreter::new(program, options, &mut console, &mut ()).call(main, &arguments).err()
}

impl Failure {
    fn is(self, fault: &Fault, function: &Function) -> bool {
        let is_null_at = |operand: ExprId| {
            // The fault at a field is placed at the whole of `r.f`, and any other at the operand.
            matches!(fault.kind, FaultKind::WrongKind { found: "`null`", .. })
                && fault.span.encloses(function[operand].span)
        };
        match self {
            Self::NullOperand(operand) => is_null_at(operand),
            Self::Check(site) => match site.expr.map(|expr| &function[expr].kind) {
                Some(&ExprKind::Index(array, _)) if is_null_at(array) => true,
                _ => fault.operator == site.operator && fault.kind.check() == Some(site.kind),
            },
        }
    }
}

/// A console that reads from a list and prints nothing.
struct Silent<'a>(std::slice::Iter<'a, i64>);

impl Console for Silent<'_> {
    fn input(&mut self) -> Result<i64, String> {
        self.0.next().copied().ok_or_else(|| "the run reads more than it did".to_owned())
    }

    fn output(&mut self, _: Shown<'_>) {}
}
