//! Loads and products that are worth a register.
//!
//! `if (q.size < #q.data) q.data[q.size] = x;` is safe because the two mentions of each field give
//! the same value, which no summary of the heap can say. So a load that is written more than once
//! gets a register, its *memo*. Guards refine the memo like any variable, and it is dropped when
//! something is assigned that could change what the load gives.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use tip_absint::{Linear, Var};
use tip_lang::{BinaryOp, ExprId, ExprKind, LocalId, Name, NodeId, NodeKind};

use super::Plan;
use crate::dataflow::roots;
use crate::state::Slot;
use crate::tuning;

const MOST_PRODUCTS: usize = 5;

/// A register that may hold the value of an expression.
pub(crate) struct Memo {
    pub(crate) register: Var,
    pub(crate) source: Source,
    /// The registers that the expression depends on directly.
    pub(crate) inputs: SmallVec<[Var; 2]>,
    /// Whether it reads any memory on the way to its place.
    pub(crate) is_indirect: bool,
    /// The nodes that it has its register for.
    first: NodeId,
    last: NodeId,
}

/// Where the value of a memo comes from.
pub(crate) enum Source {
    /// A slot of the array or record in a register.
    Slot(Var, Slot),
    /// What the pointer in a register points at.
    Pointee(Var),
    /// The end of a path such as `*p.f`, whose steps are not followed.
    Anywhere,
    /// The product of two forms. It is kept for the sake of later products: `i * m < n * m`.
    Product(Box<[Linear; 2]>),
}

#[derive(Default)]
pub(crate) struct Memos {
    all: Vec<Memo>,
    by_expr: FxHashMap<ExprId, u32>,
    by_node: Vec<SmallVec<[u32; 4]>>,
}

impl Memos {
    pub(super) fn of(plan: &Plan) -> Self {
        let mut memos = Self::default();
        for run in runs(plan) {
            if memos.by_node.is_empty() {
                memos.by_node.resize(plan.function.cfg.nodes.len(), SmallVec::new());
            }
            memos.admit(plan, &run);
        }
        memos
    }

    pub(crate) fn of_expr(&self, expr: ExprId) -> Option<&Memo> {
        self.by_expr.get(&expr).map(|&index| &self.all[index as usize])
    }

    /// The memo, at a node, of a field of the record in a register.
    pub(crate) fn of_field(&self, node: NodeId, record: Var, field: &Name) -> Option<&Memo> {
        self.at(node).find(|memo| matches!(&memo.source, Source::Slot(base, Slot::Field(name)) if (*base, name) == (record, field)))
    }

    /// The memos that have a register at a node. Each comes after those that it depends on.
    pub(crate) fn at(&self, node: NodeId) -> impl Iterator<Item = &Memo> {
        self.by_node.get(node.index()).into_iter().flatten().map(|&index| &self.all[index as usize])
    }

    /// The memos that give up their register on the way from one node to another.
    pub(crate) fn expiring(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = &Memo> {
        self.at(from).filter(move |memo| !(memo.first..=memo.last).contains(&to))
    }

    /// Gives a run a register, if one is free and the loads inside it have theirs for as long.
    fn admit(&mut self, plan: &Plan, run: &Run) -> Option<()> {
        let is_free = |register: &Var| self.at(run.first).all(|memo| memo.register != *register);
        let register = (0..tuning::MEMOS).map(|index| plan.registers.memo(index)).find(is_free)?;
        let mut inputs = SmallVec::new();
        let mut is_indirect = false;
        let mut pending: SmallVec<[ExprId; 8]> = SmallVec::new();
        let kind = &plan.function[run.exprs[0]].kind;
        kind.for_each_operand(|operand| pending.insert(0, operand));
        while let Some(expr) = pending.pop() {
            match &plan.function[expr].kind {
                &ExprKind::Local(local) => {
                    is_indirect |= plan.function[local].address_taken;
                    inputs.push(plan.registers.of_local(local));
                }
                inner if inner.is_place() => {
                    is_indirect = true;
                    inputs.push(self.of_expr(expr).filter(|memo| memo.last >= run.last)?.register);
                }
                inner => inner.for_each_operand(|operand| pending.push(operand)),
            }
        }
        let source = match *kind {
            ExprKind::Binary(_, left, right) => {
                Source::Product(Box::new([plan.linear_form(left)?, plan.linear_form(right)?]))
            }
            ExprKind::Field(_, ref field) => {
                Source::Slot(*inputs.first()?, Slot::Field(field.name.clone()))
            }
            ExprKind::Index(..) => Source::Slot(*inputs.first()?, Slot::Elements),
            ExprKind::DerefPath(..) => {
                is_indirect = true;
                Source::Anywhere
            }
            _ => Source::Pointee(*inputs.first()?),
        };
        let index = self.all.len() as u32;
        self.all.push(Memo {
            register,
            source,
            inputs,
            is_indirect,
            first: run.first,
            last: run.last,
        });
        self.by_expr.extend(run.exprs.iter().map(|&expr| (expr, index)));
        self.by_node[run.first.index()..=run.last.index()]
            .iter_mut()
            .for_each(|memos| memos.push(index));
        Some(())
    }
}

/// Occurrences of one expression that stand near each other.
struct Run {
    exprs: SmallVec<[ExprId; 4]>,
    first: NodeId,
    last: NodeId,
    is_product: bool,
}

/// The runs that are worth a memo, by first node, and inner ones before outer.
fn runs(plan: &Plan) -> Vec<Run> {
    let function = &*plan.function;
    let (numbers, table) = value_numbers(plan);
    let mut runs: Vec<Run> = Vec::new();
    let mut latest: FxHashMap<u32, usize> = FxHashMap::default();
    let mut visit = |node: NodeId, expr: ExprId| {
        let Some(number) = numbers[expr.index()] else { return };
        let is_near = |run: &&mut Run| node.index() <= run.last.index() + tuning::MEMO_SPAN;
        // `*r.f` may well read `r.f`.
        if let ExprKind::DerefPath(base, ref fields) = function[expr].kind
            && let Some(field) = numbers[base.index()]
                .and_then(|base| table.get(&Key::Field(base, fields[0].name.clone())))
            && let Some(run) = latest.get(field).map(|&index| &mut runs[index]).filter(is_near)
        {
            run.exprs.push(run.exprs[0]);
            run.last = node;
        }
        let is_variable =
            |operand| plan.linear_form(operand).is_some_and(|form| !form.terms().is_empty());
        let is_product = match function[expr].kind {
            ExprKind::Local(_) => return,
            ref kind if kind.is_place() => false,
            ExprKind::Binary(BinaryOp::Multiply, left, right)
                if is_variable(left) && is_variable(right) =>
            {
                true
            }
            _ => return,
        };
        if let Some(run) = latest.get(&number).map(|&index| &mut runs[index]).filter(is_near) {
            run.exprs.push(expr);
            run.last = node;
        } else {
            latest.insert(number, runs.len());
            runs.push(Run { exprs: smallvec![expr], first: node, last: node, is_product });
        }
    };
    for node in plan.nodes() {
        // The target of a `for` loop is one expression in several nodes, so it gets no memo.
        let is_for = matches!(
            function[node].kind,
            NodeKind::ForStart(_) | NodeKind::ForTest(_) | NodeKind::ForStep(_)
        );
        for root in roots(function, node) {
            if !is_for || function.cfg.target(node) != Some(root) {
                function.walk(root, |expr| visit(node, expr));
            }
        }
    }
    let products = || runs.iter().filter(|run| run.is_product);
    let last_product = products()
        .map(|run| run.last)
        .max()
        .filter(|_| (2..=MOST_PRODUCTS).contains(&products().count()));
    runs.retain(|run| if run.is_product { last_product.is_some() } else { run.exprs.len() > 1 });
    for run in &mut runs {
        run.last = last_product.filter(|_| run.is_product).unwrap_or(run.last);
        // What is loaded before a loop and used in it has to survive every iteration.
        let enclosing =
            std::iter::successors(function[run.last].in_loop, |&id| function[id].parent);
        let entered_later = enclosing.take_while(|&id| function[id].head >= run.first).last();
        run.last = entered_later.map_or(run.last, |id| function[id].last);
    }
    runs.sort_by_key(|run| (run.first, numbers[run.exprs[0].index()]));
    runs
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Integer(i128),
    Local(LocalId),
    Length(u32),
    Deref(u32),
    Field(u32, Name),
    Path(u32, Vec<Name>),
    Index(u32, u32),
    Binary(BinaryOp, u32, u32),
}

/// Equal numbers for expressions that are written alike and have no effect, and lower numbers for
/// their operands.
fn value_numbers(plan: &Plan) -> (Vec<Option<u32>>, FxHashMap<Key, u32>) {
    let function = &*plan.function;
    let mut table: FxHashMap<Key, u32> = FxHashMap::default();
    table.reserve(function.exprs.len() / 2);
    let mut numbers: Vec<Option<u32>> = Vec::with_capacity(function.exprs.len());
    for expr in &function.exprs {
        let number = |operand: ExprId| numbers[operand.index()];
        let place = |operand: ExprId| number(operand).filter(|_| function[operand].kind.is_place());
        let key = match expr.kind {
            ExprKind::Integer(value) => Some(Key::Integer(value)),
            ExprKind::Local(local) => Some(Key::Local(local)),
            ExprKind::Length(array) => number(array).map(Key::Length),
            ExprKind::Deref(pointer) => place(pointer).map(Key::Deref),
            ExprKind::Field(record, ref field) => {
                place(record).map(|record| Key::Field(record, field.name.clone()))
            }
            ExprKind::DerefPath(base, ref fields) => place(base).map(|base| {
                Key::Path(base, fields.iter().map(|field| field.name.clone()).collect())
            }),
            ExprKind::Index(array, index) => {
                place(array).zip(number(index)).map(|(a, i)| Key::Index(a, i))
            }
            ExprKind::Binary(op, left, right) => {
                number(left).zip(number(right)).map(|(l, r)| Key::Binary(op, l, r))
            }
            _ => None,
        };
        let next = table.len() as u32;
        numbers.push(key.map(|key| *table.entry(key).or_insert(next)));
    }
    (numbers, table)
}
