//! The tests that every run passes on its way to an expression.

use std::iter::successors;
use std::slice::from_ref;

use tip_analysis::Check;
use tip_lang::{BinaryOp, CheckKind, ExprId, ExprKind, Function, LoopId, NodeId, NodeKind, Span};

use super::checks::checked_operand;
use super::origins::{assigned_value, assignments_reaching};
use super::terms::{Side, Term, can_bound, mentions_any};
use crate::file::AnalyzedFunction;
use crate::findings::FalseGuard;

/// A test with the outcome that leads to an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Guard {
    /// A condition of an `if`, a `while` or a `?:`, or one operand of its `and` or `or`.
    Condition { condition: ExprId, holds: bool },
    /// The header of a `for` loop, for an expression in its body.
    ForLoop(LoopId),
}

impl Guard {
    pub(crate) fn span(self, function: &Function) -> Span {
        match self {
            Self::Condition { condition, .. } => function[condition].span,
            Self::ForLoop(id) => function[function[id].head].span,
        }
    }

    /// The condition, or the counter of the loop.
    pub(crate) fn subject(self, function: &Function) -> Option<ExprId> {
        match self {
            Self::Condition { condition, .. } => Some(condition),
            Self::ForLoop(id) => function.cfg.operands(function[id].head).first().copied(),
        }
    }
}

/// The guards of one function. They form a tree, in which each points at the one around it.
pub(crate) struct Guards<'a> {
    function: AnalyzedFunction<'a>,
    /// Each guard with the index of the guard around it, which always comes earlier.
    tree: Vec<(Guard, Option<usize>)>,
    /// The innermost guard of each expression.
    innermost: Vec<Option<usize>>,
    /// The expression that each expression is an operand of.
    parents: Vec<Option<ExprId>>,
}

impl<'a> Guards<'a> {
    pub(crate) fn new(function: AnalyzedFunction<'a>) -> Self {
        let count = function.exprs.len();
        let mut guards = Self {
            function,
            tree: Vec::new(),
            innermost: vec![None; count],
            parents: vec![None; count],
        };
        guards.follow_edges();
        guards.descend_into_operands();
        guards
    }

    /// The guards of `site` that are about a term of `operand`, innermost first. If there are
    /// none, those about the terms that its variables were computed from.
    pub(crate) fn concerning(&self, site: ExprId, operand: ExprId) -> Vec<Guard> {
        let function = self.function;
        let terms = Term::all_in(&function, operand);
        let direct = self.mentioning(site, &terms);
        if !direct.is_empty() {
            return direct;
        }
        let reads =
            terms.iter().map(|term| term.expr).filter(|&it| function.local_of(it).is_some());
        let sources = reads.flat_map(|read| {
            let nodes = assignments_reaching(function, read).into_iter();
            nodes.filter_map(move |node| assigned_value(&function, node, read))
        });
        let terms: Vec<_> = sources.flat_map(|value| Term::all_in(&function, value)).collect();
        self.mentioning(site, &terms)
    }

    /// The guards of a check that is not proved, less those about a bound that is not in doubt.
    pub(crate) fn falling_short(&self, check: &Check) -> Vec<Guard> {
        let function = &*self.function;
        let Some((site, operand)) = check.site.expr.zip(checked_operand(function, check.site))
        else {
            return Vec::new();
        };
        let mut guards = self.concerning(site, operand);
        let doubted = match (check.site.kind, check.below, check.above) {
            (CheckKind::Length, ..) | (CheckKind::Index, true, false) => Side::Lower,
            (CheckKind::Index, false, true) => Side::Upper,
            _ => return guards,
        };
        let terms = Term::all_in(function, operand);
        guards.retain(|guard| match *guard {
            Guard::Condition { condition, holds } if mentions_any(function, condition, &terms) => {
                can_bound(function, (condition, holds), &terms, doubted)
            }
            _ => true,
        });
        guards
    }

    /// The left side of each `and` or `or` that looks as if it protected `site` in the right side,
    /// as it mentions one of the terms. The innermost comes first.
    pub(crate) fn false_guards(&self, site: ExprId, terms: &[Term]) -> Vec<FalseGuard> {
        let function = &*self.function;
        let ancestors = successors(Some(site), |expr| self.parents[expr.index()]);
        let guards = ancestors.clone().zip(ancestors.skip(1)).filter_map(|(child, parent)| {
            let (left, right, operator) = match function[parent].kind {
                ExprKind::Binary(BinaryOp::And, left, right) => (left, right, "and"),
                ExprKind::Binary(BinaryOp::Or, left, right) => (left, right, "or"),
                _ => return None,
            };
            let is_about_it = child == right && mentions_any(function, left, terms);
            is_about_it.then_some(FalseGuard { left, operator })
        });
        guards.collect()
    }

    /// Whether a run passes no test on its way to `site` but those on its way to `earlier`.
    pub(crate) fn adds_no_test(&self, earlier: ExprId, site: ExprId) -> bool {
        let own = self.innermost[site.index()];
        self.shared(own, self.innermost[earlier.index()]) == own
    }

    /// The expression that has another as an operand.
    pub(crate) fn parent(&self, expr: ExprId) -> Option<ExprId> {
        self.parents[expr.index()]
    }

    /// The guards of `site` that test one of the terms, innermost first.
    pub(crate) fn mentioning(&self, site: ExprId, terms: &[Term]) -> Vec<Guard> {
        let function = &*self.function;
        if terms.is_empty() {
            return Vec::new();
        }
        successors(self.innermost[site.index()], |&index| self.tree[index].1)
            .map(|index| self.tree[index].0)
            .filter(|&guard| {
                let is_tested = |term: &Term| {
                    guard
                        .subject(function)
                        .is_some_and(|it| mentions_any(function, it, from_ref(term)))
                        && !self.is_replaced_after(guard, term)
                };
                terms.iter().any(is_tested)
            })
            .collect()
    }

    /// Whether a term is a variable whose value always comes from after a guard, and from elsewhere.
    fn is_replaced_after(&self, guard: Guard, term: &Term) -> bool {
        let function = self.function;
        let replaces = |node: NodeId| {
            function[node].span.start > guard.span(&function).start
                && assigned_value(&function, node, term.expr)
                    .is_some_and(|value| !mentions_any(&function, value, from_ref(term)))
        };
        function.local_of(term.expr).is_some() && {
            let nodes = assignments_reaching(function, term.expr);
            !nodes.is_empty() && nodes.into_iter().all(replaces)
        }
    }

    /// Gives each node the guards that all its incoming edges share. Back edges add no paths
    /// that avoid a guard, so one pass in source order is enough.
    fn follow_edges(&mut self) {
        let function = self.function;
        let mut arrivals: Vec<Option<Option<usize>>> = vec![None; function.cfg.nodes.len()];
        for (index, node) in function.cfg.nodes.iter().enumerate() {
            let (id, around) = (NodeId::new(index), arrivals[index].flatten());
            for root in function.cfg.operands(id).into_iter().chain(function.cfg.target(id)) {
                self.innermost[root.index()] = around;
            }
            for (edge, successor) in node.successors.iter().enumerate() {
                let guard = match node.kind {
                    NodeKind::Branch(condition) => self.add_condition(condition, edge == 0, around),
                    NodeKind::ForTest(id) if edge == 0 => self.add(Guard::ForLoop(id), around),
                    _ => around,
                };
                let earlier = arrivals[successor.index()];
                arrivals[successor.index()] =
                    Some(earlier.map_or(guard, |it| self.shared(it, guard)));
            }
        }
    }

    /// Hands the guards down to operands, which come before the expression that uses them.
    fn descend_into_operands(&mut self) {
        let function = self.function;
        for (index, expr) in function.exprs.iter().enumerate().rev() {
            let around = self.innermost[index];
            expr.kind.for_each_operand(|operand| {
                self.parents[operand.index()] = Some(ExprId::new(index));
                self.innermost[operand.index()] = around;
            });
            if let ExprKind::Conditional(condition, then, otherwise) = expr.kind {
                self.innermost[then.index()] = self.add_condition(condition, true, around);
                self.innermost[otherwise.index()] = self.add_condition(condition, false, around);
            }
        }
    }

    /// Adds a guard for each part of a condition whose outcome follows from that of the whole.
    fn add_condition(
        &mut self,
        condition: ExprId,
        holds: bool,
        around: Option<usize>,
    ) -> Option<usize> {
        match (&self.function[condition].kind, holds) {
            (&ExprKind::Not(operand), _) => self.add_condition(operand, !holds, around),
            (&ExprKind::Binary(BinaryOp::And, left, right), true)
            | (&ExprKind::Binary(BinaryOp::Or, left, right), false) => {
                let around = self.add_condition(left, holds, around);
                self.add_condition(right, holds, around)
            }
            _ => self.add(Guard::Condition { condition, holds }, around),
        }
    }

    fn add(&mut self, guard: Guard, around: Option<usize>) -> Option<usize> {
        self.tree.push((guard, around));
        Some(self.tree.len() - 1)
    }

    /// The innermost guard that is around both of two.
    fn shared(&self, mut first: Option<usize>, mut second: Option<usize>) -> Option<usize> {
        while first != second {
            let later = if first > second { &mut first } else { &mut second };
            *later = self.tree[(*later)?].1;
        }
        first
    }
}
