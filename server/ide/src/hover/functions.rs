//! On the name of a function: its comment, then its arguments and its result, by call site.

use tip_analysis::Value;

use super::{Hover, abridged};
use crate::explain::unknown_caller;
use crate::file::AnalyzedFunction;
use crate::navigation::comment_lines;
use crate::notation;
use crate::text::excerpt;

/// Fills in a hover, which may stand in another function.
pub(super) fn hover(function: AnalyzedFunction, mut hover: Hover) -> Hover {
    let details = function.report.details();
    let parameters = function.parameters().filter_map(|local| details.parameter(local));
    let result = details.read(function.cfg.returned()).map(|fact| &fact.value);
    hover.facts.extend(comment_lines(&function.file.program, function.id));
    hover.facts.push(signature(function, parameters.map(|fact| &fact.value), result));

    let calls = function.file.analysis.calls_to(function.id);
    let sites = calls.iter().map(|call| {
        let caller = function.file.function(call.caller);
        let (line, name) = (caller.line(caller[call.expr].span), excerpt(&caller.name));
        let signature = signature(function, call.arguments.iter(), call.result.as_ref());
        format!("line {line} in `{name}`: `{signature}`")
    });
    let sites = abridged(sites.collect());
    if !sites.is_empty() {
        let caveat = if function.report.has_unseen_callers() { ", where known" } else { "" };
        hover.notes.push(format!("By call site{caveat}:\n- {}", sites.join("\n- ")));
    }
    if let Some(why) = unknown_caller(function) {
        hover.notes.push(format!("It is analysed with unknown arguments, as {why} it."));
    }
    hover
}

/// `name(x: [0, 9]) → 3`
fn signature<'a>(
    function: AnalyzedFunction,
    arguments: impl Iterator<Item = &'a Value>,
    result: Option<&Value>,
) -> String {
    let arguments = function.locals.iter().zip(arguments);
    let arguments = arguments.map(|(parameter, value)| {
        format!("{}: {}", excerpt(&parameter.name), notation::value(value))
    });
    let arguments = arguments.collect::<Vec<_>>().join(", ");
    let result = result
        .map_or_else(|| "never returns".to_owned(), |it| format!("→ {}", notation::value(it)));
    format!("{}({arguments}) {result}", excerpt(&function.name))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hover;

    #[test]
    fn each_call_site_has_its_own_result() {
        check_hover(
            "double(n) { return 2 * n; }\nmain() {\n  output $double(3);\n  return double(input % 5);\n}",
            expect![[r#"
                ```text
                double(n: [-4, 4]) → [-8, 8]
                ```

                By call site:
                - line 3 in `main`: `double(n: 3) → 6`
                - line 4 in `main`: `double(n: [-4, 4]) → [-8, 8]`
            "#]],
        );
    }

    #[test]
    fn the_comment_above_a_function_comes_first() {
        let hover = crate::fixture::hover_at_marker(
            "// In [0, 1].\nf() { return 1; }\nmain() { return $f(); }",
        );
        assert_eq!(hover.unwrap().facts, ["// In [0, 1].", "f() → 1"]);
    }

    #[test]
    fn a_function_that_is_never_called() {
        check_hover(
            "$size(a) { return #a; }",
            expect![[r#"
                ```text
                size(a: any value) → [0, +∞]
                ```

                It is analysed with unknown arguments, as no `main` calls it.
            "#]],
        );
    }

    #[test]
    fn a_function_that_is_handed_to_unknown_code() {
        check_hover(
            "$f(x) { return 1; } g(h) { return h(f); } main() { return f(1); }",
            expect![[r#"
                ```text
                f(x: any value) → 1
                ```

                By call site, where known:
                - line 1 in `main`: `f(x: 1) → 1`

                It is analysed with unknown arguments, as unknown code may call it.
            "#]],
        );
    }

    #[test]
    fn a_call_that_execution_shows_to_be_dead_is_not_listed() {
        check_hover(
            "
$f(x) { return x; }
main() {
  var i, s;
  s = 0; i = 1;
  while (i < 100) { s = s + i * i % 7; i = i * 2; }
  if (s == 5) output f(3);
  return f(s);
}",
            expect![[r#"
                ```text
                f(x: 15) → 15
                ```

                By call site:
                - line 8 in `main`: `f(x: [0, +∞]) → [0, +∞]`
            "#]],
        );
    }

    #[test]
    fn a_function_that_main_calls_only_in_dead_code() {
        check_hover(
            "$f(x) { return 1; } main() { if (0) output f(1); return 0; }",
            expect![[r#"
                ```text
                f(x: any value) → 1
                ```

                It is analysed with unknown arguments, as no run of `main` calls it.
            "#]],
        );
    }
}
