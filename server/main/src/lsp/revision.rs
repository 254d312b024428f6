//! One version of a document under one set of settings: its text, its program, a first analysis
//! that fits a keystroke, and the final one. Requests wait for the stage that they need.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use tip_ide::{AnalyzedFile, Cancelled, FileAnalyzer, Monitor, Program, Rope, Settings, Witnesses};
use tokio::sync::{Mutex, SemaphorePermit, SetOnce};
use tokio::time::timeout;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use super::attention::Turns;
use super::parser::{Edit, Parser};
use super::promise::Promise;
use super::publish::LastPublication;
use super::session::{Session, on_worker};
use super::{progress, publish};

/// How long the typing has to pause for the final analysis to start.
const PAUSE: Duration = Duration::from_millis(10);

/// How long a first analysis outlives a newer edit when a request is waiting for it.
const PATIENCE: Duration = Duration::from_millis(200);

/// How a stage ended: `None` if it was cancelled, and an error if it panicked.
type Outcome<T> = Result<Option<T>>;

/// [`FileAnalyzer::analyze`] or [`FileAnalyzer::analyze_quickly`].
type Method = fn(
    &mut FileAnalyzer,
    Program,
    &Settings,
    &dyn Monitor,
) -> std::result::Result<AnalyzedFile, Cancelled>;

/// What the revisions of one document hand on to each other. They queue for the parser and then for
/// the analyzer, in the order in which they were made.
#[derive(Default)]
pub(super) struct History {
    pub(super) parser: Mutex<Parser>,
    analyzer: Mutex<FileAnalyzer>,
    has_been_analyzed: AtomicBool,
    /// Searches for quick fixes take turns, so that one that is cancelled while it waits costs nothing.
    pub(super) fixing_turn: Arc<Mutex<()>>,
    pub(super) last_publication: LastPublication,
}

/// Where the text of a revision comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// The editor has opened or saved it.
    Settled,
    /// The user is typing, and the last edit ended at this offset.
    Typed(usize),
    /// It was read from a file that is not open, and so has no version.
    Disk,
}

pub(super) struct Revision {
    pub(super) uri: Url,
    pub(super) version: i32,
    pub(super) text: Rope,
    pub(super) origin: Origin,
    /// Those of the editor, which the text's own comments may override.
    pub(super) settings: Settings,
    pub(super) history: Arc<History>,
    /// It is never cancelled while a request waits for it.
    pub(super) program: Promise<Outcome<Program>>,
    /// It is the final analysis too, unless that takes long.
    first_analysis: Promise<Outcome<Arc<AnalyzedFile>>>,
    pub(super) analysis: Promise<Outcome<Arc<AnalyzedFile>>>,
    /// Whether the editor has hints that the final analysis may improve.
    has_provisional_hints: AtomicBool,
    /// Set when the search is over.
    pub(super) witnesses: OnceLock<Witnesses>,
    /// How far the analysis has come.
    pub(super) percentage: AtomicUsize,
    superseded_at: SetOnce<Instant>,
}

impl Revision {
    pub(super) fn new(
        uri: Url,
        version: i32,
        text: Rope,
        origin: Origin,
        settings: Settings,
        history: Arc<History>,
    ) -> Arc<Self> {
        Arc::new(Self {
            uri,
            version,
            text,
            origin,
            settings,
            history,
            program: Promise::new(),
            first_analysis: Promise::new(),
            analysis: Promise::new(),
            has_provisional_hints: AtomicBool::new(false),
            witnesses: OnceLock::new(),
            percentage: AtomicUsize::new(0),
            superseded_at: SetOnce::new(),
        })
    }

    /// Parses, analyses and publishes the diagnostics. `edits` lead here from the revision before.
    pub(super) async fn run(self: Arc<Self>, session: Arc<Session>, edits: Vec<Edit>) {
        let program = self.parse(&session, edits).await;
        self.program.fulfil(program.clone());
        let is_first = !self.history.has_been_analyzed.load(Ordering::Relaxed);
        let progress = is_first.then(|| progress::report(&session, &self));
        let mut analysis = match program {
            Ok(Some(program)) => {
                self.analyze(&session, program, FileAnalyzer::analyze_quickly).await
            }
            unparsed => unparsed.map(|_| None),
        };
        self.first_analysis.fulfil(analysis.clone());
        // No warning is published from a first analysis, as the final one may take it back.
        if let Ok(Some(first)) = &analysis
            && !first.analysis.is_final()
        {
            self.wait_for_a_pause().await;
            analysis = self.analyze(&session, first.program.clone(), FileAnalyzer::analyze).await;
        }
        drop(progress);
        // The requests go first: diagnostics can wait a moment, and hints cannot.
        self.analysis.fulfil(analysis.clone());
        if self.has_provisional_hints.load(Ordering::Relaxed) && !self.is_superseded() {
            let client = session.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
        tokio::task::yield_now().await;
        if let Ok(Some(file)) = analysis {
            publish::diagnostics_and_witnesses(session, self, file).await;
        }
    }

    async fn parse(&self, session: &Session, edits: Vec<Edit>) -> Outcome<Program> {
        let mut parser = self.history.parser.lock().await;
        parser.queue(edits);
        let _turn = self.turn_at(&session.analyses).await;
        if self.is_cancelled() && !self.program.is_awaited() {
            return Ok(None);
        }
        parser.parse(self.text.clone()).await.map(Some)
    }

    /// Waits for the final analysis, or else for the first and then has the hints refreshed.
    pub(super) async fn results(&self, may_be_provisional: bool) -> Outcome<Arc<AnalyzedFile>> {
        let first = self.first_analysis.wait().await;
        if !may_be_provisional || self.analysis.is_fulfilled() {
            return self.analysis.wait().await;
        }
        self.has_provisional_hints.store(true, Ordering::Relaxed);
        first
    }

    /// Waits until the typing pauses or goes on, or until a request wants the final analysis.
    async fn wait_for_a_pause(&self) {
        let interruption = async {
            tokio::select! {
                () = self.superseded() => {}
                () = self.analysis.is_wanted() => {}
            }
        };
        _ = timeout(PAUSE, interruption).await;
    }

    async fn analyze(
        self: &Arc<Self>,
        session: &Session,
        program: Program,
        method: Method,
    ) -> Outcome<Arc<AnalyzedFile>> {
        let mut slot = self.history.analyzer.lock().await;
        let _turn = self.turn_at(&session.analyses).await;
        if self.is_cancelled() {
            return Ok(None);
        }
        // Should the analysis panic, the next one starts from a fresh analyzer.
        let (mut analyzer, revision) = (std::mem::take(&mut *slot), Arc::clone(self));
        let started = Instant::now();
        let (outcome, analyzer) = on_worker(move || {
            (method(&mut analyzer, program, &revision.settings, &*revision), analyzer)
        })
        .await?;
        *slot = analyzer;

        let Ok(file) = outcome else { return Ok(None) };
        tracing::info!(uri = %self.uri, self.version, took = ?started.elapsed(), "analysed");
        self.history.has_been_analyzed.store(true, Ordering::Relaxed);
        Ok(Some(Arc::new(file)))
    }

    /// Waits for a turn. A revision that is overtaken waits no longer, as it would hold up the next.
    pub(super) async fn turn_at<'a>(&self, turns: &'a Turns) -> Option<SemaphorePermit<'a>> {
        tokio::select! {
            biased;
            () = self.superseded() => None,
            turn = turns.take(&self.uri) => Some(turn),
        }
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
        let is_awaited = self.first_analysis.is_awaited();
        let has_waited = |since: &Instant| !is_awaited || since.elapsed() > PATIENCE;
        self.superseded_at.get().is_some_and(has_waited)
    }

    fn progress(&self, done: usize, total: usize) {
        self.percentage.store((100 * done / total.max(1)).min(100), Ordering::Relaxed);
    }
}
