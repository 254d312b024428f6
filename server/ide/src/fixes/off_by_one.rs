//! The edits that move a guard, a loop bound, an index or a start value by one.

use tip_analysis::Check;
use tip_lang::{BinaryOp, CheckKind, ExprId, ExprKind, LoopKind, Replacement, Span};

use crate::explain::{Guard, Guards, assigned_value, checked_operand};
use crate::file::AnalyzedFunction;
use crate::text::excerpt;

/// The most reads of variables that the search for start values follows.
const MOST_READS: usize = 12;

/// The edits worth trying, the likeliest first.
pub(super) fn candidates(
    function: AnalyzedFunction,
    guards: &Guards,
    check: &Check,
) -> Vec<Replacement> {
    let Some((site, operand)) = check.site.expr.zip(checked_operand(&function, check.site)) else {
        return Vec::new();
    };
    let is_too_low = check.below || check.site.kind != CheckKind::Index;
    let step = if is_too_low { 1 } else { -1 };

    let mut edits = Vec::new();
    for guard in guards.concerning(site, operand) {
        match guard {
            Guard::Condition { condition, holds } => {
                edits.extend(tightened(function, condition, holds))
            }
            Guard::ForLoop(id) => {
                if let LoopKind::Range(range) = function[id].kind {
                    edits.extend(moved(function, range.to, -1));
                    edits.extend(moved(function, range.from, 1));
                }
            }
        }
    }
    // A count taken for the last index: `a[#a]`, or `i = #a` before a loop that runs down.
    if matches!(function[operand].kind, ExprKind::Length(_)) {
        edits.extend(moved(function, operand, -1));
    }
    let starts = start_values(function, operand).into_iter();
    edits.extend(starts.filter_map(|(variable, start)| {
        // The assignment may be far from the alarm, so the title names its variable.
        let (edit, name) = (moved(function, start, step)?, function.excerpt(variable));
        let (old, new) = (function.excerpt(start), excerpt(&edit.text));
        Some(Replacement { title: format!("Change `{name} = {old}` to `{name} = {new}`"), ..edit })
    }));
    edits
}

/// The values that an operand starts from, each after a read of its variable: the first value of
/// one that changes, and a length that is kept in one. The search follows what they are computed from.
fn start_values(function: AnalyzedFunction, operand: ExprId) -> Vec<(ExprId, ExprId)> {
    let mut reads = Vec::new();
    let add_reads = |reads: &mut Vec<ExprId>, root| {
        function.walk(root, |expr| {
            if function.local_of(expr).is_some()
                && !reads.contains(&expr)
                && reads.len() < MOST_READS
            {
                reads.push(expr);
            }
        });
    };
    add_reads(&mut reads, operand);
    let (mut starts, mut followed) = (Vec::new(), 0);
    while let Some(&read) = reads.get(followed) {
        followed += 1;
        let nodes = function.report.dataflow().reaching(read);
        let Some(value) = nodes.first().and_then(|&first| assigned_value(&function, first, read))
        else {
            continue;
        };
        if nodes.len() == 1 && !matches!(function[value].kind, ExprKind::Length(_)) {
            add_reads(&mut reads, value);
        } else if starts.iter().all(|&(_, known)| known != value) {
            starts.push((read, value));
        }
    }
    starts
}

/// A comparison that no longer lets its boundary case through.
fn tightened(function: AnalyzedFunction, condition: ExprId, holds: bool) -> Option<Replacement> {
    let ExprKind::Binary(operator, ..) = function[condition].kind else { return None };
    let tighter = match (operator, holds) {
        (BinaryOp::LessOrEqual, true) => "<",
        (BinaryOp::GreaterOrEqual, true) => ">",
        (BinaryOp::Less, false) => "<=",
        (BinaryOp::Greater, false) => ">=",
        _ => return None,
    };
    Some(replace(function, condition, function[condition].operator, tighter.to_owned()))
}

/// An expression that is one more or one less.
fn moved(function: AnalyzedFunction, expr: ExprId, step: i128) -> Option<Replacement> {
    let span = function[expr].span;
    if let Ok(literal) = function.source(span).parse::<i128>() {
        return Some(replace(function, expr, span, literal.checked_add(step)?.to_string()));
    }
    let text = match function[expr].kind {
        ExprKind::Binary(operator @ (BinaryOp::Add | BinaryOp::Subtract), _, right)
            if function[right].kind == ExprKind::Integer(1)
                && (operator == BinaryOp::Add) == (step < 0) =>
        {
            // A comment would be lost, or run on into the text that follows.
            if ["//", "/*"].iter().any(|opener| function.source(span).contains(opener)) {
                return None;
            }
            let left = Span { end: function[expr].operator.start, ..span };
            function.source(left).trim_end().to_owned()
        }
        ExprKind::Binary(operator, ..) if !operator.is_arithmetic() => return None,
        ExprKind::Conditional(..) | ExprKind::Alloc(_) | ExprKind::Input => return None,
        ExprKind::Integer(_) => return None,
        _ => format!("{} {} 1", function.source(span), if step < 0 { '-' } else { '+' }),
    };
    Some(replace(function, expr, span, text))
}

/// Replaces a part of an expression, under a title that shows the whole before and after.
fn replace(function: AnalyzedFunction, expr: ExprId, part: Span, text: String) -> Replacement {
    let whole = function[expr].span;
    let before = function.source(Span { end: part.start, ..whole });
    let after = function.source(Span { start: part.end, ..whole });
    let changed = excerpt(&format!("{before}{text}{after}"));
    let title = format!("Change {} to `{changed}`", function.quote(whole));
    Replacement { range: function.range(part), text, title }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_fixes;

    #[test]
    fn a_guard_that_lets_one_too_many_through() {
        check_fixes(
            "f(a) {\n  var i;\n  i = 0;\n  while (i <= #a) {\n    $a[i] = 0; i++;\n  }\n  return 0;\n}",
            expect![[r#"
                Change `i <= #a` to `i < #a` «  while (i < #a) {»
                Allow `out-of-bounds` on this line «    // tip: allow(out-of-bounds)»
            "#]],
        );
        check_fixes(
            "f(a, i) {\n  if (i < 0 or i > #a) error i;\n  return $a[i];\n}",
            expect![[r#"
            Change `i > #a` to `i >= #a` «  if (i < 0 or i >= #a) error i;»
            Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
        "#]],
        );
    }

    #[test]
    fn the_bounds_of_a_for_loop() {
        check_fixes(
            "f(a) {\n  var i;\n  for (i : 0 .. #a + 1)\n    $a[i] = 0;\n  return 0;\n}",
            expect![[r#"
                Change `#a + 1` to `#a` «  for (i : 0 .. #a)»
                Allow `out-of-bounds` on this line «    // tip: allow(out-of-bounds)»
            "#]],
        );
        check_fixes(
            "f(a) {\n  var i;\n  for (i : 0 .. #a)\n    $a[i - 1] = 0;\n  return 0;\n}",
            expect![[r#"
                Change `0` to `1` «  for (i : 1 .. #a)»
                Allow `out-of-bounds` on this line «    // tip: allow(out-of-bounds)»
            "#]],
        );
    }

    #[test]
    fn a_negative_literal_stays_a_literal() {
        check_fixes(
            "f(a) {\n  var i;\n  for (i : -1 .. #a)\n    $a[i] = 0;\n  return 0;\n}",
            expect![[r#"
                Change `-1` to `0` «  for (i : 0 .. #a)»
                Allow `out-of-bounds` on this line «    // tip: allow(out-of-bounds)»
            "#]],
        );
    }

    #[test]
    fn a_length_taken_for_the_last_index() {
        check_fixes(
            "f(a) {\n  var i;\n  i = #a;\n  while (i >= 0) {\n    $a[i] = 0; i--;\n  }\n  return 0;\n}",
            expect![[r#"
                Change `i = #a` to `i = #a - 1` «  i = #a - 1;»
                Allow `out-of-bounds` on this line «    // tip: allow(out-of-bounds)»
            "#]],
        );
    }

    #[test]
    fn an_edit_that_leaves_the_alarm_is_not_offered() {
        check_fixes(
            "f(a, i) {\n  if (i > #a) error i;\n  return $a[i];\n}",
            expect![[r#"
            Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
        "#]],
        );
    }
}
