//! On `while` and `for`: the invariant.

use tip_analysis::{Domain, Invariant};
use tip_lang::{LoopId, LoopKind};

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
    hover.notes.push("The loop invariant: it holds before each test.".to_owned());
    hover.notes.extend(in_the_body(function, id, invariant));
    hover
}

/// Why the hint of a `for` loop gives its variable another range than the invariant does.
fn in_the_body(function: AnalyzedFunction, id: LoopId, invariant: &Invariant) -> Option<String> {
    let (target, extra) = match function[id].kind {
        LoopKind::Range(range) => (range.target, "the last test, which ends the loop"),
        LoopKind::Each { target, .. } => (target, "what it holds before it gets the next element"),
        LoopKind::While => return None,
    };
    let local = function.local_of(target)?;
    let (_, at_test) = invariant.variables.iter().find(|(other, _)| *other == local)?;
    let entering = function.report.details().written(target)?;
    let name = function.excerpt(target);
    let [at_test, entering] =
        [at_test, entering].map(|fact| notation::statements(&function, &name, fact));
    (at_test != entering).then(|| {
        format!("On entering the body, `{}`. The invariant covers {extra}.", entering.join(", "))
    })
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

    #[test]
    fn a_for_loop_says_why_its_hint_differs() {
        check_hover(
            "main() { var i; $for (i : 0 .. 10) output i; return 0; }",
            expect![[r#"
            ```text
            i ∈ [0, 10]
            ```

            The loop invariant: it holds before each test.

            On entering the body, `i ∈ [0, 9]`. The invariant covers the last test, which ends the loop.
        "#]],
        );
        check_hover(
            "main() { var x; $for (x : [2, 3]) output x; return 0; }",
            expect![[r#"
            ```text
            x ∈ [0, 3]
            ```

            The loop invariant: it holds before each test.

            On entering the body, `x ∈ [2, 3]`. The invariant covers what it holds before it gets the next element.
        "#]],
        );
    }
}
