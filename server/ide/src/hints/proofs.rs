//! `✓ never` after an `error` statement that no run reaches.

use tip_analysis::Verdict;
use tip_lang::CheckKind;

use super::{Remark, Wanted};
use crate::file::AnalyzedFunction;

pub(super) fn remarks(function: AnalyzedFunction, wanted: Wanted) -> Vec<Remark> {
    let errors = function.report.checks.iter().filter(|check| check.site.kind == CheckKind::Error);
    errors
        .filter(|check| check.verdict == Verdict::Unreachable && wanted(check.site.span))
        .map(|check| Remark {
            span: check.site.span,
            label: "✓ never".to_owned(),
            prefix: "",
            tooltip: "Proved: no run reaches this error.".to_owned(),
        })
        .collect()
}
