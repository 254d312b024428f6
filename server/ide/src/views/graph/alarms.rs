//! The checks of the function that fail or are not proved, for the page to mark.

use tip_lang::{CheckKind, Span};

use crate::file::AnalyzedFunction;
use crate::{Code, Severity, Witnesses};

pub(super) struct Alarm {
    pub(super) span: Span,
    /// `error` or `warning`
    pub(super) severity: &'static str,
    pub(super) message: String,
}

impl Alarm {
    /// The alarms that `check` reports in a function, in source order.
    pub(super) fn all_in(function: AnalyzedFunction, witnesses: &Witnesses) -> Vec<Self> {
        let alarms = function.file.diagnostics(witnesses).into_iter().filter_map(|diagnostic| {
            let mut sites = function.report.checks.iter().map(|check| check.site);
            let site = sites.find(|site| {
                site.kind != CheckKind::Error
                    && Code::from(site.kind) == diagnostic.code
                    && function.range(site.span) == diagnostic.range
            })?;
            let severity = diagnostic.severity.min(Severity::Warning).name();
            Some(Self { span: site.span, severity, message: diagnostic.message })
        });
        alarms.collect()
    }
}
