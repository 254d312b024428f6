//! What is to blame when a value that feeds on itself lacks a bound.

use std::collections::BTreeSet;
use std::iter::successors;

use tip_lang::{BinaryOp, ExprId, ExprKind, LocalId, LoopId, LoopKind, NodeKind};

use super::causes::{Causes, MOST_CAUSES, add_new};
use super::cycles::Cycle;
use super::search::Search;
use super::turns::most_turns;
use crate::explain::terms::Side;
use crate::file::{AnalyzedFile, AnalyzedFunction};
use crate::kinds::integers_of;
use crate::notation::constant;
use crate::text::{excerpt, join_words};

/// Names what lets the cycles go round without a known end. If each is known to end, a bound
/// exists, and it was lost to widening.
pub(super) fn blame(file: &AnalyzedFile, cycles: &[Cycle]) -> Causes {
    let (mut causes, mut lines) = (Causes::default(), BTreeSet::new());
    for &cycle in cycles {
        match cycle {
            Cycle::Loop(function, id, carrier) => {
                let function = file.function(function);
                let line = function.line(function[id].keyword);
                let loops = successors(Some(id), |&id| {
                    function[id].parent.filter(|&outer| carries(function, outer, carrier))
                });
                let turns: Vec<_> = loops.map(|id| (id, most_turns(function, id))).collect();
                if let Some(&(open, _)) = turns.iter().find(|(_, most)| most.is_none()) {
                    let phrase = blame_loop(function, open, &mut causes.are_guessed);
                    add_new(&mut causes.phrases, phrase);
                } else if carrier.is_none() && function.name != "main" {
                    // What is in memory can also build up from one call to the next.
                    add_new(
                        &mut causes.phrases,
                        format!("what builds up in the loop on line {line}"),
                    );
                } else {
                    let turns = turns.iter().filter_map(|it| it.1).fold(1, u64::saturating_mul);
                    causes.are_guessed |= may_outgrow_64_bits(function, id, carrier, turns);
                    lines.insert(line);
                }
            }
            Cycle::Widened(function, id) => {
                let function = file.function(function);
                lines.insert(function.line(function[id].keyword));
            }
            Cycle::Recursion(function) => {
                let name = excerpt(&file.program[function].name);
                add_new(&mut causes.phrases, format!("the recursion of `{name}`"));
            }
        }
    }
    if causes.phrases.is_empty() {
        let lines: Vec<_> = lines.iter().take(MOST_CAUSES).map(usize::to_string).collect();
        causes.phrases.extend(match lines.as_slice() {
            [] => None,
            [line] => Some(format!("widening at the loop on line {line}")),
            _ => Some(format!("widening at the loops on lines {}", join_words(&lines, "and"))),
        });
    }
    causes
}

/// Whether a loop may multiply what it carries, or add it to itself in many turns. No bound may fit
/// then, with or without widening.
fn may_outgrow_64_bits(
    function: AnalyzedFunction,
    id: LoopId,
    carrier: Option<LocalId>,
    turns: u64,
) -> bool {
    const FEW_TURNS: u64 = 32;
    let nodes = &function.cfg.nodes[function[id].head.index()..=function[id].last.index()];
    nodes.iter().any(|node| {
        let NodeKind::Assign { target, value } = node.kind else { return false };
        if carrier.is_some() && function.local_of(target) != carrier {
            return false;
        }
        let (mut mentions, mut may_multiply) = (0, false);
        function.walk(value, |expr| match function[expr].kind {
            ExprKind::Binary(BinaryOp::Multiply, ..) | ExprKind::Call(..) => may_multiply = true,
            ExprKind::Local(local) if Some(local) == carrier => mentions += 1,
            _ => {}
        });
        may_multiply || (turns > FEW_TURNS && (carrier.is_none() || mentions > 1))
    })
}

/// Whether a loop may bring a value round, and does not set it anew in each turn.
fn carries(function: AnalyzedFunction, id: LoopId, carrier: Option<LocalId>) -> bool {
    carrier.is_none_or(|local| function.report.dataflow().is_live_before(function[id].head, local))
}

/// What is known of a loop whose turns have no known limit.
fn blame_loop(function: AnalyzedFunction, id: LoopId, is_guessed: &mut bool) -> String {
    let line = function.line(function[id].keyword);
    let mut search = LimitSearch { function, has_guessed: false };
    let (source, is_always_true) = match (&function[id].kind, &function[function[id].head].kind) {
        (LoopKind::Range(range), _) => (search.of_order(range.from, range.to), false),
        (LoopKind::Each { array, .. }, _) => (search.of_bound(*array, Side::Upper), false),
        (_, &NodeKind::Branch(test)) => {
            let outcomes = integers_of(function, test).and_then(constant);
            (search.of_test(test, true), outcomes.is_some_and(|it| it != 0))
        }
        _ => (None, false),
    };
    match source {
        _ if is_always_true => format!("the loop on line {line}, which may not end"),
        Some(source) => {
            *is_guessed |= search.has_guessed;
            format!(
                "the loop on line {line}, whose turns have no known limit and depend on {source}"
            )
        }
        None => format!("the loop on line {line}, whose turns have no known limit"),
    }
}

/// Looks for the unbounded source that can keep a loop going.
struct LimitSearch<'a> {
    function: AnalyzedFunction<'a>,
    has_guessed: bool,
}

impl LimitSearch<'_> {
    /// The source that can keep a test at one outcome. Where each part of the test can end the loop
    /// by itself, each needs one.
    fn of_test(&mut self, test: ExprId, holds: bool) -> Option<String> {
        use BinaryOp::{And, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual, Or};
        match (&self.function[test].kind, holds) {
            (&ExprKind::Not(operand), _) => self.of_test(operand, !holds),
            (&ExprKind::Binary(And, left, right), true)
            | (&ExprKind::Binary(Or, left, right), false) => {
                self.of_test(right, holds).and(self.of_test(left, holds))
            }
            (&ExprKind::Binary(And | Or, left, right), _) => {
                self.of_test(left, holds).or_else(|| self.of_test(right, holds))
            }
            (&ExprKind::Binary(Less | LessOrEqual, small, large), true)
            | (&ExprKind::Binary(Greater | GreaterOrEqual, large, small), true)
            | (&ExprKind::Binary(Less | LessOrEqual, large, small), false)
            | (&ExprKind::Binary(Greater | GreaterOrEqual, small, large), false) => {
                self.of_order(small, large)
            }
            (&ExprKind::Binary(Equal | NotEqual, left, right), _) => {
                self.of_order(left, right).or_else(|| self.of_order(right, left))
            }
            _ => self.of_order(test, test),
        }
    }

    /// The source that can put one value any distance below another.
    fn of_order(&mut self, small: ExprId, large: ExprId) -> Option<String> {
        self.of_bound(large, Side::Upper).or_else(|| self.of_bound(small, Side::Lower))
    }

    fn of_bound(&mut self, expr: ExprId, side: Side) -> Option<String> {
        let mut search = Search::new(self.function.file);
        search.read(self.function, expr, side);
        self.has_guessed |= search.has_guessed;
        search.sources.into_iter().next()
    }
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

                No upper bound because of the loop on line 4, whose turns have no known limit and depend on `input` (line 4).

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

                No upper bound because of the loop on line 5, whose turns have no known limit and depend on `input` (line 5).

                Its value comes from the argument (line 1).
            "#]],
        );
        check_hover(
            "up(n) { return input ? up($n + 1) : 0; }\nmain() { return up(0); }",
            expect![[r#"
                ```text
                n ∈ [0, +∞]
                ```

                No upper bound because of the recursion of `up`.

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

    fn cause(marked: &str) -> String {
        let notes = crate::fixture::hover_at_marker(marked).unwrap().notes;
        notes.into_iter().find(|note| note.contains("because")).unwrap()
    }

    #[test]
    fn a_limit_that_another_test_overrides_decides_nothing() {
        assert_eq!(
            cause(
                "main(n) { var i, s; s = 1; i = 0; while (i < n and i < 20) { $s = s + s; i++; } return s; }"
            ),
            "No upper bound because of widening at the loop on line 1."
        );
        assert_eq!(
            cause(
                "main(n) { var i, s; s = 1; i = 0; while (i < n and i < 20) { $s = s + s; if (input) i++; } return s; }"
            ),
            "No upper bound because of the loop on line 1, whose turns have no known limit."
        );
    }

    #[test]
    fn widening_is_not_blamed_for_a_value_that_grows_without_end() {
        assert_eq!(
            cause("main() { var x; x = 0; while (true) { $x = x + 1; } return x; }"),
            "No upper bound because of the loop on line 1, which may not end."
        );
    }

    #[test]
    fn an_outer_loop_counts_only_if_it_brings_the_value_round() {
        let program = |reset: &str| {
            format!(
                "// tip: domain=interval\nmain() {{ var i, x; x = 0;\nwhile (input) {{ {reset}\nfor (i : 0 .. 9) $x = x + 2; }} return 0; }}"
            )
        };
        assert_eq!(
            cause(&program("")),
            "No upper bound because of the loop on line 3, whose turns have no known limit and depend on `input` (line 3)."
        );
        assert_eq!(
            cause(&program("x = 0;")),
            "No upper bound because of widening at the loop on line 4."
        );
    }

    #[test]
    fn widening_is_only_a_suspect_where_no_bound_may_fit() {
        for step in ["x * 2", "x + x"] {
            assert_eq!(
                cause(&format!(
                    "main() {{ var x, i; x = 1; for (i : 0 .. 100) $x = {step}; return input; }}"
                )),
                "No upper bound, perhaps because of widening at the loop on line 1."
            );
        }
    }
}
