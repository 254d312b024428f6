//! The control-flow graph of one function: a node for each simple statement and each test.

use smallvec::SmallVec;

use crate::{ExprId, LoopId, NodeId, Span};

/// A control-flow graph. Nodes are in source order, except that a `for` loop's step follows its
/// body. The first is [`NodeKind::Entry`] and the last is the only [`NodeKind::Return`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cfg {
    /// Every node, indexed by [`NodeId`].
    pub nodes: Vec<Node>,
    /// Every loop in source order, indexed by [`LoopId`].
    pub loops: Vec<Loop>,
}

/// One step of a function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// What the step does.
    pub kind: NodeKind,
    /// The statement with its `;`, or the header of an `if` or a loop from its keyword to its `)`.
    pub span: Span,
    /// Where control goes next. A test has two successors, and the first is taken when it holds.
    /// `error` and `return` have none.
    pub successors: SmallVec<[NodeId; 2]>,
    /// The innermost loop that repeats this node. A loop's test is inside it, its start is not.
    pub in_loop: Option<LoopId>,
}

/// The kinds of step.
///
/// A *place* is an expression of kind `Local`, `Deref`, `DerefPath`, `Field` or `Index`. A program
/// can put any expression where a place belongs; that is the error `not-assignable`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// The start of the function: parameters have their values, and variables are 0.
    Entry,
    /// `target = value;`. The place is found, and its index or pointer checked, before the value
    /// is evaluated.
    Assign {
        /// The place written.
        target: ExprId,
        /// The value stored.
        value: ExprId,
    },
    /// `target++;` or `target--;`
    Increment {
        /// The place read and written. It is found once.
        target: ExprId,
        /// 1 or -1.
        by: i8,
        /// The `++` or `--`.
        operator: Span,
    },
    /// `output E;`
    Output(ExprId),
    /// `error E;`, or the `error 0;` that an `assert` goes to when its test fails.
    Error(ExprId),
    /// `return E;`. Where it is missing, the expression is [`crate::ExprKind::Broken`].
    Return(ExprId),
    /// The test of an `if`, a `while` or an `assert`.
    Branch(ExprId),
    /// Evaluates what a `for` loop evaluates once. A range loop then assigns its target.
    ForStart(LoopId),
    /// The test of a `for` loop. When it holds, an array loop reads the next element and then
    /// assigns its target.
    ForTest(LoopId),
    /// Adds the step to the target of a range loop. An array loop has no such node.
    ForStep(LoopId),
    /// A statement that does not parse. Its expression is [`crate::ExprKind::Broken`].
    Broken(ExprId),
}

/// A `while` or `for` loop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    /// Which kind, with its parts.
    pub kind: LoopKind,
    /// The keyword.
    pub keyword: Span,
    /// The whole statement.
    pub span: Span,
    /// The test. Only the loop's own nodes jump back to it.
    pub head: NodeId,
    /// The last node that the loop repeats, so that its nodes are `head..=last`.
    pub last: NodeId,
    /// The loop around this one.
    pub parent: Option<LoopId>,
}

/// The kinds of loop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoopKind {
    /// `while (E) S`
    While,
    /// `for (target : from .. to by step) S`
    Range(RangeLoop),
    /// `for (target : array) S`
    Each {
        /// The place that gets each element. It is found anew each time.
        target: ExprId,
        /// The array, evaluated once.
        array: ExprId,
    },
}

/// The parts of `for (target : from .. to by step)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RangeLoop {
    /// The counter, a place that is found anew at the start, at each test and at each step.
    pub target: ExprId,
    /// The first value.
    pub from: ExprId,
    /// The exclusive end.
    pub to: ExprId,
    /// The step, when it is not the default 1.
    pub step: Option<ExprId>,
    /// The `..`, which stands for the addition of the step in an overflow check.
    pub operator: Span,
}

impl Cfg {
    /// The node where every run starts.
    pub const ENTRY: NodeId = NodeId::new(0);

    /// The id of each node, in order.
    pub fn node_ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + Clone + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    /// The id of each loop, in source order.
    pub fn loop_ids(&self) -> impl DoubleEndedIterator<Item = LoopId> + Clone + use<> {
        (0..self.loops.len()).map(LoopId::new)
    }

    /// The loop that a node is the test of, if any.
    #[inline]
    pub fn loop_headed_by(&self, node: NodeId) -> Option<LoopId> {
        self.nodes[node.index()].in_loop.filter(|id| self.loops[id.index()].head == node)
    }

    /// The `return` node.
    pub fn exit(&self) -> NodeId {
        NodeId::new(self.nodes.len() - 1)
    }

    /// The expression that the `return` node returns.
    pub fn returned(&self) -> ExprId {
        match self.nodes[self.exit().index()].kind {
            NodeKind::Return(result) => result,
            _ => unreachable!("the last node is the `return`"),
        }
    }

    /// The place that a node assigns, if any.
    pub fn target(&self, node: NodeId) -> Option<ExprId> {
        match self.nodes[node.index()].kind {
            NodeKind::Assign { target, .. } | NodeKind::Increment { target, .. } => Some(target),
            NodeKind::ForStart(id) | NodeKind::ForStep(id) => match self.loops[id.index()].kind {
                LoopKind::Range(range) => Some(range.target),
                _ => None,
            },
            NodeKind::ForTest(id) => match self.loops[id.index()].kind {
                LoopKind::Each { target, .. } => Some(target),
                _ => None,
            },
            _ => None,
        }
    }

    /// The outermost expressions whose values a node reads. A target is among them only where its
    /// old value is read too.
    pub fn operands(&self, node: NodeId) -> SmallVec<[ExprId; 3]> {
        let mut operands = SmallVec::new();
        match self.nodes[node.index()].kind {
            NodeKind::Entry => {}
            NodeKind::Assign { value: operand, .. }
            | NodeKind::Increment { target: operand, .. }
            | NodeKind::Output(operand)
            | NodeKind::Error(operand)
            | NodeKind::Return(operand)
            | NodeKind::Branch(operand)
            | NodeKind::Broken(operand) => operands.push(operand),
            NodeKind::ForStart(id) => match self.loops[id.index()].kind {
                LoopKind::Range(range) => {
                    operands.extend([range.from, range.to].into_iter().chain(range.step));
                }
                LoopKind::Each { array, .. } => operands.push(array),
                LoopKind::While => {}
            },
            NodeKind::ForTest(id) | NodeKind::ForStep(id) => {
                if let LoopKind::Range(range) = self.loops[id.index()].kind {
                    operands.push(range.target);
                }
            }
        }
        operands
    }
}
