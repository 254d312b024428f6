//! The loops and the recursion through which a value feeds on itself, and what is to blame when
//! that costs it a bound.

use std::collections::{BTreeSet, HashSet};
use std::iter::successors;

use tip_lang::{BinaryOp, ExprId, ExprKind, FunctionId, LoopId, LoopKind, NodeKind};

use super::{MOST_CAUSES, Search, Side, Step, Subject};
use crate::file::{AnalyzedFile, AnalyzedFunction};
use crate::text::{excerpt, join_words};

/// A way for a value to depend on itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cycle {
    Loop(FunctionId, LoopId),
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
        let (first, last) = (assignments.clone().min()?, assignments.max()?);
        let loops = &file.program[function].cfg.loops;
        let around = loops.iter().rposition(|it| it.head <= first && last <= it.last)?;
        Some(Cycle::Loop(function, LoopId::new(around)))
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

/// Names what lets a cycle go round without end, or else the widening on each.
pub(super) fn blame(file: &AnalyzedFile, cycles: &[Cycle]) -> Vec<String> {
    let (mut causes, mut lines) = (Vec::new(), BTreeSet::new());
    for &cycle in cycles.iter().take(MOST_CAUSES) {
        match cycle {
            Cycle::Loop(function, id) => {
                let function = file.function(function);
                let line = function.line(function[id].keyword);
                if let Some(source) = source_of_turns(function, id) {
                    return vec![format!(
                        "{source}, which decides how often the loop on line {line} runs"
                    )];
                }
                lines.insert(line);
            }
            Cycle::Recursion(function) => {
                let name = excerpt(&file.program[function].name);
                causes.push(format!("widening over the recursion of `{name}`"));
            }
        }
    }
    let lines: Vec<_> = lines.iter().map(usize::to_string).collect();
    causes.extend(match lines.as_slice() {
        [] => None,
        [line] => Some(format!("widening at the loop on line {line}")),
        _ => Some(format!("widening at the loops on lines {}", join_words(&lines, "and"))),
    });
    causes
}

/// What leaves the turns of a loop, or of one around it, without a limit.
fn source_of_turns(function: AnalyzedFunction, id: LoopId) -> Option<String> {
    let loops = successors(Some(id), |&id| function[id].parent);
    loops.flat_map(|id| limits(function, id)).find_map(|(limit, side)| {
        let mut search = Search::new(function.file);
        search.read(function, limit, side);
        search.sources.into_iter().next()
    })
}

/// The bounds that would limit the turns of a loop.
fn limits(function: AnalyzedFunction, id: LoopId) -> Vec<(ExprId, Side)> {
    let mut pending = match (&function[id].kind, &function[function[id].head].kind) {
        (LoopKind::Range(it), _) => return vec![(it.to, Side::Upper), (it.from, Side::Lower)],
        (LoopKind::Each { array, .. }, _) => return vec![(*array, Side::Upper)],
        (_, &NodeKind::Branch(test)) => vec![test],
        _ => Vec::new(),
    };
    let mut limits = Vec::new();
    while let Some(test) = pending.pop() {
        match function[test].kind {
            ExprKind::Binary(BinaryOp::Less | BinaryOp::LessOrEqual, small, large)
            | ExprKind::Binary(BinaryOp::Greater | BinaryOp::GreaterOrEqual, large, small) => {
                limits.extend([(large, Side::Upper), (small, Side::Lower)]);
            }
            ExprKind::Binary(operator, left, right) if !operator.is_arithmetic() => {
                pending.extend([right, left]);
            }
            ExprKind::Not(operand) => pending.push(operand),
            _ => limits.extend([(test, Side::Upper), (test, Side::Lower)]),
        }
    }
    limits
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hover;

    #[test]
    fn an_input_decides_a_step_or_the_number_of_steps() {
        let program = |step| {
            format!(
                "main() {{\n  var x;\n  x = 0;\n  while (input) x = x + {step};\n  return $x;\n}}"
            )
        };
        check_hover(
            &program("1"),
            expect![[r#"
                ```text
                x ∈ [0, +∞]
                ```

                No upper bound because of `input` (line 4), which decides how often the loop on line 4 runs.

                Its value can come from:
                - `x = 0;` (line 3)
                - `x = x + 1;` (line 4)
            "#]],
        );
        check_hover(
            &program("input"),
            expect![[r#"
            ```text
            x ∈ [-∞, +∞]
            ```

            Unbounded because of `input` (line 4).

            Its value can come from:
            - `x = 0;` (line 3)
            - `x = x + input;` (line 4)
        "#]],
        );
    }

    #[test]
    fn a_loop_around_a_call_is_not_taken_for_recursion() {
        let caller = "main() {\n  var x;\n  x = 0;\n  while (input) x = next(x);\n  return x;\n}";
        check_hover(
            &format!("next(n) {{ return $n + 1; }}\n{caller}"),
            expect![[r#"
                ```text
                n ∈ [0, +∞]
                ```

                No upper bound because of `input` (line 5), which decides how often the loop on line 5 runs.

                Its value comes from the argument (line 1).
            "#]],
        );
        check_hover(
            "up(n) { return input ? up($n + 1) : 0; }\nmain() { return up(0); }",
            expect![[r#"
                ```text
                n ∈ [0, +∞]
                ```

                No upper bound because of widening over the recursion of `up`.

                Its value comes from the argument (line 1).
            "#]],
        );
    }

    #[test]
    fn widening_is_blamed_only_for_a_bound_that_a_loop_lost() {
        check_hover(
            "// tip: domain=interval widening=classic
main() {
  var i, x;
  x = 0;
  for (i : 0 .. 10) x = x + 2;
  return $x;
}",
            expect![[r#"
                ```text
                x ∈ [0, +∞]
                ```

                No upper bound because of widening at the loop on line 5.

                Its value can come from:
                - `x = 0;` (line 4)
                - `x = x + 2;` (line 5)
            "#]],
        );
    }
}
