//! On the declaration of a variable: all that it holds, anywhere in its function.

use tip_analysis::{Fact, Value};
use tip_lang::{ExprId, ExprKind, LocalId, LoopKind};

use super::Hover;
use crate::file::AnalyzedFunction;
use crate::notation::{self, Extent};
use crate::text::excerpt;

pub(super) fn hover(function: AnalyzedFunction, local: LocalId) -> Hover {
    let mut hover = Hover::new(function, function[local].span);
    let exception =
        if is_in_broken_text(function, local) { ", but for text that does not parse" } else { "" };
    let Some(value) = all_held(function, local) else {
        return hover
            .with_note(format!("No run reads or assigns this variable by name{exception}."));
    };
    let name = excerpt(&function[local].name);
    hover.facts.push(match Extent::of(&value) {
        Some(it) => format!("{} {}", it.subject(&name), notation::membership(it.range())),
        None => format!("{name}: {}", notation::value(&value)),
    });
    hover.with_note(format!("Over every place that reads or assigns it by name{exception}."))
}

/// Whether text that does not parse may assign a variable, which [`all_held`] does not cover.
pub(super) fn is_in_broken_text(function: AnalyzedFunction, local: LocalId) -> bool {
    function.exprs.iter().any(|expr| match &expr.kind {
        ExprKind::Broken(names) => names.iter().any(|&name| function.local_of(name) == Some(local)),
        _ => false,
    })
}

/// All that a variable can be wherever it is passed, read or assigned by name.
pub(super) fn all_held(function: AnalyzedFunction, local: LocalId) -> Option<Value> {
    let details = function.report.details();
    let mentions = (0..function.exprs.len()).map(ExprId::new);
    let facts = mentions
        .filter(|&expr| function.local_of(expr) == Some(local))
        .flat_map(|expr| details.written(expr).into_iter().chain(details.read(expr)));
    let counted = final_values(function, local).map(|(_, fact)| fact);
    let facts = facts.chain(details.parameter(local)).chain(counted);
    facts.map(|fact| fact.value.clone()).reduce(|all, value| all.or(&value))
}

/// Each mention of a variable as the counter of a `for` loop, with its values before the test.
/// Among them is the one that ends the loop, which the body never sees.
pub(super) fn final_values(
    function: AnalyzedFunction<'_>,
    local: LocalId,
) -> impl Iterator<Item = (ExprId, &Fact)> {
    function.cfg.loop_ids().filter_map(move |id| {
        let LoopKind::Range(range) = function[id].kind else { return None };
        function.local_of(range.target).filter(|&counter| counter == local)?;
        let variables = &function.report.details().invariant(id)?.variables;
        Some((range.target, &variables.iter().find(|variable| variable.0 == local)?.1))
    })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hover;

    #[test]
    fn a_declaration_covers_the_whole_function() {
        check_hover(
            "main() { var $x; x = 3; output x; x = -200; return x; }",
            expect![[r#"
            ```text
            x ∈ [-200, 3]
            ```

            Over every place that reads or assigns it by name.
        "#]],
        );
    }

    #[test]
    fn a_declaration_covers_every_kind() {
        check_hover(
            "main() { var $x; x = 0; if (input) x = alloc 1; return x == 0; }",
            expect![[r#"
                ```text
                x: 0 or a pointer
                ```

                Over every place that reads or assigns it by name.
            "#]],
        );
        check_hover(
            "main() { var $a; a = null; if (input) a = [3 of 0]; return a == null; }",
            expect![[r#"
                ```text
                a: an array of length 3 or null
                ```

                Over every place that reads or assigns it by name.
            "#]],
        );
    }

    #[test]
    fn text_that_does_not_parse_is_not_covered() {
        check_hover(
            "main() { var $x; x = 1; x -= 1000; return 0; }",
            expect![[r#"
            ```text
            x = 1
            ```

            Over every place that reads or assigns it by name, but for text that does not parse.
        "#]],
        );
        check_hover(
            "main() { var x; $x = 1; x -= 1000; return 0; }",
            expect![[r#"
            ```text
            x = 1
            ```

            The smallest type that fits this value is `u8`.
        "#]],
        );
    }
}
