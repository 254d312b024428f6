//! Moves a guard, a loop bound or an index by one, where the analysis confirms that it helps.

use std::cell::LazyCell;

use tip_analysis::{Cancelled, Check, Monitor, Verdict};
use tip_lang::{
    BinaryOp, CheckKind, Document, ExprId, ExprKind, FunctionId, LoopKind, Replacement, Span,
};

use crate::explain::{Guard, Guards, assigned_value, checked_operand};
use crate::file::AnalyzedFunction;
use crate::text::excerpt;
use crate::{AnalyzedFile, Code, FileAnalyzer, TextRange};

/// The most edits that one request tries. Each costs an analysis.
const MOST_TRIALS: usize = 16;

/// The confirmed edits for the alarms in a range, each with its alarm's code and place.
pub(super) fn repairs(
    file: &AnalyzedFile,
    range: &TextRange,
    monitor: &dyn Monitor,
) -> Result<Vec<(Code, TextRange, Replacement)>, Cancelled> {
    let trials = file.functions_in(range.clone()).flat_map(|function| {
        let guards = LazyCell::new(move || Guards::new(function));
        let checks = function.report.checks.iter();
        let alarms = checks.filter(move |it| is_alarm(it) && function.touches(it.site.span, range));
        alarms.flat_map(move |check| {
            candidates(function, &guards, check)
                .into_iter()
                .map(move |edit| (function, check, edit))
        })
    });

    let mut scratch = None;
    let mut repairs = Vec::new();
    for (function, check, edit) in trials.take(MOST_TRIALS) {
        let (document, analyzer) = scratch.get_or_insert_with(|| {
            (Document::new(&file.program.text().to_string()), FileAnalyzer::default())
        });
        let original = file.program.text().byte_slice(edit.range.clone()).to_string();
        document.edit(edit.range.clone(), &edit.text);
        let changed = analyzer.analyze(document.snapshot(), &file.settings, monitor)?;
        document.edit(edit.range.start..edit.range.start + edit.text.len(), &original);
        if is_mended(file, &changed, function.id, check) {
            repairs.push((Code::from(check.site.kind), function.range(check.site.span), edit));
        }
    }
    Ok(repairs)
}

fn is_alarm(check: &Check) -> bool {
    matches!(check.verdict, Verdict::Fails | Verdict::Unproved)
        && check.site.kind != CheckKind::Error
}

/// Whether the alarm is proved safe and no proof is lost. Code that the fault used to hide may
/// turn out to have alarms of its own.
fn is_mended(before: &AnalyzedFile, after: &AnalyzedFile, id: FunctionId, alarm: &Check) -> bool {
    // An edit can add or remove an addition, so only the other checks pair up.
    fn checks(file: &AnalyzedFile) -> impl Iterator<Item = (FunctionId, &Check)> {
        let all = file
            .functions()
            .flat_map(|it| it.report.checks.iter().map(move |check| (it.id, check)));
        all.filter(|(_, check)| check.site.kind != CheckKind::Overflow)
    }
    checks(before).count() == checks(after).count()
        && checks(before).zip(checks(after)).all(|((function, old), (_, new))| {
            if (function, old.site) == (id, alarm.site) {
                new.verdict == Verdict::Safe
            } else {
                old.verdict != Verdict::Safe || !is_alarm(new)
            }
        })
}

/// The edits worth trying, the likeliest first.
fn candidates(function: AnalyzedFunction, guards: &Guards, check: &Check) -> Vec<Replacement> {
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
    if function.local_of(operand).is_some()
        && let nodes @ [_, _, ..] = function.report.dataflow().reaching(operand).as_slice()
        && let Some(start) = assigned_value(&function, nodes[0], operand)
    {
        edits.extend(moved(function, start, step));
    }
    edits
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
    let text = match function[expr].kind {
        ExprKind::Integer(value) => value.checked_add(step)?.to_string(),
        ExprKind::Binary(operator @ (BinaryOp::Add | BinaryOp::Subtract), _, right)
            if function[right].kind == ExprKind::Integer(1)
                && (operator == BinaryOp::Add) == (step < 0) =>
        {
            let left = Span { end: function[expr].operator.start, ..span };
            function.source(left).trim_end().to_owned()
        }
        ExprKind::Binary(operator, ..) if !operator.is_arithmetic() => return None,
        ExprKind::Conditional(..) | ExprKind::Alloc(_) | ExprKind::Input => return None,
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
    fn a_length_taken_for_the_last_index() {
        check_fixes(
            "f(a) {\n  var i;\n  i = #a;\n  while (i >= 0) {\n    $a[i] = 0; i--;\n  }\n  return 0;\n}",
            expect![[r#"
                Change `#a` to `#a - 1` «  i = #a - 1;»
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
