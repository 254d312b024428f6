//! Diagnostics in the protocol's terms.

use serde_json::{Value, json};
use tip_ide::{AnalyzedFile, Diagnostic, Severity, Witness, Witnesses};
use tower_lsp::lsp_types as lsp;

use super::View;

pub(crate) fn published_diagnostics(view: &View, file: &AnalyzedFile) -> Vec<lsp::Diagnostic> {
    current(view, file).into_iter().map(|diagnostic| convert(view, diagnostic)).collect()
}

/// The diagnostics, with the witnesses if the search for them is over.
pub(super) fn current(view: &View, file: &AnalyzedFile) -> Vec<Diagnostic> {
    file.diagnostics(view.revision.witnesses.get().unwrap_or(&Witnesses::default()))
}

pub(super) fn convert(view: &View, diagnostic: Diagnostic) -> lsp::Diagnostic {
    let features = view.features;
    let has_related = features.related_information && !diagnostic.related.is_empty();
    let related = diagnostic.related.into_iter().map(|related| lsp::DiagnosticRelatedInformation {
        location: view.location(&related.range),
        message: related.message,
    });
    let is_faded = features.fades_unnecessary_code && diagnostic.severity == Severity::Hint;
    lsp::Diagnostic {
        range: view.positions().range(&diagnostic.range),
        severity: Some(match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Information => lsp::DiagnosticSeverity::INFORMATION,
            Severity::Hint => lsp::DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.name().to_owned())),
        code_description: None,
        source: Some("tip".to_owned()),
        message: diagnostic.message,
        related_information: has_related.then(|| related.collect()),
        tags: is_faded.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        data: diagnostic.witness.filter(|_| features.diagnostic_data).map(witness_data),
    }
}

/// The numbers are strings, because JavaScript and Lua round those beyond 53 bits.
fn witness_data(witness: Witness) -> Value {
    let strings = |numbers: &[i64]| numbers.iter().map(i64::to_string).collect::<Vec<_>>();
    json!({ "witness": { "arguments": strings(&witness.arguments), "inputs": strings(&witness.inputs) } })
}
