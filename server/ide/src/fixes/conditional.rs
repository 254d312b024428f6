//! Turns `i < #a and a[i] > 0` into `i < #a ? a[i] > 0 : false`, which evaluates only one side.

use tip_analysis::Check;
use tip_lang::{BinaryOp, ExprId, ExprKind, Function, NodeKind, Replacement, Span};

use crate::explain::{Effects, Guards, Term, checked_operand, indexed_array};
use crate::file::AnalyzedFunction;
use crate::findings::FalseGuard;

/// An edit that may make an alarm safe.
pub(super) struct Candidate {
    pub(super) guard: FalseGuard,
    pub(super) edit: Replacement,
    /// The operands that are then evaluated only if the test lets them.
    guarded: Vec<ExprId>,
}

impl Candidate {
    /// The first `input` or call that has an effect, and that the edit may keep from happening.
    pub(super) fn skipped_effect(&self, function: AnalyzedFunction) -> Option<Span> {
        let mut suspects = Vec::new();
        for &operand in &self.guarded {
            function.walk(operand, |expr| {
                if matches!(function[expr].kind, ExprKind::Input | ExprKind::Call(..)) {
                    suspects.push(expr);
                }
            });
        }
        suspects.sort_unstable();
        let first = suspects.into_iter().find(|&expr| Effects::of(function, expr).any())?;
        Some(function[first].span)
    }
}

/// One for each `and` or `or` around a check that may be meant to guard it, innermost first.
pub(super) fn candidates(
    function: AnalyzedFunction,
    guards: &Guards,
    check: &Check,
) -> Vec<Candidate> {
    let Some(site) = check.site.expr else { return Vec::new() };
    let operands = checked_operand(&function, check.site)
        .into_iter()
        .chain(indexed_array(&function, check.site));
    let terms: Vec<_> = operands.flat_map(|operand| Term::all_in(&function, operand)).collect();
    let false_guards = guards.false_guards(site, &terms).into_iter();
    false_guards.filter_map(|guard| candidate(function, guards, check, guard)).collect()
}

fn candidate(
    function: AnalyzedFunction,
    guards: &Guards,
    check: &Check,
    guard: FalseGuard,
) -> Option<Candidate> {
    let FalseGuard { left, operator: name } = guard;
    let first = continued(&function, guards, left, name)?;
    // The test guards the rest of its chain too.
    let chain = std::iter::successors(Some(first), |&expr| {
        let next = continued(&function, guards, expr, name)?;
        (function[next].span.start == function[first].span.start).then_some(next)
    });
    let chain: Vec<_> = chain.collect();
    let whole = *chain.last()?;
    let guarded = chain.iter().filter_map(|&link| match function[link].kind {
        ExprKind::Binary(_, _, right) => Some(right),
        _ => None,
    });

    let (span, operator) = (function[whole].span, function[first].operator);
    let test = function.source(Span { end: operator.start, ..span });
    let rest = function.source(Span { start: operator.end, ..span });
    let truth = if whole == first && needs_truth_value(&function, whole) { " != 0" } else { "" };
    let text = match name {
        "and" => format!("{test}?{rest}{truth} : false"),
        _ => format!("{test}? true :{rest}{truth}"),
    };
    let text = if needs_parentheses(&function, guards, whole) { format!("({text})") } else { text };
    let title = format!(
        "Write this `{name}` with `?:`, so that it guards {}",
        function.quote(check.site.span)
    );
    let edit = Replacement { range: function.range(span), text, title };
    Some(Candidate { guard, edit, guarded: guarded.collect() })
}

/// The `and` or `or` whose left side is an expression.
fn continued(function: &Function, guards: &Guards, left: ExprId, name: &str) -> Option<ExprId> {
    let operator = if name == "and" { BinaryOp::And } else { BinaryOp::Or };
    guards.parent(left).filter(|&parent| {
        matches!(function[parent].kind, ExprKind::Binary(op, first, _) if (op, first) == (operator, left))
    })
}

/// Whether the right side of an `and` or `or` can be other than 0 or 1, where that would show.
fn needs_truth_value(function: &Function, connective: ExprId) -> bool {
    let ExprKind::Binary(_, _, right) = function[connective].kind else { return false };
    let is_truth_value = match function[right].kind {
        ExprKind::Binary(operator, ..) => !operator.is_arithmetic(),
        ExprKind::Not(_) => true,
        _ => false,
    };
    !is_truth_value
        && function.cfg.nodes.iter().all(|node| node.kind != NodeKind::Branch(connective))
}

/// `?:` binds more loosely than the `or` or the `?` that may stand next to the chain.
fn needs_parentheses(function: &Function, guards: &Guards, chain: ExprId) -> bool {
    let Some(parent) = guards.parent(chain) else { return false };
    let (inner, outer) = (function[chain].span, function[parent].span);
    match function[parent].kind {
        ExprKind::Binary(..) => inner.start == outer.start || inner.end == outer.end,
        ExprKind::Conditional(..) => inner.start == outer.start,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::{check_diagnostics, check_fixes};

    fn guarded(statement: &str) -> String {
        format!("f(a, i, p) {{\n  if (i < 0) error i;\n  {statement}\n  return i;\n}}")
    }

    #[test]
    fn the_test_comes_to_guard_the_rest_of_its_chain() {
        check_fixes(
            &guarded("while (i < #a and $a[i] > 0 and a[i] < 9) i++;"),
            expect![[r#"
            Write this `and` with `?:`, so that it guards `a[i]` «  while (i < #a ? a[i] > 0 and a[i] < 9 : false) i++;»
            Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
        "#]],
        );
        check_fixes(
            &guarded("if (i >= #a or $a[i]) i = 0;"),
            expect![[r#"
            Write this `or` with `?:`, so that it guards `a[i]` «  if (i >= #a ? true : a[i]) i = 0;»
            Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
        "#]],
        );
    }

    #[test]
    fn the_value_and_the_binding_stay() {
        check_fixes(
            &guarded("i = #a > 0 and $a[0];"),
            expect![[r#"
            Write this `and` with `?:`, so that it guards `a[0]` «  i = #a > 0 ? a[0] != 0 : false;»
            Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
        "#]],
        );
        check_fixes(
            &guarded("i = p or i != 0 and $9 / i > 1;"),
            expect![[r#"
            Write this `and` with `?:`, so that it guards `9 / i` «  i = p or (i != 0 ? 9 / i > 1 : false);»
            Change `i < 0` to `i <= 0` «  if (i <= 0) error i;»
            Allow `division-by-zero` on this line «  // tip: allow(division-by-zero)»
        "#]],
        );
    }

    #[test]
    fn there_is_no_fix_and_no_advice_where_it_would_not_be_proved() {
        check_fixes(
            &guarded("i = i < #a + 2 and $a[i] > 0;"),
            expect![[r#"
            Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
        "#]],
        );
        check_diagnostics(
            &guarded("output i < #a + 2 and a[i] > p;"),
            expect![[r#"
            warning[out-of-bounds] «a[i]» could not show that `i < #a`: index `i` is in [0, +∞]
              «i» this can be anything, as no `main` calls `f`
        "#]],
        );
    }

    #[test]
    fn a_test_for_null_comes_to_guard_an_index() {
        check_fixes(
            "main() { var a; a = input ? [1] : null; return a != null and $a[0] > 0; }",
            expect![[r#"
                Write this `and` with `?:`, so that it guards `a[0]` «main() { var a; a = input ? [1] : null; return a != null ? a[0] > 0 : false; }»
                Allow `null-dereference` on this line «// tip: allow(null-dereference)»
            "#]],
        );
    }

    #[test]
    fn an_effect_that_may_be_skipped_is_named() {
        let program = |body: &str| {
            format!(
                "g() {{ {body} return 1; }} f() {{ return g(); }}
main(i, k) {{
  if (i < 0) error 0;
  return i < 2 and k * 37 != 37000 and $[1, 2][i] > f();
}}"
            )
        };
        check_fixes(
            &program("output 1;"),
            expect![[r#"
            Write this `and` with `?:`, so that it guards `[1, 2][i]`, though it may then skip `f()` «  return i < 2 and k * 37 != 37000 ? [1, 2][i] > f() : false;»
            Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
        "#]],
        );
        check_fixes(
            &program(""),
            expect![[r#"
            Write this `and` with `?:`, so that it guards `[1, 2][i]` «  return i < 2 and k * 37 != 37000 ? [1, 2][i] > f() : false;»
            Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
        "#]],
        );
    }
}
