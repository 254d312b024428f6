//! The failures that a search looks for, and which of them a fault is.

use rustc_hash::FxHashMap;
use tip_lang::interpreter::{Fault, FaultKind};
use tip_lang::{CheckKind, CheckSite, ExprId, ExprKind, Function, FunctionId, Program, Span};

/// A failure in one function.
pub(super) type Goal = (FunctionId, Failure);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Failure {
    Check(CheckSite),
    /// An operand is `null` where another kind is needed, as the `a` of `#a` can be.
    NullOperand(ExprId),
}

/// The position of each goal in the list of goals, by what a run knows of it.
#[derive(Default)]
pub(super) struct GoalIndex {
    checks: FxHashMap<(FunctionId, Span, CheckKind), usize>,
    /// By the span of the operand. An index fails too if its array is `null`.
    nulls: FxHashMap<(FunctionId, Span), usize>,
}

impl GoalIndex {
    pub(super) fn new(program: &Program, goals: &[Goal]) -> Self {
        let mut index = Self::default();
        for (position, &(id, failure)) in goals.iter().enumerate() {
            let operand = match failure {
                Failure::Check(site) => {
                    index.checks.insert((id, site.operator, site.kind), position);
                    indexed_array(&program[id], site)
                }
                Failure::NullOperand(operand) => Some(operand),
            };
            if let Some(operand) = operand {
                index.nulls.insert((id, program[id][operand].span), position);
            }
        }
        index
    }

    pub(super) fn of_check(
        &self,
        id: FunctionId,
        operator: Span,
        kind: CheckKind,
    ) -> Option<usize> {
        self.checks.get(&(id, operator, kind)).copied()
    }

    pub(super) fn of_fault(&self, program: &Program, fault: &Fault) -> Option<usize> {
        let function = &program[fault.function];
        let operand = match fault.kind {
            // This fault is placed at the whole of `r.f`.
            FaultKind::WrongKind { expected: "a record", found: "`null`" } => {
                function.exprs.iter().find_map(|expr| match expr.kind {
                    ExprKind::Field(record, _) if expr.span == fault.span => {
                        Some(function[record].span)
                    }
                    _ => None,
                })?
            }
            FaultKind::WrongKind { found: "`null`", .. } => fault.span,
            _ => return self.of_check(fault.function, fault.operator, fault.kind.check()?),
        };
        self.nulls.get(&(fault.function, operand)).copied()
    }
}

pub(super) fn indexed_array(function: &Function, site: CheckSite) -> Option<ExprId> {
    match function[site.expr?].kind {
        ExprKind::Index(array, _) => Some(array),
        _ => None,
    }
}
