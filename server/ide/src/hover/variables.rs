//! On the declaration of a variable: all that it holds, anywhere in its function.

use std::collections::BTreeSet;

use tip_analysis::{Fact, Value};
use tip_lang::{ExprId, LocalId, LoopKind};

use super::Hover;
use crate::file::AnalyzedFunction;
use crate::notation::{self, hull};
use crate::text::excerpt;

pub(super) fn hover(function: AnalyzedFunction, local: LocalId) -> Hover {
    let values = values_held(function, local);
    let name = excerpt(&function[local].name);
    let integers = values.iter().filter_map(|value| value.integer).reduce(hull);
    let lengths = values.iter().filter_map(|value| value.length).reduce(hull);

    let mut hover = Hover::new(function, function[local].span);
    hover.facts.extend(integers.map(|range| format!("{name} {}", notation::membership(range))));
    hover.facts.extend(lengths.map(|range| format!("#{name} {}", notation::membership(range))));
    if hover.facts.is_empty() {
        let kinds: BTreeSet<_> = values.into_iter().map(notation::value).collect();
        hover.facts.extend(kinds.iter().map(|kind| format!("{name}: {kind}")));
    }
    if hover.facts.is_empty() {
        return hover.with_note("No run reads or assigns this variable by name.");
    }
    hover.with_note("Over every place that reads or assigns it by name.")
}

/// The values of a variable wherever it is passed, read or assigned by name.
pub(super) fn values_held(function: AnalyzedFunction<'_>, local: LocalId) -> Vec<&Value> {
    let details = function.report.details();
    let mentions = (0..function.exprs.len()).map(ExprId::new);
    let facts = mentions
        .filter(|&expr| function.local_of(expr) == Some(local))
        .flat_map(|expr| details.written(expr).into_iter().chain(details.read(expr)));
    let counted = final_values(function, local).map(|(_, fact)| fact);
    facts.chain(details.parameter(local)).chain(counted).map(|fact| &fact.value).collect()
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
}
