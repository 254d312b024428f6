//! The range of each index: `index i + 1 ∈ [1, 9]`. These are off unless asked for.

use tip_lang::ExprKind;

use super::{Remark, Wanted, beyond_the_obvious, remark_on};
use crate::file::AnalyzedFunction;

pub(super) fn remarks(function: AnalyzedFunction, wanted: Wanted) -> Vec<Remark> {
    let remarks = function.exprs.iter().filter(|access| wanted(access.span)).filter_map(|access| {
        let ExprKind::Index(_, index) = access.kind else { return None };
        let fact = beyond_the_obvious(function, index, function.report.details().read(index)?)?;
        let heading = format!("In {}", function.quote(access.span));
        let remark = remark_on(function, access.span, &heading, &function.term(index), &fact)?;
        Some(Remark { label: format!("index {}", remark.label), ..remark })
    });
    remarks.collect()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hints;

    #[test]
    fn each_index_that_is_no_literal() {
        check_hints(
            "// tip: hints=indices
main() {
  var a, i;
  a = [10 of 0];
  for (i : 0 .. 9)
    a[i + 1] = a[i] + a[0];
  return 0;
}",
            expect![[r#"
                a[i + 1] = a[i] + a[0];  · index i + 1 ∈ [1, 9]; index i ∈ [0, 8]
            "#]],
        );
    }
}
