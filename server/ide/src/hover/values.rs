//! On a variable or an expression: its range, where that comes from, and why it has no bound.

use std::collections::HashSet;

use tip_analysis::{Domain, Fact, Range, Value};
use tip_lang::{Cfg, ExprId, ExprKind, LocalId, NodeId, NodeKind, Span};

use super::variables::{self, final_values};
use super::{Hover, abridged, integer_types};
use crate::explain::{Causes, Side, Subject, assignments_reaching, stored_name, why_unbounded};
use crate::file::AnalyzedFunction;
use crate::notation::{self, Extent};
use crate::text::excerpt;

pub(super) fn of_expression(function: AnalyzedFunction, expr: ExprId) -> Hover {
    let span = function[expr].span;
    let mut nodes = function.cfg.node_ids();
    if let Some(node) = nodes.find(|&node| function.cfg.target(node) == Some(expr)) {
        let subject = Subject::Written(node);
        // A loop with no turns still gives its counter a value.
        let at_test = || final_values(function, function.local_of(expr)?).find(|it| it.0 == expr);
        let as_read = || function.report.details().read(expr);
        let fact = subject.fact(function).or_else(|| Some(at_test()?.1)).or_else(as_read);
        return describe(function, span, subject, fact);
    }
    let is_addressed = function.exprs.iter().any(|it| it.kind == ExprKind::AddressOf(expr));
    let fact = function.report.inspect(expr);
    if let (None, true, Some(local)) = (&fact, is_addressed, function.local_of(expr)) {
        return Hover { range: function.range(span), ..of_declaration(function, local) };
    }

    let mut hover = describe(function, span, Subject::Read(expr), fact.as_ref());
    if let (Some(fact), Some(local)) = (&fact, function.local_of(expr)) {
        hover.notes.extend(assignments(function, expr, local, &fact.value));
    }
    hover
}

/// A parameter on entry, or a variable over the whole function.
pub(super) fn of_declaration(function: AnalyzedFunction, local: LocalId) -> Hover {
    if !function.is_parameter(local) {
        return variables::hover(function, local);
    }
    let subject = Subject::Parameter(local);
    describe(function, function[local].span, subject, subject.fact(function))
}

fn describe(
    function: AnalyzedFunction,
    span: Span,
    subject: Subject,
    fact: Option<&Fact>,
) -> Hover {
    let mut hover = Hover::new(function, span);
    let Some(fact) = fact else {
        return hover.with_note(why_no_value(function, span, subject));
    };
    let name = match subject {
        Subject::Read(expr) => function.term(expr),
        Subject::Written(node) => match function.cfg.target(node) {
            Some(target) => stored_name(function, node, target, &fact.value),
            None => excerpt(function.source(span)),
        },
        Subject::Parameter(_) => excerpt(function.source(span)),
    };
    hover.facts = abridged(notation::statements(&function, &name, fact));

    if let Some(Extent::Integer(range)) = Extent::of(&fact.value) {
        let is_sign_domain = function.file.settings.analysis.domain == Domain::Sign;
        let sign = sign(range).filter(|_| is_sign_domain);
        hover.notes.extend(sign.map(|sign| format!("Its sign is {sign}.")));
        hover.notes.extend(integer_types::note(function, subject, range));
    }
    let causes = |side: Side| match side.is_open(&fact.value) {
        true => why_unbounded(function, subject, side),
        false => Causes::default(),
    };
    let (below, above) = (causes(Side::Lower), causes(Side::Upper));
    let notes = if below == above {
        vec![("Unbounded", below)]
    } else {
        vec![("No lower bound", below), ("No upper bound", above)]
    };
    hover.notes.extend(notes.into_iter().filter_map(|(lack, causes)| causes.explain(lack)));
    hover
}

fn why_no_value(function: AnalyzedFunction, span: Span, subject: Subject) -> String {
    match function.cfg.node_ids().find(|&node| function[node].span.encloses(span)) {
        Some(node) if !function.report.is_reachable(node) => {
            "Unreachable: no run gets here.".to_owned()
        }
        _ if matches!(subject, Subject::Written(_)) => {
            format!("No run stores a value in {} here.", function.quote(span))
        }
        _ => {
            format!("{} never has a value: each run skips it or stops first.", function.quote(span))
        }
    }
}

fn sign(range: Range) -> Option<&'static str> {
    match (range.lo.map(i64::signum), range.hi.map(i64::signum)) {
        (Some(1), _) => Some("positive"),
        (_, Some(-1)) => Some("negative"),
        (Some(0), Some(0)) => Some("zero"),
        (Some(0), _) => Some("non-negative"),
        (_, Some(0)) => Some("non-positive"),
        _ => range.skips_zero.then_some("non-zero"),
    }
}

/// The assignments that reach the read of a variable, less those that cannot give it its value.
fn assignments(
    function: AnalyzedFunction,
    read: ExprId,
    local: LocalId,
    value: &Value,
) -> Option<String> {
    let mut nodes = assignments_reaching(function, read);
    if let Some(range) = Extent::integers(value) {
        nodes.retain(|&node| {
            integers_given(function, node, local).is_none_or(|it| overlap(it, range))
        });
    }
    let origins = nodes.into_iter().map(|node| match node {
        Cfg::ENTRY if function.is_parameter(local) => {
            format!("the argument (line {})", function.line(function[local].span))
        }
        Cfg::ENTRY => "no assignment, which leaves it 0".to_owned(),
        _ if matches!(function[node].kind, NodeKind::Broken(_)) => {
            format!("the unfinished statement on line {}", function.line(function[node].span))
        }
        _ => function.cite(function[node].span),
    });
    let mut origins: Vec<_> = origins.collect();
    // The start and the step of a `for` loop are one piece of text, with the body between them.
    let mut seen = HashSet::new();
    origins.retain(|origin| seen.insert(origin.clone()));
    match abridged(origins).as_slice() {
        [] => None,
        [origin] => Some(format!("Its value comes from {origin}.")),
        origins => Some(format!("Its value can come from:\n- {}", origins.join("\n- "))),
    }
}

/// What a node gives to a variable, if that is known and always an integer.
fn integers_given(function: AnalyzedFunction, node: NodeId, local: LocalId) -> Option<Range> {
    match function[node].kind {
        NodeKind::Entry if !function.is_parameter(local) => {
            Some(Range { lo: Some(0), hi: Some(0), congruence: None, skips_zero: false })
        }
        NodeKind::Assign { target, .. } | NodeKind::Increment { target, .. }
            if function.local_of(target) == Some(local) =>
        {
            Extent::integers(&function.report.details().written(target)?.value)
        }
        _ => None,
    }
}

fn overlap(first: Range, second: Range) -> bool {
    let is_below = |low: Range, high: Range| low.hi.zip(high.lo).is_some_and(|(hi, lo)| hi < lo);
    !is_below(first, second) && !is_below(second, first)
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::{check_hover, hover_at_marker};

    #[test]
    fn range_congruence_type_and_assignments() {
        check_hover(
            "main() {\n  var i;\n  i = 0;\n  while (i < 300) {\n    output $i;\n    i = i + 4;\n  }\n  return 0;\n}",
            expect![[r#"
                ```text
                i ∈ [0, 296]
                i ≡ 0 (mod 4)
                ```

                The smallest type that fits every value of `i` is `u16`.

                Its value can come from:
                - `i = 0;` (line 3)
                - `i = i + 4;` (line 6)
            "#]],
        );
    }

    #[test]
    fn an_expression_under_its_operator() {
        check_hover(
            "main(n) { return n % 10 $- 100; }",
            expect![[r#"
                ```text
                n % 10 - 100 ∈ [-109, -91]
                ```

                The smallest type that fits this value is `i8`.
            "#]],
        );
    }

    #[test]
    fn dead_code_has_no_values() {
        check_hover(
            "main(n) { if (false) output $n; return 0; }",
            expect![[r#"
            Unreachable: no run gets here.
        "#]],
        );
        check_hover(
            "main(n) { return true ? 1 : $n; }",
            expect![[r#"
            `n` never has a value: each run skips it or stops first.
        "#]],
        );
    }

    #[test]
    fn a_formula_keeps_the_binding_of_its_expression() {
        check_hover(
            "main(c) { var a, b; a = [1]; b = [1, 2, 3]; return #(c $? a : b); }",
            expect![[r#"
                ```text
                #(c ? a : b) ∈ [1, 3]
                #(c ? a : b) ≡ 1 (mod 2)
                ```
            "#]],
        );
        check_hover(
            "main(c) { return c * 0 $== 0; }",
            expect![[r#"
            ```text
            (c * 0 == 0) = 1
            ```

            The smallest type that fits this value is `u8`.
        "#]],
        );
    }

    #[test]
    fn an_assignment_of_another_value_is_no_origin() {
        let origin = |marked| hover_at_marker(marked).unwrap().notes.pop().unwrap();
        assert_eq!(
            origin("main() { var i; i = 0; while (i < 9) i++; return $i; }"),
            "Its value comes from `i++;` (line 1)."
        );
        assert_eq!(
            origin("main() { var x, p; p = &x; *p = 2; return $x; }"),
            "Its value comes from `*p = 2;` (line 1)."
        );
    }

    #[test]
    fn a_target_that_gets_no_value_may_have_one() {
        for statement in ["$x = 1 / 0;", "for ($x : []) output 1;"] {
            let hover =
                hover_at_marker(&format!("main() {{ var x; x = 1; {statement} return x; }}"));
            assert_eq!(hover.unwrap().notes, ["No run stores a value in `x` here."]);
        }
    }
}
