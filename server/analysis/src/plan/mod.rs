//! What is worked out about a function before any value is: where each local lives, what allocates,
//! and where widening should pause. It depends on the function's text alone.

mod counters;
mod landmarks;
mod mentions;
mod pages;
mod registers;
mod thresholds;

use std::sync::{Arc, OnceLock};

pub(crate) use mentions::{LOOP_WEIGHT, Mention, Mentions};
pub(crate) use pages::Pages;
pub(crate) use registers::{Registers, TEMPORARIES};
use tip_absint::{Domain, Int, Thresholds, Widening};
use tip_lang::{BinaryOp, ExprId, ExprKind, Function, LocalId, LoopId, NodeId, NodeKind};

use crate::Settings;
use crate::dataflow::{Flow, for_each_read, roots};
use crate::memory::Precision;

pub(crate) struct Plan {
    pub(crate) function: Arc<Function>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) flow: Arc<Flow>,
    pub(crate) registers: Registers,
    pub(crate) mentions: Mentions,
    /// The allocations and calls of each node, in order.
    sites: Vec<(NodeId, ExprId)>,
    /// For an attempt that keeps paths together, and for one that splits them.
    thresholds: [OnceLock<Thresholds>; 2],
    landmarks: OnceLock<Vec<Int>>,
    decisive_landmarks: OnceLock<Vec<Int>>,
    pages: OnceLock<Pages>,
}

impl Plan {
    pub(crate) fn new(function: Arc<Function>, settings: Arc<Settings>) -> Self {
        Self {
            flow: Arc::new(Flow::of(Arc::clone(&function))),
            registers: Registers::of(&function),
            mentions: Mentions::of(&function),
            sites: sites(&function),
            thresholds: Default::default(),
            landmarks: OnceLock::new(),
            decisive_landmarks: OnceLock::new(),
            pages: OnceLock::new(),
            function,
            settings,
        }
    }

    /// Whether extras are allowed. Every other domain runs exactly the textbook technique.
    pub(crate) fn is_full(&self) -> bool {
        self.settings.domain == Domain::Full
    }

    /// The precision that the settings ask for.
    pub(crate) fn precision(&self) -> Precision {
        Precision { domain: self.settings.domain, has_extras: self.is_full(), is_thorough: false }
    }

    pub(crate) fn sites_at(&self, node: NodeId) -> impl Iterator<Item = ExprId> {
        let first = self.sites.partition_point(|site| site.0 < node);
        self.sites[first..].iter().take_while(move |site| site.0 == node).map(|site| site.1)
    }

    /// The loops around a node, innermost first.
    pub(crate) fn loops_around(&self, node: NodeId) -> impl Iterator<Item = LoopId> {
        std::iter::successors(self.function[node].in_loop, |&id| self.function[id].parent)
    }

    /// The operator and the other operand, if a node is of the form `x = x op E` or `x = E op x`.
    pub(crate) fn update_at(&self, node: NodeId) -> Option<(BinaryOp, ExprId)> {
        let function = &*self.function;
        let NodeKind::Assign { target, value } = function[node].kind else { return None };
        let ExprKind::Binary(op, left, right) = function[value].kind else { return None };
        let is_target = |it: ExprId| {
            function.source(function[it].span) == function.source(function[target].span)
        };
        let commutes = matches!(op, BinaryOp::Add | BinaryOp::Multiply);
        is_target(left)
            .then_some((op, right))
            .or((commutes && is_target(right)).then_some((op, left)))
    }

    /// Whether what a node writes may grow for ever by feeding on itself.
    pub(crate) fn adds_to_its_target(&self, node: NodeId) -> bool {
        matches!(self.function[node].kind, NodeKind::Increment { .. } | NodeKind::ForStep(_))
            || matches!(
                self.update_at(node),
                Some((BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply, _))
            )
    }

    /// Whether something is added to in a loop inside another, and no loops nest more than three deep.
    pub(crate) fn accumulates_in_a_nest(&self) -> bool {
        let (function, nodes) = (&*self.function, self.function.cfg.node_ids());
        let depth = |node: NodeId| self.loops_around(node).take(4).count();
        let accumulates = |node: NodeId| {
            !matches!(function[node].kind, NodeKind::ForStep(_)) && self.adds_to_its_target(node)
        };
        nodes.clone().all(|node| depth(node) <= 3)
            && nodes.clone().any(|node| depth(node) > 1 && accumulates(node))
    }

    /// Whether an `error` statement rejects what was just read, so that nothing could prove it
    /// unreachable.
    pub(crate) fn rejects_input(&self, error: NodeId) -> bool {
        let function = &*self.function;
        let before = |node: NodeId| {
            let mut sources = self.flow.graph.sources(node.index());
            sources.next().filter(|_| sources.next().is_none()).map(NodeId::new)
        };
        let Some(test) = before(error) else { return true };
        let mut tested: Vec<LocalId> = Vec::new();
        for_each_read(function, test, |_, local| tested.push(local));
        std::iter::successors(before(test), |&node| before(node)).take(8).any(|node| {
            let is_tested = |local: LocalId| tested.contains(&local);
            match function[node].kind {
                NodeKind::Assign { target, value } if function[value].kind == ExprKind::Input => {
                    function.local_of(target).is_none_or(is_tested)
                }
                _ => false,
            }
        })
    }

    /// Whether thresholds come from the comparisons that an attempt meets.
    pub(crate) fn learns_thresholds(&self) -> bool {
        self.is_full()
            && self.settings.thresholds.is_none()
            && self.settings.widening != Widening::Simple
    }

    pub(crate) fn thresholds(&self, tries_all: bool) -> &Thresholds {
        self.thresholds[usize::from(tries_all)]
            .get_or_init(|| thresholds::for_loops(self, tries_all))
    }

    pub(crate) fn pages(&self) -> &Pages {
        self.pages.get_or_init(|| Pages::of(&self.function))
    }

    /// The literals nearest to zero, each with its neighbours.
    pub(crate) fn landmarks(&self) -> &[Int] {
        self.landmarks
            .get_or_init(|| landmarks::around(landmarks::constants(&self.function, |_| true)))
    }

    /// Those of them that can bear on a verdict. Changing any other leaves rounded inputs alone.
    pub(crate) fn decisive_landmarks(&self) -> &[Int] {
        self.decisive_landmarks.get_or_init(|| {
            let decisive = landmarks::decisive(&self.function);
            landmarks::around(landmarks::constants(&self.function, |it| decisive.contains(it)))
        })
    }
}

fn sites(function: &Function) -> Vec<(NodeId, ExprId)> {
    use ExprKind::{Alloc, Array, Call, Fill, Record};
    let mut sites = Vec::new();
    for node in function.cfg.node_ids().filter(|&node| function[node].in_loop.is_some()) {
        for root in roots(function, node) {
            function.walk(root, |expr| {
                if let Alloc(_) | Array(_) | Call(..) | Fill(..) | Record(_) = function[expr].kind {
                    sites.push((node, expr));
                }
            });
        }
    }
    sites
}
