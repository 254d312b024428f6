//! The values of a `for` loop's variable in its body, and the invariant of a `while` loop.

use std::collections::HashSet;

use tip_lang::{Loop, LoopId, LoopKind, NodeId, RangeLoop};

use super::{Remark, Wanted, label, remark_on, shortened};
use crate::explain::local_of;
use crate::file::AnalyzedFunction;
use crate::notation;
use crate::text::excerpt;

pub(super) fn remarks(function: AnalyzedFunction, wanted: Wanted) -> Vec<Remark> {
    let loops = function.cfg.loops.iter().enumerate();
    let remarks =
        loops.filter(|(_, it)| wanted(function[it.head].span)).filter_map(|(index, it)| {
            match it.kind {
                LoopKind::While => invariant(function, LoopId::new(index)),
                LoopKind::Range(RangeLoop { target, .. }) | LoopKind::Each { target, .. } => {
                    let fact = function.report.details().written(target)?;
                    let (header, name) = (function[it.head].span, function.excerpt(target));
                    remark_on(function, header, "On entering the body", &name, fact)
                }
            }
        });
    remarks.collect()
}

/// The invariant of the variables that a loop changes, starting with those that it tests.
fn invariant(function: AnalyzedFunction, id: LoopId) -> Option<Remark> {
    let Loop { head, last, .. } = function[id];
    let targets =
        (head.index()..=last.index()).filter_map(|node| function.cfg.target(NodeId::new(node)));
    let changed: HashSet<_> = targets.filter_map(|target| local_of(&function, target)).collect();
    let mut tested = HashSet::new();
    for test in function.cfg.operands(head) {
        function.walk(test, |expr| tested.extend(local_of(&function, expr)));
    }

    let mut variables: Vec<_> = function.report.details().invariant(id)?.variables.iter().collect();
    variables.sort_by_key(|(local, _)| !tested.contains(local));
    let mut labels = Vec::new();
    let mut tooltip = "Before each test of the loop:".to_owned();
    for (local, fact) in variables {
        let name = excerpt(&function[*local].name);
        tooltip += &format!("\n{}", notation::statements(&function, &name, fact).join(", "));
        if changed.contains(local) {
            labels.extend(label(function, &name, fact));
        }
    }
    let label = Some(shortened(&labels, ", ")).filter(|label| !label.is_empty())?;
    Some(Remark { span: function[head].span, label, prefix: "loop: ", tooltip })
}
