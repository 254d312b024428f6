//! On `[` and the other operators that can stop a run: the verdict with its reason.

use tip_analysis::{Check, Verdict, Witness};
use tip_lang::CheckKind;

use super::abridged;
use crate::explain::{
    Guard, Guards, checked_operand, describe_doubt, describe_failure, describe_fault,
    describe_proof, doubts_only_null, indexed_array,
};
use crate::file::AnalyzedFunction;
use crate::findings::FalseGuard;
use crate::notation::{self, circumstances};
use crate::proofs::is_untested;
use crate::text::join_words;

/// The most guards that are named.
const MOST_GUARDS: usize = 3;

pub(super) fn notes(
    function: AnalyzedFunction,
    check: &Check,
    witness: Option<&Witness>,
) -> Vec<String> {
    if let Some(condition) = function.asserted(check.site) {
        let claim = function.quote(function[condition].span);
        let verdict = match (check.verdict, witness) {
            _ if is_untested(function, check) => format!("Unreachable: no run tests {claim}."),
            (Verdict::Unreachable, _) => format!("Proved: {claim} holds on every run."),
            (_, Some(witness)) => format!("{claim} does not hold {}.", circumstances(witness)),
            (_, None) => format!("Unproved: {claim} could not be shown."),
        };
        return [verdict].into_iter().chain(doubtful_calls(function, check)).collect();
    }
    let is_error_statement = check.site.kind == CheckKind::Error;
    let verdict = match (check.verdict, witness) {
        (Verdict::Unreachable, _) if is_error_statement => {
            "Unreachable: proved never to happen".to_owned()
        }
        (Verdict::Unreachable, _) => return vec!["Unreachable: this check never runs.".to_owned()],
        (Verdict::Safe, _) => format!("Safe: {}", describe_proof(function, check)),
        (Verdict::Fails, _) if !is_error_statement => {
            format!("Always fails: {}", describe_fault(function, check))
        }
        (_, None) => format!("Unproved: {}", describe_doubt(function, check)),
        (_, Some(witness)) if is_error_statement => {
            format!("This `error` is reached {}", circumstances(witness))
        }
        (_, Some(witness)) => {
            let (how, fault) = (circumstances(witness), describe_failure(function, check, witness));
            format!("Fails {how} ({}): {fault}", witness.failure())
        }
    };
    let mut notes = vec![verdict + "."];
    if !doubts_only_null(check) {
        notes.extend(guards(function, check));
    }
    notes.extend(doubtful_calls(function, check));
    notes
}

fn guards(function: AnalyzedFunction, check: &Check) -> Option<String> {
    let (site, operand) = check.site.expr.zip(checked_operand(&function, check.site))?;
    let guards = Guards::new(function);
    let is_safe = check.verdict == Verdict::Safe;
    let false_guard = || function.file.false_guards()?.get(&(function.id, check.site));
    if !is_safe && let Some(&FalseGuard { left, operator }) = false_guard() {
        let left = function.quote(function[left].span);
        return Some(format!(
            "{left} does not guard it, because `{operator}` evaluates both sides."
        ));
    }

    let mut relevant =
        if is_safe { guards.concerning(site, operand) } else { guards.falling_short(check) };
    // What proves `a[0]` is a test of the array.
    if let Some(array) = indexed_array(&function, check.site) {
        let of_array = guards.concerning(site, array);
        relevant
            .extend(of_array.into_iter().filter(|it| !relevant.contains(it)).collect::<Vec<_>>());
    }
    let named = relevant.iter().take(MOST_GUARDS).map(|guard| match guard {
        Guard::Condition { holds: false, .. } => {
            format!("the failure of {}", function.cite(guard.span(&function)))
        }
        _ => function.cite(guard.span(&function)),
    });
    let named = Some(join_words(&named.collect::<Vec<_>>(), "and")).filter(|it| !it.is_empty())?;
    Some(if is_safe { format!("Guarded by {named}.") } else { format!("Guarded only by {named}.") })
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
}
