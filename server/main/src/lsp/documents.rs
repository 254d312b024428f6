//! The open documents. Nothing here awaits, so edits apply in order and no map entry stays locked.

use std::sync::Arc;

use dashmap::DashMap;
use tip_ide::{Document, Settings};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use super::positions::Positions;
use super::revision::Revision;
use super::session::Session;

pub(super) struct Documents {
    session: Arc<Session>,
    open: DashMap<Url, OpenDocument>,
}

struct OpenDocument {
    document: Document,
    current: Arc<Revision>,
}

impl Documents {
    pub(super) fn new(session: Arc<Session>) -> Self {
        Self { session, open: DashMap::new() }
    }

    pub(super) fn open(&self, item: TextDocumentItem, settings: Settings) {
        self.close(&item.uri);
        let mut document = Document::new(&item.text);
        let (history, uri, program) = (Arc::default(), item.uri.clone(), document.snapshot());
        let current =
            Revision::start(&self.session, &history, uri, item.version, program, settings);
        self.open.insert(item.uri, OpenDocument { document, current });
    }

    pub(super) fn change(&self, params: DidChangeTextDocumentParams, settings: Settings) {
        let Some(mut open) = self.open.get_mut(&params.text_document.uri) else {
            return tracing::warn!(uri = %params.text_document.uri, "a closed document was edited");
        };
        let encoding = self.session.features().encoding;
        for change in params.content_changes {
            let text = open.document.text();
            let range = match change.range {
                Some(range) => Positions { text, encoding }.offsets(range),
                None => 0..text.len_bytes(),
            };
            open.document.edit(range, &change.text);
        }
        self.revise(&mut open, params.text_document.version, settings);
    }

    pub(super) fn close(&self, uri: &Url) {
        if let Some((_, open)) = self.open.remove(uri) {
            open.current.supersede();
        }
    }

    /// Analyses every document again, with other settings.
    pub(super) fn reconfigure(&self, settings: &Settings) {
        for mut open in self.open.iter_mut() {
            let version = open.current.version;
            self.revise(&mut open, version, settings.clone());
        }
    }

    pub(super) fn current(&self, uri: &Url) -> Option<Arc<Revision>> {
        self.open.get(uri).map(|open| Arc::clone(&open.current))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    fn revise(&self, open: &mut OpenDocument, version: i32, settings: Settings) {
        open.current.supersede();
        let (uri, program) = (open.current.uri.clone(), open.document.snapshot());
        open.current =
            Revision::start(&self.session, &open.current.history, uri, version, program, settings);
    }
}
