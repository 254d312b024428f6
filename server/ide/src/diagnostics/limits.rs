//! The budgets of the analysis that ran out.

use tip_analysis::{FunctionReport, Limit};

use super::{Code, Finding};
use crate::file::AnalyzedFunction;
use crate::notation::counted;
use crate::text::excerpt;

const STILL_SOUND: &str = "the ranges hold, but may be wider";

pub(super) fn findings(function: AnalyzedFunction) -> impl Iterator<Item = Finding> {
    let report = function.report;
    let name = move || format!("`{}`", excerpt(&function.name));
    let of_domain = report
        .has_dropped_constraints()
        .then(|| format!("{} needs more constraints than the domain keeps; {STILL_SOUND}", name()));
    let messages =
        report.limits.iter().map(move |&limit| message(report, limit, &name())).chain(of_domain);
    messages.map(move |message| Finding::new(Code::Limit, function.name_span, message))
}

fn message(report: &FunctionReport, limit: Limit, name: &str) -> String {
    match limit {
        Limit::Diverged => {
            let steps = report.steps_until_stopped();
            let steps = steps.map_or_else(|| "its budget".to_owned(), |it| counted(it, "step"));
            format!(
                "without widening, the iteration of {name} did not end within {steps}, \
                 so classic widening was used"
            )
        }
        Limit::Steps => format!(
            "{name} takes the chosen solver too many steps, so a cheaper one was used; {STILL_SOUND}"
        ),
        Limit::Abandoned => {
            format!("{name} takes too many steps to analyse, so its values count as unknown")
        }
        Limit::Contexts if report.is_analysed_apart() => format!(
            "following the calls in this file takes too much work, so each function is analysed \
             by itself; {STILL_SOUND}"
        ),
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
                warning[limit] «main» without widening, the iteration of `main` did not end within 4050 steps, so classic widening was used
            "#]],
        );
    }

    #[test]
    fn an_iteration_that_was_stopped_is_not_said_to_be_endless() {
        check_diagnostics(
            "// tip: widening=none\nmain() { var i; i = 0; while (i < 5000) i++; return i; }",
            expect![[r#"
                warning[limit] «main» without widening, the iteration of `main` did not end within 4050 steps, so classic widening was used
            "#]],
        );
    }

    #[test]
    fn a_file_with_too_many_calls_does_not_blame_main() {
        let level = |n: usize| {
            let own: String = (0..n).map(|index| format!("x{index}, ")).collect();
            let (parameters, next) = (own.trim_end_matches(", "), n + 1);
            let body = format!("input ? f{next}({own}0) : f{next}({own}1)");
            format!("f{n}({parameters}) {{ return {}; }}\n", if n < 24 { &body } else { "x0" })
        };
        let text = (0..=24).map(level).collect::<String>() + "main() { return f0(); }";
        let file = crate::fixture::analyze(&text);
        let diagnostics = file.diagnostics(&Default::default());
        let notice = diagnostics.iter().find(|it| it.code == crate::Code::Limit).unwrap();
        expect!["following the calls in this file takes too much work, so each function is analysed by itself; the ranges hold, but may be wider"].assert_eq(&notice.message);
        let hover = file.hover(text.find("f1(x0)").unwrap()).unwrap();
        expect!["It is analysed with unknown arguments, as it takes too much work to follow the calls of it."].assert_eq(hover.notes.last().unwrap());
    }
}
