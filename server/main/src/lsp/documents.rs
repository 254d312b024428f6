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
            // Freeing a large analysis takes a while.
            tokio::task::spawn_blocking(move || drop(open));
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

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use tokio::time::{sleep, timeout};
    use tower_lsp::LspService;
    use tower_lsp::lsp_types::VersionedTextDocumentIdentifier;

    use super::*;
    use crate::lsp::outbox::Outbox;
    use crate::lsp::server::Server;

    fn documents() -> Documents {
        let (outbox, mut session) = (Outbox::open(std::io::sink()), None);
        LspService::new(|client| {
            session = Some(Session::new(client.clone(), outbox.clone()));
            Server::new(client, outbox, Settings::default())
        });
        Documents::new(Arc::new(session.unwrap()))
    }

    /// The time limit only turns a hang into a failure.
    async fn eventually(holds: impl Fn() -> bool) -> bool {
        let wait = async {
            while !holds() {
                sleep(Duration::from_millis(1)).await;
            }
        };
        timeout(Duration::from_secs(60), wait).await.is_ok()
    }

    #[tokio::test]
    async fn an_edit_drops_the_old_analysis_and_closing_drops_the_rest() {
        let (documents, uri) = (documents(), Url::parse("file:///a.tip").unwrap());
        let text = "main(n) { return 1 / n; }".to_owned();
        documents
            .open(TextDocumentItem::new(uri.clone(), "tip".into(), 1, text), Settings::default());
        let current = || documents.current(&uri).unwrap();
        let analysis = async || Arc::downgrade(&current().analysis().await.unwrap().unwrap());

        let first = analysis().await;
        let text_document = VersionedTextDocumentIdentifier::new(uri.clone(), 2);
        let change = DidChangeTextDocumentParams { text_document, content_changes: Vec::new() };
        documents.change(change, Settings::default());
        assert!(eventually(|| first.strong_count() == 0).await);

        // Whatever holds the cache or a revision also holds the functions.
        let function = Arc::downgrade(&current().program.functions()[0]);
        assert_eq!(analysis().await.upgrade().unwrap().tally().unproved, 1);
        documents.close(&uri);
        assert!(eventually(|| function.strong_count() == 0).await);
    }
}
