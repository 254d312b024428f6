//! Finds the alarms that [`conditional`] would mend, so that a message advises `?:` only where
//! that is proved to help.

use std::collections::hash_map::{Entry, HashMap};

use tip_analysis::Cancelled;
use tip_lang::{BinaryOp, ExprKind, Function};

use super::conditional::{self, Candidate};
use super::verdicts::{is_alarm, is_mended};
use crate::AnalyzedFile;
use crate::explain::Guards;
use crate::file::AnalyzedFunction;
use crate::findings::FalseGuards;

/// The most tests of one file that are tried for advice, as that is done for every version.
const MOST_TRIED: usize = 16;

impl AnalyzedFile {
    /// The alarms that are proved safe once their `and` or `or` is written with `?:`. There is
    /// no answer if a newer version needed the analyzer.
    pub(crate) fn false_guards(&self) -> Option<&FalseGuards> {
        self.false_guards.get().or_else(|| {
            let found = self.find_false_guards().ok()?;
            Some(self.false_guards.get_or_init(|| found))
        })
    }

    /// Each edit has a trial of its own, as one edit can do what another is taken for. A file without
    /// such an alarm needs none.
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
                let edits = conditional::candidates(function, &guards, check);
                candidates.extend(edits.into_iter().map(|it| (function, check, it)));
            }
        }
        candidates.truncate(MOST_TRIED);
        if candidates.is_empty() {
            return Ok(FalseGuards::new());
        }
        self.try_edits(&(), |trials| {
            let (mut found, mut outcomes) = (FalseGuards::new(), HashMap::new());
            for (function, check, Candidate { guard, edit, .. }) in candidates {
                let key = (function.id, check.site);
                if found.contains_key(&key) {
                    continue;
                }
                let after = match outcomes.entry((function.id, guard.left)) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(slot) => slot.insert(trials.analyze(&[edit])?.analysis),
                };
                if is_mended(function, check, after) {
                    found.insert(key, guard);
                }
            }
            Ok(found)
        })
    }
}

fn has_connective(function: &Function) -> bool {
    let mut kinds = function.exprs.iter().map(|expr| &expr.kind);
    kinds.any(|kind| matches!(kind, ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..)))
}
