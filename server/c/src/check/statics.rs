//! What may initialise an object that lives for the whole run.
//!
//! gcc folds more than C promises, such as the value of a `const` variable. So this refuses only
//! what no compiler takes, and whoever evaluates an initialiser must expect any expression.

use super::checker::{Checked, Checker};
use crate::ids::ExprId;
use crate::tree::{Conversion, ExprKind, Initializer};

impl Checker {
    pub(crate) fn require_static(&mut self, initializer: &Initializer) -> Checked<()> {
        let mut pending: Vec<ExprId> = initializer.values.iter().map(|value| value.value).collect();
        while let Some(id) = pending.pop() {
            let is_allowed = match &self.tree[id].kind {
                ExprKind::Convert(Conversion::Load, place) => {
                    self.ty(*place).qualifiers.is_const
                        || !matches!(
                            self.tree[*place].kind,
                            ExprKind::Local(_) | ExprKind::Global(_)
                        )
                }
                ExprKind::Call { callee, .. } => self.is_builtin(*callee),
                ExprKind::Assign { .. } | ExprKind::Update { .. } => false,
                _ => true,
            };
            if !is_allowed {
                let at = self.source(id);
                return Err(self.error(at, "a static or global variable must start as a constant"));
            }
            match self.tree[id].kind {
                // A branch that is not taken may be anything.
                ExprKind::Conditional { condition: first, .. }
                | ExprKind::And(first, _)
                | ExprKind::Or(first, _) => pending.push(first),
                ref kind => pending.extend(kind.operands()),
            }
        }
        Ok(())
    }

    fn is_builtin(&self, callee: ExprId) -> bool {
        let ExprKind::Convert(_, function) = self.tree[callee].kind else { return false };
        let ExprKind::Function(name) = &self.tree[function].kind else { return false };
        name.starts_with("__builtin_") || self.library_type(name).is_some()
    }
}
