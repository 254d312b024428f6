//! Publishes the diagnostics of a revision, and again when witnesses turn warnings into errors.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use serde_json::json;
use tip_ide::{AnalyzedFile, Tally};
use tokio::time::timeout;
use tower_lsp::lsp_types::PublishDiagnosticsParams;

use super::handlers::{View, published_diagnostics};
use super::revision::Revision;
use super::session::{Session, on_worker};

/// How long diagnostics wait for the witnesses. Most searches end sooner, and one publication does.
const SHORT_WAIT: Duration = Duration::from_millis(30);

/// The same while witnesses are on show, whose errors would otherwise flicker into warnings.
const LONG_WAIT: Duration = Duration::from_millis(500);

pub(super) async fn diagnostics_and_witnesses(
    session: Arc<Session>,
    revision: Arc<Revision>,
    file: Arc<AnalyzedFile>,
) {
    let shows_witnesses = revision.history.shows_witnesses.load(Ordering::Relaxed);
    let wait = if shows_witnesses { LONG_WAIT } else { SHORT_WAIT };
    let mut search = pin!(search(&session, Arc::clone(&revision), Arc::clone(&file)));
    let is_search_over = timeout(wait, &mut search).await.is_ok();

    let has_shown_witnesses = publish(&session, &revision, &file);
    if is_search_over {
        has_shown_witnesses.await;
    } else if !tokio::join!(has_shown_witnesses, search).0 && has_witnesses(&revision) {
        publish(&session, &revision, &file).await;
    }
}

async fn search(session: &Session, revision: Arc<Revision>, file: Arc<AnalyzedFile>) {
    let _turn = session.search_turn.acquire().await;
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
    if revision.is_superseded() {
        return false;
    }
    let view = View { revision: Arc::clone(revision), features: session.features() };
    let (file, has_witnesses) = (Arc::clone(file), has_witnesses(revision));
    let prepared = on_worker(move || {
        let (uri, version) = (view.revision.uri.clone(), Some(view.revision.version));
        let diagnostics = published_diagnostics(&view, &file);
        (json!(PublishDiagnosticsParams { uri, diagnostics, version }), file.tally())
    });
    let Ok((diagnostics, tally)) = prepared.await else { return false };
    if revision.is_superseded() {
        return false;
    }

    revision.history.shows_witnesses.store(has_witnesses, Ordering::Relaxed);
    session.notify("textDocument/publishDiagnostics", diagnostics).await;
    if session.features().status && !revision.is_superseded() {
        let Tally { safe, unreachable, fails, unproved } = tally;
        let status = json!({
            "uri": revision.uri, "version": revision.version,
            "safe": safe, "unreachable": unreachable, "fails": fails, "unproved": unproved,
        });
        session.notify("tip/status", status).await;
    }
    has_witnesses
}
