//! Code that no run gets to: one finding for each stretch, with its cause.

use tip_analysis::Verdict;
use tip_lang::{ExprKind, Function, NodeId, NodeKind, Span};

use super::{Code, Finding};
use crate::file::AnalyzedFunction;

pub(super) fn findings(function: AnalyzedFunction) -> Vec<Finding> {
    let is_reachable = |node: NodeId| function.report.is_reachable(node);
    let nodes = (0..function.cfg.nodes.len()).map(NodeId::new);
    if nodes.clone().all(is_reachable) {
        return Vec::new();
    }

    // The last reachable node with an edge to each node is what keeps runs from it.
    let mut gates = vec![None; function.cfg.nodes.len()];
    for node in nodes.clone().filter(|&node| is_reachable(node)) {
        function[node].successors.iter().for_each(|next| gates[next.index()] = Some(node));
    }
    let can_return = can_return(&function);
    // The step of a `for` loop has no text of its own.
    let written: Vec<_> =
        nodes.filter(|&it| !matches!(function[it].kind, NodeKind::ForStep(_))).collect();

    let stretches = written.chunk_by(|&a, &b| is_reachable(a) == is_reachable(b));
    let dead = stretches.filter(|stretch| !is_reachable(stretch[0]));
    let findings = dead.filter_map(|stretch| {
        // Code that can only end in `error` is an assertion, and its being unreachable is the proof.
        let stretch = &stretch[stretch.iter().position(|node| can_return[node.index()])?..];
        let end = stretch.iter().map(|&node| end_of_statement(&function, node)).max()?;
        let span = Span { start: function[stretch[0]].span.start, end };
        let gate = stretch.iter().find_map(|&node| Some((gates[node.index()]?, node)));
        Some(match gate.map(|(gate, node)| cause(function, gate, node)) {
            Some((at, why)) => Finding {
                related: vec![(at, why.clone())],
                ..Finding::new(Code::Unreachable, span, format!("unreachable, because {why}"))
            },
            None => Finding::new(Code::Unreachable, span, "no run gets here".to_owned()),
        })
    });
    findings.collect()
}

/// Whether each node has a path to the `return`. A loop's test has a way out, so every node that
/// jumps back to one is as good as that test.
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
    match function[node].in_loop {
        Some(id) if function[id].head == node => function[id].span.end,
        _ => function[node].span.end,
    }
}

/// Why no run gets from the reachable node `gate` to its successor `next`.
fn cause(function: AnalyzedFunction, gate: NodeId, next: NodeId) -> (Span, String) {
    let node = &function[gate];
    let is_taken =
        |successor: &NodeId| *successor != next && function.report.is_reachable(*successor);
    let is_decided = node.successors.iter().any(is_taken);
    if !is_decided && let Some(fault) = fault_in(function, gate) {
        return fault;
    }
    let is_true_edge = node.successors[0] == next;
    match node.kind {
        NodeKind::Branch(test) if is_decided => {
            let (span, outcome) = (function[test].span, !is_true_edge);
            let sequel = if outcome && node.in_loop.is_some_and(|it| function[it].head == gate) {
                ", so the loop never ends normally"
            } else {
                ""
            };
            (span, format!("{} is always {outcome} here{sequel}", function.quote(span)))
        }
        NodeKind::ForTest(_) if is_true_edge => {
            (node.span, "the loop has no iterations".to_owned())
        }
        NodeKind::ForTest(_) => (node.span, "no run finishes the loop".to_owned()),
        _ => (node.span, format!("no run gets past {}", function.quote(node.span))),
    }
}

/// The certain fault, or the call that never returns, in a node.
fn fault_in(function: AnalyzedFunction, node: NodeId) -> Option<(Span, String)> {
    let outer = function[node].span;
    let is_inside = |span: &Span| outer.start <= span.start && span.end <= outer.end;
    let failing = function.report.checks.iter().filter(|check| check.verdict == Verdict::Fails);
    if let Some(span) = failing.map(|check| check.site.span).find(is_inside) {
        return Some((span, format!("{} always fails", function.quote(span))));
    }
    if let Some(span) = function.report.type_errors.iter().map(|error| error.span).find(is_inside) {
        return Some((span, format!("{} is of the wrong kind", function.quote(span))));
    }

    let has_value = |expr| function.report.details().read(expr).is_some();
    let mut stuck = None;
    for root in function.cfg.operands(node) {
        function.walk(root, |expr| {
            if let ExprKind::Call(_, arguments) = &function[expr].kind
                && !has_value(expr)
                && arguments.iter().copied().all(has_value)
            {
                stuck = Some(function[expr].span);
            }
        });
    }
    stuck.map(|span| (span, format!("{} never returns", function.quote(span))))
}
