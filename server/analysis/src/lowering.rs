//! From a function to a body of the intermediate form.
//!
//! Locals, expressions and nodes keep their numbers, and each loop becomes the watch of its number.
//! So the function itself is the source map, along with the list of where the checks stand.

use std::sync::Arc;

use tip_ir::{
    Arithmetic, Body, Check, CheckId, Count, Cursor, CursorId, CursorKind, Expr, Local, Node,
    Operation, Overflow, Predicate, Statement, Type, Watch, Width,
};
use tip_lang::{
    BinaryOp, CheckKind, CheckSite, ExprId, ExprKind, Function, Loop, LoopKind, NodeId, NodeKind,
    Program,
};

use crate::edge::Twin;
use crate::settings::Settings;

/// A function, with where each check of its body stands.
pub(crate) struct SourceMap {
    pub(crate) function: Arc<Function>,
    /// By check.
    pub(crate) sites: Vec<CheckSite>,
}

/// A program in the intermediate form, for tests of the engine. Its type is not stable.
pub fn lower_program(program: &Program, settings: &Settings) -> tip_ir::Program {
    let bodies = program.functions().iter().map(|it| Arc::new(lower(it, settings.width()).0));
    tip_ir::Program::new(bodies.collect())
}

/// `width` is that of inputs and of the results of arithmetic.
pub(crate) fn lower(function: &Arc<Function>, width: Width) -> (Body, SourceMap) {
    let mut sites = function.checks();
    if width == Width::Unbounded {
        sites.retain(|site| site.kind != CheckKind::Overflow);
    }
    let mut lowering = Lowering { function, width, sites, cursor_ids: Vec::new() };
    let cursors = lowering.cursors();
    let local = |it: &tip_lang::Local| Local { ty: Type::Dynamic, address_taken: it.address_taken };
    let mut body = Body {
        name: function.name.clone(),
        starts_runs: (function.name == "main").then_some(width),
        locals: function.locals.iter().map(local).collect(),
        parameter_count: function.parameter_count,
        exprs: (0..function.exprs.len()).map(|it| lowering.expr(ExprId::new(it))).collect(),
        nodes: function.cfg.node_ids().map(|node| lowering.node(node)).collect(),
        cursors,
        is_guessed: function.is_broken,
        ..Body::default()
    };
    body.checks = lowering.checks(&body);
    body.watches = function.cfg.loops.iter().map(|each| watch(&body, each)).collect();
    body.unfinished = unfinished(function, &body);
    (body, SourceMap { function: Arc::clone(function), sites: lowering.sites })
}

struct Lowering<'a> {
    function: &'a Function,
    width: Width,
    /// In order.
    sites: Vec<CheckSite>,
    /// By loop: its cursor, or for a `while` the next one.
    cursor_ids: Vec<CursorId>,
}

impl Lowering<'_> {
    fn check_at(&self, site: CheckSite) -> CheckId {
        CheckId::new(self.sites.partition_point(|&other| other < site))
    }

    fn overflow_at(&self, site: Option<CheckSite>) -> Overflow {
        match site {
            Some(site) if self.width != Width::Unbounded => {
                Overflow::Checked(self.width, self.check_at(site))
            }
            _ => Overflow::Exact,
        }
    }

    fn expr(&self, id: ExprId) -> Expr {
        let tip_lang::Expr { ref kind, span, operator } = self.function[id];
        let site = |kind| CheckSite { operator, kind, span, expr: Some(id) };
        let check = |kind| self.check_at(site(kind));
        let overflow = || self.overflow_at(Some(site(CheckKind::Overflow)));
        let all = |ids: &[ExprId]| ids.iter().map(|id| id.twin()).collect();
        match *kind {
            ExprKind::Integer(value) => Expr::Integer(value),
            ExprKind::Input => Expr::Input(self.width),
            ExprKind::Null => Expr::Null,
            ExprKind::Local(local) => Expr::Local(local.twin()),
            ExprKind::Global(ref name) => Expr::Function(name.clone()),
            ExprKind::Negate(operand) => Expr::Negate(overflow(), operand.twin()),
            ExprKind::Not(operand) => Expr::Not(operand.twin()),
            ExprKind::Length(array) => Expr::Length(array.twin()),
            ExprKind::AddressOf(place) => Expr::AddressOf(place.twin()),
            ExprKind::Alloc(value) => Expr::Alloc(value.twin()),
            ExprKind::Deref(pointer) => Expr::Deref(check(CheckKind::Dereference), pointer.twin()),
            ExprKind::DerefPath(base, ref fields) => {
                let names = fields.iter().map(|field| field.name.clone()).collect();
                Expr::DerefPath(check(CheckKind::Dereference), base.twin(), names)
            }
            ExprKind::Field(record, ref field) => Expr::Field(record.twin(), field.name.clone()),
            ExprKind::Index(array, index) => {
                Expr::Index(check(CheckKind::Index), array.twin(), index.twin())
            }
            ExprKind::Binary(op, left, right) => match meaning_of(op) {
                Meaning::Predicate(op) => Expr::Predicate(op, left.twin(), right.twin()),
                Meaning::Arithmetic(op) => {
                    let divides = matches!(op, Arithmetic::Divide | Arithmetic::Remainder);
                    let operation = Operation {
                        op,
                        overflow: if op == Arithmetic::Remainder {
                            Overflow::Exact
                        } else {
                            overflow()
                        },
                        divisor: divides.then(|| check(CheckKind::Division)),
                    };
                    Expr::Arithmetic(operation, left.twin(), right.twin())
                }
            },
            ExprKind::Conditional(test, yes, no) => {
                Expr::Conditional(test.twin(), yes.twin(), no.twin())
            }
            ExprKind::Call(callee, ref arguments) => Expr::Call(callee.twin(), all(arguments)),
            ExprKind::Record(ref fields) => Expr::Record(
                fields.iter().map(|(field, it)| (field.name.clone(), it.twin())).collect(),
            ),
            ExprKind::Array(ref elements) => Expr::Array(all(elements)),
            ExprKind::Fill(length, value) => {
                Expr::Fill(check(CheckKind::Length), length.twin(), value.twin())
            }
            ExprKind::Broken(ref names) => Expr::Unknown(all(names)),
        }
    }

    fn node(&self, id: NodeId) -> Node {
        let function = self.function;
        let statement = match (&function[id].kind, function.statement_check(id)) {
            (NodeKind::Entry, _) => Statement::Entry,
            (&NodeKind::Assign { target, value }, _) => {
                Statement::Assign { target: target.twin(), value: value.twin() }
            }
            (&NodeKind::Increment { target, by, .. }, site) => {
                Statement::Increment { target: target.twin(), by, overflow: self.overflow_at(site) }
            }
            (NodeKind::Output(value), _) => Statement::Output(value.twin()),
            (NodeKind::Error(value), Some(site)) => Statement::Fail {
                check: self.check_at(site),
                value: value.twin(),
                claim: function.asserted(site).map(Twin::twin),
            },
            (NodeKind::Error(_), None) => unreachable!("an `error` statement is a check"),
            (NodeKind::Return(value), _) => Statement::Return(value.twin()),
            (NodeKind::Branch(test), _) => Statement::Branch(test.twin()),
            (NodeKind::ForStart(each), _) => Statement::Open(self.cursor_ids[each.index()]),
            (NodeKind::ForTest(each), _) => Statement::Next(self.cursor_ids[each.index()]),
            (NodeKind::ForStep(each), _) => Statement::Step(self.cursor_ids[each.index()]),
            (NodeKind::Broken(text), _) => Statement::Evaluate(text.twin()),
        };
        Node {
            statement,
            successors: function[id].successors.iter().map(|next| next.twin()).collect(),
            watch: function.cfg.loop_headed_by(id).map(Twin::twin),
        }
    }

    /// A cursor for each `for` loop, in order.
    fn cursors(&mut self) -> Vec<Cursor> {
        let (function, mut cursors) = (self.function, Vec::new());
        // By loop: how many cursors are open inside it.
        let mut open: Vec<usize> = Vec::new();
        for each in &function.cfg.loops {
            let level = each.parent.map_or(0, |parent| open[parent.index()]);
            open.push(level + usize::from(each.kind != LoopKind::While));
            self.cursor_ids.push(CursorId::new(cursors.len()));
            let (target, kind) = match each.kind {
                LoopKind::While => continue,
                LoopKind::Each { target, array } => (target, CursorKind::Elements(array.twin())),
                LoopKind::Range(range) => {
                    let (from, to, step) =
                        (range.from.twin(), range.to.twin(), range.step.map(Twin::twin));
                    let overflow = self.overflow_at(function.statement_check(each.last));
                    (range.target, CursorKind::Count(Count { from, to, step, overflow }))
                }
            };
            cursors.push(Cursor { target: target.twin(), kind, level });
        }
        cursors
    }

    fn checks(&self, body: &Body) -> Vec<Check> {
        let mut checks: Vec<Check> = self
            .sites
            .iter()
            .map(|site| Check { kind: kind_of(site), node: Body::ENTRY })
            .collect();
        let mut owners = vec![Body::ENTRY; body.exprs.len()];
        for node in body.node_ids() {
            body.walk_node(node, |expr| owners[expr.index()] = node);
            let site = self.function.statement_check(node.twin());
            if let Some(Ok(index)) = site.map(|site| self.sites.binary_search(&site)) {
                checks[index].node = node;
            }
        }
        for (check, site) in checks.iter_mut().zip(&self.sites) {
            if let Some(expr) = site.expr {
                check.node = owners[expr.index()];
            }
        }
        checks
    }
}

enum Meaning {
    Arithmetic(Arithmetic),
    Predicate(Predicate),
}

fn meaning_of(op: BinaryOp) -> Meaning {
    match op {
        BinaryOp::Add => Meaning::Arithmetic(Arithmetic::Add),
        BinaryOp::Subtract => Meaning::Arithmetic(Arithmetic::Subtract),
        BinaryOp::Multiply => Meaning::Arithmetic(Arithmetic::Multiply),
        BinaryOp::Divide => Meaning::Arithmetic(Arithmetic::Divide),
        BinaryOp::Remainder => Meaning::Arithmetic(Arithmetic::Remainder),
        BinaryOp::Less => Meaning::Predicate(Predicate::Less),
        BinaryOp::LessOrEqual => Meaning::Predicate(Predicate::LessOrEqual),
        BinaryOp::Greater => Meaning::Predicate(Predicate::Greater),
        BinaryOp::GreaterOrEqual => Meaning::Predicate(Predicate::GreaterOrEqual),
        BinaryOp::Equal => Meaning::Predicate(Predicate::Equal),
        BinaryOp::NotEqual => Meaning::Predicate(Predicate::NotEqual),
        BinaryOp::And => Meaning::Predicate(Predicate::And),
        BinaryOp::Or => Meaning::Predicate(Predicate::Or),
    }
}

fn kind_of(site: &CheckSite) -> tip_ir::CheckKind {
    match site.kind {
        CheckKind::Index => tip_ir::CheckKind::Index,
        CheckKind::Length => tip_ir::CheckKind::Length,
        CheckKind::Division => tip_ir::CheckKind::Division,
        CheckKind::Dereference => tip_ir::CheckKind::Dereference,
        CheckKind::Error => tip_ir::CheckKind::Failure,
        CheckKind::Overflow => tip_ir::CheckKind::Overflow,
    }
}

/// The invariant of a loop is over the locals that its text mentions.
fn watch(body: &Body, each: &Loop) -> Watch {
    let first = each.head.index() - usize::from(each.kind != LoopKind::While);
    let mut locals = Vec::new();
    for node in (first..=each.last.index()).map(tip_ir::NodeId::new) {
        locals.extend(body.assigned_local(node));
        body.for_each_read(node, |_, local| locals.push(local));
    }
    locals.sort_unstable();
    locals.dedup();
    Watch { node: each.head.twin(), locals: locals.into() }
}

/// The expressions that end a statement which lacks its `;`, as `a` does in `sum = sum + a`. That is
/// most likely on its way to being `a[i]`.
fn unfinished(function: &Function, body: &Body) -> Vec<tip_ir::ExprId> {
    let mut found = Vec::new();
    for node in body.node_ids().filter(|_| function.is_broken) {
        let end = function[node.twin()].span.end as usize;
        body.walk_node(node, |expr| {
            let rest = function.text.get(function[expr.twin()].span.end as usize..end);
            if rest.is_some_and(|rest| rest.trim_start().is_empty()) {
                found.push(expr);
            }
        });
    }
    found.sort_unstable();
    found
}
