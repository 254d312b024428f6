//! Which checks count as proved, and their operators for an editor to mark.

use tip_analysis::{Check, Verdict};
use tip_lang::{CheckKind, Function, Span};

use crate::file::AnalyzedFunction;
use crate::{AnalyzedFile, TextRange};

/// The verdict of a check as the user counts it. An `error` statement is often meant to stop a run,
/// and has none. An `assert` is safe if no run reaches the `error` that it stands for.
pub(crate) fn counted_verdict(function: &Function, check: &Check) -> Option<Verdict> {
    if check.site.kind != CheckKind::Error {
        return Some(check.verdict);
    }
    function.asserted(check.site)?;
    Some(if check.verdict == Verdict::Unreachable { Verdict::Safe } else { check.verdict })
}

pub(crate) fn is_safe(function: &Function, check: &Check) -> bool {
    counted_verdict(function, check) == Some(Verdict::Safe)
}

/// Whether a check is an `assert` that no run gets to test. It cannot fail, but that proves nothing.
pub(crate) fn is_untested(function: AnalyzedFunction, check: &Check) -> bool {
    let has_value = |condition| function.report.details().read(condition).is_some();
    function.asserted(check.site).is_some_and(|condition| !has_value(condition))
}

impl AnalyzedFile {
    /// Each operator whose checks are all safe, in source order. Of an access or a new array these
    /// are the two brackets, as what stands between them has checks of its own.
    pub fn proved_operators(&self) -> Vec<TextRange> {
        let mut ranges = Vec::new();
        for function in self.functions() {
            let operators =
                function.report.checks.chunk_by(|a, b| a.site.operator == b.site.operator);
            let is_proved =
                |check: &Check| is_safe(&function, check) && !is_untested(function, check);
            for checks in operators.filter(|checks| checks.iter().all(is_proved)) {
                let site = checks[0].site;
                ranges.push(function.range(site.operator));
                if function.source(site.operator) == "["
                    && function.source(site.span).ends_with(']')
                {
                    ranges.push(function.range(Span { start: site.span.end - 1, ..site.span }));
                }
            }
        }
        ranges.sort_by_key(|range| range.start);
        ranges
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::analyze;

    fn marked(source: &str) -> String {
        let mut text = source.to_owned();
        for range in analyze(source).proved_operators().into_iter().rev() {
            text.insert(range.end, '›');
            text.insert(range.start, '‹');
        }
        text
    }

    #[test]
    fn an_access_is_marked_apart_from_those_inside_it() {
        assert_eq!(
            marked("main() { var a; a = [0, 1]; return a[a[input]] + a[a[0] + input] / 2; }"),
            "main() { var a; a = [0, 1]; return a‹[›a[input]‹]› + a[a‹[›0‹]› + input] ‹/› 2; }"
        );
    }

    #[test]
    fn an_assertion_that_holds_is_marked() {
        assert_eq!(marked("assert 1; assert input;"), "‹assert› 1; assert input;");
        assert_eq!(marked("assert 1 / 0; assert 1;"), "assert 1 / 0; assert 1;");
    }

    #[test]
    fn an_operator_with_a_check_in_doubt_or_that_no_run_reaches_is_not_marked() {
        let source =
            "// tip: int-bits=8\nmain(n, d) { if (0) output 1 / 1; return d < 0 ? n / d : 0; }";
        assert_eq!(marked(source), source);
    }
}
