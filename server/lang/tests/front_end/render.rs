//! Programs and problems as text, for tests to compare.

use std::fmt::Write;

use tip_lang::{ExprId, ExprKind, Function, LoopKind, NodeKind, Program};

/// One line for each problem: its line, the text that it underlines, and its message.
pub(crate) fn problems(source: &str) -> String {
    let program = Program::parse(source);
    let mut lines = String::new();
    for problem in program.problems() {
        let line = program.text().byte_to_line(problem.range.start) + 1;
        writeln!(lines, "{line} ‹{}› {}", &source[problem.range], problem.message).unwrap();
    }
    lines
}

/// The text after applying the fix of each problem.
pub(crate) fn fixed(source: &str) -> String {
    let mut text = source.to_owned();
    for fix in Program::parse(source).problems().into_iter().rev().filter_map(|p| p.fix) {
        text.replace_range(fix.range, &fix.text);
    }
    text
}

/// The first function's nodes, one to a line, each with its successors.
pub(crate) fn graph(source: &str) -> String {
    let program = Program::parse(source);
    let function = &program.functions()[0];
    let show = |id| expression(function, id);
    let mut lines = String::new();
    for (index, node) in function.cfg.nodes.iter().enumerate() {
        let step = match node.kind {
            NodeKind::Entry => "entry".to_owned(),
            NodeKind::Assign { target, value } => format!("{} = {}", show(target), show(value)),
            NodeKind::Increment { target, by, .. } => format!("{} += {by}", show(target)),
            NodeKind::Output(value) => format!("output {}", show(value)),
            NodeKind::Error(value) => format!("error {}", show(value)),
            NodeKind::Return(value) => format!("return {}", show(value)),
            NodeKind::Branch(condition) => format!("branch {}", show(condition)),
            NodeKind::Broken(names) => show(names),
            NodeKind::ForStart(id) => match function[id].kind {
                LoopKind::Each { array, .. } => format!("start each {}", show(array)),
                _ => "start range".to_owned(),
            },
            NodeKind::ForTest(_) => "test".to_owned(),
            NodeKind::ForStep(_) => "step".to_owned(),
        };
        let successors: Vec<_> = node.successors.iter().map(|id| id.index()).collect();
        writeln!(lines, "{index}: {step} {successors:?}").unwrap();
    }
    lines
}

/// An expression with its structure spelt out, as `operator(operands)`.
pub(crate) fn expression(function: &Function, id: ExprId) -> String {
    let expr = &function[id];
    let mut operands = Vec::new();
    expr.kind.for_each_operand(|operand| operands.push(expression(function, operand)));
    let operator = match &expr.kind {
        ExprKind::Integer(value) => return value.to_string(),
        ExprKind::Broken(_) => "broken".to_owned(),
        ExprKind::Binary(op, ..) => format!("{op:?}"),
        ExprKind::Field(_, field) => format!(".{}", field.name),
        ExprKind::DerefPath(_, path) => {
            path.iter().fold("*".to_owned(), |text, field| format!("{text}.{}", field.name))
        }
        ExprKind::Call(..) => "call".to_owned(),
        ExprKind::Index(..) => "index".to_owned(),
        ExprKind::Fill(..) => "fill".to_owned(),
        ExprKind::Array(_) => "array".to_owned(),
        ExprKind::Record(_) => "record".to_owned(),
        _ if operands.is_empty() => return function.source(expr.span).to_owned(),
        _ => function.source(expr.operator).to_owned(),
    };
    format!("{operator}({})", operands.join(", "))
}
