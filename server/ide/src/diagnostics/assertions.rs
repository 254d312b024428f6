//! The `assert` statements that are not proved. Unlike an `error`, none is meant to stop a run.

use tip_lang::{CheckSite, ExprId};

use super::{Code, Finding};
use crate::Severity;
use crate::file::AnalyzedFunction;
use crate::kinds::{Kind, Operand};
use crate::notation::{self, constant};
use crate::text::join_words;

/// The most variables whose ranges a message gives.
const MOST_VARIABLES: usize = 3;

pub(super) fn finding(function: AnalyzedFunction, site: CheckSite, condition: ExprId) -> Finding {
    let quoted = function.quote(function[condition].span);
    let message = match ranges_in(function, condition).as_slice() {
        [] => format!("{quoted} could not be shown"),
        ranges => format!("{quoted} could not be shown, where {}", join_words(ranges, "and")),
    };
    Finding {
        severity: Severity::Warning,
        check: Some((site, format!("{quoted} does not hold"))),
        ..Finding::new(Code::ErrorReached, site.span, message)
    }
}

/// What is known of the variables in a condition: "`x` is in [0, 9]".
fn ranges_in(function: AnalyzedFunction, condition: ExprId) -> Vec<String> {
    let mut reads = Vec::new();
    function.walk(condition, |expr| reads.extend(function.local_of(expr).map(|it| (it, expr))));
    reads.sort_unstable();
    let ranges = reads.chunk_by(|one, other| one.0 == other.0).filter_map(|reads| {
        let facts = reads.iter().filter_map(|&(_, read)| function.report.details().read(read));
        let value = facts.map(|fact| fact.value.clone()).reduce(|all, value| all.or(&value))?;
        let operand = Operand::new(&value, Kind::Integer);
        let (range, or_else) = (operand.range_if_right()?, operand.or_else());
        let name = function.quote(function[reads[0].1].span);
        range.lo.or(range.hi).map(|_| match constant(range) {
            Some(value) => format!("{name} is {value}{or_else}"),
            None => format!("{name} is in {}{or_else}", notation::interval(range)),
        })
    });
    ranges.take(MOST_VARIABLES).collect()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::{analyze, check_diagnostics, check_warnings};

    const PROGRAM: &str = "
last(n) { assert n % 5 < 4 or n < 0; return 0; } // tip: allow(dialect)
main(n) {
  var i;
  i = n % 10;
  assert(i < 10); // tip: allow(dialect)
  assert(i != 7);
  return 0;
}";

    #[test]
    fn a_warning_without_a_witness_and_an_error_with_one() {
        check_diagnostics(
            PROGRAM,
            expect![[r#"
            warning[error-reached] «assert n % 5 < 4 or n < 0;» `n % 5 < 4 or n < 0` could not be shown
            error[error-reached] «assert(i != 7);» `i != 7` does not hold with argument 7
        "#]],
        );
        let file = analyze(PROGRAM);
        let unsearched = file.diagnostics(&Default::default()).pop().unwrap();
        assert_eq!(unsearched.message, "`i != 7` could not be shown, where `i` is in [-9, 9]");
    }

    #[test]
    fn assertions_count_as_checks() {
        let file = analyze("assert 1; assert input; if (input) error 1;");
        let tally = file.tally();
        assert_eq!((tally.safe, tally.unreachable, tally.unproved), (1, 0, 1));
        assert_eq!(file.tally_with_witnesses(&file.find_witnesses(&()).unwrap()).fails, 1);
    }

    #[test]
    fn a_range_covers_every_read_of_its_variable() {
        check_warnings(
            "main(n) { var m; m = n; assert(n > 0 ? m > 0 : m * m != 4); return 0; }",
            expect![[r#"
                warning[error-reached] «assert(n > 0 ? m > 0 : m * m != 4);» `n > 0 ? m > 0 : m * m != 4` could not be shown
                warning[dialect] «assert» `assert` is not standard TIP; it is read as `if (not (…)) error 0;`
            "#]],
        );
    }

    #[test]
    fn a_variable_is_given_with_all_its_kinds() {
        check_warnings(
            "x = input ? input % 3 : null; assert(x != 1); // tip: allow(dialect)",
            expect![[r#"
                warning[error-reached] «assert(x != 1);» `x != 1` could not be shown, where `x` is in [-2, 2] or is null
            "#]],
        );
    }
}
