//! A `null` that the program made, where an array, a record, a function or an integer is needed.
//!
//! Correct programs often keep a `null` from such a place by means that the analysis does not
//! follow, such as a count of the nodes in a list. So it is reported only where a run stops at it,
//! or where it gets to an index with no test on the way.

use tip_analysis::Check;

use super::{Code, Diagnostic, Finding, Severity};
use crate::explain::{Guards, indexed_array, null_literals};
use crate::file::AnalyzedFunction;
use crate::notation::circumstances;
use crate::{AnalyzedFile, Witnesses};

/// Points at the `null` that gets to an index untested, or else leaves the alarm to a witness.
pub(super) fn relate_source(
    function: AnalyzedFunction,
    guards: &Guards,
    check: &Check,
    finding: &mut Finding,
) {
    let Some(array) = indexed_array(&function, check.site) else { return };
    let mut nulls = null_literals(function, array).into_iter();
    match nulls.find(|&null| guards.adds_no_test(null, array)) {
        Some(null) => {
            let message = format!("{} may be this `null`", function.quote(function[array].span));
            finding.related.push((function[null].span, message));
        }
        None => finding.needs_witness = true,
    }
}

/// The operands without a check at which a run stops.
pub(super) fn diagnostics(file: &AnalyzedFile, witnesses: &Witnesses) -> Vec<Diagnostic> {
    let diagnostics = witnesses.null_operands().map(|(id, operand, witness)| {
        let function = file.function(id);
        let span = function[operand].span;
        let (name, how) = (function.quote(span), circumstances(witness));
        let message = format!("{name} can be null; fails {how}: {}", witness.failure());
        Diagnostic {
            severity: Severity::Error,
            witness: Some(witness.clone()),
            ..Diagnostic::new(Code::NullDereference, function.range(span), message)
        }
    });
    diagnostics.collect()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;
    use tip_analysis::Verdict;

    use crate::fixture::{analyze, check_diagnostics, check_warnings};

    #[test]
    fn an_index_into_what_may_be_null_is_a_warning_and_then_an_error() {
        let program = "main() { var a; a = null; if (input) a = [1, 2]; return a[0]; }";
        check_warnings(
            program,
            expect![[r#"
            warning[null-dereference] «a[0]» could not show that `a` is not null
              «null» `a` may be this `null`
        "#]],
        );
        check_diagnostics(
            program,
            expect![[r#"
            error[null-dereference] «a[0]» `a` can be null; fails with input 0: expected an array, found `null`
              «null» `a` may be this `null`
        "#]],
        );
    }

    #[test]
    fn a_null_that_is_passed_in_only_one_call() {
        let program =
            "first(a) { return a[0]; }\nmain(n) { return n == 7 ? first(null) : first([1]); }";
        assert_eq!(analyze(program).tally().unproved, 1);
        check_diagnostics(
            program,
            expect![[r#"
            error[null-dereference] «a[0]» `a` can be null; fails with argument 7: expected an array, found `null`
              «first(null)» it can fail in this call
        "#]],
        );
    }

    #[test]
    fn a_run_shows_a_null_at_any_other_operand() {
        check_diagnostics(
            "
one() { return 1; }
main(n) {
  var a, b, r, f, k, x;
  a = n == 1 ? null : [1];
  b = n == 2 ? null : [1];
  r = n == 3 ? null : {f: 1};
  f = n == 4 ? null : one;
  k = n == 5 ? null : 1;
  for (x : b) output x;
  return #a + r.f + f() + k;
}",
            expect![[r#"
                error[null-dereference] «b» `b` can be null; fails with argument 2: expected an array, found `null`
                error[null-dereference] «a» `a` can be null; fails with argument 1: expected an array, found `null`
                error[null-dereference] «r» `r` can be null; fails with argument 3: expected a record, found `null`
                error[null-dereference] «f» `f` can be null; fails with argument 4: expected a function, found `null`
                error[null-dereference] «k» `k` can be null; fails with argument 5: expected an integer, found `null`
            "#]],
        );
    }

    #[test]
    fn a_correct_program_gets_no_warning_for_a_null_that_it_avoids() {
        let list = "
main(n) {
  var list, i;
  list = null;
  for (i : 0 .. n) list = [i, list];
  for (i : 0 .. n) { output list[0]; list = list[1]; }
  return 0;
}";
        check_diagnostics(list, expect![""]);
        let table = "
main(n) {
  var rows, i;
  if (n < 1) error n;
  rows = [n of null];
  for (i : 0 .. n) rows[i] = [3 of 0];
  return rows[n - 1][2];
}";
        check_diagnostics(
            table,
            expect![[r#"
            information[error-reached] «error n;» this `error` is reached with argument 0
        "#]],
        );
        assert_eq!(analyze(table).tally().unproved, 0);
    }

    #[test]
    fn an_unknown_argument_is_no_evidence_of_null() {
        let file = analyze("first(a) { return a[#a > 0 ? 0 : 1 / 0]; }");
        let none = Default::default();
        assert_eq!(file.checks(&none).next().unwrap().verdict, Verdict::Safe);
    }

    #[test]
    fn what_is_always_null_is_a_type_error_alone() {
        check_diagnostics(
            "main() { var a; a = null; return a[0]; }",
            expect![[r#"
            error[type] «a» expected an array, but found null
        "#]],
        );
    }

    #[test]
    fn a_null_does_not_hide_a_bad_index() {
        check_diagnostics(
            "main(n) { var a; a = n > 0 ? [2 of 0] : null; return a[5]; }",
            expect![[r#"
                error[null-dereference] «a[5]» `a` can be null; fails with argument 0: expected an array, found `null`; besides, the index is 5, but `a` has 2 elements or is null
                  «[2 of 0]» `a` is allocated here
            "#]],
        );
    }
}
