//! `tip/graph` and `tip/trace`, our own requests for watching the solver.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tip_ide::AnalyzedFile;
use tip_ide::views::{DEFAULT_STEPS, Nonce, Page, Rendered, Selection};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types as lsp;

use super::View;

/// The parameters of both requests.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ViewParams {
    pub(crate) text_document: lsp::TextDocumentIdentifier,
    position: Option<lsp::Position>,
    function: Option<String>,
    nonce: Option<String>,
    /// What the reader has chosen in a panel. Its presence asks for the page's controls.
    settings: Option<BTreeMap<String, String>>,
    variables: Option<Vec<String>>,
    hidden_variables: Option<Vec<String>>,
    steps: Option<usize>,
}

#[derive(Serialize)]
pub(crate) struct Graph {
    function: String,
    html: String,
}

#[derive(Serialize)]
pub(crate) struct Trace {
    function: String,
    text: String,
}

pub(crate) fn graph(
    view: &View,
    file: &AnalyzedFile,
    params: &ViewParams,
) -> Result<Option<Graph>> {
    let checked = |text| Nonce::new(text).ok_or(Error::invalid_params("the nonce is not base64"));
    let no_witnesses = Default::default();
    let mut page = Page::new(view.revision.witnesses.get().unwrap_or(&no_witnesses));
    page.nonce = params.nonce.as_deref().map(checked).transpose()?;
    page.has_controls = params.settings.is_some();
    page.hidden_variables.clone_from(&params.hidden_variables);

    let mut settings = file.settings.clone();
    for (name, value) in params.settings.iter().flatten() {
        settings.set(name, value).map_err(|mistake| Error::invalid_params(mistake.to_string()))?;
    }
    let again = (settings != file.settings).then(|| file.with_settings(settings, view));
    let Ok(again) = again.transpose() else { return Ok(None) };
    let variables = params.variables.clone().unwrap_or_default();
    let steps = params.steps.unwrap_or(DEFAULT_STEPS);
    let selection = Selection { variables, steps, ..selection(view, params) };
    let rendered = again.as_ref().unwrap_or(file).page(&selection, &page).ok();
    Ok(rendered.map(|Rendered { function, text }| Graph { function, html: text }))
}

pub(crate) fn trace(view: &View, file: &AnalyzedFile, params: &ViewParams) -> Option<Trace> {
    let Rendered { function, text } = file.trace_in_editor(&selection(view, params)).ok()?;
    Some(Trace { function, text })
}

/// A client that follows edits may name a function that is gone, and then gets the next choice.
/// So only a file without functions has nothing to show.
fn selection(view: &View, params: &ViewParams) -> Selection {
    let is_defined = |name: &String| view.program.resolve(name).is_some();
    Selection {
        function: params.function.clone().filter(is_defined),
        offset: params.position.map(|position| view.positions().offset(position)),
        ..Selection::default()
    }
}
