//! What evaluating an expression may do besides giving a value. This goes by the text alone.

use std::collections::HashSet;

use tip_lang::{ExprId, ExprKind, FunctionId, NodeKind};

use crate::file::AnalyzedFunction;

/// The effects that cannot be ruled out.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Effects {
    /// It assigns an element, a field or the target of a pointer.
    pub(crate) stores: bool,
    /// It reads input, prints, or stops the run with an `error`.
    communicates: bool,
}

impl Effects {
    const ALL: Self = Self { stores: true, communicates: true };

    /// Those of an expression and of every function that it leads to.
    pub(crate) fn of(function: AnalyzedFunction, root: ExprId) -> Self {
        let mut search = Search::default();
        function.walk(root, |expr| search.add_expression(function, &function[expr].kind));
        while let Some(id) = search.pending.pop().filter(|_| search.effects != Self::ALL) {
            search.add_function(function.file.function(id));
        }
        search.effects
    }

    pub(crate) fn any(self) -> bool {
        self.stores || self.communicates
    }
}

#[derive(Default)]
struct Search {
    effects: Effects,
    seen: HashSet<FunctionId>,
    pending: Vec<FunctionId>,
}

impl Search {
    fn add_expression(&mut self, function: AnalyzedFunction, kind: &ExprKind) {
        match *kind {
            ExprKind::Input => self.effects.communicates = true,
            ExprKind::Broken(_) => self.effects = Effects::ALL,
            ExprKind::Call(callee, _) => match function.named_by(callee) {
                Some(callee) if self.seen.insert(callee.id) => self.pending.push(callee.id),
                Some(_) => {}
                None => self.effects = Effects::ALL,
            },
            _ => {}
        }
    }

    fn add_function(&mut self, function: AnalyzedFunction) {
        for node in function.cfg.node_ids() {
            let target = function.cfg.target(node);
            self.effects.stores |= target.is_some_and(|it| function.local_of(it).is_none());
            self.effects.communicates |=
                matches!(function[node].kind, NodeKind::Output(_) | NodeKind::Error(_));
        }
        for expr in &function.exprs {
            self.add_expression(function, &expr.kind);
        }
    }
}
