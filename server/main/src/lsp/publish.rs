//! Publishes the diagnostics of a revision, and again when witnesses turn warnings into errors.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tip_ide::AnalyzedFile;
use tokio::time::timeout;
use tower_lsp::lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};

use super::handlers::{View, publication};
use super::outbox::Encoded;
use super::revision::Revision;
use super::session::{Session, on_worker};

/// How long diagnostics wait for the witnesses. Most searches end sooner, and one publication does.
const SHORT_WAIT: Duration = Duration::from_millis(30);

/// The same while witnesses are on show, whose errors would otherwise flicker into warnings.
const LONG_WAIT: Duration = Duration::from_millis(500);

/// After a publication of so many bytes the next waits for a pause in the typing, because hints
/// would queue behind it.
const BULKY: usize = 32 << 10;
const PAUSE: Duration = Duration::from_millis(100);

/// In a text of so many bytes the search waits for a longer pause. It would rarely end between two
/// keystrokes, and the next one would throw its work away.
const LARGE_TEXT: usize = 16 << 10;
const PAUSE_BEFORE_SEARCH: Duration = Duration::from_millis(200);

/// What the last publication for a document was like.
#[derive(Default)]
pub(super) struct LastPublication {
    had_witnesses: AtomicBool,
    was_bulky: AtomicBool,
}

pub(super) async fn diagnostics_and_witnesses(
    session: Arc<Session>,
    revision: Arc<Revision>,
    file: Arc<AnalyzedFile>,
) {
    let last = &revision.history.last_publication;
    if last.was_bulky.load(Ordering::Relaxed) {
        _ = timeout(PAUSE, revision.superseded()).await;
    }
    let wait = if last.had_witnesses.load(Ordering::Relaxed) { LONG_WAIT } else { SHORT_WAIT };
    let mut search = pin!(search(&session, Arc::clone(&revision), Arc::clone(&file)));
    let is_search_over = timeout(wait, &mut search).await.is_ok();

    let has_shown_witnesses = publish(&session, &revision, &file);
    if is_search_over {
        has_shown_witnesses.await;
    } else if !tokio::join!(has_shown_witnesses, search).0 && has_witnesses(&revision) {
        publish(&session, &revision, &file).await;
    }
}

/// Takes back the diagnostics of a document that was closed.
pub(super) fn clear(session: &Session, uri: Url) {
    session.outbox.send(encode(uri, None, Vec::new()));
}

async fn search(session: &Session, revision: Arc<Revision>, file: Arc<AnalyzedFile>) {
    if revision.text.len_bytes() >= LARGE_TEXT {
        _ = timeout(PAUSE_BEFORE_SEARCH, revision.superseded()).await;
    }
    let _turn = revision.turn_at(&session.searches).await;
    if !revision.is_superseded() {
        let search = move || file.find_witnesses(&*revision).map(|it| revision.witnesses.set(it));
        _ = on_worker(search).await;
    }
}

fn has_witnesses(revision: &Revision) -> bool {
    revision.witnesses.get().is_some_and(|witnesses| !witnesses.is_empty())
}

/// Publishes what is known now, unless it is out of date, and says whether that had witnesses.
async fn publish(session: &Session, revision: &Arc<Revision>, file: &Arc<AnalyzedFile>) -> bool {
    let _turn = revision.turn_at(&session.publications).await;
    if revision.is_superseded() {
        return false;
    }
    let view = View::new(Arc::clone(revision), file.program.clone(), session.features());
    let (file, has_witnesses) = (Arc::clone(file), has_witnesses(revision));
    let prepared = on_worker(move || {
        let Revision { uri, version, .. } = &*view.revision;
        let (diagnostics, status) = publication(&view, &file);
        let status = view.features.status.then(|| Encoded::notification("tip/status", status));
        (encode(uri.clone(), Some(*version), diagnostics), status)
    });
    let prepared = prepared.await.ok().filter(|_| !revision.is_superseded());
    let Some((diagnostics, status)) = prepared else { return false };

    let last = &revision.history.last_publication;
    last.had_witnesses.store(has_witnesses, Ordering::Relaxed);
    last.was_bulky.store(diagnostics.size() > BULKY, Ordering::Relaxed);
    [diagnostics].into_iter().chain(status).for_each(|message| session.outbox.send(message));
    has_witnesses
}

fn encode(uri: Url, version: Option<i32>, diagnostics: Vec<Diagnostic>) -> Encoded {
    let params = PublishDiagnosticsParams { uri, diagnostics, version };
    Encoded::notification("textDocument/publishDiagnostics", params)
}
