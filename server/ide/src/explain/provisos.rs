//! What a proof takes for granted: that each operand is of the kind that its operation needs.

use tip_lang::{CheckSite, ExprId, ExprKind, NodeId};

use crate::file::AnalyzedFunction;
use crate::kinds::{Kind, Operand, doubtful, doubtful_in_test, doubtful_operands};
use crate::text::join_words;

/// The operands of a check that are not known to be of the right kind.
pub(crate) struct Provisos<'a> {
    function: AnalyzedFunction<'a>,
    operands: Vec<(ExprId, Operand)>,
    /// Whether it is a `*r.f` whose `*` may apply to a field, of which nothing is recorded.
    follows_a_field: bool,
}

impl<'a> Provisos<'a> {
    pub(crate) fn of(function: AnalyzedFunction<'a>, site: CheckSite) -> Self {
        let mut follows_a_field = false;
        let mut operands = match (function.asserted(site), site.expr) {
            (Some(test), _) => doubtful_in_test(function, test),
            (None, Some(expr)) => {
                if let ExprKind::DerefPath(base, _) = function[expr].kind {
                    follows_a_field = doubtful(function, base, Kind::Pointer).is_some();
                }
                doubtful_operands(function, expr)
            }
            (None, None) => {
                let is_it = |node: &NodeId| function.statement_check(*node) == Some(site);
                let target =
                    function.cfg.node_ids().find(is_it).and_then(|it| function.cfg.target(it));
                Vec::from_iter(target.and_then(|it| doubtful(function, it, Kind::Integer)))
            }
        };
        operands.sort_by_key(|(expr, _)| function[*expr].span);
        operands.dedup_by_key(|(expr, operand)| (function.excerpt(*expr), operand.needed));
        Self { function, operands, follows_a_field }
    }

    /// What follows "safe" or "proved": " if `a` is an array", or nothing.
    pub(crate) fn condition(&self) -> String {
        let mut parts: Vec<_> = self
            .operands
            .iter()
            .map(|(expr, operand)| format!("{} is {}", self.quote(*expr), operand.needed.name()))
            .collect();
        if self.follows_a_field {
            parts.push("the `*` finds a pointer".to_owned());
        }
        if parts.is_empty() { String::new() } else { format!(" if {}", join_words(&parts, "and")) }
    }

    /// A sentence for each operand that the program itself may give another kind.
    pub(crate) fn suspicions(&self) -> Vec<String> {
        let sentences = self.operands.iter().filter_map(|(expr, operand)| {
            let kinds = operand.suspected_kinds()?;
            Some(format!("{} may also be {kinds}, which would stop the run.", self.quote(*expr)))
        });
        sentences.collect()
    }

    fn quote(&self, expr: ExprId) -> String {
        self.function.quote(self.function[expr].span)
    }
}
