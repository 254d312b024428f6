//! Operands that are of the wrong kind on every run.

use super::{Code, Finding};
use crate::file::AnalyzedFunction;
use crate::notation;

pub(super) fn findings(function: AnalyzedFunction) -> impl Iterator<Item = Finding> {
    function.report.type_errors.iter().map(move |error| {
        let found = match error.found.integer {
            Some(_) if notation::Extent::of(&error.found).is_some() => "an integer".to_owned(),
            _ if error.found.record && error.expected.contains("field") => {
                "one without it".to_owned()
            }
            _ => notation::value(&error.found),
        };
        let message = format!("expected {}, but found {found}", error.expected);
        Finding::new(Code::Type, error.span, message)
    })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_diagnostics;

    #[test]
    fn only_what_is_certainly_wrong() {
        check_diagnostics(
            "
sum() { return [1, 2] + 1; }
index() { var n; n = 3; return n[0]; }
field() { var r; r = {x: 1}; return r.y; }
unknown(p) { return p + 1; }",
            expect![[r#"
                error[type] «[1, 2]» expected an integer, but found an array of length 2
                error[type] «n» expected an array, but found an integer
                error[type] «y» expected a record with the field `y`, but found one without it
            "#]],
        );
    }

    #[test]
    fn an_operand_that_is_right_where_its_value_does_not_matter() {
        check_diagnostics(
            "
both(c, y) { return c and y; }
main(n) {
  output both(0, 1);
  if (n * n == 2) output both(1, [1]);
  return 0;
}",
            expect![[r#""#]],
        );
    }

    #[test]
    fn code_that_execution_shows_to_be_dead_has_no_type_error() {
        check_diagnostics(
            "
main() {
  var i, s;
  s = 0; i = 1;
  while (i < 100) { s = s + i * i % 7; i = i * 2; }
  if (s == 5) output null + 1;
  return s;
}",
            expect![[r#"
                hint[unreachable] «output null + 1;» unreachable, because `s == 5` is always false here
                  «s == 5» the cause
            "#]],
        );
    }
}
