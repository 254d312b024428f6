//! Puts the edits that may mend an alarm to the proof, and then to the test.

use std::cell::LazyCell;
use std::collections::hash_map::{Entry, HashMap};

use tip_analysis::{Cancelled, Check, Monitor};
use tip_lang::{FunctionId, Replacement, Span};

use super::runs::Runs;
use super::verdicts::{is_alarm, is_mended, loses_a_proof};
use super::{Repair, conditional, off_by_one};
use crate::diagnostics::code_of;
use crate::explain::Guards;
use crate::file::AnalyzedFunction;
use crate::shared_analyzer::Trials;
use crate::{AnalyzedFile, TextRange};

/// The most edits that one request tries. Each costs as much as a keystroke.
const MOST_TRIALS: usize = 16;

/// The edits that make an alarm in a range safe. One that changes the result of a run says so.
pub(super) fn repairs(
    file: &AnalyzedFile,
    range: &TextRange,
    monitor: &dyn Monitor,
) -> Result<Vec<Repair>, Cancelled> {
    let candidates = file.functions_in(range.clone()).flat_map(|function| {
        let guards = LazyCell::new(move || Guards::new(function));
        let checks = function.report.checks.iter();
        let alarms = checks.filter(move |it| is_alarm(it) && function.touches(it.site.span, range));
        alarms.flat_map(move |check| {
            let conditional = conditional::candidates(function, &guards, check).into_iter();
            let conditional = conditional.map(move |it| (it.skipped_effect(function), it.edit));
            let moves = off_by_one::candidates(function, &guards, check).into_iter();
            let edits = conditional.chain(moves.map(|edit| (None, edit)));
            edits.map(move |(skipped, edit)| (function, check, edit, skipped))
        })
    });
    let candidates: Vec<_> = candidates.take(MOST_TRIALS).collect();
    if candidates.is_empty() {
        return Ok(Vec::new());
    }
    file.try_edits(monitor, |trials| {
        let mut runs = HashMap::new();
        let confirmed = candidates.into_iter().map(|(function, check, edit, skipped)| {
            confirm(function, check, edit, skipped, trials, &mut runs)
        });
        confirmed.filter_map(Result::transpose).collect()
    })
}

/// `skipped` is an effect that the edit may keep from happening, in runs that no sample finds.
fn confirm(
    function: AnalyzedFunction,
    alarm: &Check,
    mut edit: Replacement,
    skipped: Option<Span>,
    trials: &mut Trials,
    runs: &mut HashMap<FunctionId, Runs>,
) -> Result<Option<Repair>, Cancelled> {
    let trial = trials.analyze(std::slice::from_ref(&edit))?;
    if trial.program.problems().len() > function.file.program.problems().len()
        || !is_mended(function, alarm, &trial.analysis)
        || loses_a_proof(function.file, &trial.analysis)
    {
        return Ok(None);
    }
    let runs = match runs.entry(function.id) {
        Entry::Occupied(known) => known.into_mut(),
        Entry::Vacant(slot) => slot.insert(Runs::through(function, trials.monitor)?),
    };
    let changes = runs.changes(&trial.program, trials.monitor)?;
    if let Some(change) = changes.first() {
        edit.title += &format!(", though {change}");
    } else if let Some(effect) = skipped {
        edit.title += &format!(", though it may then skip {}", function.quote(effect));
    } else if let Some(gap) = runs.gap_at(function, &edit.range) {
        edit.title += &format!(", though {gap}");
    }
    let (code, range) = (code_of(alarm), function.range(alarm.site.span));
    Ok(Some(Repair { code, range, edit, changed_runs: changes.len() }))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;
    use tip_analysis::{Cancelled, Monitor};

    use crate::fixture::{analyze, check_fixes};

    const SEARCH: &str = "
find(a, key) {
  var lo, hi, mid, at;
  lo = 0;
  hi = #a;
  at = -1;
  while (lo <= hi) {
    mid = (lo + hi) / 2;
    if ($a[mid] == key) at = mid;
    if (a[mid] < key) lo = mid + 1;
    else hi = mid - 1;
  }
  return at;
}
";

    #[test]
    fn the_fix_that_keeps_the_results_comes_first_and_the_other_says_what_it_changes() {
        check_fixes(
            &format!("{SEARCH}main(k) {{ return find([10, 20, 30], k); }}"),
            expect![[r#"
                Change `hi = #a` to `hi = #a - 1` «  hi = #a - 1;»
                Change `lo <= hi` to `lo < hi`, though `main(10)` then gives -1, not 0 «  while (lo < hi) {»
                Allow `out-of-bounds` on this line «    // tip: allow(out-of-bounds)»
            "#]],
        );
    }

    #[test]
    fn a_function_that_no_main_calls_is_run_by_itself() {
        check_fixes(
            SEARCH,
            expect![[r#"
                Change `hi = #a` to `hi = #a - 1`, though `find([5, 2], 2)` then gives -1, not 1 «  hi = #a - 1;»
                Change `lo <= hi` to `lo < hi`, though `find([4, 4], 4)` then gives 1, not 0 «  while (lo < hi) {»
                Allow `out-of-bounds` on this line «    // tip: allow(out-of-bounds)»
            "#]],
        );
    }

    #[test]
    fn the_request_can_be_cancelled() {
        struct Stop;
        impl Monitor for Stop {
            fn is_cancelled(&self) -> bool {
                true
            }
        }
        let (file, at) = (analyze(&SEARCH.replace('$', "")), SEARCH.find('$').unwrap());
        let diagnostics = file.diagnostics(&Default::default());
        assert_eq!(file.fixes(at..at, &diagnostics, &Stop), Err(Cancelled));
    }

    #[test]
    fn a_comment_is_left_as_it_is() {
        check_fixes(
            "
main(n) {
  var a, i;
  a = [n of 1];
  i = n - 1 // the last
    + 1; output 7;
  while (i >= 0) { output $a[i]; i--; }
  return 0;
}",
            expect![[r#"
                Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
            "#]],
        );
    }

    #[test]
    fn a_fix_that_could_not_be_tested_says_so() {
        check_fixes(
            "
main(n) {
  var a, i, s;
  a = [1000000 of 1];
  s = 0;
  for (i : 0 .. 1000001) { s++; if (n * n == 2) output $a[i]; }
  return s;
}",
            expect![[r#"
                Change `1000001` to `1000000`, though the runs are too long to compare «  for (i : 0 .. 1000000) { s++; if (n * n == 2) output a[i]; }»
                Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
            "#]],
        );
    }

    #[test]
    fn the_last_of_many_outputs_is_compared_too() {
        check_fixes(
            "
main(n) {
  var a, i;
  a = [200 of 7];
  for (i : 0 .. 200) { output i; if (n == 9) output $a[i + 1]; }
  return 0;
}",
            expect![[r#"
                Change `200` to `199`, though `main(0)` then prints something else «  for (i : 0 .. 199) { output i; if (n == 9) output a[i + 1]; }»
                Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
            "#]],
        );
    }

    #[test]
    fn runs_that_never_get_to_the_edit_are_no_evidence() {
        check_fixes(
            "
main(n) {
  var a, i;
  a = [9 of 7];
  if (n * 37 + 11 == 37000011) for (i : 0 .. 9) { output i; if (input) output $a[i + 1]; }
  return 0;
}",
            expect![[r#"
                Change `9` to `8`, though no run was found to test it «  if (n * 37 + 11 == 37000011) for (i : 0 .. 8) { output i; if (input) output a[i + 1]; }»
                Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
            "#]],
        );
    }

    #[test]
    fn a_large_array_or_much_output_is_not_taken_for_a_change() {
        check_fixes(
            "
main(n) {
  var a, i;
  a = [20000 of 7];
  output a;
  for (i : 0 .. 4) if (n == 9) output $[3 of 0][i];
  return 0;
}",
            expect![[r#"
                Change `4` to `3` «  for (i : 0 .. 3) if (n == 9) output [3 of 0][i];»
                Allow `out-of-bounds` on this line «  // tip: allow(out-of-bounds)»
            "#]],
        );
    }
}
