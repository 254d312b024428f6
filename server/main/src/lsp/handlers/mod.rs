//! The handlers convert a request, call `tip_ide`, and convert the answer back.

mod code_actions;
mod diagnostics;
mod navigation;
mod ranges;
mod semantic_tokens;
mod typing;
mod views;

use std::sync::Arc;

pub(super) use code_actions::{APPLY_FIX, code_actions, edit_of_command};
pub(super) use diagnostics::published_diagnostics;
pub(super) use navigation::{
    definition, document_symbols, folding_ranges, highlights, prepare_rename, references, rename,
};
pub(super) use ranges::{hover, inlay_hints};
pub(super) use semantic_tokens::{semantic_tokens, token_legend};
use tower_lsp::lsp_types as lsp;
pub(super) use typing::{completion, signature_help};
pub(super) use views::{Graph, Trace, ViewParams, graph, trace};

use super::capabilities::Features;
use super::positions::Positions;
use super::revision::Revision;

/// One revision of a document, as this client sees it.
pub(super) struct View {
    pub(super) revision: Arc<Revision>,
    pub(super) features: Features,
}

impl View {
    fn positions(&self) -> Positions<'_> {
        Positions { text: self.revision.program.text(), encoding: self.features.encoding }
    }

    fn location(&self, range: &tip_ide::TextRange) -> lsp::Location {
        lsp::Location::new(self.revision.uri.clone(), self.positions().range(range))
    }

    /// Edits to this document. Where the client can, it applies them to this version only.
    fn workspace_edit(&self, edits: Vec<lsp::TextEdit>) -> lsp::WorkspaceEdit {
        let uri = self.revision.uri.clone();
        if !self.features.versioned_edits {
            return lsp::WorkspaceEdit::new([(uri, edits)].into());
        }
        let edit = lsp::TextDocumentEdit {
            text_document: lsp::OptionalVersionedTextDocumentIdentifier::new(
                uri,
                self.revision.version,
            ),
            edits: edits.into_iter().map(lsp::OneOf::Left).collect(),
        };
        let document_changes = Some(lsp::DocumentChanges::Edits(vec![edit]));
        lsp::WorkspaceEdit { document_changes, ..Default::default() }
    }
}
