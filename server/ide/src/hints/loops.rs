//! The values of a `for` loop's variable in its body, and the invariant of a `while` loop.

use std::collections::HashSet;

use tip_analysis::{Fact, Relation};
use tip_lang::{ExprId, Function, LocalId, Loop, LoopId, LoopKind, NodeId, RangeLoop};

use super::{Remark, Wanted, label, remark_on, shortened};
use crate::file::AnalyzedFunction;
use crate::notation;
use crate::text::excerpt;

pub(super) fn remarks(function: AnalyzedFunction, wanted: Wanted) -> Vec<Remark> {
    let loops = (0..function.cfg.loops.len()).map(LoopId::new);
    let asked_for = loops.filter(|&id| wanted(function[function[id].head].span));
    let remarks = asked_for.filter_map(|id| match function[id].kind {
        LoopKind::While => invariant(function, id),
        LoopKind::Range(RangeLoop { target, .. }) | LoopKind::Each { target, .. } => {
            variable(function, &function[id], target)
        }
    });
    remarks.collect()
}

fn variable(function: AnalyzedFunction, for_loop: &Loop, target: ExprId) -> Option<Remark> {
    let mut fact = function.report.details().written(target)?.clone();
    if let Some(end) = below_the_end(&function, for_loop)
        && fact.relations.iter().all(|relation| relation.other != end.other)
    {
        fact.relations.push(end);
    }
    if let LoopKind::Range(range) = for_loop.kind {
        fact = bounded_by(&fact, &variables_in(&function, [range.to]));
    }
    let (header, name) = (function[for_loop.head].span, function.excerpt(target));
    remark_on(function, header, "On entering the body", &name, &fact)
}

/// That the counter is below a variable that gives the end of its range and stays the same. The
/// analysis drops this relation when nothing reads that variable again.
fn below_the_end(function: &Function, range_loop: &Loop) -> Option<Relation> {
    let LoopKind::Range(range) = range_loop.kind else { return None };
    let end = function.local_of(range.to).filter(|&end| !function[end].address_taken)?;
    let relation =
        Relation { other: end, other_is_array: false, at_least: None, at_most: Some(-1) };
    (!changed_by(function, range_loop).contains(&end)).then_some(relation)
}

/// The fact with upper bounds by these variables only, if it has one. A counter is below many
/// things, and the one that the loop tests is the one that the reader has in mind.
fn bounded_by(fact: &Fact, tested: &HashSet<LocalId>) -> Fact {
    let mut fact = fact.clone();
    let is_tested = |relation: &Relation| tested.contains(&relation.other);
    if fact.relations.iter().any(|relation| is_tested(relation) && relation.at_most.is_some()) {
        let others = fact.relations.iter_mut().filter(|relation| !is_tested(relation));
        others.for_each(|relation| relation.at_most = None);
        fact.relations.retain(|relation| relation.at_least.or(relation.at_most).is_some());
    }
    fact
}

fn variables_in(function: &Function, roots: impl IntoIterator<Item = ExprId>) -> HashSet<LocalId> {
    let mut variables = HashSet::new();
    for root in roots {
        function.walk(root, |expr| variables.extend(function.local_of(expr)));
    }
    variables
}

/// The variables that a loop assigns by name.
fn changed_by(function: &Function, repeated: &Loop) -> HashSet<LocalId> {
    let nodes = (repeated.head.index()..=repeated.last.index()).map(NodeId::new);
    nodes.filter_map(|node| function.local_of(function.cfg.target(node)?)).collect()
}

/// The invariant of the variables that a loop changes, starting with those that it tests.
fn invariant(function: AnalyzedFunction, id: LoopId) -> Option<Remark> {
    let (head, changed) = (function[id].head, changed_by(&function, &function[id]));
    let tested = variables_in(&function, function.cfg.operands(head));

    let mut variables: Vec<_> = function.report.details().invariant(id)?.variables.iter().collect();
    variables.sort_by_key(|(local, _)| !tested.contains(local));
    let mut labels = Vec::new();
    let mut tooltip = "Before each test of the loop:".to_owned();
    for (local, fact) in variables {
        let name = excerpt(&function[*local].name);
        tooltip += &format!("\n{}", notation::statements(&function, &name, fact).join(", "));
        if changed.contains(local) {
            labels.extend(label(function, &name, &bounded_by(fact, &tested)));
        }
    }
    let label = Some(shortened(&labels, ", ")).filter(|label| !label.is_empty())?;
    Some(Remark { span: function[head].span, label, prefix: "loop: ", tooltip })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::{analyze, check_hints};

    #[test]
    fn counters_and_elements() {
        check_hints(
            "
walk(a, n) {
  var i, x;
  for (i : 0 .. #a) {
    output a[i];
  }
  for (i : 1 .. n)
    output i;
  for (i : 1 .. n) n = input;
  for (x : [2, 3, 5]) output x;
  return 0;
}",
            expect![[r#"
                for (i : 0 .. #a) {  · i ∈ [0, #a - 1]
                for (i : 1 .. n)  · i ∈ [1, n - 1]
                for (i : 1 .. n) n = input;  · i ∈ [1, +∞]
                for (x : [2, 3, 5]) output x;  · x ∈ [2, 5]
            "#]],
        );
    }

    #[test]
    fn the_bound_is_the_one_that_the_loop_tests() {
        check_hints(
            "
copy(short, long) {
  var i;
  if (#short >= #long) error 0;
  for (i : 0 .. #short) output long[i];
  while (i != #long) i++;
  return 0;
}",
            expect![[r#"
                for (i : 0 .. #short) output long[i];  · i ∈ [0, #short - 1]
                while (i != #long) i++;  · loop: i ∈ [0, #long]; i ∈ [1, #long]
            "#]],
        );
    }

    #[test]
    fn a_long_invariant_is_whole_in_the_tooltip() {
        let text = "
main() {
  var first, second, third, fourth, limit, i;
  limit = 1000; first = 0; second = 0; third = 0; fourth = 0; i = 0;
  while (i < limit) {
    first = 100; second = 200; third = 300; fourth = 400;
    i++;
  }
  return 0;
}";
        let hint = &analyze(text).hints(0..text.len())[0];
        expect![[r#"
            i ∈ [0, 1000], first ∈ [0, 100], second ∈ [0, 200], …

            Before each test of the loop:
            limit = 1000
            i ∈ [0, 1000]
            first ∈ [0, 100], first ≡ 0 (mod 100)
            second ∈ [0, 200], second ≡ 0 (mod 200)
            third ∈ [0, 300], third ≡ 0 (mod 300)
            fourth ∈ [0, 400], fourth ≡ 0 (mod 400)"#]]
        .assert_eq(&format!("{}\n\n{}", hint.label, hint.tooltip));
    }
}
