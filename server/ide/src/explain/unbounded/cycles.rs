//! The loops and the recursion through which a value feeds on itself.

use std::collections::HashSet;

use tip_lang::{FunctionId, LocalId, LoopId};

use super::steps::{Step, Subject};
use crate::file::AnalyzedFile;

/// A way for a value to depend on itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cycle {
    /// With the variable that holds the value from turn to turn, unless memory or several do.
    Loop(FunctionId, LoopId, Option<LocalId>),
    /// A loop after which a variable lacks a bound that each of its assignments has.
    Widened(FunctionId, LoopId),
    Recursion(FunctionId),
}

/// The innermost loop that repeats one function's assignments on a cycle, or else recursion. Two
/// calls of one function can also make a path look like a cycle, and that is neither.
pub(super) fn through(file: &AnalyzedFile, steps: &[Step]) -> Option<Cycle> {
    let in_a_loop = steps.iter().find_map(|&Step { function, .. }| {
        let assignments = steps.iter().filter_map(|step| match step.subject {
            Subject::Written(node) if step.function == function => Some(node),
            _ => None,
        });
        let (first, last) = (assignments.clone().min()?, assignments.clone().max()?);
        let loops = &file.program[function].cfg.loops;
        let around = loops.iter().rposition(|it| it.head <= first && last <= it.last)?;
        let code = &file.program[function];
        let mut locals = assignments.map(|node| code.local_of(code.cfg.target(node)?));
        let carrier = locals.next()?.filter(|&local| {
            !code[local].address_taken && locals.all(|other| other == Some(local))
        });
        Some(Cycle::Loop(function, LoopId::new(around), carrier))
    });
    let function = steps[0].function;
    in_a_loop.or_else(|| is_recursive(file, function).then_some(Cycle::Recursion(function)))
}

fn is_recursive(file: &AnalyzedFile, function: FunctionId) -> bool {
    let (mut callers, mut pending) = (HashSet::new(), vec![function]);
    while let Some(callee) = pending.pop() {
        let direct = file.analysis.calls_to(callee).into_iter().map(|call| call.caller);
        pending.extend(direct.filter(|&caller| callers.insert(caller)));
    }
    callers.contains(&function)
}
