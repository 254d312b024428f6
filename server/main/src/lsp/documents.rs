//! The open documents. An edit neither awaits nor parses, so edits apply in order and at once.

use std::sync::Arc;

use dashmap::DashMap;
use tip_ide::{Program, Rope, Settings};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use super::parser::Edit;
use super::positions::Positions;
use super::revision::{Origin, Revision};
use super::session::Session;

pub(super) struct Documents {
    session: Arc<Session>,
    /// The current revision of each.
    open: DashMap<Url, Arc<Revision>>,
}

impl Documents {
    pub(super) fn new(session: Arc<Session>) -> Self {
        Self { session, open: DashMap::new() }
    }

    pub(super) fn open(&self, item: TextDocumentItem, settings: Settings) {
        self.close(&item.uri);
        let TextDocumentItem { uri, version, text, .. } = item;
        let first =
            Revision::new(uri, version, text.into(), Origin::Settled, settings, Arc::default());
        self.start(first, Vec::new());
    }

    pub(super) fn change(&self, params: DidChangeTextDocumentParams, settings: Settings) {
        let Some(current) = self.current(&params.text_document.uri) else {
            return tracing::warn!(uri = %params.text_document.uri, "a closed document was edited");
        };
        let encoding = self.session.features().encoding;
        let (mut text, mut edits, mut origin) = (current.text.clone(), Vec::new(), current.origin);
        for change in params.content_changes {
            let range = match change.range {
                Some(range) => Positions { text: &text, encoding }.offsets(range),
                None => 0..text.len_bytes(),
            };
            let start = text.byte_to_char(range.start);
            text.remove(start..text.byte_to_char(range.end));
            text.insert(start, &change.text);
            origin = Origin::Typed(range.start + change.text.len());
            edits.push((range, change.text));
        }
        self.session.attention.turn_to(&current.uri);
        let version = params.text_document.version;
        self.start(successor(&current, version, text, origin, settings), edits);
    }

    /// A function that was saved without its `return` is no longer being written.
    pub(super) fn save(&self, uri: &Url) {
        let Some(current) = self.current(uri) else { return };
        let may_lack_return = match current.program.peek() {
            Some(Ok(Some(program))) => program.problems().iter().any(|it| it.is_missing_return()),
            _ => true,
        };
        if may_lack_return && current.origin != Origin::Settled {
            self.restart(&current, Origin::Settled, current.settings.clone());
        }
    }

    pub(super) fn close(&self, uri: &Url) {
        if let Some((_, last)) = self.open.remove(uri) {
            last.supersede();
            // Freeing a large analysis takes a while.
            tokio::task::spawn_blocking(move || drop(last));
        }
    }

    /// Analyses every document again, with other settings.
    pub(super) fn reconfigure(&self, settings: &Settings) {
        for current in self.all() {
            self.restart(&current, current.origin, settings.clone());
        }
    }

    pub(super) fn current(&self, uri: &Url) -> Option<Arc<Revision>> {
        self.open.get(uri).map(|current| Arc::clone(&current))
    }

    /// Waits for the program of each document, or of a newer version if that has overtaken it.
    pub(super) async fn programs(&self) -> Vec<(Url, Program)> {
        let mut programs = Vec::new();
        for uri in self.all().iter().map(|revision| &revision.uri) {
            if let Some(current) = self.current(uri)
                && let Ok(Some(program)) = current.program.wait().await
            {
                programs.push((uri.clone(), program));
            }
        }
        programs
    }

    pub(super) fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    fn all(&self) -> Vec<Arc<Revision>> {
        self.open.iter().map(|current| Arc::clone(&current)).collect()
    }

    /// Goes through the same text again.
    fn restart(&self, current: &Revision, origin: Origin, settings: Settings) {
        let next = successor(current, current.version, current.text.clone(), origin, settings);
        self.start(next, Vec::new());
    }

    fn start(&self, revision: Arc<Revision>, edits: Vec<Edit>) {
        self.open.insert(revision.uri.clone(), Arc::clone(&revision));
        tokio::spawn(revision.run(Arc::clone(&self.session), edits));
    }
}

fn successor(
    current: &Revision,
    version: i32,
    text: Rope,
    origin: Origin,
    settings: Settings,
) -> Arc<Revision> {
    current.supersede();
    Revision::new(
        current.uri.clone(),
        version,
        text,
        origin,
        settings,
        Arc::clone(&current.history),
    )
}
