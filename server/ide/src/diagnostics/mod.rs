//! What is wrong with a file, or may be.
//!
//! Most diagnostics follow from one function's text and report. Those are worked out once, as
//! [`Finding`]s that count from the start of the function, and placed in the file for each version.

mod alarms;
mod cache;
mod code;
mod limits;
mod lints;
mod problems;
mod types;
mod unreachable;

use std::sync::PoisonError;

pub(crate) use cache::FindingCache;
pub use code::{Code, Severity};
pub use problems::static_errors;
use tip_lang::{CheckSite, Span};

use crate::file::AnalyzedFunction;
use crate::{AnalyzedFile, TextRange, Witness, Witnesses};

/// One thing to tell the user about a place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The text to underline.
    pub range: TextRange,
    /// How much it matters.
    pub severity: Severity,
    /// What it is about.
    pub code: Code,
    /// One sentence with the numbers. Source text in it stands between backticks.
    pub message: String,
    /// The other places that matter.
    pub related: Vec<Related>,
    /// A run that fails here.
    pub witness: Option<Witness>,
}

/// Another place that helps to understand a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    /// The place.
    pub range: TextRange,
    /// What it has to do with the diagnostic.
    pub message: String,
}

impl Diagnostic {
    pub(crate) fn new(code: Code, range: TextRange, message: String) -> Self {
        let severity = code.usual_severity();
        Self { range, severity, code, message, related: Vec::new(), witness: None }
    }
}

impl AnalyzedFile {
    /// The diagnostics of the whole file, in source order.
    pub fn diagnostics(&self, witnesses: &Witnesses) -> Vec<Diagnostic> {
        let mut diagnostics = static_errors(&self.program);
        diagnostics.extend(self.comments.mistakes.iter().cloned());

        let cache = self.findings.lock();
        let findings = cache.unwrap_or_else(PoisonError::into_inner).update(self, findings_of);
        for (function, findings) in self.functions().zip(findings) {
            let placer = alarms::Placer::new(function, witnesses);
            diagnostics.extend(findings.iter().filter_map(|finding| match finding.check {
                Some(site) => placer.place(finding, site),
                None => Some(finding.place(function)),
            }));
        }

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

/// A diagnostic that does not know where in the file its function stands.
struct Finding {
    span: Span,
    severity: Severity,
    code: Code,
    message: String,
    related: Vec<(Span, String)>,
    /// The check that it is about. Witnesses and callers have more to say about that.
    check: Option<CheckSite>,
}

impl Finding {
    fn new(code: Code, span: Span, message: String) -> Self {
        Self {
            span,
            severity: code.usual_severity(),
            code,
            message,
            related: Vec::new(),
            check: None,
        }
    }

    fn place(&self, function: AnalyzedFunction) -> Diagnostic {
        let related = self.related.iter();
        let related = related.map(|(span, message)| Related {
            range: function.range(*span),
            message: message.clone(),
        });
        Diagnostic {
            severity: self.severity,
            related: related.collect(),
            ..Diagnostic::new(self.code, function.range(self.span), self.message.clone())
        }
    }
}
