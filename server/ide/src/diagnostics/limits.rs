//! The budgets of the analysis that ran out.

use tip_analysis::Limit;

use super::{Code, Finding};
use crate::file::AnalyzedFunction;
use crate::text::excerpt;

const STILL_SOUND: &str = "the ranges hold, but may be wider";

pub(super) fn findings(function: AnalyzedFunction) -> impl Iterator<Item = Finding> {
    let report = function.report;
    let name = move || format!("`{}`", excerpt(&function.name));
    let of_domain = report
        .has_dropped_constraints()
        .then(|| format!("{} needs more constraints than the domain keeps; {STILL_SOUND}", name()));
    let messages = report.limits.iter().map(move |&limit| message(limit, &name())).chain(of_domain);
    messages.map(move |message| Finding::new(Code::Limit, function.name_span, message))
}

fn message(limit: Limit, name: &str) -> String {
    match limit {
        Limit::Diverged => format!(
            "the iteration of {name} does not end without widening, so classic widening was used"
        ),
        Limit::Steps => format!(
            "{name} takes the chosen solver too many steps, so a cheaper one was used; {STILL_SOUND}"
        ),
        Limit::Abandoned => {
            format!("{name} takes too many steps to analyse, so its values count as unknown")
        }
        Limit::Contexts => {
            format!("{name} is called in too many ways to analyse each; {STILL_SOUND}")
        }
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_diagnostics;

    #[test]
    fn iteration_without_widening_diverges() {
        check_diagnostics(
            "// tip: domain=interval widening=none
main() {
  var i;
  i = 0;
  while (input) i++;
  return i;
}",
            expect![[r#"
                warning[limit] «main» the iteration of `main` does not end without widening, so classic widening was used
            "#]],
        );
    }
}
