//! On the declaration of a variable: all that it holds, anywhere in its function.

use tip_analysis::{Fact, Value};
use tip_lang::{ExprId, LocalId, LoopKind};

use super::Hover;
use crate::file::AnalyzedFunction;
use crate::notation::{self, Extent};
use crate::text::excerpt;

pub(super) fn hover(function: AnalyzedFunction, local: LocalId) -> Hover {
    let mut hover = Hover::new(function, function[local].span);
    let Some(value) = all_held(function, local) else {
        return hover.with_note("No run reads or assigns this variable by name.");
    };
    let name = excerpt(&function[local].name);
    hover.facts.push(match Extent::of(&value) {
        Some(it) => format!("{} {}", it.subject(&name), notation::membership(it.range())),
        None => format!("{name}: {}", notation::value(&value)),
    });
    hover.with_note("Over every place that reads or assigns it by name.")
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
}
