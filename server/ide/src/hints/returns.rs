//! The result of a function over all its calls: `= 20`.

use super::{Remark, Wanted, beyond_the_obvious};
use crate::explain::summarize;
use crate::file::AnalyzedFunction;
use crate::notation::{self, Extent};

pub(super) fn remarks(function: AnalyzedFunction, wanted: Wanted) -> Vec<Remark> {
    remark(function, wanted).into_iter().collect()
}

fn remark(function: AnalyzedFunction, wanted: Wanted) -> Option<Remark> {
    let node = &function[function.cfg.exit()];
    if !wanted(node.span) {
        return None;
    }
    let result = function.cfg.returned();
    let fact = beyond_the_obvious(function, result, function.report.details().read(result)?)?;
    // The label must not read as a variable that holds something else.
    let is_taken = function.locals.iter().any(|local| local.name == "result")
        && function.source(function[result].span) != "result";
    let (name, prefix) = if is_taken { ("return", "return ") } else { ("result", "result ") };
    let (label, prefix) = match summarize(function, &fact)? {
        (Extent::Integer(_), summary) => (summary, prefix),
        (Extent::Length(_), summary) => (format!("#{name} {summary}"), ""),
    };
    let statements = notation::statements(&function, name, &fact).join(", ");
    let tooltip = format!("Returned: {statements}");
    Some(Remark { span: node.span, label, prefix, tooltip, ..Remark::default() })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hints;

    #[test]
    fn only_what_is_not_plain_to_see() {
        check_hints(
            "
digit(n) {
  return n % 10;
}
zeros(n) {
  return [n of 0];
}
one() {
  return 1;
}",
            expect![[r#"
                return n % 10;  · ∈ [-9, 9]
            "#]],
        );
    }

    #[test]
    fn the_label_is_not_the_name_of_another_variable() {
        check_hints(
            "
longer() {
  var result;
  result = [7 of 1];
  return [#result + 1 of 0];
}
same() {
  var result;
  result = [7 of 1];
  return result;
}",
            expect![[r#"
                return [#result + 1 of 0];  · #return = 8
                return result;  · #result = 7
            "#]],
        );
    }
}
