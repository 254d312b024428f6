//! The values of a `for` loop's variable in its body, and the invariant of a `while` loop.

use std::collections::HashSet;

use tip_analysis::{Fact, Relation};
use tip_lang::{ExprId, ExprKind, Function, LocalId, Loop, LoopId, LoopKind, NodeId, RangeLoop};

use super::{Remark, Wanted, label, remark_on, shortened};
use crate::explain::{Term, stored_name};
use crate::file::AnalyzedFunction;
use crate::notation::{self, Extent};
use crate::text::excerpt;

pub(super) fn remarks(function: AnalyzedFunction, wanted: Wanted) -> Vec<Remark> {
    let asked_for = function.cfg.loop_ids().filter(|&id| wanted(function[function[id].head].span));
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
    let header = function[for_loop.head].span;
    let name = stored_name(function, for_loop.head, target, &fact.value);
    let mut remark = remark_on(function, header, "On entering the body", &name, &fact)?;
    if let LoopKind::Range(range) = for_loop.kind {
        let is_bounded = Extent::integers(&fact.value).is_some_and(|range| range.hi.is_some());
        fact = bounded_by(&fact, &variables_in(&function, [range.to]));
        fact.relations.retain(|_| !is_bounded);
        remark.label = label(function, &name, &fact).unwrap_or(remark.label);
    }
    Some(remark)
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

/// The fact with upper bounds by the tested variables only, if it has one. A counter is below many
/// things, and the one that the loop tests is the one that the reader has in mind. As the header
/// names that one already, a number says more where there is one.
fn bounded_by(fact: &Fact, tested: &HashSet<LocalId>) -> Fact {
    let mut fact = fact.clone();
    let is_tested = |relation: &Relation| tested.contains(&relation.other);
    if fact.relations.iter().any(|relation| is_tested(relation) && relation.at_most.is_some()) {
        let has_number = Extent::integers(&fact.value).is_some_and(|range| range.hi.is_some());
        let others = fact.relations.iter_mut().filter(|it| has_number || !is_tested(it));
        others.for_each(|relation| relation.at_most = None);
        fact.relations.retain(|relation| relation.at_least.or(relation.at_most).is_some());
    }
    fact
}

/// The variables that some expressions compute with, and not just look into.
fn variables_in(function: &Function, roots: impl IntoIterator<Item = ExprId>) -> HashSet<LocalId> {
    let terms = roots.into_iter().flat_map(|root| Term::all_in(function, root));
    terms.filter_map(|term| function.local_of(term.expr)).collect()
}

/// The variables that a loop assigns by name, or that its text may change where it does not parse.
fn changed_by(function: &Function, repeated: &Loop) -> HashSet<LocalId> {
    let mut changed = HashSet::new();
    for node in (repeated.head.index()..=repeated.last.index()).map(NodeId::new) {
        let target = function.cfg.target(node);
        changed.extend(target.and_then(|target| function.local_of(target)));
        let roots = function.cfg.operands(node).into_iter().chain(target);
        for root in roots.filter(|_| function.is_broken) {
            function.walk(root, |expr| {
                if let ExprKind::Broken(names) = &function[expr].kind {
                    changed.extend(names.iter().filter_map(|&name| function.local_of(name)));
                }
            });
        }
    }
    changed
}

/// The invariant of the variables that a loop changes and that are read again, starting with
/// those that it tests.
fn invariant(function: AnalyzedFunction, id: LoopId) -> Option<Remark> {
    let (head, changed) = (function[id].head, changed_by(&function, &function[id]));
    let tested = variables_in(&function, function.cfg.operands(head));

    let mut variables: Vec<_> = function.report.details().invariant(id)?.variables.iter().collect();
    variables.sort_by_key(|(local, _)| !tested.contains(local));
    let (mut labels, mut covered) = (Vec::new(), Vec::new());
    let mut tooltip = "Before each test of the loop:".to_owned();
    for (local, fact) in variables {
        let name = excerpt(&function[*local].name);
        tooltip += &format!("\n{}", notation::statements(&function, &name, fact).join(", "));
        if changed.contains(local)
            && function.report.dataflow().is_live_before(head, *local)
            && let Some(label) = label(function, &name, &bounded_by(fact, &tested))
        {
            labels.push(label);
            covered.push(*local);
        }
    }
    let label = shortened(&labels, ", ");
    if label.is_empty() {
        return None;
    }
    let span = function[head].span;
    Some(Remark { span, label, prefix: "loop: ", tooltip, stored: None, covered })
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
                while (i != #long) i++;  · i ∈ [0, #long]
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
  return first + second + third + fourth;
}";
        let hint = &analyze(text).hints(0..text.len())[0];
        expect![[r#"
            i ∈ [0, 1000], first ∈ [0, 100], second ∈ [0, 200], …

            Before each test of the loop:
            limit = 1000
            i ∈ [0, 1000]
            first ∈ [0, 100], first ≡ 0 (mod 100), first ≤ second, first ≤ third, first ≤ fourth
            second ∈ [0, 200], second ≡ 0 (mod 200), second ≥ first, second ≤ third, second ≤ fourth
            third ∈ [0, 300], third ≡ 0 (mod 300), third ≥ first, third ≥ second, third ≤ fourth
            fourth ∈ [0, 400], fourth ≡ 0 (mod 400), fourth ≥ first, fourth ≥ second, fourth ≥ third"#]]
        .assert_eq(&format!("{}\n\n{}", hint.label, hint.tooltip));
    }

    #[test]
    fn a_number_says_more_than_the_end_that_the_header_names() {
        check_hints(
            "
main(n) {
  var a, i;
  if (n < 1 or n > 1000) error n;
  a = [n of 0];
  for (i : 0 .. n) output a[i];
  for (i : 0 .. #a) output a[i];
  i = 0;
  while (i < #a) i++;
  return 0;
}",
            expect![[r#"
                a = [n of 0];  · #a ∈ [1, 1000]
                for (i : 0 .. n) output a[i];  · i ∈ [0, 999]
                for (i : 0 .. #a) output a[i];  · i ∈ [0, 999]
                while (i < #a) i++;  · i ∈ [0, 1000]
            "#]],
        );
    }

    #[test]
    fn a_variable_that_is_dead_at_the_test_is_left_out() {
        check_hints(
            "
main() {
  var sum, digit;
  sum = 0;
  while (input) {
    digit = input % 10;
    sum = sum + digit * digit;
  }
  return sum;
}",
            expect![[r#"
                while (input) {  · sum ∈ [0, +∞]
                digit = input % 10;  · digit ∈ [-9, 9]
                sum = sum + digit * digit;  · sum ∈ [0, +∞]
                return sum;  · ∈ [0, +∞]
            "#]],
        );
    }

    #[test]
    fn text_that_does_not_parse_may_change_the_end() {
        check_hints(
            "
main(n) {
  var i, x;
  for (i : 0 .. n) x = ;
  for (i : 0 .. n) n -= 5;
  return 0;
}",
            expect![[r#"
                for (i : 0 .. n) x = ;  · i ∈ [0, n - 1]
                for (i : 0 .. n) n -= 5;  · i ∈ [0, +∞]
            "#]],
        );
    }
}
