//! A tree as text.

use tip_c::{Broken, ExprId, ExprKind, LocalId, StmtId, StmtKind, Tree, Types, Unit};

/// Each function on its lines, and then the problems.
pub(crate) fn show(unit: &Unit) -> String {
    let mut lines = Vec::new();
    for function in &unit.functions {
        let printer =
            Printer { tree: &function.body.tree, types: unit.types_in(&function.body.tree) };
        let StmtKind::Block(statements) = &printer.tree[function.body.root].kind else { panic!() };
        lines.push(format!("{}:", function.name));
        lines.extend(statements.iter().map(|&id| format!("  {}", printer.stmt(id))));
    }
    for (_, broken) in &unit.broken {
        lines.push(Printer { tree: &Tree::default(), types: unit.types() }.broken(broken));
    }
    lines.extend(problems(unit));
    lines.join("\n") + "\n"
}

pub(crate) fn problems(unit: &Unit) -> Vec<String> {
    let show = |problem: &tip_c::Problem| {
        let text = &unit.files[problem.location.file.index()].text[problem.location.span.range()];
        format!(
            "{} at `{}`: {}",
            problem.code.name(),
            String::from_utf8_lossy(text),
            problem.message
        )
    };
    unit.problems.iter().map(show).collect()
}

struct Printer<'a> {
    tree: &'a Tree,
    types: Types<'a>,
}

impl Printer<'_> {
    fn local(&self, id: LocalId) -> String {
        self.tree[id].name.as_ref().map_or(format!("${}", id.index()), |name| name.to_string())
    }

    fn declaration(&self, id: LocalId) -> String {
        let values = self.tree[id].initializer.iter().flat_map(|initializer| &initializer.values);
        let values: String =
            values.map(|v| format!(" {:?}@{}={}", v.path, v.offset, self.expr(v.value))).collect();
        format!(
            "{}: {}{}",
            self.local(id),
            self.types.spell(&self.tree[id].ty),
            values.replace("[]@0", "")
        )
    }

    fn broken(&self, broken: &Broken) -> String {
        let mut words: Vec<String> = broken.locals.iter().map(|&id| self.local(id)).collect();
        words.extend(broken.globals.iter().map(|name| format!("::{name}")));
        words.extend(broken.functions.iter().map(|name| format!("{name}()")));
        words.extend(broken.gotos.iter().map(|&id| format!("goto {}", self.tree[id].name)));
        words.extend(broken.labels.iter().map(|&id| format!("{}:", self.tree[id].name)));
        let flags = [
            (broken.has_lost_text, "anything"),
            (broken.may_return, "return"),
            (broken.may_break, "break"),
            (broken.may_continue, "continue"),
            (broken.has_case, "case"),
        ];
        words
            .extend(flags.iter().filter(|(is_set, _)| *is_set).map(|(_, word)| (*word).to_owned()));
        format!("BROKEN({})", words.join(", "))
    }

    fn block(&self, statements: &[StmtId]) -> String {
        statements.iter().map(|&id| self.stmt(id) + "; ").collect()
    }

    fn stmt(&self, id: StmtId) -> String {
        let optional = |id: &Option<ExprId>| id.map(|id| self.expr(id)).unwrap_or_default();
        match &self.tree[id].kind {
            StmtKind::Block(statements) => format!("{{ {}}}", self.block(statements)),
            StmtKind::Declare(local) => self.declaration(*local),
            StmtKind::Expr(value) => self.expr(*value),
            StmtKind::If { condition, then, otherwise } => {
                let otherwise =
                    otherwise.map(|id| format!(" else {}", self.stmt(id))).unwrap_or_default();
                format!("if {} {}{otherwise}", self.expr(*condition), self.stmt(*then))
            }
            StmtKind::While { condition, body } => {
                format!("while {} {}", self.expr(*condition), self.stmt(*body))
            }
            StmtKind::Switch { value, body } => {
                format!("switch {} {}", self.expr(*value), self.stmt(*body))
            }
            StmtKind::For { start, condition, step, body } => {
                format!(
                    "for {}{}; {} {}",
                    self.block(start),
                    optional(condition),
                    optional(step),
                    self.stmt(*body)
                )
            }
            StmtKind::Return(value) => format!("return {}", optional(value)),
            StmtKind::Broken(broken) => self.broken(broken),
            other => format!("{other:?}"),
        }
    }

    fn expr(&self, id: ExprId) -> String {
        let expr = &self.tree[id];
        let operands: Vec<String> = expr.kind.operands().iter().map(|&id| self.expr(id)).collect();
        let head = match &expr.kind {
            ExprKind::Int(value) => return value.to_string(),
            ExprKind::Local(local) => return self.local(*local),
            ExprKind::Global(name) | ExprKind::Function(name) => return name.to_string(),
            ExprKind::Broken(broken) => return self.broken(broken),
            ExprKind::CompoundLiteral(local) => return format!("({})", self.declaration(*local)),
            ExprKind::Float(_) | ExprKind::String(_) => return format!("{:?}", expr.kind),
            ExprKind::Convert(
                why @ (tip_c::Conversion::Load | tip_c::Conversion::FunctionDecay),
                _,
            ) => format!("{why:?}"),
            ExprKind::Convert(why, _) => format!("{why:?}<{}>", self.types.spell(&expr.ty)),
            ExprKind::Binary(op, ..) => op.text().to_owned(),
            ExprKind::Update { op, operation, gives_old_value, .. } => {
                format!(
                    "{}{}=<{}>",
                    if *gives_old_value { "old " } else { "" },
                    op.text(),
                    self.types.spell(operation)
                )
            }
            ExprKind::Member { index, .. } => format!(".{index}"),
            ExprKind::Block { statements, .. } => format!("{{ {}}}", self.block(statements)),
            other => format!("{other:?}").split([' ', '(']).next().unwrap().to_owned(),
        };
        format!("{head}({})", operands.join(", "))
    }
}
