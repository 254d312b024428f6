//! `✓ never` after an `error` statement that no run reaches, and `✓` after an `assert` that holds.

use tip_analysis::Verdict;
use tip_lang::CheckKind;

use super::{Remark, Wanted};
use crate::file::AnalyzedFunction;
use crate::proofs::is_untested;

pub(super) fn remarks(function: AnalyzedFunction, wanted: Wanted) -> Vec<Remark> {
    let errors = function.report.checks.iter().filter(|check| check.site.kind == CheckKind::Error);
    errors
        .filter(|check| check.verdict == Verdict::Unreachable && wanted(check.site.span))
        .filter(|check| !is_untested(function, check))
        .map(|check| {
            let (label, tooltip) = match function.asserted(check.site) {
                Some(_) => ("✓", "Proved: no run fails this assertion."),
                None => ("✓ never", "Proved: no run reaches this error."),
            };
            let (span, label, tooltip) = (check.site.span, label.into(), tooltip.into());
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
}
