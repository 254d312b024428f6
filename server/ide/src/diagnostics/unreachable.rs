//! Code that no run gets to: one finding for each stretch, with its cause.

use tip_analysis::Verdict;
use tip_lang::{ExprKind, Function, LoopId, NodeId, NodeKind, Span};

use super::{Code, Finding};
use crate::file::AnalyzedFunction;

pub(super) fn findings(function: AnalyzedFunction) -> Vec<Finding> {
    let is_reachable = |node: NodeId| function.report.is_reachable(node);
    let nodes = function.cfg.node_ids();
    if nodes.clone().all(is_reachable) {
        return Vec::new();
    }

    // The last reachable node with an edge to each node is what keeps runs from it.
    let mut gates = vec![None; function.cfg.nodes.len()];
    let mut has_other_ways_in = vec![false; function.cfg.nodes.len()];
    for node in nodes.clone().filter(|&node| is_reachable(node)) {
        for next in &function[node].successors {
            has_other_ways_in[next.index()] = gates[next.index()].replace(node).is_some();
        }
    }
    let can_return = can_return(&function);
    // The step of a `for` loop has no text of its own, and nor has the end of a fragment.
    let is_written = |&node: &NodeId| match function[node].kind {
        NodeKind::ForStep(_) => false,
        NodeKind::Return(_) => !function[node].span.range().is_empty(),
        _ => true,
    };
    let written: Vec<_> = nodes.filter(is_written).collect();

    let stretches = written.chunk_by(|&a, &b| is_reachable(a) == is_reachable(b));
    let dead = stretches.filter(|stretch| !is_reachable(stretch[0]));
    let findings = dead.filter_map(|stretch| {
        // Code that can only end in `error` is an assertion, and its being unreachable is the proof.
        let stretch = &stretch[stretch.iter().position(|node| can_return[node.index()])?..];
        let end = stretch.iter().map(|&node| end_of_statement(&function, node)).max()?;
        let span = Span { start: function[stretch[0]].span.start, end };
        let Some((gate, next)) = stretch.iter().find_map(|&it| Some((gates[it.index()]?, it)))
        else {
            // The `return` has to be written, even after an `error`.
            let message = "unreachable, because no run gets past the `error` before it".to_owned();
            return (stretch != [function.cfg.exit()])
                .then(|| Finding::new(Code::Unreachable, span, message));
        };
        let (at, why) = cause(function, gate, next, &has_other_ways_in);
        Some(Finding {
            related: vec![(at, "the cause".to_owned())],
            ..Finding::new(Code::Unreachable, span, format!("unreachable, because {why}"))
        })
    });
    findings.collect()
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
fn cause(
    function: AnalyzedFunction,
    gate: NodeId,
    next: NodeId,
    has_other_ways_in: &[bool],
) -> (Span, String) {
    let node = &function[gate];
    let is_taken =
        |successor: &NodeId| *successor != next && function.report.is_reachable(*successor);
    let is_true_edge = node.successors[0] == next;
    let (is_decided, suspect) = match node.kind {
        NodeKind::Branch(test) => {
            // Asking for a value solves the function again, so it is the last resort.
            let value = || function.report.details().read(test)?.value.integer;
            let is_decided = (node.successors.iter().find(|it| is_taken(it)))
                .is_some_and(|other| !has_other_ways_in[other.index()] || value().is_some());
            (is_decided, (!is_decided).then_some(node.span))
        }
        _ if !node.successors.iter().any(is_taken) => (false, Some(node.span)),
        // A `for` loop can fail to set its target.
        _ => (true, function.cfg.target(gate).filter(|_| is_true_edge).map(|it| function[it].span)),
    };
    if let Some(fault) = suspect.and_then(|span| fault_in(function, gate, span)) {
        return fault;
    }
    let own_loop = function.cfg.loop_headed_by(gate);
    if let Some(id) = own_loop.filter(|_| is_decided && !is_true_edge) {
        return why_endless(function, id);
    }
    match node.kind {
        NodeKind::Branch(test) if is_decided => {
            let span = function[test].span;
            (span, format!("{} is always {} here", function.quote(span), !is_true_edge))
        }
        NodeKind::ForTest(_) if is_decided => (node.span, "the loop has no iterations".to_owned()),
        _ => (node.span, format!("no run gets past {}", function.quote(node.span))),
    }
}

/// Why no run finishes a loop. Often it overruns an array before its test can fail.
fn why_endless(function: AnalyzedFunction, id: LoopId) -> (Span, String) {
    let alarm = function.report.checks.iter().find(|check| {
        matches!(check.verdict, Verdict::Fails | Verdict::Unproved)
            && function[id].span.encloses(check.site.span)
    });
    match alarm.map(|check| check.site.span) {
        Some(span) => {
            let suspect = function.quote(span);
            (span, format!("no run finishes the loop, perhaps because {suspect} fails"))
        }
        None => (function[function[id].head].span, "no run finishes the loop".to_owned()),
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
}
