//! The classic dataflow analyses of Padhye and Aldrich's lectures, on the same solver as ranges.

mod liveness;
mod reaching;

use std::sync::{Arc, OnceLock};

pub(crate) use liveness::Liveness;
use reaching::Definitions;
use smallvec::SmallVec;
use tip_absint::{BitSet, Graph};
use tip_lang::{ExprId, ExprKind, Function, LocalId, LoopId, NodeId, NodeKind};

/// What the text of a function says about the flow of control and of values.
pub(crate) struct Flow {
    pub(crate) function: Arc<Function>,
    pub(crate) graph: Graph,
    pub(crate) liveness: Liveness,
    /// The locals whose address is taken, in order.
    pub(crate) boxed: Vec<LocalId>,
    /// The expressions during which memory can change.
    with_calls: BitSet,
}

impl Flow {
    pub(crate) fn of(function: Arc<Function>) -> Self {
        let nodes = function.cfg.nodes.iter();
        let graph =
            Graph::new(vec![0], nodes.map(|node| node.successors.iter().map(|next| next.index())));
        let locals = (0..function.locals.len()).map(LocalId::new);
        let mut with_calls = BitSet::default();
        for (index, expr) in function.exprs.iter().enumerate() {
            let mut has_call = matches!(expr.kind, ExprKind::Call(..) | ExprKind::Broken(_));
            expr.kind.for_each_operand(|operand| has_call |= with_calls.contains(operand.index()));
            with_calls.set(index, has_call);
        }
        Self {
            liveness: Liveness::of(&function, &graph),
            boxed: locals.filter(|&local| function[local].address_taken).collect(),
            with_calls,
            function,
            graph,
        }
    }

    /// Whether memory can change while an expression is being evaluated.
    pub(crate) fn has_call(&self, expr: ExprId) -> bool {
        self.with_calls.contains(expr.index())
    }

    pub(crate) fn node_has_call(&self, node: NodeId) -> bool {
        roots(&self.function, node).into_iter().any(|root| self.has_call(root))
    }

    /// Whether a node mentions a variable once, and nothing reads its value after that.
    pub(crate) fn is_last_use(&self, node: NodeId, local: LocalId) -> bool {
        let function = &*self.function;
        let is_live = |next: &NodeId| self.liveness.before(*next).contains(local.index());
        let is_replaced = matches!(function[node].kind, NodeKind::Assign { .. })
            && assigned_local(function, node) == Some(local);
        let mut mentions = 0;
        if is_replaced || !function[node].successors.iter().any(is_live) {
            for_each_read(function, node, |_, read| mentions += usize::from(read == local));
        }
        mentions == 1 && !function[local].address_taken
    }
}

/// Which assignments reach which reads in one function.
pub struct Dataflow {
    flow: Arc<Flow>,
    /// The reads at which the range analysis cannot rule out that nothing was assigned.
    unset_reads: Vec<ExprId>,
    definitions: OnceLock<Definitions>,
}

impl Dataflow {
    pub(crate) fn new(flow: Arc<Flow>, unset_reads: Vec<ExprId>) -> Self {
        Self { flow, unset_reads, definitions: OnceLock::new() }
    }

    /// The nodes whose assignment a read of a variable may see, in order. The entry node stands
    /// for an argument or for the initial 0. A variable whose address is taken may also have been
    /// assigned by any call or store.
    pub fn reaching(&self, read: ExprId) -> Vec<NodeId> {
        self.definitions.get_or_init(|| Definitions::of(&self.flow)).reaching(&self.flow, read)
    }

    /// Whether the value that a variable has just before a node may be read later.
    pub fn is_live_before(&self, node: NodeId, local: LocalId) -> bool {
        self.flow.liveness.before(node).contains(local.index())
    }

    /// The reads of a variable that may not have been assigned, in source order. Paths that the
    /// ranges rule out do not count.
    pub fn uninitialized_reads(&self) -> Vec<ExprId> {
        let mut reads = self.unset_reads.clone();
        reads.sort_by_key(|&read| self.flow.function[read].span);
        reads
    }

    /// The assignments and increments whose value is never read, in order. Those of a variable that
    /// is not read at all are among them.
    pub fn dead_stores(&self) -> Vec<NodeId> {
        let function = &self.flow.function;
        let pointed_into = pointed_into(function);
        let is_dead = |&id: &NodeId| {
            let node = &function[id];
            matches!(node.kind, NodeKind::Assign { .. } | NodeKind::Increment { .. })
                && assigned_local(function, id).is_some_and(|local| {
                    !pointed_into.contains(local.index())
                        && !node.successors.iter().any(|&next| self.is_live_before(next, local))
                })
        };
        function.cfg.node_ids().filter(is_dead).collect()
    }

    /// The parameters and variables that are never read, in order. The target of a `for` loop
    /// counts as read.
    pub fn unused_locals(&self) -> Vec<LocalId> {
        let function = &self.flow.function;
        let mut used = BitSet::default();
        for node in function.cfg.node_ids() {
            for_each_read(function, node, |_, local| used.set(local.index(), true));
            if let (NodeKind::ForTest(_), Some(local)) =
                (&function[node].kind, assigned_local(function, node))
            {
                used.set(local.index(), true);
            }
        }
        (0..function.locals.len())
            .filter(|&index| !used.contains(index))
            .map(LocalId::new)
            .collect()
    }
}

/// The locals such as `r` in `&r.f`. Where records are values, the pointer sees what they get later.
fn pointed_into(function: &Function) -> BitSet {
    let addressed = function.exprs.iter().filter_map(|expr| match expr.kind {
        ExprKind::AddressOf(place) => Some(place),
        _ => None,
    });
    let (mut pending, mut locals): (Vec<ExprId>, _) = (addressed.collect(), BitSet::default());
    while let Some(place) = pending.pop() {
        match function[place].kind {
            ExprKind::Local(local) => locals.set(local.index(), true),
            ExprKind::Field(record, _) => pending.push(record),
            ExprKind::Conditional(_, then, otherwise) => pending.extend([then, otherwise]),
            _ => {}
        }
    }
    locals
}

/// The variable that a node assigns by name.
pub(crate) fn assigned_local(function: &Function, node: NodeId) -> Option<LocalId> {
    function.local_of(function.cfg.target(node)?)
}

/// The locals that a loop mentions, in order.
pub(crate) fn mentioned_in(function: &Function, id: LoopId) -> Vec<LocalId> {
    let each = &function[id];
    let starts_earlier = matches!(function[each.head].kind, NodeKind::ForTest(_));
    let nodes = each.head.index() - usize::from(starts_earlier)..=each.last.index();
    let mut mentioned: Vec<LocalId> = Vec::new();
    for node in nodes.map(NodeId::new) {
        mentioned.extend(assigned_local(function, node));
        for_each_read(function, node, |_, local| mentioned.push(local));
    }
    mentioned.sort_unstable();
    mentioned.dedup();
    mentioned
}

/// Whether the assignment of a node, if it has one, happens on the way to this successor.
fn assigns_towards(function: &Function, node: NodeId, successor: usize) -> bool {
    successor == 0 || !matches!(function[node].kind, NodeKind::ForTest(_))
}

/// The outermost expressions that a node evaluates, a target too unless it is a plain variable.
pub(crate) fn roots(function: &Function, node: NodeId) -> SmallVec<[ExprId; 3]> {
    let mut roots = function.cfg.operands(node);
    let target = function.cfg.target(node).filter(|_| assigned_local(function, node).is_none());
    roots.extend(target.filter(|target| !function.cfg.operands(node).contains(target)));
    roots
}

/// Calls `visit` on each mention of a variable in a node, apart from one that is only assigned.
pub(crate) fn for_each_read(
    function: &Function,
    node: NodeId,
    mut visit: impl FnMut(ExprId, LocalId),
) {
    for root in roots(function, node) {
        function.walk(root, |expr| {
            if let ExprKind::Local(local) = function[expr].kind {
                visit(expr, local);
            }
        });
    }
}
