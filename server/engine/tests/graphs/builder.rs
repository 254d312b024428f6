//! Writes a body one node after another.

use std::sync::Arc;

use tip_ir::{
    Arithmetic, Body, Check, CheckId, CheckKind, Expr, ExprId, Local, LocalId, Node, NodeId,
    Operation, Overflow, Predicate, Statement, Type, Watch, WatchId, Width,
};

/// The checks and expressions that it is asked for belong to the next node.
pub(crate) struct Builder {
    pub(crate) body: Body,
}

impl Builder {
    /// A body that has its entry, which leads to node 1.
    pub(crate) fn new(name: &str, parameters: &[Type]) -> Self {
        let body = Body { name: name.into(), parameter_count: parameters.len(), ..Body::default() };
        let mut builder = Self { body };
        for &ty in parameters {
            builder.local(ty);
        }
        builder.then(Statement::Entry);
        builder
    }

    /// The function at which runs start, with some parameters of one width.
    pub(crate) fn main(parameter_count: usize, width: Width) -> Self {
        let mut builder = Self::new("main", &vec![Type::Integer(width); parameter_count]);
        builder.body.starts_runs = Some(width);
        builder
    }

    pub(crate) fn local(&mut self, ty: Type) -> LocalId {
        self.body.locals.push(Local { ty, address_taken: false });
        LocalId::new(self.body.locals.len() - 1)
    }

    pub(crate) fn expr(&mut self, expr: Expr) -> ExprId {
        self.body.exprs.push(expr);
        ExprId::new(self.body.exprs.len() - 1)
    }

    pub(crate) fn check(&mut self, kind: CheckKind) -> CheckId {
        self.body.checks.push(Check { kind, node: NodeId::new(self.next_node()) });
        CheckId::new(self.body.checks.len() - 1)
    }

    pub(crate) fn number(&mut self, value: i128) -> ExprId {
        self.expr(Expr::Integer(value))
    }

    pub(crate) fn read(&mut self, local: LocalId) -> ExprId {
        self.expr(Expr::Local(local))
    }

    pub(crate) fn checked(&mut self, width: Width) -> Overflow {
        Overflow::Checked(width, self.check(CheckKind::Overflow))
    }

    pub(crate) fn arithmetic(
        &mut self,
        op: Arithmetic,
        overflow: Overflow,
        [left, right]: [ExprId; 2],
    ) -> ExprId {
        let divides = matches!(op, Arithmetic::Divide | Arithmetic::Remainder);
        let divisor = divides.then(|| self.check(CheckKind::Division));
        self.expr(Expr::Arithmetic(Operation { op, overflow, divisor }, left, right))
    }

    /// A comparison of a local with an expression.
    pub(crate) fn compare(&mut self, local: LocalId, op: Predicate, right: ExprId) -> ExprId {
        let left = self.read(local);
        self.expr(Expr::Predicate(op, left, right))
    }

    pub(crate) fn element(&mut self, array: LocalId, index: ExprId) -> ExprId {
        let (array, check) = (self.read(array), self.check(CheckKind::Index));
        self.expr(Expr::Index(check, array, index))
    }

    pub(crate) fn fill(&mut self, length: ExprId, value: ExprId) -> ExprId {
        let check = self.check(CheckKind::Length);
        self.expr(Expr::Fill(check, length, value))
    }

    pub(crate) fn call(&mut self, name: &str, arguments: Vec<ExprId>) -> ExprId {
        let callee = self.expr(Expr::Function(name.into()));
        self.expr(Expr::Call(callee, arguments.into()))
    }

    pub(crate) fn assignment(&mut self, local: LocalId, value: ExprId) -> Statement {
        Statement::Assign { target: self.read(local), value }
    }

    /// The number that the next node will have.
    pub(crate) fn next_node(&self) -> usize {
        self.body.nodes.len()
    }

    pub(crate) fn node(&mut self, statement: Statement, successors: &[usize]) {
        let successors = successors.iter().copied().map(NodeId::new).collect();
        self.body.nodes.push(Node { statement, successors, watch: None });
    }

    /// Adds a node that leads to the next.
    pub(crate) fn then(&mut self, statement: Statement) {
        self.node(statement, &[self.next_node() + 1]);
    }

    /// Asks for the values of all locals before a node.
    pub(crate) fn watch(&mut self, node: usize) {
        let body = &mut self.body;
        body.nodes[node].watch = Some(WatchId::new(body.watches.len()));
        body.watches.push(Watch { node: NodeId::new(node), locals: body.local_ids().collect() });
    }

    /// Moves each node to the position that a permutation gives it.
    pub(crate) fn reorder(&mut self, positions: &[usize]) {
        let body = &mut self.body;
        let renumber = |node: &mut NodeId| *node = NodeId::new(positions[node.index()]);
        body.nodes.iter_mut().flat_map(|node| &mut node.successors).for_each(renumber);
        body.checks.iter_mut().map(|check| &mut check.node).for_each(renumber);
        body.watches.iter_mut().map(|watch| &mut watch.node).for_each(renumber);
        for (node, &position) in body.nodes.clone().into_iter().zip(positions) {
            body.nodes[position] = node;
        }
    }

    pub(crate) fn finish(self) -> Arc<Body> {
        Arc::new(self.body)
    }
}
