//! Operands that are of the wrong kind on every run.

use tip_lang::{ExprKind, Span};

use super::{Code, Finding};
use crate::file::AnalyzedFunction;
use crate::kinds::{Kind, Operand};
use crate::notation;

pub(super) fn findings(function: AnalyzedFunction) -> impl Iterator<Item = Finding> {
    function.report.type_errors.iter().map(move |error| {
        let found = match Kind::all_of(&error.found)[..] {
            [Kind::Integer] => "an integer".to_owned(),
            [Kind::Record] if error.expected.contains("field") => {
                match other_kinds(function, error.span) {
                    Some(kinds) => format!("one without it, or {kinds}"),
                    None => "one without it".to_owned(),
                }
            }
            _ => notation::value(&error.found),
        };
        let message = format!("expected {}, but found {found}", error.expected);
        Finding::new(Code::Type, error.span, message)
    })
}

/// What else than a record can stand before the name of a field.
fn other_kinds(function: AnalyzedFunction, field: Span) -> Option<String> {
    let record = function.exprs.iter().find_map(|expr| match &expr.kind {
        ExprKind::Field(record, name) if name.span == field => Some(*record),
        _ => None,
    });
    Operand::read(function, record?, Kind::Record)?.suspected_kinds()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::{check_diagnostics, check_warnings};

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

    #[test]
    fn an_operand_that_is_right_in_the_runs_that_stop_at_the_next() {
        check_warnings(
            "
sum(x, d) { return x + 10 / d; }
fill(x, d) { return [x of 10 / d]; }
call(x, d) { return x(10 / d); }
count(x, d) { var i; for (i : 0 .. x by 10 / d) output i; return 0; }
same(x) { return x; }
main(n) {
  if (n == 1) output sum(1, 0);
  if (n == 2) output fill(1, 0);
  if (n == 3) output call(same, 0);
  if (n == 4) output count(1, 0);
  if (n == 5) output sum(null, 1);
  if (n == 6) output fill(null, 1);
  if (n == 7) output call(null, 1);
  if (n == 8) output count(null, 1);
  return 0;
}",
            expect![[r#"
                warning[division-by-zero] «10 / d» could not show that `d ≠ 0`: divisor `d` is in [0, 1]
                  «sum(1, 0)» not proved for this call, where x = 1, d = 0
                warning[division-by-zero] «10 / d» could not show that `d ≠ 0`: divisor `d` is in [0, 1]
                  «fill(1, 0)» not proved for this call, where x = 1, d = 0
                warning[division-by-zero] «10 / d» could not show that `d ≠ 0`: divisor `d` is in [0, 1]
                  «call(same, 0)» not proved for this call, where d = 0
                warning[division-by-zero] «10 / d» could not show that `d ≠ 0`: divisor `d` is in [0, 1]
                  «count(1, 0)» not proved for this call, where x = 1, d = 0
                hint[unreachable] «output i; return 0;» unreachable, because no run gets past `for (i : 0 .. x by 10 / d)`
                  «for (i : 0 .. x by 10 / d)» the cause
            "#]],
        );
    }

    #[test]
    fn the_right_side_of_and_is_tested_whatever_the_left_is() {
        check_diagnostics(
            "main(n) { if (0 and null) output n; return 0; }",
            expect![[r#"
            error[type] «null» expected an integer, but found null
            hint[unreachable] «output n; return 0;» unreachable, because of the type error at `null`
              «null» the cause
        "#]],
        );
    }

    #[test]
    fn a_counter_that_the_body_spoils() {
        check_diagnostics(
            "main() { var i; for (i : 0 .. 3) i = null; return 0; }",
            expect![[r#"
            error[type] «..» expected the counter to be an integer after each turn, but found null
            hint[unreachable] «return 0;» unreachable, because no run finishes the loop
              «for (i : 0 .. 3)» the cause
        "#]],
        );
    }

    #[test]
    fn a_missing_field_of_what_may_be_no_record() {
        check_diagnostics(
            "f() { var r; r = input ? {f: 1} : 3; return r.g; }",
            expect![[r#"
            error[type] «g» expected a record with the field `g`, but found one without it, or an integer
        "#]],
        );
    }
}
