//! One function.

use std::ops::Index;

use smallvec::{SmallVec, smallvec};

use crate::check::Check;
use crate::expr::Expr;
use crate::ids::{CheckId, CursorId, ExprId, LocalId, NodeId, Symbol, WatchId};
use crate::statement::{Cursor, CursorKind, Statement};
use crate::types::{Type, Width};

/// A function. Each list is indexed by its own kind of id.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Body {
    /// The name by which other bodies refer to it.
    pub name: Symbol,
    /// If runs of the program start here, the integers that they can be given as arguments.
    pub starts_runs: Option<Width>,
    /// The parameters, and then the variables.
    pub locals: Vec<Local>,
    /// How many of the locals are parameters.
    pub parameter_count: usize,
    /// The expressions. Each comes after its operands, and is the operand of one other at most.
    pub exprs: Vec<Expr>,
    /// The graph. The order after [`Body::ENTRY`] is free, but the engine is at its best when
    /// control mostly flows forward in it.
    pub nodes: Vec<Node>,
    /// The checks.
    pub checks: Vec<Check>,
    /// The cursors.
    pub cursors: Vec<Cursor>,
    /// The watches.
    pub watches: Vec<Watch>,
    /// Whether the front end had to guess at some of it, so that runs of it prove nothing. It must
    /// be set if there is an [`Expr::Unknown`].
    pub is_guessed: bool,
    /// The expressions that the user seems to be still writing, in order. If one is of the wrong
    /// kind, it counts as an unknown value and is no mistake.
    pub unfinished: Vec<ExprId>,
}

/// A parameter or variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Local {
    /// What it can hold.
    pub ty: Type,
    /// Whether it is the operand of an [`Expr::AddressOf`]. If not, no call or store can change it.
    pub address_taken: bool,
}

/// A statement and where control goes after it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// What it does.
    pub statement: Statement,
    /// As many as the statement says.
    pub successors: SmallVec<[NodeId; 2]>,
    /// The watch whose node it is.
    pub watch: Option<WatchId>,
}

/// A request for the values of some locals just before a node, such as the test of a loop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Watch {
    /// The node.
    pub node: NodeId,
    /// The locals, in order.
    pub locals: Box<[LocalId]>,
}

impl Body {
    /// The node at which every call starts.
    pub const ENTRY: NodeId = NodeId::new(0);

    /// The id of each node, in order.
    pub fn node_ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + Clone + use<> {
        NodeId::all(self.nodes.len())
    }

    /// The id of each local, in order.
    pub fn local_ids(&self) -> impl DoubleEndedIterator<Item = LocalId> + Clone + use<> {
        LocalId::all(self.locals.len())
    }

    /// The id of each parameter, in order.
    pub fn parameters(&self) -> impl Iterator<Item = LocalId> + use<> {
        LocalId::all(self.parameter_count)
    }

    /// How many cursors can be open at once.
    pub fn cursor_levels(&self) -> usize {
        self.cursors.iter().map(|cursor| cursor.level + 1).max().unwrap_or(0)
    }

    /// The local that an expression is, if it is one.
    pub fn local_of(&self, expr: ExprId) -> Option<LocalId> {
        if let Expr::Local(local) = self[expr] { Some(local) } else { None }
    }

    /// The place that a node assigns, if any.
    pub fn target(&self, node: NodeId) -> Option<ExprId> {
        let counts = |id: CursorId| matches!(self[id].kind, CursorKind::Count(_));
        match self[node].statement {
            Statement::Assign { target, .. } | Statement::Increment { target, .. } => Some(target),
            Statement::Open(id) | Statement::Step(id) if counts(id) => Some(self[id].target),
            Statement::Next(id) if !counts(id) => Some(self[id].target),
            _ => None,
        }
    }

    /// The local that a node assigns by name.
    pub fn assigned_local(&self, node: NodeId) -> Option<LocalId> {
        self.local_of(self.target(node)?)
    }

    /// The outermost expressions that a node evaluates. Its target is among them, unless that is a
    /// local whose old value is not read.
    pub fn roots(&self, node: NodeId) -> SmallVec<[ExprId; 4]> {
        let mut roots: SmallVec<[ExprId; 4]> = match self[node].statement {
            Statement::Entry | Statement::Skip => smallvec![],
            Statement::Assign { value: root, .. }
            | Statement::Increment { target: root, .. }
            | Statement::Evaluate(root)
            | Statement::Output(root)
            | Statement::Branch(root)
            | Statement::Return(root)
            | Statement::Fail { value: root, .. } => smallvec![root],
            Statement::Open(id) => match self[id].kind {
                CursorKind::Count(it) => [it.from, it.to].into_iter().chain(it.step).collect(),
                CursorKind::Elements(array) => smallvec![array],
            },
            Statement::Next(id) | Statement::Step(id) => match self[id].kind {
                CursorKind::Count(_) => smallvec![self[id].target],
                CursorKind::Elements(_) => smallvec![],
            },
        };
        if let Some(target) = self.target(node)
            && self.local_of(target).is_none()
            && !roots.contains(&target)
        {
            roots.push(target);
        }
        roots
    }

    /// Calls `visit` on an expression and on everything inside it, outermost first.
    pub fn walk(&self, root: ExprId, mut visit: impl FnMut(ExprId)) {
        let mut pending: SmallVec<[ExprId; 16]> = smallvec![root];
        while let Some(expr) = pending.pop() {
            visit(expr);
            self[expr].for_each_operand(|operand| pending.push(operand));
        }
    }

    /// Calls `visit` on each expression that a node evaluates.
    pub fn walk_node(&self, node: NodeId, mut visit: impl FnMut(ExprId)) {
        for root in self.roots(node) {
            self.walk(root, &mut visit);
        }
    }

    /// Calls `visit` on each mention of a local in a node, apart from one that is only assigned.
    pub fn for_each_read(&self, node: NodeId, mut visit: impl FnMut(ExprId, LocalId)) {
        self.walk_node(node, |expr| {
            if let Expr::Local(local) = self[expr] {
                visit(expr, local);
            }
        });
    }

    /// Whether two expressions are the same tree.
    pub fn is_same_term(&self, first: ExprId, second: ExprId) -> bool {
        let mut left: SmallVec<[ExprId; 8]> = smallvec![first];
        let mut right: SmallVec<[ExprId; 8]> = smallvec![second];
        while let Some((one, other)) = left.pop().zip(right.pop()) {
            self[one].for_each_operand(|operand| left.push(operand));
            self[other].for_each_operand(|operand| right.push(operand));
            if left.len() != right.len() || !self[one].is_same_operation(&self[other]) {
                return false;
            }
        }
        true
    }

    /// The names of the functions that it mentions, some perhaps twice.
    pub fn mentioned_functions(&self) -> impl Iterator<Item = &Symbol> {
        self.exprs.iter().filter_map(|expr| match expr {
            Expr::Function(name) => Some(name),
            _ => None,
        })
    }
}

macro_rules! lists {
    ($($list:ident: $id:ty => $item:ty,)*) => {$(
        impl Index<$id> for Body {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$list[id.index()]
            }
        }
    )*};
}

lists! {
    locals: LocalId => Local,
    exprs: ExprId => Expr,
    nodes: NodeId => Node,
    checks: CheckId => Check,
    cursors: CursorId => Cursor,
    watches: WatchId => Watch,
}
