//! The checks of the function that fail or are not proved, for the page to mark.

use tip_lang::Span;

use crate::file::AnalyzedFunction;
use crate::proofs::counted_verdict;
use crate::{Code, Severity, Witnesses};

pub(super) struct Alarm {
    pub(super) span: Span,
    /// An error or a warning. Its name is the class that the style knows it by.
    pub(super) severity: Severity,
    pub(super) message: String,
}

impl Alarm {
    /// The alarms that `check` reports in a function, in source order.
    pub(super) fn all_in(function: AnalyzedFunction, witnesses: &Witnesses) -> Vec<Self> {
        let checks = function.report.checks.iter();
        let counted = checks.filter(|check| counted_verdict(&function, check).is_some());
        let sites: Vec<_> = counted.map(|check| check.site).collect();
        let alarms = function.file.diagnostics(witnesses).into_iter().filter_map(|diagnostic| {
            let site = sites.iter().find(|site| {
                Code::from(site.kind) == diagnostic.code
                    && function.range(site.span) == diagnostic.range
            })?;
            Some(Self {
                span: site.span,
                severity: diagnostic.severity,
                message: diagnostic.message,
            })
        });
        alarms.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::analyze;

    #[test]
    fn an_assertion_is_marked_and_an_error_statement_is_not() {
        let file = analyze("assert 1; if (n == 1) error 1; assert n != 2;");
        let function = file.functions().next().unwrap();
        let marks = |witnesses: &Witnesses| -> Vec<_> {
            let alarms = Alarm::all_in(function, witnesses).into_iter();
            alarms.map(|alarm| (function.source(alarm.span), alarm.severity)).collect()
        };
        assert_eq!(marks(&Witnesses::default()), [("assert n != 2;", Severity::Warning)]);
        assert_eq!(
            marks(&file.find_witnesses(&()).unwrap()),
            [("assert n != 2;", Severity::Error)]
        );
    }
}
