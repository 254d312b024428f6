//! On `[` and the other operators that can stop a run: the verdict with its reason.

use tip_analysis::{Check, Verdict};
use tip_lang::CheckKind;

use super::abridged;
use crate::explain::{
    Guard, Guards, checked_operand, describe_doubt, describe_proof, indexed_array,
};
use crate::file::AnalyzedFunction;
use crate::notation;
use crate::text::join_words;

/// The most guards that are named.
const MOST_GUARDS: usize = 3;

pub(super) fn notes(function: AnalyzedFunction, check: &Check) -> Vec<String> {
    let verdict = match (check.verdict, check.site.kind) {
        (Verdict::Unreachable, CheckKind::Error) => {
            "Unreachable: proved never to happen".to_owned()
        }
        (Verdict::Unreachable, _) => return vec!["Unreachable: this check never runs.".to_owned()],
        (Verdict::Safe, _) => format!("Safe: {}", describe_proof(function, check)),
        (Verdict::Fails, _) => format!("Always fails: {}", describe_doubt(function, check)),
        (Verdict::Unproved, _) => format!("Unproved: {}", describe_doubt(function, check)),
    };
    let mut notes = vec![verdict + "."];
    notes.extend(guards(function, check));
    notes.extend(doubtful_calls(function, check));
    notes
}

fn guards(function: AnalyzedFunction, check: &Check) -> Option<String> {
    let (site, operand) = check.site.expr.zip(checked_operand(&function, check.site))?;
    let guards = Guards::new(function);
    let is_safe = check.verdict == Verdict::Safe;
    if !is_safe && let Some((left, operator)) = guards.false_guard(site, operand) {
        let left = function.quote(function[left].span);
        return Some(format!(
            "{left} does not guard it, because `{operator}` evaluates both sides."
        ));
    }

    let mut relevant = guards.concerning(site, operand);
    // What proves `a[0]` is a test of the array.
    if let Some(array) = indexed_array(&function, check.site) {
        let of_array = guards.concerning(site, array);
        relevant
            .extend(of_array.into_iter().filter(|it| !relevant.contains(it)).collect::<Vec<_>>());
    }
    let named = relevant.iter().take(MOST_GUARDS).map(|guard| match guard {
        Guard::Condition { holds: false, .. } => {
            format!("the failure of {}", function.cite(guard.span(&function)))
        }
        _ => function.cite(guard.span(&function)),
    });
    let named = Some(join_words(&named.collect::<Vec<_>>(), "and")).filter(|it| !it.is_empty())?;
    Some(if is_safe { format!("Guarded by {named}.") } else { format!("Guarded only by {named}.") })
}

fn doubtful_calls(function: AnalyzedFunction, check: &Check) -> Option<String> {
    let calls = function.file.analysis.calls_to(function.id);
    let doubtful = calls.iter().filter(|call| call.doubts.contains(&check.site)).map(|call| {
        let caller = function.file.function(call.caller);
        let cited = caller.cite(caller[call.expr].span);
        match notation::arguments(&function, &call.arguments).as_str() {
            "" => cited,
            arguments => format!("{cited}, where `{arguments}`"),
        }
    });
    let doubtful = abridged(doubtful.collect());
    (!doubtful.is_empty()).then(|| format!("It can fail in:\n- {}", doubtful.join("\n- ")))
}
