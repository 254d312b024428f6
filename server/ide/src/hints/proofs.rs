//! `✓ never` after an `error` statement that no run reaches, and `✓` after an `assert` that holds.

use tip_analysis::Verdict;
use tip_lang::CheckKind;

use super::{Remark, Wanted};
use crate::explain::Provisos;
use crate::file::AnalyzedFunction;
use crate::proofs::shown_verdict;

pub(super) fn remarks(function: AnalyzedFunction, wanted: Wanted) -> Vec<Remark> {
    let errors = function.report.checks.iter().filter(|check| check.site.kind == CheckKind::Error);
    errors
        .filter(|check| check.verdict == Verdict::Unreachable && wanted(check.site.span))
        .filter(|check| shown_verdict(function, check).is_none_or(|it| it == Verdict::Safe))
        .map(|check| {
            let (label, tooltip) = match function.asserted(check.site) {
                Some(_) => {
                    let condition = Provisos::of(function, check.site).condition();
                    ("✓", format!("Proved{condition}: this assertion is never false."))
                }
                None => ("✓ never", "Proved: no run reaches this error.".to_owned()),
            };
            let (span, label) = (check.site.span, label.into());
            Remark { span, label, tooltip, ..Remark::default() }
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hints;

    #[test]
    fn only_for_an_error_that_is_proved_unreachable() {
        check_hints(
            "
main(n) {
  if (n < 0) error 1;
  if (n + 1 <= 0) error 2;
  assert(n >= 0);
  assert(n > 0);
  return 0;
}",
            expect![[r#"
                if (n + 1 <= 0) error 2;  · ✓ never
                assert(n >= 0);  · ✓
            "#]],
        );
    }

    #[test]
    fn an_assertion_that_no_run_tests_gets_no_tick() {
        check_hints(
            "assert(1);
assert(1 / 0 > 0);
assert(input > 5);",
            expect![[r#"
                assert(1);  · ✓
            "#]],
        );
    }

    #[test]
    fn an_assertion_that_may_meet_another_kind_gets_no_tick() {
        check_hints("x = input ? 1 : null;\nassert(x);", expect![""]);
        check_hints("x = input ? 1 : [1];\nassert(x > 0);", expect![""]);
    }
}
