//! Sets the checks of a text beside those of the text that an edit makes of it.

use tip_analysis::{Analysis, Check, Verdict};
use tip_lang::CheckKind;

use crate::AnalyzedFile;
use crate::file::AnalyzedFunction;
use crate::proofs::is_safe;

pub(super) fn is_alarm(check: &Check) -> bool {
    is_in_doubt(check) && check.site.kind != CheckKind::Error
}

/// Whether an alarm is proved safe after the edit.
pub(super) fn is_mended(function: AnalyzedFunction, alarm: &Check, after: &Analysis) -> bool {
    pairs(function, after).any(|(old, new)| old.site == alarm.site && new.verdict == Verdict::Safe)
}

/// Whether a proved check is in doubt after the edit. Code that the fault used to hide may turn out
/// to have alarms of its own.
pub(super) fn loses_a_proof(before: &AnalyzedFile, after: &Analysis) -> bool {
    before.functions().any(|function| {
        pairs(function, after).any(|(old, new)| is_safe(&function, old) && is_in_doubt(new))
    })
}

fn is_in_doubt(check: &Check) -> bool {
    matches!(check.verdict, Verdict::Fails | Verdict::Unproved)
}

/// An edit can add or remove an addition, so only the other checks pair up.
fn pairs<'a>(
    function: AnalyzedFunction<'a>,
    after: &'a Analysis,
) -> impl Iterator<Item = (&'a Check, &'a Check)> {
    let lasting =
        |checks: &'a [Check]| checks.iter().filter(|it| it.site.kind != CheckKind::Overflow);
    lasting(&function.report.checks).zip(lasting(&after.report(function.id).checks))
}
