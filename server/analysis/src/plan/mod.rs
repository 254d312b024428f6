//! What is worked out about a function before any value is: where each variable lives, what is
//! worth remembering, and where widening should pause. It depends on the function's text alone.

mod anchors;
mod counters;
mod fills;
mod memos;
mod mentions;
mod registers;
mod thresholds;

use std::sync::{Arc, OnceLock};

use anchors::Anchors;
use fills::Fill;
pub(crate) use memos::{Memos, Source};
pub(crate) use mentions::{Mention, Mentions};
pub(crate) use registers::{Interface, Registers};
use tip_absint::{BitSet, Domain, Graph, Int, Interval, Linear, Thresholds};
use tip_lang::{BinaryOp, ExprId, ExprKind, Function, LocalId, NodeId};

use crate::Settings;
use crate::dataflow::{Liveness, roots};

pub(crate) struct Plan {
    pub(crate) function: Arc<Function>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) graph: Graph,
    pub(crate) liveness: Liveness,
    pub(crate) registers: Registers,
    /// The locals whose address is taken, in order. Each lives in a box on the heap, and its
    /// register remembers what the box holds.
    pub(crate) boxed: Vec<LocalId>,
    pub(crate) anchors: Anchors,
    pub(crate) memos: Memos,
    pub(crate) mentions: Mentions,
    fills: Vec<Fill>,
    nodes_with_calls: BitSet,
    /// For a quick attempt and for a thorough one.
    thresholds: [OnceLock<Thresholds>; 2],
    landmarks: OnceLock<Vec<Int>>,
}

impl Plan {
    pub(crate) fn new(function: Arc<Function>, settings: Arc<Settings>) -> Self {
        let nodes = function.cfg.nodes.iter();
        let graph =
            Graph::new(vec![0], nodes.map(|node| node.successors.iter().map(|next| next.index())));
        let locals = (0..function.locals.len()).map(LocalId::new);
        let mut plan = Self {
            liveness: Liveness::of(&function, &graph),
            registers: Registers::of(&function),
            boxed: locals.filter(|&local| function[local].address_taken).collect(),
            anchors: Anchors::default(),
            memos: Memos::default(),
            mentions: Mentions::of(&function),
            fills: Vec::new(),
            nodes_with_calls: nodes_with_calls(&function),
            thresholds: Default::default(),
            landmarks: OnceLock::new(),
            function,
            settings,
            graph,
        };
        if plan.settings.domain.is_relational() {
            plan.anchors = Anchors::of(&plan);
        }
        if plan.is_full() {
            plan.memos = Memos::of(&plan);
            plan.fills = fills::fills(&plan);
        }
        plan
    }

    /// Whether extras are allowed. Every other domain runs exactly the textbook technique.
    pub(crate) fn is_full(&self) -> bool {
        self.settings.domain == Domain::Full
    }

    /// Whether memory can change while a node's expressions are being evaluated.
    pub(crate) fn has_call(&self, node: NodeId) -> bool {
        self.nodes_with_calls.contains(node.index())
    }

    /// The arrays that the loop with this head overwrites.
    pub(crate) fn fills_at(&self, head: NodeId) -> impl Iterator<Item = &Fill> {
        let first = self.fills.partition_point(|fill| fill.head < head);
        self.fills[first..].iter().take_while(move |fill| fill.head == head)
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.function.cfg.node_ids()
    }

    pub(crate) fn thresholds(&self, is_thorough: bool) -> &Thresholds {
        self.thresholds[usize::from(is_thorough)]
            .get_or_init(|| thresholds::for_loops(self, is_thorough))
    }

    /// The literals nearest to zero, each with its neighbours.
    pub(crate) fn landmarks(&self) -> &[Int] {
        self.landmarks.get_or_init(|| thresholds::landmarks(&self.function))
    }

    /// The expression over registers, if it is linear in variables whose address is not taken.
    pub(crate) fn linear_form(&self, expr: ExprId) -> Option<Linear> {
        self.linear_form_within(expr, 8)
    }

    fn linear_form_within(&self, expr: ExprId, depth: u32) -> Option<Linear> {
        let form = |operand: ExprId| self.linear_form_within(operand, depth.checked_sub(1)?);
        let result = match self.function[expr].kind {
            ExprKind::Integer(value) => Interval::constant(value).into(),
            ExprKind::Local(local) if !self.function[local].address_taken => {
                self.registers.of_local(local).into()
            }
            ExprKind::Length(array) => form(array)?,
            ExprKind::Negate(operand) => form(operand)?.scale(-1),
            ExprKind::Binary(BinaryOp::Add, left, right) => form(left)?.plus(&form(right)?),
            ExprKind::Binary(BinaryOp::Subtract, left, right) => form(left)?.minus(&form(right)?),
            _ => return None,
        };
        result.offset().as_constant().map(|_| result)
    }
}

fn nodes_with_calls(function: &Function) -> BitSet {
    let has_call = |&node: &usize| {
        let mut found = false;
        for root in roots(function, NodeId::new(node)) {
            function.walk(root, |expr| {
                found |= matches!(function[expr].kind, ExprKind::Call(..) | ExprKind::Broken(_))
            });
        }
        found
    };
    (0..function.cfg.nodes.len()).filter(has_call).collect()
}
