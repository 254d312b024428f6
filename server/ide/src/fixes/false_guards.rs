//! Finds the alarms that [`conditional`] would mend, so that a message advises `?:` only where
//! that is proved to help.

use tip_analysis::Cancelled;
use tip_lang::{BinaryOp, ExprKind, Function};

use super::conditional;
use super::verdicts::{is_alarm, is_mended};
use crate::AnalyzedFile;
use crate::explain::Guards;
use crate::file::AnalyzedFunction;
use crate::findings::FalseGuards;

/// The most alarms of one file that are tried for advice, as that is done for every version.
const MOST_TRIED: usize = 32;

impl AnalyzedFile {
    /// The alarms that are proved safe once their `and` or `or` is written with `?:`. There is
    /// no answer if a newer version needed the analyzer.
    pub(crate) fn false_guards(&self) -> Option<&FalseGuards> {
        self.false_guards.get().or_else(|| {
            let found = self.find_false_guards().ok()?;
            Some(self.false_guards.get_or_init(|| found))
        })
    }

    /// One trial makes all those edits, and a file without such an alarm needs none.
    fn find_false_guards(&self) -> Result<FalseGuards, Cancelled> {
        let mut candidates = Vec::new();
        let may_matter =
            |it: &AnalyzedFunction| it.report.checks.iter().any(is_alarm) && has_connective(it);
        for function in self.functions().filter(may_matter) {
            if candidates.len() >= MOST_TRIED {
                break;
            }
            let guards = Guards::new(function);
            for check in function.report.checks.iter().filter(|check| is_alarm(check)) {
                let candidate = conditional::candidate(function, &guards, check);
                candidates.extend(candidate.map(|it| (function, check, it)));
            }
        }
        candidates.truncate(MOST_TRIED);
        if candidates.is_empty() {
            return Ok(FalseGuards::new());
        }
        let mut edits: Vec<_> = candidates.iter().map(|(.., it)| it.edit.clone()).collect();
        edits.sort_by_key(|edit| edit.range.start);
        edits.dedup_by(|later, earlier| later.range.start < earlier.range.end);

        let after = self.try_edits(&(), |trials| trials.analyze(&edits))?.analysis;
        candidates.retain(|&(function, check, _)| is_mended(function, check, &after));
        let entries = candidates.into_iter();
        Ok(entries.map(|(function, check, it)| ((function.id, check.site), it.guard)).collect())
    }
}

fn has_connective(function: &Function) -> bool {
    let mut kinds = function.exprs.iter().map(|expr| &expr.kind);
    kinds.any(|kind| matches!(kind, ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..)))
}
