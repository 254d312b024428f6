//! What is wrong with a file, or may be. Each kind of finding has a file of its own.

mod alarms;
mod assertions;
mod dialect;
mod evidence;
mod limits;
mod lints;
mod nulls;
mod problems;
mod types;
mod unreachable;

use std::sync::PoisonError;

pub(crate) use alarms::code_of;
pub use problems::static_errors;

use self::evidence::Evidence;
use crate::file::AnalyzedFunction;
use crate::findings::{Code, Diagnostic, Finding, Related, Severity};
use crate::{AnalyzedFile, Witnesses};

impl AnalyzedFile {
    /// The diagnostics of the whole file, in source order.
    pub fn diagnostics(&self, witnesses: &Witnesses) -> Vec<Diagnostic> {
        let mut diagnostics = static_errors(&self.program);
        diagnostics.extend(self.comments.mistakes.iter().cloned());

        let false_guards = self.false_guards();
        let cache = self.findings.lock();
        let reports = self.functions().map(|function| (function.report, function));
        let findings = cache.unwrap_or_else(PoisonError::into_inner).update(reports, findings_of);
        for (function, findings) in self.functions().zip(findings) {
            let evidence = Evidence::new(function, witnesses, false_guards);
            diagnostics.extend(findings.iter().filter_map(|finding| evidence.diagnose(finding)));
            if !function.is_broken {
                diagnostics.extend(dialect::diagnostics(function));
            }
        }

        diagnostics.extend(nulls::diagnostics(self, witnesses));

        diagnostics.retain(|diagnostic| !self.is_allowed(diagnostic.code, diagnostic.range.start));
        diagnostics.sort_by_key(|diagnostic| (diagnostic.range.start, diagnostic.severity));
        diagnostics
    }

    /// Whether a comment silences a code at an offset.
    pub(crate) fn is_allowed(&self, code: Code, offset: usize) -> bool {
        self.comments.allows(self.program.text().byte_to_line(offset), code)
    }
}

fn findings_of(function: AnalyzedFunction) -> Vec<Finding> {
    let mut findings = alarms::findings(function);
    findings.extend(types::findings(function));
    findings.extend(limits::findings(function));
    // In half-typed code, what looks unused or unreachable is usually just not finished.
    if !function.is_broken {
        findings.extend(unreachable::findings(function));
        findings.extend(lints::findings(function));
    }
    findings
}
