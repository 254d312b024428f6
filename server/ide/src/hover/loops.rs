//! On `while` and `for`: the invariant.

use tip_analysis::Domain;
use tip_lang::LoopId;

use super::{Hover, abridged};
use crate::file::AnalyzedFunction;
use crate::notation;
use crate::recordings::{can_record, sums_at};
use crate::text::excerpt;

pub(super) fn hover(function: AnalyzedFunction, id: LoopId) -> Hover {
    let mut hover = Hover::new(function, function[id].keyword);
    let Some(invariant) = function.report.details().invariant(id) else {
        return hover.with_note("Unreachable: no run gets to this loop.");
    };
    for (local, fact) in &invariant.variables {
        // Both variables of a relation know of it, and once is enough.
        let mut fact = fact.clone();
        fact.relations.retain(|relation| {
            let other = invariant.variables.iter().find(|(other, _)| *other == relation.other);
            other.is_none() || notation::tells_relation(*local, &fact.value, relation)
        });
        let name = excerpt(&function[*local].name);
        hover.facts.push(notation::statements(&function, &name, &fact).join(", "));
    }
    let domain = function.file.settings.analysis.domain;
    if matches!(domain, Domain::Octagon | Domain::Polyhedra) && can_record(&function) {
        hover.facts.extend(abridged(sums_at(&function, &function.report.recordings(0), id)));
    }
    hover.with_note("The loop invariant: it holds before each test.")
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hover;

    #[test]
    fn the_invariant_with_its_relations() {
        check_hover(
            "
f(a) {
  var i, count;
  i = 0; count = 0;
  $while (i < #a) {
    if (a[i] > 0) count++;
    i++;
  }
  return count;
}",
            expect![[r#"
                ```text
                a: any value
                i ∈ [0, +∞]
                count ∈ [0, +∞], count ≤ i
                ```

                The loop invariant: it holds before each test.
            "#]],
        );
    }

    #[test]
    fn an_octagon_has_sums_too() {
        check_hover(
            "// tip: domain=octagon
main() { var x, y; x = 0; y = 9; $while (input) { x++; y--; } return x + y; }",
            expect![[r#"
                ```text
                x ∈ [0, +∞]
                y ∈ [-∞, 9]
                x + y = 9
                ```

                The loop invariant: it holds before each test.
            "#]],
        );
    }
}
