//! Diagnostics as plain data. They are made in `diagnostics` and `settings`.
//!
//! Most follow from one function's text and report. Those are worked out once, as [`Finding`]s
//! that count from the start of the function, and placed in the file for each version.

mod cache;
mod code;

use std::collections::BTreeMap;

pub(crate) use cache::FindingCache;
pub use code::{Code, Severity};
use tip_analysis::Witness;
use tip_lang::{CheckSite, ExprId, FunctionId, Program, Span};

use crate::text::TextRange;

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

/// A test that only seems to guard a check, as the `i < #a` of `i < #a and a[i] > 0`.
#[derive(Clone, Copy)]
pub(crate) struct FalseGuard {
    /// The left side of the operator.
    pub(crate) left: ExprId,
    /// `and` or `or`
    pub(crate) operator: &'static str,
}

/// That of each alarm which `?:` would make safe.
pub(crate) type FalseGuards = BTreeMap<(FunctionId, CheckSite), FalseGuard>;

/// A diagnostic that does not know where in the file its function stands.
pub(crate) struct Finding {
    pub(crate) span: Span,
    pub(crate) severity: Severity,
    pub(crate) code: Code,
    pub(crate) message: String,
    pub(crate) related: Vec<(Span, String)>,
    /// The check that it is about, and what to say instead once a run has failed there.
    pub(crate) check: Option<(CheckSite, String)>,
    /// Whether it is reported only once a run has failed its check.
    pub(crate) needs_witness: bool,
    /// A parameter that it uses and that can be anything. Why it can depends on the rest of the file.
    pub(crate) unknown_parameter: Option<Span>,
}

impl Finding {
    pub(crate) fn new(code: Code, span: Span, message: String) -> Self {
        Self {
            span,
            severity: code.usual_severity(),
            code,
            message,
            related: Vec::new(),
            check: None,
            needs_witness: false,
            unknown_parameter: None,
        }
    }

    pub(crate) fn place(&self, program: &Program, function: FunctionId) -> Diagnostic {
        let related = self.related.iter();
        let related = related.map(|(span, message)| Related {
            range: program.range(function, *span),
            message: message.clone(),
        });
        Diagnostic {
            severity: self.severity,
            related: related.collect(),
            ..Diagnostic::new(self.code, program.range(function, self.span), self.message.clone())
        }
    }
}
