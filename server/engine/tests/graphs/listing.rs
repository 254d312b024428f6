//! A program as text, for the message of a test that fails.

use tip_ir::{Body, Expr, ExprId, Overflow, Program, Statement};

pub(crate) fn program(program: &Program) -> String {
    let mut lines = Vec::new();
    for body in program.bodies() {
        let types: Vec<_> = body.locals.iter().map(|local| local.ty).collect();
        let (parameters, variables) = types.split_at(body.parameter_count);
        lines.push(format!("{} takes {parameters:?}, has {variables:?}", body.name));
        for (number, node) in body.nodes.iter().enumerate() {
            let successors: Vec<usize> = node.successors.iter().map(|it| it.index()).collect();
            lines
                .push(format!("  {number}: {} -> {successors:?}", statement(body, node.statement)));
        }
    }
    lines.join("\n")
}

fn statement(body: &Body, statement: Statement) -> String {
    let show = |id: ExprId| expr(body, id);
    match statement {
        Statement::Assign { target, value } => format!("{} = {}", show(target), show(value)),
        Statement::Increment { target, by, overflow } => {
            format!("{} += {by}{}", show(target), suffix(overflow))
        }
        Statement::Evaluate(value) => show(value),
        Statement::Output(value) => format!("output {}", show(value)),
        Statement::Branch(test) => format!("if {}", show(test)),
        Statement::Return(value) => format!("return {}", show(value)),
        Statement::Fail { value, .. } => format!("fail {}", show(value)),
        other => format!("{other:?}"),
    }
}

pub(crate) fn expr(body: &Body, id: ExprId) -> String {
    let mut operands = Vec::new();
    body[id].for_each_operand(|operand| operands.push(expr(body, operand)));
    let operator = match &body[id] {
        Expr::Integer(value) => return value.to_string(),
        Expr::Local(local) => return format!("v{}", local.index()),
        Expr::Function(name) => return name.to_string(),
        Expr::Input(width) => return format!("Input({width:?})"),
        Expr::Negate(overflow, _) => format!("Negate{}", suffix(*overflow)),
        Expr::Arithmetic(operation, ..) => {
            format!("{:?}{}", operation.op, suffix(operation.overflow))
        }
        Expr::Predicate(op, ..) => format!("{op:?}"),
        other => format!("{other:?}").chars().take_while(char::is_ascii_alphabetic).collect(),
    };
    format!("{operator}({})", operands.join(", "))
}

fn suffix(overflow: Overflow) -> String {
    match overflow {
        Overflow::Exact => String::new(),
        Overflow::Checked(width, _) => format!("<checked {width:?}>"),
        Overflow::Wrapping(width) => format!("<wrapping {width:?}>"),
    }
}
