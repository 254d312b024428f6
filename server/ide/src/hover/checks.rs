//! On `[` and the other operators that can stop a run: the verdict with its reason.

use tip_analysis::{Check, Verdict, Witness};
use tip_lang::{CheckKind, ExprId};

use super::abridged;
use crate::explain::{
    Guard, Guards, Provisos, Term, checked_operand, describe_doubt, describe_failure,
    describe_fault, describe_proof, doubts_only_null, indexed_array,
};
use crate::file::AnalyzedFunction;
use crate::findings::FalseGuard;
use crate::notation::{self, circumstances};
use crate::proofs::{counted_verdict, shown_verdict};
use crate::text::join_words;

/// The most guards that are named.
const MOST_GUARDS: usize = 3;

pub(super) fn notes(
    function: AnalyzedFunction,
    check: &Check,
    witness: Option<&Witness>,
) -> Vec<String> {
    let is_error_statement = check.site.kind == CheckKind::Error;
    let mut notes = match (function.asserted(check.site), check.verdict) {
        (Some(test), _) => assertion(function, check, test, witness),
        (None, Verdict::Unreachable) if is_error_statement => {
            return vec!["Unreachable: proved never to happen.".to_owned()];
        }
        (None, Verdict::Unreachable) => {
            return vec!["Unreachable: this check never runs.".to_owned()];
        }
        (None, Verdict::Safe) => proof(function, check),
        (None, _) => vec![alarm(function, check, witness) + "."],
    };
    notes.extend(guards(function, check));
    notes.extend(doubtful_calls(function, check));
    notes
}

fn assertion(
    function: AnalyzedFunction,
    check: &Check,
    test: ExprId,
    witness: Option<&Witness>,
) -> Vec<String> {
    let claim = function.quote(function[test].span);
    if shown_verdict(function, check) == Some(Verdict::Unreachable) {
        return vec![format!("Unreachable: no run tests {claim}.")];
    }
    match (check.verdict, witness) {
        (Verdict::Unreachable, _) => {
            let provisos = Provisos::of(function, check.site);
            let proved = format!("Proved{}: {claim} is never false.", provisos.condition());
            [vec![proved], provisos.suspicions()].concat()
        }
        (_, Some(witness)) => vec![format!("{claim} does not hold {}.", circumstances(witness))],
        (_, None) => vec![format!("Unproved: {claim} could not be shown.")],
    }
}

fn proof(function: AnalyzedFunction, check: &Check) -> Vec<String> {
    // An editor shows the warning of a check around this one in the same box.
    let is_under_an_alarm = function.report.checks.iter().any(|other| {
        other.site.span.encloses(check.site.operator)
            && matches!(counted_verdict(&function, other), Some(Verdict::Fails | Verdict::Unproved))
    });
    let heading = if is_under_an_alarm {
        let danger = match check.site.kind {
            CheckKind::Index => "an index out of bounds",
            CheckKind::Length => "a negative length",
            CheckKind::Division => "division by zero",
            CheckKind::Dereference => "a null pointer",
            CheckKind::Overflow => "overflow",
            CheckKind::Error => "an `error`",
        };
        format!("{} itself is safe from {danger}", function.quote(check.site.span))
    } else {
        "Safe".to_owned()
    };
    let provisos = Provisos::of(function, check.site);
    let proved = format!("{heading}{}: {}.", provisos.condition(), describe_proof(function, check));
    [vec![proved], provisos.suspicions()].concat()
}

fn alarm(function: AnalyzedFunction, check: &Check, witness: Option<&Witness>) -> String {
    match witness {
        Some(witness) if check.site.kind == CheckKind::Error => {
            format!("This `error` is reached {}", circumstances(witness))
        }
        _ if check.verdict == Verdict::Fails && check.site.kind != CheckKind::Error => {
            format!("Always fails: {}", describe_fault(function, check))
        }
        Some(witness) => {
            let (how, fault) = (circumstances(witness), describe_failure(function, check, witness));
            format!("Fails {how} ({}): {fault}", witness.failure())
        }
        None => format!("Unproved: {}", describe_doubt(function, check)),
    }
}

fn guards(function: AnalyzedFunction, check: &Check) -> Option<String> {
    let (site, operand) = check.site.expr.zip(checked_operand(&function, check.site))?;
    let guards = Guards::new(function);
    // What proves `a[0]` is a test of the array.
    let array = indexed_array(&function, check.site);
    let array_terms = array.map(|array| Term::all_in(&function, array)).unwrap_or_default();
    let of_array = guards.mentioning(site, &array_terms);
    if check.verdict == Verdict::Safe {
        let mut relevant = guards.concerning(site, operand);
        let others: Vec<_> = of_array.into_iter().filter(|it| !relevant.contains(it)).collect();
        relevant.extend(others);
        return Some(format!("Guarded by {}.", name_guards(function, &relevant)?));
    }

    let false_guard =
        function.file.false_guards().and_then(|it| it.get(&(function.id, check.site)));
    if let Some(&FalseGuard { left, operator }) = false_guard {
        let left = function.quote(function[left].span);
        return Some(format!(
            "{left} does not guard it, because `{operator}` evaluates both sides."
        ));
    }
    let terms = Term::all_in(&function, operand);
    let (relevant, subject) = if terms.is_empty() || doubts_only_null(check) {
        (of_array, function.quote(function[array?].span))
    } else if guards.mentioning(site, &terms).is_empty() {
        let operand = function.quote(function[operand].span);
        (guards.falling_short(check), format!("what {operand} is computed from"))
    } else {
        (guards.falling_short(check), function.quote(function[operand].span))
    };
    Some(format!("Not enough as a guard on {subject}: {}.", name_guards(function, &relevant)?))
}

fn name_guards(function: AnalyzedFunction, guards: &[Guard]) -> Option<String> {
    let named = guards.iter().take(MOST_GUARDS).map(|guard| match guard {
        Guard::Condition { holds: false, .. } => {
            format!("the failure of {}", function.cite(guard.span(&function)))
        }
        _ => function.cite(guard.span(&function)),
    });
    let named: Vec<_> = named.collect();
    (!named.is_empty()).then(|| join_words(&named, "and"))
}

fn doubtful_calls(function: AnalyzedFunction, check: &Check) -> Option<String> {
    let calls = function.file.analysis.calls_to(function.id);
    let doubtful = calls.iter().filter(|call| call.doubts.contains(&check.site)).map(|call| {
        let caller = function.file.function(call.caller);
        let cited = caller.cite(caller[call.expr].span);
        match notation::arguments(&function, &call.arguments).as_str() {
            "" => cited,
            arguments => format!("{cited}, where `{arguments}`"),
        }
    });
    let doubtful = abridged(doubtful.collect());
    (!doubtful.is_empty()).then(|| format!("It is not proved for:\n- {}", doubtful.join("\n- ")))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hover;

    #[test]
    fn a_safe_index_names_its_guards() {
        check_hover(
            "at(a, i) {\n  if (i < 0) error i;\n  return i < #a ? a$[i] : 0;\n}",
            expect![[r#"
                ```text
                a[i]: any value
                ```

                Safe: index `i` is in `[0, #a - 1]`, and `a` is always long enough.

                Guarded by `i < #a` (line 3) and the failure of `i < 0` (line 2).

                Unbounded because of what memory can hold at `a[i]` (line 3).
            "#]],
        );
    }

    #[test]
    fn a_guard_that_some_path_avoids_is_not_named() {
        check_hover(
            "f(i) {\n  if (i < 3) output i;\n  return [5 of 1]$[i * i % 5];\n}",
            expect![[r#"
                ```text
                [5 of 1][i * i % 5] = 1
                ```

                Safe: index `i * i % 5` is in `[0, 4]`, and `[5 of 1]` has 5 elements.

                The smallest type that fits this value is `u8`.
            "#]],
        );
    }

    #[test]
    fn a_doubtful_index_names_the_call() {
        check_hover(
            "at(a, i) { return a$[i]; }\nmain() { return at([1, 2], 1) + at([1, 2], input % 3); }",
            expect![[r#"
                ```text
                a[i] ∈ [1, 2]
                ```

                Fails with input -1 (index -1, length 2): index `i` is in `[-2, 2]`, but `a` has 2 elements.

                It is not proved for:
                - `at([1, 2], input % 3)` (line 2), where `#a = 2, i ∈ [-2, 2]`

                The smallest type that fits this value is `u8`.
            "#]],
        );
    }

    #[test]
    fn both_sides_of_or_are_evaluated() {
        check_hover(
            "f(n) { return n == 0 or 10 $/ n > 1; }",
            expect![[r#"
                ```text
                10 / n ∈ [-10, 10]
                ```

                Unproved: could not show that `n ≠ 0`: no bound is known for divisor `n`.

                `n == 0` does not guard it, because `or` evaluates both sides.

                The smallest type that fits this value is `i8`.
            "#]],
        );
    }

    #[test]
    fn a_check_without_a_failing_run_is_only_unproved() {
        check_hover(
            "at(i) { return i < 0 ? 0 : [1, 2]$[i]; }",
            expect![[r#"
                ```text
                [1, 2][i] ∈ [1, 2]
                ```

                Unproved: could not show that `i < #[1, 2]`: index `i` is in `[0, +∞]`, and `[1, 2]` has 2 elements.

                The smallest type that fits this value is `u8`.
            "#]],
        );
    }

    #[test]
    fn an_assertion_that_no_run_tests_is_not_proved() {
        check_hover(
            "main(n) { $assert(10 / (n - n) > 0); return 0; }",
            expect![[r#"
            Unreachable: no run tests `10 / (n - n) > 0`.
        "#]],
        );
    }

    #[test]
    fn a_test_of_an_earlier_value_is_no_guard() {
        check_hover(
            "main(i) { if (i > 100) { i = 1; output [3 of 0]$[i]; } return 0; }",
            expect![[r#"
                ```text
                [3 of 0][i] = 0
                ```

                Safe: index `i` is 1, and `[3 of 0]` has 3 elements.

                The smallest type that fits this value is `u8`.
            "#]],
        );
        check_hover(
            "main(i) { if (i == 1) { i = i + 1; output [3 of 0]$[i]; } return 0; }",
            expect![[r#"
                ```text
                [3 of 0][i] = 0
                ```

                Safe: index `i` is 2, and `[3 of 0]` has 3 elements.

                Guarded by `i == 1` (line 1).

                The smallest type that fits this value is `u8`.
            "#]],
        );
    }

    #[test]
    fn a_proof_says_which_kinds_it_takes_for_granted() {
        check_hover(
            "main() { var a; a = input ? 7 : [1, 2]; return a$[0]; }",
            expect![[r#"
            ```text
            a[0] = 1
            ```

            Safe if `a` is an array: the index is 0, and `a` has 2 elements.

            `a` may also be an integer, which would stop the run.

            The smallest type that fits this value is `u8`.
        "#]],
        );
        check_hover(
            "main() { var p; p = input ? 7 : alloc null; return $*p; }",
            expect![[r#"
            ```text
            *p: null
            ```

            Safe if `p` is a pointer: `p` is never null.

            `p` may also be an integer, which would stop the run.
        "#]],
        );
        check_hover(
            "main() { var x; x = input ? 1 : null; $assert(x); return 0; }",
            expect![[r#"
            Proved if `x` is an integer: `x` is never false.

            `x` may also be null, which would stop the run.
        "#]],
        );
    }

    #[test]
    fn an_index_into_what_may_be_null_is_not_safe() {
        check_hover(
            "main() { var a; a = null; if (input) a = [1, 2]; return a$[0]; }",
            expect![[r#"
                ```text
                a[0] = 1
                ```

                Fails with input 0 (expected an array, found `null`): `a` can be null.

                The smallest type that fits this value is `u8`.
            "#]],
        );
    }

    #[test]
    fn a_safe_check_under_the_warning_of_another_names_itself() {
        check_hover(
            "main() { var b; b = [7]; return [1, 2][b$[0]]; }",
            expect![[r#"
            ```text
            b[0] = 7
            ```

            `b[0]` itself is safe from an index out of bounds: the index is 0, and `b` has 1 element.

            The smallest type that fits this value is `u8`.
        "#]],
        );
    }

    #[test]
    fn a_guard_that_falls_short_is_about_the_index() {
        check_hover(
            "main(i, n) { var a; a = [n of null]; return #a > 2 ? a$[i] : 0; }",
            expect![[r#"
                ```text
                a[i]: null
                ```

                Fails with arguments 3, 3 (index 3, length 3): index `i` is in `[-∞, +∞]`, but it must be below the length of `a`.
            "#]],
        );
        check_hover(
            "main(i) { var j; if (i > 9) error i; j = i + 1; return [null]$[j]; }",
            expect![[r#"
                ```text
                [null][j]: null
                ```

                Fails with argument 0 (index 1, length 1): index `j` is in `[-∞, 10]`, but `[null]` has 1 element.

                Not enough as a guard on what `j` is computed from: the failure of `i > 9` (line 1).
            "#]],
        );
    }
}
