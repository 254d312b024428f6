//! Code that no run gets to: one finding for each stretch, with its cause.

use tip_analysis::Verdict;
use tip_lang::{ExprId, ExprKind, Function, LoopId, NodeId, NodeKind, Span};

use super::{Code, Finding};
use crate::file::AnalyzedFunction;
use crate::kinds::{Kind, doubtful, integers_of};
use crate::text::join_words;

/// The most ways into one stretch whose causes are named.
const MOST_CAUSES: usize = 3;

pub(super) fn findings(function: AnalyzedFunction) -> Vec<Finding> {
    let is_reachable = |node: NodeId| function.report.is_reachable(node);
    let nodes = function.cfg.node_ids();
    if nodes.clone().all(is_reachable) {
        return Vec::new();
    }

    // The reachable nodes with an edge to a node are what keeps runs from it.
    let mut gates = vec![Vec::new(); function.cfg.nodes.len()];
    for node in nodes.clone().filter(|&node| is_reachable(node)) {
        for next in &function[node].successors {
            gates[next.index()].push(node);
        }
    }
    let (ways, can_return) = (closed_ways(function), can_return(&function));
    // The step of a `for` loop has no text of its own, and nor has the end of a fragment.
    let is_written = |&node: &NodeId| match function[node].kind {
        NodeKind::ForStep(_) => false,
        NodeKind::Return(_) => !function[node].span.range().is_empty(),
        _ => true,
    };
    let written: Vec<_> = nodes.filter(is_written).collect();

    let stretches = written.chunk_by(|&a, &b| is_reachable(a) == is_reachable(b));
    let mut findings = Vec::new();
    for stretch in stretches.filter(|stretch| !is_reachable(stretch[0])) {
        let parts = split_by_cause(stretch, &ways).into_iter();
        let mut parts: Vec<_> =
            parts.filter_map(|part| finding(function, part, &ways, &gates, &can_return)).collect();
        parts.dedup_by(|later, earlier| {
            let is_same = (&later.message, &later.related) == (&earlier.message, &earlier.related);
            if is_same {
                earlier.span.end = earlier.span.end.max(later.span.end);
            }
            is_same
        });
        findings.extend(parts);
    }
    findings
}

/// An edge from a reachable node to a dead one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    gate: NodeId,
    next: NodeId,
}

/// For each dead node, the closed edges that lead to it, directly or through other dead nodes. One
/// more is kept than can be named. A back edge adds none, so one pass in source order is enough.
fn closed_ways(function: AnalyzedFunction) -> Vec<Vec<Way>> {
    let mut ways = vec![Vec::new(); function.cfg.nodes.len()];
    for node in function.cfg.node_ids() {
        for &next in &function[node].successors {
            if function.report.is_reachable(next) {
                continue;
            }
            let mut all = ways[next.index()].clone();
            if function.report.is_reachable(node) {
                all.push(Way { gate: node, next });
            } else {
                all.extend_from_slice(&ways[node.index()]);
            }
            all.sort_unstable();
            all.dedup();
            all.truncate(MOST_CAUSES + 1);
            ways[next.index()] = all;
        }
    }
    ways
}

/// Starts a new part at each node with a way to it that the start of the last part lacks.
fn split_by_cause<'a>(mut stretch: &'a [NodeId], ways: &[Vec<Way>]) -> Vec<&'a [NodeId]> {
    let mut parts = Vec::new();
    while let Some(first) = stretch.first() {
        let known = &ways[first.index()];
        let is_explained =
            |node: &&NodeId| ways[node.index()].iter().all(|way| known.contains(way));
        let (part, rest) = stretch.split_at(stretch.iter().take_while(is_explained).count());
        parts.push(part);
        stretch = rest;
    }
    parts
}

/// The finding for dead nodes that have no closed ways to them but those of the first.
fn finding(
    function: AnalyzedFunction,
    nodes: &[NodeId],
    ways: &[Vec<Way>],
    gates: &[Vec<NodeId>],
    can_return: &[bool],
) -> Option<Finding> {
    // Code that can only end in `error` is an assertion, and its being unreachable is the proof.
    let nodes = &nodes[nodes.iter().position(|node| can_return[node.index()])?..];
    let (first, end) = (nodes[0], nodes.iter().map(|&it| end_of_statement(&function, it)).max()?);
    let span = Span { start: function[first].span.start, end };
    let own_ways = &ways[first.index()];
    if own_ways.is_empty() {
        // The `return` has to be written, even after an `error`.
        let message = "unreachable, because no run gets past the `error` before it".to_owned();
        return (nodes != [function.cfg.exit()])
            .then(|| Finding::new(Code::Unreachable, span, message));
    }

    let causes =
        own_ways.iter().take(MOST_CAUSES).map(|way| cause(function, way.gate, way.next, gates));
    let mut causes: Vec<_> = causes.collect();
    causes.dedup();
    let mut reasons: Vec<_> = causes.iter().map(|cause| cause.reason.as_str()).collect();
    if own_ways.len() > MOST_CAUSES {
        reasons.push("the other ways here are closed too");
    }
    let message = format!("unreachable, because {}", join_words(&reasons, "and"));
    let related = causes.iter().map(|cause| {
        let label = match (cause.is_guess, reasons.len()) {
            (true, _) => "this may be the cause",
            (false, 1) => "the cause",
            (false, _) => "one cause",
        };
        (cause.span, label.to_owned())
    });
    Some(Finding { related: related.collect(), ..Finding::new(Code::Unreachable, span, message) })
}

/// What closes one way to a node.
#[derive(PartialEq)]
struct Cause {
    span: Span,
    reason: String,
    /// Whether the span is only a suspect.
    is_guess: bool,
}

impl Cause {
    fn proved(span: Span, reason: String) -> Self {
        Self { span, reason, is_guess: false }
    }
}

/// Whether each node has a path to the `return`.
fn can_return(function: &Function) -> Vec<bool> {
    let nodes = &function.cfg.nodes;
    let mut can_return = vec![false; nodes.len()];
    can_return[function.cfg.exit().index()] = true;
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (index, node) in nodes.iter().enumerate().rev() {
            if !can_return[index] && node.successors.iter().any(|next| can_return[next.index()]) {
                (can_return[index], has_changed) = (true, true);
            }
        }
    }
    can_return
}

fn end_of_statement(function: &Function, node: NodeId) -> u32 {
    function.cfg.loop_headed_by(node).map_or(function[node].span, |id| function[id].span).end
}

/// Why no run gets from the reachable node `gate` to its successor `next`.
fn cause(function: AnalyzedFunction, gate: NodeId, next: NodeId, gates: &[Vec<NodeId>]) -> Cause {
    let node = &function[gate];
    let is_taken =
        |successor: &NodeId| *successor != next && function.report.is_reachable(*successor);
    let is_true_edge = node.successors[0] == next;
    let (is_decided, suspect) = match node.kind {
        NodeKind::Branch(test) => {
            // Asking for a value solves the function again, so it is the last resort.
            let value = || integers_of(function, test);
            let is_decided = (node.successors.iter().find(|it| is_taken(it)))
                .is_some_and(|other| gates[other.index()].len() == 1 || value().is_some());
            (is_decided, (!is_decided).then_some(node.span))
        }
        _ if !node.successors.iter().any(is_taken) => (false, Some(node.span)),
        // A `for` loop can fail to set its target.
        _ => (true, function.cfg.target(gate).filter(|_| is_true_edge).map(|it| function[it].span)),
    };
    if let Some((span, reason)) = suspect.and_then(|span| fault_in(function, gate, span)) {
        return Cause::proved(span, reason);
    }
    let own_loop = function.cfg.loop_headed_by(gate);
    if let Some(id) = own_loop.filter(|_| is_decided && !is_true_edge) {
        return why_endless(function, id);
    }
    let (span, reason) = match node.kind {
        NodeKind::Branch(test) if is_decided => {
            let span = function[test].span;
            // A test that is no operation may have a value that is neither true nor false.
            let is_operation =
                matches!(function[test].kind, ExprKind::Binary(..) | ExprKind::Not(_));
            let outcome = if is_operation || doubtful(function, test, Kind::Integer).is_none() {
                format!("always {}", !is_true_edge)
            } else {
                format!("never {is_true_edge}")
            };
            (span, format!("{} is {outcome} here", function.quote(span)))
        }
        NodeKind::ForTest(_) if is_decided => (node.span, "the loop has no iterations".to_owned()),
        _ => (node.span, format!("no run gets past {}", function.quote(node.span))),
    };
    Cause::proved(span, reason)
}

/// Why no run finishes a loop. Often it overruns an array before its test can fail.
fn why_endless(function: AnalyzedFunction, id: LoopId) -> Cause {
    let alarm = function.report.checks.iter().find(|check| {
        matches!(check.verdict, Verdict::Fails | Verdict::Unproved)
            && function[id].span.encloses(check.site.span)
    });
    // No fault is needed to explain a `while (true)`.
    let is_literal = |test: ExprId| matches!(function[test].kind, ExprKind::Integer(_));
    let has_no_end =
        matches!(function[function[id].head].kind, NodeKind::Branch(it) if is_literal(it));
    match alarm.filter(|_| !has_no_end).map(|check| check.site.span) {
        Some(span) => {
            let suspect = function.quote(span);
            let reason = format!("no run finishes the loop, perhaps because {suspect} fails");
            Cause { span, reason, is_guess: true }
        }
        None => {
            Cause::proved(function[function[id].head].span, "no run finishes the loop".to_owned())
        }
    }
}

/// The certain fault, or the call that never returns, in a part of a node.
fn fault_in(function: AnalyzedFunction, node: NodeId, part: Span) -> Option<(Span, String)> {
    let has_value = |expr| function.report.details().read(expr).is_some();
    let (mut finished, mut stuck) = (Vec::new(), Vec::new());
    for root in function.cfg.operands(node).into_iter().chain(function.cfg.target(node)) {
        function.walk(root, |expr| match &function[expr].kind {
            ExprKind::Conditional(..) if has_value(expr) => finished.push(function[expr].span),
            ExprKind::Call(callee, arguments)
                if !has_value(expr) && arguments.iter().chain([callee]).copied().all(has_value) =>
            {
                stuck.push(function[expr].span);
            }
            _ => {}
        });
    }
    // What is wrong in one branch of a `?:` does not stop the runs that take the other.
    let is_avoided = |span: Span| finished.iter().any(|it| it.encloses(span) && *it != span);
    let is_fatal = |span: &Span| part.encloses(*span) && !is_avoided(*span);
    let failing = function.report.checks.iter().filter(|check| check.verdict == Verdict::Fails);
    if let Some(span) = failing.map(|check| check.site.span).find(is_fatal) {
        return Some((span, format!("{} always fails", function.quote(span))));
    }
    if let Some(span) = function.report.type_errors.iter().map(|error| error.span).find(is_fatal) {
        return Some((span, format!("of the type error at {}", function.quote(span))));
    }
    let span = stuck.into_iter().rfind(is_fatal)?;
    Some((span, format!("{} never returns", function.quote(span))))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_diagnostics;

    #[test]
    fn a_test_that_always_has_one_outcome() {
        check_diagnostics(
            "
f(n) {
  var i;
  if (n % 2 > 1) {
    output 1;
    output 2;
  }
  for (i : 3 .. 3) output i;
  while (true) output n;
  return 0;
}",
            expect![[r#"
                hint[unreachable] «output 1; output 2;» unreachable, because `n % 2 > 1` is always false here
                  «n % 2 > 1» the cause
                hint[unreachable] «output i;» unreachable, because the loop has no iterations
                  «for (i : 3 .. 3)» the cause
                hint[unreachable] «return 0;» unreachable, because no run finishes the loop
                  «while (true)» the cause
            "#]],
        );
    }

    #[test]
    fn a_certain_fault_is_named_as_the_cause() {
        check_diagnostics(
            "
stop() { error 1; return 0; }
divide(n) { output n / 0; output n; return n; }
call() { output stop(); return 1; }",
            expect![[r#"
                error[division-by-zero] «n / 0» the divisor is 0
                hint[unreachable] «output n; return n;» unreachable, because `n / 0` always fails
                  «n / 0» the cause
                hint[unreachable] «return 1;» unreachable, because `stop()` never returns
                  «stop()» the cause
            "#]],
        );
    }

    #[test]
    fn a_proved_error_is_not_dead_code() {
        check_diagnostics(
            "
f(n) {
  if (n % 2 > 1) error 1;
  if (n % 2 > 1) { output n; error 2; }
  return 0;
}",
            expect![""],
        );
    }

    #[test]
    fn a_call_that_never_starts_is_not_the_cause() {
        check_diagnostics(
            "
stop() { error 1; return 0; }
one() { return 1; }
count() { var i; for (i : stop() .. one()) output i; return 0; }
store(a) { a[stop()] = one(); return 1; }",
            expect![[r#"
                hint[unreachable] «for (i : stop() .. one()) output i; return 0;» unreachable, because `stop()` never returns
                  «stop()» the cause
                hint[unreachable] «return 1;» unreachable, because `stop()` never returns
                  «stop()» the cause
            "#]],
        );
        check_diagnostics(
            "
stop() { error 1; return 0; }
one() { return 1; }
main() { var i; for (i : stop() .. one()) output i; return 0; }",
            expect![[r#"
                information[error-reached] «error 1;» this `error` is reached when run
                  «stop()» it is reached in this call
                hint[unreachable] «for (i : stop() .. one()) output i; return 0;» unreachable, because `stop()` never returns
                  «stop()» the cause
            "#]],
        );
    }

    #[test]
    fn a_test_that_has_no_value_is_not_false() {
        check_diagnostics(
            "
test(x) { if (x) { if (1 / 0 > 0) output 1; } return 0; }
target(a) { var p; p = null; for (*p : a) output 2; return 0; }
proved(n) { if (n % 2 > 1) { error 1; output 3; } return 0; }",
            expect![[r#"
                error[division-by-zero] «1 / 0» the divisor is 0
                hint[unreachable] «output 1;» unreachable, because `1 / 0` always fails
                  «1 / 0» the cause
                error[null-dereference] «*p» `p` is null
                hint[unreachable] «output 2;» unreachable, because `*p` always fails
                  «*p» the cause
                hint[unreachable] «output 3;» unreachable, because no run gets past the `error` before it
            "#]],
        );
    }

    #[test]
    fn a_fault_in_one_branch_is_not_the_cause() {
        check_diagnostics(
            "
stop() { error 1; return 0; }
f(n) { output (n * n == 2 ? 1 / 0 : 2) + stop(); return 0; }",
            expect![[r#"
                error[division-by-zero] «1 / 0» the divisor is 0
                hint[unreachable] «return 0;» unreachable, because `stop()` never returns
                  «stop()» the cause
            "#]],
        );
    }

    #[test]
    fn neighbours_with_different_causes_are_two_findings() {
        check_diagnostics(
            "
f() {
  var x;
  x = 1;
  if (input) {
    if (x > 0) { error 1; output 2; } else output 3;
  }
  return 0;
}",
            expect![[r#"
                hint[unreachable] «output 2;» unreachable, because no run gets past the `error` before it
                hint[unreachable] «output 3;» unreachable, because `x > 0` is always true here
                  «x > 0» the cause
            "#]],
        );
    }

    #[test]
    fn every_way_in_has_its_cause() {
        check_diagnostics(
            "stop() { error 1; return 0; }\nf() { if (input) output 1 / 0; else output stop(); return 1; }",
            expect![[r#"
                error[division-by-zero] «1 / 0» the divisor is 0
                hint[unreachable] «return 1;» unreachable, because `1 / 0` always fails and `stop()` never returns
                  «1 / 0» one cause
                  «stop()» one cause
            "#]],
        );
    }

    #[test]
    fn a_test_that_may_be_no_integer_is_not_always_true() {
        check_diagnostics(
            "f() { var x; x = input ? 1 : [1]; if (x) output 1; else output 2; return 0; }",
            expect![[r#"
                hint[unreachable] «output 2;» unreachable, because `x` is never false here
                  «x» the cause
            "#]],
        );
    }

    #[test]
    fn no_fault_is_suspected_of_a_loop_without_an_end() {
        check_diagnostics(
            "f() { while (true) { if (input) error 1; } return 0; }",
            expect![[r#"
            hint[unreachable] «return 0;» unreachable, because no run finishes the loop
              «while (true)» the cause
        "#]],
        );
    }

    #[test]
    fn a_way_in_through_other_dead_code_has_its_cause_too() {
        check_diagnostics(
            "
both(c) { if (c) { output 1 / 0; output 2; } else { output 2 / 0; output 4; } return 3; }
one(c) { if (c) { output 3 / 0; output 5; } else error 1; output 6; return 0; }",
            expect![[r#"
                error[division-by-zero] «1 / 0» the divisor is 0
                hint[unreachable] «output 2;» unreachable, because `1 / 0` always fails
                  «1 / 0» the cause
                error[division-by-zero] «2 / 0» the divisor is 0
                hint[unreachable] «output 4;» unreachable, because `2 / 0` always fails
                  «2 / 0» the cause
                hint[unreachable] «return 3;» unreachable, because `1 / 0` always fails and `2 / 0` always fails
                  «1 / 0» one cause
                  «2 / 0» one cause
                error[division-by-zero] «3 / 0» the divisor is 0
                hint[unreachable] «output 5;» unreachable, because `3 / 0` always fails
                  «3 / 0» the cause
                hint[unreachable] «output 6; return 0;» unreachable, because `3 / 0` always fails
                  «3 / 0» the cause
            "#]],
        );
    }
}
