//! What holds of every unit, whatever its text was.

use tip_c::{Conversion, ExprId, ExprKind, Source, Stmt, StmtKind, Tree, Type, UnaryOp, Unit};

pub(crate) fn check(unit: &Unit) {
    for problem in &unit.problems {
        let text = &unit.files[problem.location.file.index()].text;
        assert!(text.get(problem.location.span.range()).is_some(), "{problem:?}");
    }
    let is_broken = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Broken(_));
    let has_broken_statement =
        unit.functions.iter().any(|f| f.body.tree.stmts.iter().any(is_broken));
    assert!(
        !unit.problems.is_empty() || (!has_broken_statement && unit.broken.is_empty()),
        "broken text has no problem"
    );
    let functions = unit.functions.iter().map(|f| (&f.body.tree, f.location));
    let variables =
        unit.variables.iter().filter_map(|v| Some((&v.value.as_ref()?.tree, v.location)));
    for (tree, location) in functions.chain(variables) {
        let text = &unit.files[location.file.index()].text[location.span.range()];
        let exprs = tree.exprs.iter().map(|expr| expr.source);
        for Source { span, operator, .. } in exprs.chain(tree.stmts.iter().map(|stmt| stmt.source))
        {
            assert!(text.get(span.range()).is_some() && text.get(operator.range()).is_some());
        }
        for index in 0..tree.exprs.len() {
            assert!(is_well_typed(tree, ExprId::new(index)), "{:?}", tree.exprs[index]);
        }
    }
}

/// No conversion is left for the reader of the tree to make.
fn is_well_typed(tree: &Tree, id: ExprId) -> bool {
    let ty = |id: ExprId| &tree[id].ty;
    let same = |a: &Type, b: &Type| a.kind == b.kind;
    let is_value = |id: ExprId| !tree.is_place(id) && ty(id).as_function().is_none();
    let operands = tree[id].kind.operands();
    let all_are_values = operands.iter().all(|&operand| is_value(operand));
    operands.iter().all(|&operand| operand < id)
        && match &tree[id].kind {
            ExprKind::Convert(Conversion::Load, place) => {
                tree.is_place(*place) && same(ty(*place), ty(id))
            }
            ExprKind::Convert(Conversion::ArrayDecay, array) => ty(*array).as_array().is_some(),
            ExprKind::Convert(Conversion::FunctionDecay, f) => ty(*f).as_function().is_some(),
            ExprKind::AddressOf(place) => !is_value(*place),
            ExprKind::Member { .. } | ExprKind::VaArg(_) => true,
            ExprKind::Unary(UnaryOp::Real | UnaryOp::Imaginary, _) => true,
            ExprKind::Assign { place, value } => {
                tree.is_place(*place) && is_value(*value) && same(ty(*place), ty(*value))
            }
            ExprKind::Update { place, value, .. } => tree.is_place(*place) && is_value(*value),
            ExprKind::Binary(op, a, b) => {
                all_are_values
                    && (op.is_shift() || same(ty(*a), ty(*b)))
                    && (op.is_comparison() || same(ty(*a), ty(id)))
            }
            ExprKind::Conditional { .. } => {
                all_are_values && operands[1..].iter().all(|&b| same(ty(b), ty(id)))
            }
            ExprKind::Call { callee, arguments } => {
                let signature = ty(*callee).pointee().and_then(Type::as_function).unwrap();
                all_are_values
                    && signature.parameters.iter().zip(arguments).all(|(p, &a)| same(p, ty(a)))
            }
            _ => all_are_values,
        }
}
