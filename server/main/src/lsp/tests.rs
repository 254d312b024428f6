//! What is left undone, which no client can see. The server runs only while a test awaits, so all
//! that a test does between two waits is queued, on a machine of any speed.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use futures::FutureExt;
use tip_ide::{AnalyzedFile, Monitor, Settings};
use tokio::time::{sleep, timeout};
use tower_lsp::LspService;
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, Position, Range, TextDocumentContentChangeEvent, TextDocumentItem,
    Url, VersionedTextDocumentIdentifier,
};

use super::attention::Turns;
use super::handlers::View;
use super::outbox::Outbox;
use super::revision::Revision;
use super::server::Server;

/// Turns a hang into a failure.
const HANG: Duration = Duration::from_secs(60);

struct Editor(LspService<Server>);

impl Editor {
    fn start() -> Self {
        let outbox = Outbox::open(std::io::sink());
        Self(LspService::new(|client| Server::new(client, outbox, Settings::default())).0)
    }

    fn server(&self) -> &Server {
        self.0.inner()
    }

    fn open(&self, name: &str) -> Url {
        let uri = Url::parse(&format!("file:///{name}.tip")).unwrap();
        let item = TextDocumentItem::new(uri.clone(), "tip".into(), 1, "f() { return 0; }".into());
        self.server().documents.open(item, Settings::default());
        uri
    }

    /// Types a `1` before the number that is returned.
    fn press_key(&self, uri: &Url) {
        let version = self.current(uri).version + 1;
        let text_document = VersionedTextDocumentIdentifier::new(uri.clone(), version);
        let range = Some(Range::new(Position::new(0, 13), Position::new(0, 13)));
        let key = TextDocumentContentChangeEvent { range, range_length: None, text: "1".into() };
        let params = DidChangeTextDocumentParams { text_document, content_changes: vec![key] };
        self.server().documents.change(params, Settings::default());
    }

    fn current(&self, uri: &Url) -> Arc<Revision> {
        self.server().documents.current(uri).unwrap()
    }

    async fn analysis(&self, uri: &Url) -> Arc<AnalyzedFile> {
        timeout(HANG, self.current(uri).analysis.wait()).await.unwrap().unwrap().unwrap()
    }

    async fn parses(&self, uri: &Url) -> usize {
        self.current(uri).history.parser.lock().await.cfgs_built()
    }
}

async fn eventually(holds: impl Fn() -> bool) -> bool {
    let wait = async {
        while !holds() {
            sleep(Duration::from_millis(1)).await;
        }
    };
    timeout(HANG, wait).await.is_ok()
}

fn parsed_text(view: &View) -> Option<String> {
    Some(view.program.text().to_string())
}

#[tokio::test]
async fn queued_edits_are_parsed_once_even_between_cancelled_requests() {
    let editor = Editor::start();
    let uri = editor.open("a");
    editor.analysis(&uri).await;
    for _ in 0..20 {
        editor.press_key(&uri);
        assert!(editor.server().with_text(&uri, parsed_text).now_or_never().is_none());
    }
    let text = format!("f() {{ return {}0; }}", "1".repeat(20));
    assert_eq!(*editor.analysis(&uri).await.program.text(), text);
    assert_eq!(editor.parses(&uri).await, 2);
}

#[tokio::test]
async fn a_request_among_queued_edits_sees_the_text_that_it_was_made_for() {
    let editor = Editor::start();
    let uri = editor.open("a");
    editor.press_key(&uri);
    let mut request = Box::pin(editor.server().with_text(&uri, parsed_text));
    assert!((&mut request).now_or_never().is_none());
    editor.press_key(&uri);
    editor.press_key(&uri);

    assert_eq!(request.await.unwrap().unwrap(), "f() { return 10; }");
    assert_eq!(editor.analysis(&uri).await.program.text(), "f() { return 1110; }");
    assert_eq!(editor.parses(&uri).await, 2);
}

#[tokio::test]
async fn another_file_does_not_wait_for_a_parse() {
    let editor = Editor::start();
    let slow = editor.open("slow");
    let history = Arc::clone(&editor.current(&slow).history);
    let endless_parse = history.parser.lock().await;
    editor.press_key(&slow);

    editor.analysis(&editor.open("other")).await;
    assert!(editor.current(&slow).program.wait().now_or_never().is_none());
    drop(endless_parse);
    assert_eq!(editor.analysis(&slow).await.program.text(), "f() { return 10; }");
}

#[tokio::test]
async fn a_cancelled_request_stops_its_work() {
    let editor = Editor::start();
    let uri = editor.open("a");
    editor.analysis(&uri).await;

    static STAGE: AtomicUsize = AtomicUsize::new(0);
    let endless = |view: &View, _: &AnalyzedFile| {
        STAGE.store(1, Ordering::Relaxed);
        let start = std::time::Instant::now();
        while !view.is_cancelled() && start.elapsed() < 2 * HANG {
            std::thread::sleep(Duration::from_millis(1));
        }
        Some(STAGE.swap(2, Ordering::Relaxed))
    };
    // tower-lsp drops the future of a request that the client cancels.
    tokio::select! {
        _ = editor.server().with_analysis(&uri, endless) => panic!("the work stopped by itself"),
        has_begun = eventually(|| STAGE.load(Ordering::Relaxed) == 1) => assert!(has_begun),
    }
    assert!(eventually(|| STAGE.load(Ordering::Relaxed) == 2).await);
}

#[tokio::test]
async fn an_edit_drops_the_old_analysis_and_closing_drops_the_rest() {
    let editor = Editor::start();
    let uri = editor.open("a");
    let first = Arc::downgrade(&editor.analysis(&uri).await);
    editor.press_key(&uri);
    assert!(eventually(|| first.strong_count() == 0).await);

    // Whatever holds the cache or a revision also holds the functions.
    let function = Arc::downgrade(&editor.analysis(&uri).await.program.functions()[0]);
    editor.server().documents.close(&uri);
    assert!(eventually(|| function.strong_count() == 0).await);
}

#[tokio::test]
async fn the_document_that_is_asked_about_or_edited_passes_all_that_wait() {
    let editor = Editor::start();
    let session = &editor.server().session;
    let busy = [&session.analyses, &session.searches, &session.publications].map(Turns::occupy);
    let uris: Vec<_> = (0..300).map(|number| editor.open(&number.to_string())).collect();
    tokio::task::yield_now().await;

    let hints = editor.server().with_analysis(&uris[299], |_, file| Some(file.hints(0..0)));
    assert!(timeout(HANG, hints).await.unwrap().unwrap().is_some());
    assert!(eventually(|| editor.current(&uris[299]).witnesses.get().is_some()).await);
    editor.press_key(&uris[298]);
    assert_eq!(editor.analysis(&uris[298]).await.program.text(), "f() { return 10; }");
    assert!(uris[..298].iter().all(|uri| !editor.current(uri).program.is_fulfilled()));

    drop(busy);
    for uri in &uris {
        editor.analysis(uri).await;
    }
}
