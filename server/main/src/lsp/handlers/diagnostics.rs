//! Diagnostics in the protocol's terms.

use serde_json::{Value, json};
use tip_ide::{AnalyzedFile, Code, Diagnostic, Severity, TextRange, Witness, Witnesses};
use tower_lsp::lsp_types as lsp;

use super::View;
use super::status::{Status, status};
use crate::lsp::revision::Origin;

/// The diagnostics to publish, and the status that goes with them.
pub(crate) fn publication(view: &View, file: &AnalyzedFile) -> (Vec<lsp::Diagnostic>, Status) {
    let diagnostics = current(view, file);
    let status = status(view, file, &diagnostics);
    let all = overrides(view).chain(diagnostics);
    (all.map(|diagnostic| convert(view, diagnostic)).collect(), status)
}

/// The diagnostics, with the witnesses if the search for them is over.
pub(super) fn current(view: &View, file: &AnalyzedFile) -> Vec<Diagnostic> {
    let mut all = file.diagnostics(view.revision.witnesses.get().unwrap_or(&Witnesses::default()));
    // An `error` that a run reaches is most often a deliberate test of the input.
    all.retain(|it| (it.code, it.severity) != (Code::ErrorReached, Severity::Information));
    if let Some(brace) = return_yet_to_be_written(view) {
        for diagnostic in all.iter_mut().filter(|it| it.code == Code::Syntax && it.range == brace) {
            diagnostic.severity = Severity::Information;
        }
    }
    all
}

/// Where the function that is being typed in lacks its `return`, which one writes last.
fn return_yet_to_be_written(view: &View) -> Option<TextRange> {
    let Origin::Typed(offset) = view.revision.origin else { return None };
    let function = view.program.function_at(offset).filter(|_| view.features.drafts)?;
    let mut missing = view.program.problems().into_iter().filter(|it| it.is_missing_return());
    missing.find(|it| view.program.function_at(it.range.start) == Some(function)).map(|it| it.range)
}

/// A note on each setting in a comment that keeps the user's own choice from applying.
fn overrides(view: &View) -> impl Iterator<Item = Diagnostic> {
    let overrides = view.revision.settings.overrides(&view.program).into_iter();
    overrides.filter(|it| !it.replaces_default).map(|it| Diagnostic {
        range: it.range,
        severity: Severity::Information,
        code: Code::Setting,
        message: format!("this overrides your own choice of `{}` for this file", it.setting.name),
        related: Vec::new(),
        witness: None,
    })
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
