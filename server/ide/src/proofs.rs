//! Which checks count as proved, and their operators for an editor to mark.

use tip_analysis::{Check, Verdict};
use tip_lang::{CheckKind, Function, Span};

use crate::explain::Provisos;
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

/// The same with a closer look at an `assert`, which needs the values in its function. One that no
/// run tests proves nothing, and one that may stop at a value of the wrong kind is not proved.
pub(crate) fn shown_verdict(function: AnalyzedFunction, check: &Check) -> Option<Verdict> {
    let verdict = counted_verdict(&function, check)?;
    let Some(test) = function.asserted(check.site).filter(|_| verdict == Verdict::Safe) else {
        return Some(verdict);
    };
    Some(if function.report.details().read(test).is_none() {
        Verdict::Unreachable
    } else if Provisos::of(function, check.site).suspicions().is_empty() {
        Verdict::Safe
    } else {
        Verdict::Unproved
    })
}

impl AnalyzedFile {
    /// Each operator whose checks are all safe, in source order. Of an access or a new array these
    /// are the two brackets, as what stands between them has checks of its own.
    pub fn proved_operators(&self) -> Vec<TextRange> {
        let mut ranges = Vec::new();
        for function in self.functions() {
            let operators =
                function.report.checks.chunk_by(|a, b| a.site.operator == b.site.operator);
            let is_proved = |check: &Check| shown_verdict(function, check) == Some(Verdict::Safe);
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

    #[test]
    fn an_assertion_counts_as_safe_only_if_it_is_marked() {
        let source = "x = input ? 1 : null; assert x; assert 2; assert 1 / 0; assert 1;";
        assert_eq!(marked(source), source.replace("assert 2", "‹assert› 2"));
        let tally = analyze(source).tally();
        assert_eq!((tally.safe, tally.unreachable, tally.unproved, tally.fails), (1, 2, 1, 1));
    }
}
