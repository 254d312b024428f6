//! One version of a document under one set of settings, and the analysis that requests wait for.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use tip_ide::{AnalyzedFile, FileAnalyzer, Monitor, Program, Settings, Witnesses};
use tokio::sync::{Mutex, SetOnce, watch};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use super::publish::LastPublication;
use super::session::{Session, on_worker};
use super::{progress, publish};

/// How long an analysis outlives a newer edit when a request is waiting for it.
const PATIENCE: Duration = Duration::from_millis(200);

/// How an analysis ended: `None` if it was cancelled, and an error if it panicked.
type Outcome = Result<Option<Arc<AnalyzedFile>>>;

/// What the revisions of one document hand on to each other.
#[derive(Default)]
pub(super) struct History {
    /// Revisions queue for it in the order in which they were made.
    analyzer: Mutex<FileAnalyzer>,
    has_been_analyzed: AtomicBool,
    pub(super) last_publication: LastPublication,
}

pub(super) struct Revision {
    pub(super) uri: Url,
    pub(super) version: i32,
    pub(super) program: Program,
    pub(super) history: Arc<History>,
    /// Set when the search is over.
    pub(super) witnesses: OnceLock<Witnesses>,
    /// How far the analysis has come.
    pub(super) percentage: AtomicUsize,
    analysis: watch::Sender<Option<Outcome>>,
    superseded_at: SetOnce<Instant>,
}

impl Revision {
    /// Makes a revision, and starts the task that analyses it and publishes its diagnostics.
    pub(super) fn start(
        session: &Arc<Session>,
        history: &Arc<History>,
        uri: Url,
        version: i32,
        program: Program,
        settings: Settings,
    ) -> Arc<Self> {
        let revision = Arc::new(Self {
            uri,
            version,
            program,
            history: Arc::clone(history),
            witnesses: OnceLock::new(),
            percentage: AtomicUsize::new(0),
            analysis: watch::Sender::new(None),
            superseded_at: SetOnce::new(),
        });
        tokio::spawn(Arc::clone(&revision).run(Arc::clone(session), settings));
        revision
    }

    async fn run(self: Arc<Self>, session: Arc<Session>, settings: Settings) {
        let outcome = self.analyze(&session, settings).await;
        // The requests go first: diagnostics can wait a moment, and hints cannot.
        self.analysis.send_replace(Some(outcome.clone()));
        tokio::task::yield_now().await;
        if let Ok(Some(file)) = outcome {
            publish::diagnostics_and_witnesses(session, self, file).await;
        }
    }

    async fn analyze(self: &Arc<Self>, session: &Arc<Session>, settings: Settings) -> Outcome {
        let mut slot = self.history.analyzer.lock().await;
        if self.is_cancelled() {
            return Ok(None);
        }
        let is_first = !self.history.has_been_analyzed.load(Ordering::Relaxed);
        let _progress = is_first.then(|| progress::report(session, self));

        // Should the analysis panic, the next one starts from a fresh analyzer.
        let (mut analyzer, revision) = (std::mem::take(&mut *slot), Arc::clone(self));
        let started = Instant::now();
        let (outcome, analyzer) = on_worker(move || {
            (analyzer.analyze(revision.program.clone(), &settings, &*revision), analyzer)
        })
        .await?;
        *slot = analyzer;

        let Ok(file) = outcome else { return Ok(None) };
        tracing::info!(uri = %self.uri, self.version, took = ?started.elapsed(), "analysed");
        self.history.has_been_analyzed.store(true, Ordering::Relaxed);
        Ok(Some(Arc::new(file)))
    }

    /// Waits for the analysis.
    pub(super) async fn analysis(&self) -> Outcome {
        let mut receiver = self.analysis.subscribe();
        let outcome = receiver.wait_for(Option::is_some).await.ok().and_then(|it| it.clone());
        outcome.unwrap_or_else(|| Err(Error::internal_error()))
    }

    /// Says that there is a newer revision, or that the document is closed.
    pub(super) fn supersede(&self) {
        _ = self.superseded_at.set(Instant::now());
    }

    pub(super) async fn superseded(&self) {
        self.superseded_at.wait().await;
    }

    pub(super) fn is_superseded(&self) -> bool {
        self.superseded_at.get().is_some()
    }
}

impl Monitor for Revision {
    fn is_cancelled(&self) -> bool {
        let is_awaited = || self.analysis.receiver_count() > 0;
        self.superseded_at.get().is_some_and(|since| !is_awaited() || since.elapsed() > PATIENCE)
    }

    fn progress(&self, done: usize, total: usize) {
        self.percentage.store((100 * done / total.max(1)).min(100), Ordering::Relaxed);
    }
}
