//! The value that an assignment stores: `sum ∈ [1, +∞]`, or `#a = 10` for an array.

use tip_lang::NodeKind;

use super::{Remark, Wanted, beyond_the_obvious, remark_on};
use crate::file::AnalyzedFunction;

pub(super) fn remarks(function: AnalyzedFunction, wanted: Wanted) -> Vec<Remark> {
    let statements = function.cfg.nodes.iter().filter(|node| wanted(node.span));
    let remarks = statements.filter_map(|node| {
        let written = |target| function.report.details().written(target);
        let (target, fact) = match node.kind {
            NodeKind::Assign { target, value } => {
                (target, beyond_the_obvious(&function, value, written(target)?)?)
            }
            NodeKind::Increment { target, .. } => (target, written(target)?.clone()),
            _ => return None,
        };
        remark_on(function, node.span, "Stored here", &function.excerpt(target), &fact)
    });
    remarks.collect()
}
