//! Where to start a run that should get to a function, for those who have to make up its arguments.

use std::collections::HashSet;

use tip_lang::{ExprKind, Function, FunctionId, LocalId, LoopKind};

use crate::file::AnalyzedFunction;

/// The first call of a run.
pub(crate) struct RunStart {
    pub(crate) function: FunctionId,
    /// For each parameter, whether it needs an array and not an integer.
    pub(crate) takes_array: Vec<bool>,
}

impl RunStart {
    /// That is `main`, or the function itself if it is analysed with unknown arguments.
    pub(crate) fn towards(function: AnalyzedFunction) -> Self {
        let program = &function.file.program;
        let main = program.resolve("main");
        let start = main.filter(|_| !function.report.is_entry_point).unwrap_or(function.id);
        // The arguments of `main` come from a command line.
        let arrays = if Some(start) == main { HashSet::new() } else { used_as_arrays(&function) };
        let takes_array = program[start].parameters().map(|it| arrays.contains(&it)).collect();
        Self { function: start, takes_array }
    }
}

/// The locals that are indexed, measured or looped over.
fn used_as_arrays(function: &Function) -> HashSet<LocalId> {
    let operands = function.exprs.iter().filter_map(|expr| match expr.kind {
        ExprKind::Index(array, _) | ExprKind::Length(array) => Some(array),
        _ => None,
    });
    let looped = function.cfg.loops.iter().filter_map(|each| match each.kind {
        LoopKind::Each { array, .. } => Some(array),
        _ => None,
    });
    operands.chain(looped).filter_map(|array| function.local_of(array)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::analyze;

    #[test]
    fn only_a_function_that_main_does_not_call_gets_arrays() {
        let file = analyze(
            "sum(a, n) { for (n : a) output n; return 0; }
             size(a) { return #a; }
             main(n) { return size([n of 0]); }",
        );
        let starts = file.functions().map(RunStart::towards);
        let starts: Vec<_> = starts.map(|it| (it.function.index(), it.takes_array)).collect();
        assert_eq!(starts, [(0, vec![true, false]), (2, vec![false]), (2, vec![false])]);
    }
}
