//! The part of a body that some nodes depend on, after Weiser, "Program slicing".
//!
//! A slice is a body of its own with the same ids. What cannot lead to the nodes is cut off, and what
//! has no bearing on them is skipped. Every run of the function has a twin in the slice that comes to
//! the kept nodes with the same values in all that those read. So a proof there holds in the function.
//!
//! ```text
//! for (i : 0 .. n) sum = sum + i;      skipped: nothing below reads `sum`, and `i` is set anew
//! for (i : 0 .. n) {
//!   output i;                          skipped
//!   a[k] = i; k = k + 2;               kept, if the doubt is in `a[k]`
//! }
//! return helper(a);                    cut off
//! ```

use std::ops::Range;

use smallvec::smallvec;
use tip_absint::{BitSet, Lattice};
use tip_ir::{Body, CursorId, CursorKind, Expr, ExprId, Node, NodeId, Predicate, Statement};

use crate::dataflow::Flow;

pub(crate) struct Slice {
    pub(crate) body: Body,
    /// The nodes that do what they did in the function.
    pub(crate) kept: BitSet,
}

/// What a node reads and writes. The index after the last local stands for all of memory.
#[derive(Default)]
struct Access {
    reads: BitSet,
    writes: BitSet,
    /// The local that it gives a new value on every path.
    replaces: Option<usize>,
    /// Whether going on past it tells something of what it reads.
    is_guard: bool,
}

impl Slice {
    fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.body.node_ids().filter(|node| self.kept.contains(node.index()))
    }

    pub(crate) fn size(&self) -> usize {
        self.nodes().count()
    }

    /// Whether runs can take different ways through it.
    pub(crate) fn has_choices(&self) -> bool {
        let mut exprs = self.body.exprs.iter();
        self.nodes().any(|node| self.body[node].successors.len() > 1)
            || exprs
                .any(|it| it.is_condition() || matches!(it, Expr::Conditional(..) | Expr::Call(..)))
    }

    /// The heads of its loops, and the nodes that make calls. They decide how long a run takes.
    pub(crate) fn loops_and_calls(&self, flow: &Flow) -> BitSet {
        let is_hard = |&node: &NodeId| {
            let mut has_call = false;
            self.body.walk_node(node, |it| has_call |= matches!(self.body[it], Expr::Call(..)));
            has_call || flow.loops.headed_by(node).is_some()
        };
        self.nodes().filter(is_hard).map(NodeId::index).collect()
    }

    /// `guards` are the nodes with a check that may fail, and so narrows what goes on.
    pub(crate) fn of(flow: &Flow, targets: &[NodeId], guards: &BitSet) -> Self {
        let body = &*flow.body;
        // The nodes of one cursor share their expressions, so each of them may be what makes a check.
        let cursor_at = |node: NodeId| match body[node].statement {
            Statement::Open(cursor) | Statement::Next(cursor) | Statement::Step(cursor) => {
                Some(cursor)
            }
            _ => None,
        };
        let cursors: Vec<CursorId> = targets.iter().filter_map(|&it| cursor_at(it)).collect();
        let siblings =
            body.node_ids().filter(|&it| cursor_at(it).is_some_and(|it| cursors.contains(&it)));
        let targets: Vec<NodeId> = targets.iter().copied().chain(siblings).collect();
        let leads = leading_to(flow, &targets);
        // Such a pointer can be made by any `&`, here or in a callee that is given the record.
        let may_point_into_locals =
            body.exprs.iter().any(|it| matches!(it, Expr::AddressOf(_) | Expr::Call(..)));
        let access = |node: NodeId| {
            if leads.contains(node.index()) {
                access_of(flow, node, guards, may_point_into_locals)
            } else {
                Access::default()
            }
        };
        let mut slicer = Slicer {
            body,
            accesses: body.node_ids().map(access).collect(),
            targets: targets.iter().map(|target| target.index()).collect(),
            relevant: vec![BitSet::default(); body.nodes.len()],
            kept: BitSet::default(),
            leads,
        };
        let mut nodes: Vec<Node> = body.nodes.iter().map(|_| skip_to(None)).collect();
        for block in blocks(flow).into_iter().rev() {
            if slicer.is_needed(flow, &block) {
                slicer.slice_block(&block, &mut nodes);
            } else if slicer.leads.contains(block.start) {
                slicer.relevant[block.start] = slicer.relevant[block.end].clone();
                nodes[block.start] = skip_to(Some(NodeId::new(block.end)));
            }
        }
        let mut exprs = vec![Expr::Null; body.exprs.len()];
        for node in body.node_ids().filter(|node| slicer.kept.contains(node.index())) {
            let claim =
                if let Statement::Fail { claim, .. } = body[node].statement { claim } else { None };
            for root in body.roots(node).into_iter().chain(body.target(node)).chain(claim) {
                body.walk(root, |expr| exprs[expr.index()] = body[expr].clone());
            }
        }
        let body = Body {
            name: body.name.clone(),
            starts_runs: None,
            locals: body.locals.clone(),
            checks: body.checks.clone(),
            cursors: body.cursors.clone(),
            watches: Vec::new(),
            unfinished: body.unfinished.clone(),
            exprs,
            nodes,
            ..*body
        };
        Self { body, kept: slicer.kept }
    }
}

fn skip_to(next: Option<NodeId>) -> Node {
    let successors = next.map_or(smallvec![], |next| smallvec![next]);
    Node { statement: Statement::Skip, successors, watch: None }
}

struct Slicer<'a> {
    body: &'a Body,
    accesses: Vec<Access>,
    targets: BitSet,
    /// The nodes from which there is a path to a target.
    leads: BitSet,
    /// By node: what some kept node may read before it is replaced.
    relevant: Vec<BitSet>,
    kept: BitSet,
}

impl Slicer<'_> {
    fn is_needed(&self, flow: &Flow, block: &Range<usize>) -> bool {
        if !self.leads.contains(block.start) {
            return false;
        }
        if block.start == Body::ENTRY.index() || block.clone().any(|it| self.targets.contains(it)) {
            return true;
        }
        let has_loop = block.clone().any(|it| flow.loops.innermost(NodeId::new(it)).is_some());
        block.clone().filter(|&node| self.leads.contains(node)).any(|node| {
            let successors = &self.body.nodes[node].successors;
            let turns_runs_away = successors.iter().any(|next| !self.leads.contains(next.index()));
            let (access, after) = (&self.accesses[node], &self.relevant[block.end]);
            // A test may be about a relevant variable under another name, and is cheap to keep.
            (turns_runs_away && (!has_loop || overlap(&access.reads, after)))
                || self.bears_on(node, after)
        })
    }

    /// Whether a node changes or narrows any of these.
    fn bears_on(&self, node: usize, relevant: &BitSet) -> bool {
        let access = &self.accesses[node];
        overlap(&access.writes, relevant) || (access.is_guard && overlap(&access.reads, relevant))
    }

    /// Keeps all the control flow of a block, and those of its statements that bear on what is kept.
    fn slice_block(&mut self, block: &Range<usize>, nodes: &mut [Node]) {
        let members: Vec<usize> =
            block.clone().rev().filter(|&it| self.leads.contains(it)).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &node in &members {
                let Node { statement, ref successors, .. } = self.body.nodes[node];
                let later = successors.iter().map(|next| &self.relevant[next.index()]);
                let mut relevant = later.fold(BitSet::default(), |all, later| all.join(later));
                let is_plain = matches!(
                    statement,
                    Statement::Assign { .. }
                        | Statement::Increment { .. }
                        | Statement::Evaluate(_)
                        | Statement::Output(_)
                );
                if !is_plain || self.targets.contains(node) || self.bears_on(node, &relevant) {
                    self.kept.set(node, true);
                    let access = &self.accesses[node];
                    if let Some(replaced) = access.replaces {
                        relevant.set(replaced, false);
                    }
                    relevant = relevant.join(&access.reads);
                }
                has_grown |= !relevant.leq(&self.relevant[node]);
                self.relevant[node] = relevant.join(&self.relevant[node]);
            }
        }
        for node in members {
            let original = &self.body.nodes[node];
            nodes[node] = if self.kept.contains(node) {
                Node { watch: None, ..original.clone() }
            } else {
                skip_to(Some(original.successors[0]))
            };
        }
    }
}

fn overlap(one: &BitSet, other: &BitSet) -> bool {
    let mut is_shared = false;
    one.for_each_not_in(&BitSet::default(), |member| is_shared |= other.contains(member));
    is_shared
}

fn leading_to(flow: &Flow, targets: &[NodeId]) -> BitSet {
    let (mut found, mut pending): (BitSet, Vec<usize>) =
        (BitSet::default(), targets.iter().map(|target| target.index()).collect());
    while let Some(node) = pending.pop() {
        if !found.contains(node) {
            found.set(node, true);
            pending.extend(flow.graph.sources(node));
        }
    }
    found
}

/// The stretches of nodes between one cut and the next, in order. A run enters each at its first
/// node, and leaves it for the first of the next or not at all.
fn blocks(flow: &Flow) -> Vec<Range<usize>> {
    let mut starts: Vec<usize> = flow.cuts().map(NodeId::index).collect();
    starts.push(flow.body.nodes.len());
    starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// With `may_point_into_locals`, a pointer may lead into the record that a local holds.
fn access_of(flow: &Flow, node: NodeId, guards: &BitSet, may_point_into_locals: bool) -> Access {
    let (body, memory) = (&*flow.body, flow.body.locals.len());
    let index_of = |expr: ExprId| match body[expr] {
        Expr::Local(local) if !body[local].address_taken => local.index(),
        _ => memory,
    };
    let mut access = Access { is_guard: guards.contains(node.index()), ..Access::default() };
    let (statement, target) = (body[node].statement, body.target(node));
    // The place that an assignment overwrites is found, but what it holds is not read.
    let overwritten =
        if let Statement::Assign { target, .. } = statement { Some(target) } else { None };
    let is_read =
        |expr: ExprId| Some(expr) != overwritten || matches!(body[expr], Expr::DerefPath(..));
    body.walk_node(node, |expr| match &body[expr] {
        place if place.is_place() && is_read(expr) => access.reads.set(index_of(expr), true),
        Expr::Call(_, arguments) => {
            access.is_guard = true;
            if arguments.iter().any(|&argument| may_be_a_reference(&body[argument])) {
                access.reads.set(memory, true);
                access.writes.set(memory, true);
            }
        }
        // Where records are copied, they are compared field by field.
        &Expr::Predicate(Predicate::Equal | Predicate::NotEqual, left, right)
            if may_be_a_reference(&body[left]) && may_be_a_reference(&body[right]) =>
        {
            access.reads.set(memory, true);
        }
        Expr::Unknown(names) => {
            access.writes.set(memory, true);
            names.iter().for_each(|&name| access.writes.set(index_of(name), true));
        }
        _ => {}
    });
    if let Some(target) = target {
        access.writes.set(index_of(target), true);
        if let Statement::Next(_) = statement {
            access.reads.set(memory, true);
        } else if index_of(target) != memory {
            access.replaces = Some(index_of(target));
        }
        // Where records are copied, a record that is assigned over another goes into the fields of
        // that one. So it matters what the target held, to any pointer into it.
        let may_store_a_record = match statement {
            Statement::Assign { value, .. } => may_be_a_reference(&body[value]),
            Statement::Next(cursor) => matches!(body[cursor].kind, CursorKind::Elements(_)),
            _ => false,
        };
        if may_store_a_record && may_point_into_locals {
            access.writes.set(memory, true);
            access.reads.set(index_of(target), true);
        }
    }
    access
}

fn may_be_a_reference(expr: &Expr) -> bool {
    !matches!(
        expr,
        Expr::Integer(_)
            | Expr::Input(_)
            | Expr::Null
            | Expr::Length(_)
            | Expr::Negate(..)
            | Expr::Arithmetic(..)
            | Expr::Not(_)
            | Expr::Predicate(..)
    )
}
