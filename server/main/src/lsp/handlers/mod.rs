//! The handlers convert a request, call `tip_ide`, and convert the answer back.

mod call_hierarchy;
mod code_actions;
mod diagnostics;
mod explain;
mod formatting;
mod line_ends;
mod navigation;
mod ranges;
mod semantic_tokens;
mod status;
mod typing;
mod views;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub(super) use call_hierarchy::{incoming_calls, outgoing_calls, prepare_calls};
pub(super) use code_actions::{APPLY_FIX, code_actions, edit_of_command};
pub(super) use diagnostics::publication;
pub(super) use explain::{ExplainParams, Explained, explain};
pub(super) use formatting::formatting;
pub(super) use navigation::{
    definition, document_symbols, folding_ranges, function_symbols, highlights, prepare_rename,
    references, rename,
};
pub(super) use ranges::{hover, inlay_hints};
pub(super) use semantic_tokens::{semantic_tokens, token_legend};
pub(super) use status::{Proofs, ProofsParams, proofs};
use tip_ide::{Monitor, Program};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types as lsp;
pub(super) use typing::{completion, signature_help};
pub(super) use views::{Graph, Trace, ViewParams, graph, trace};

use super::capabilities::Features;
use super::positions::Positions;
use super::revision::{Origin, Revision};
use super::session::on_worker_until_abandoned;

/// One revision of a document, as this client sees it.
pub(super) struct View {
    pub(super) revision: Arc<Revision>,
    pub(super) program: Program,
    pub(super) features: Features,
    is_abandoned: Arc<AtomicBool>,
}

/// Long work on a view ends when its request is cancelled, or its text is out of date.
impl Monitor for View {
    fn is_cancelled(&self) -> bool {
        self.is_abandoned.load(Ordering::Relaxed) || self.revision.is_cancelled()
    }
}

impl View {
    pub(super) fn new(revision: Arc<Revision>, program: Program, features: Features) -> Self {
        Self { revision, program, features, is_abandoned: Arc::default() }
    }

    /// Runs a handler on a worker thread. Dropping the future cancels the view.
    pub(super) async fn answer<T: Send + 'static>(
        self,
        handler: impl FnOnce(&Self) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        on_worker_until_abandoned(Arc::clone(&self.is_abandoned), move || handler(&self)).await
    }

    fn positions(&self) -> Positions<'_> {
        Positions { text: &self.revision.text, encoding: self.features.encoding }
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
        let version = (self.revision.origin != Origin::Disk).then_some(self.revision.version);
        let edit = lsp::TextDocumentEdit {
            text_document: lsp::OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(lsp::OneOf::Left).collect(),
        };
        let document_changes = Some(lsp::DocumentChanges::Edits(vec![edit]));
        lsp::WorkspaceEdit { document_changes, ..Default::default() }
    }
}
