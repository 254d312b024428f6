//! Compares the implicit conversions with those in clang's syntax tree.
//!
//! Each side lists the binary operators, compound assignments and calls of a function, with the
//! types that their operands have after conversion.

use std::collections::BTreeMap;

use tip_c::{ExprId, ExprKind, FileId, Tree, Type, Types, Unit};

type Operations = BTreeMap<String, Vec<String>>;

/// How many operations we list in the main file, and those that clang does not have.
pub(crate) fn compare(unit: &Unit, dump: &str) -> (usize, Vec<String>) {
    let mut theirs = operations_in_dump(dump);
    let (mut count, mut missing) = (0, Vec::new());
    for function in unit.functions.iter().filter(|f| f.location.file == FileId::MAIN) {
        let (tree, listed) =
            (&function.body.tree, theirs.entry(function.name.to_string()).or_default());
        for ours in operations(tree, unit.types_in(tree)) {
            count += 1;
            let position = listed.iter().position(|their| *their == ours);
            match position.or_else(|| listed.iter().position(|their| agree(&ours, their))) {
                Some(index) => _ = listed.swap_remove(index),
                None => missing.push(format!("{}: {ours}", function.name)),
            }
        }
    }
    (count, missing)
}

/// The dump does not say what an enumeration is, or a struct that only a `typedef` names.
fn agree(ours: &str, theirs: &str) -> bool {
    let (ours, theirs): (Vec<_>, Vec<_>) = (ours.split(';').collect(), theirs.split(';').collect());
    ours.len() == theirs.len()
        && ours
            .iter()
            .zip(theirs)
            .all(|(a, b)| *a == b || (b == "named" && (a.ends_with("int") || *a == "other")))
}

/// The operations that statements and initialisers reach. Clang does not dump array lengths.
fn operations(tree: &Tree, types: Types) -> Vec<String> {
    use tip_c::StmtKind::{Expr, For, If, Return, Switch, While};
    let class = |ty: &Type| {
        if ty.is_arithmetic() { types.spell(&ty.unqualified()) } else { "other".to_owned() }
    };
    let mut pending: Vec<ExprId> = Vec::new();
    for stmt in &tree.stmts {
        match stmt.kind {
            Expr(id) | Return(Some(id)) | Switch { value: id, .. } => pending.push(id),
            If { condition, .. } | While { condition, .. } => pending.push(condition),
            For { condition, step, .. } => pending.extend(condition.into_iter().chain(step)),
            _ => {}
        }
    }
    let named = tree.locals.iter().filter(|local| local.name.is_some());
    pending.extend(
        named.flat_map(|local| &local.initializer).flat_map(|i| &i.values).map(|v| v.value),
    );
    pending.sort();
    pending.dedup();
    let mut found = Vec::new();
    while let Some(id) = pending.pop() {
        let (expr, operands) = (&tree[id], tree[id].kind.operands());
        let (name, listed) = match &expr.kind {
            ExprKind::Binary(op, ..) if expr.source.operator != expr.source.span => {
                (op.text().to_owned(), &operands[..])
            }
            ExprKind::Assign { .. } => ("=".to_owned(), &operands[..]),
            ExprKind::Update { op, value, operation, .. }
                if tree[*value].source.span != expr.source.operator =>
            {
                (format!("{}=;{}", op.text(), class(operation)), &operands[..])
            }
            ExprKind::Call { .. } => ("call".to_owned(), &operands[..]),
            _ => (String::new(), &[][..]),
        };
        if !name.is_empty() {
            let types =
                [id].into_iter().chain(listed.iter().copied()).map(|id| class(&tree[id].ty));
            found.push([name].into_iter().chain(types).collect::<Vec<_>>().join(";"));
        }
        if !matches!(expr.kind, ExprKind::Block { .. }) {
            pending.extend(operands);
        }
    }
    found
}

fn operations_in_dump(dump: &str) -> Operations {
    let nodes: Vec<(usize, &str)> = dump
        .lines()
        .map(|line| {
            let text = line.trim_start_matches(['|', '`', '-', ' ']);
            ((line.len() - text.len()) / 2, text)
        })
        .collect();
    let (mut all, mut function) = (Operations::new(), "");
    for (index, &(depth, text)) in nodes.iter().enumerate() {
        let (ty, rest) = first_type(text);
        let operator = rest.split('\'').nth(1).unwrap_or("");
        let name = match text.split(' ').next() {
            Some("FunctionDecl") if depth == 1 => {
                function = text.split(" '").next().unwrap().rsplit(' ').next().unwrap();
                continue;
            }
            Some("BinaryOperator") => operator.to_owned(),
            Some("CompoundAssignOperator") => format!(
                "{operator};{}",
                first_type(rest.split("ComputeResultTy=").nth(1).unwrap()).0
            ),
            Some("CallExpr") => "call".to_owned(),
            _ => continue,
        };
        let below = nodes[index + 1..].iter().take_while(|(inner, _)| *inner > depth);
        let operands =
            below.filter(|(inner, _)| *inner == depth + 1).map(|(_, text)| first_type(text).0);
        let words: Vec<String> = [name, ty].into_iter().chain(operands).collect();
        all.entry(function.to_owned()).or_default().push(words.join(";"));
    }
    all
}

/// The class of the first `'type'` or `'name':'type'` in a line, and the text after it.
fn first_type(text: &str) -> (String, &str) {
    let mut parts = text.splitn(3, '\'').skip(1);
    let (ty, rest) = (parts.next().unwrap_or(""), parts.next().unwrap_or(""));
    if rest.starts_with(":'") {
        return first_type(rest);
    }
    let ty = ty.replace("const ", "").replace("volatile ", "").replace("bool", "_Bool");
    let words = "_Bool char short int long signed unsigned float double _Complex __int128";
    let class = if ty.split(' ').all(|word| words.split(' ').any(|known| known == word)) {
        ty
    } else if ty.contains(['*', '['])
        || ty == "void"
        || ty.starts_with("struct")
        || ty.starts_with("union")
    {
        "other".to_owned()
    } else {
        "named".to_owned()
    };
    (class, rest)
}
