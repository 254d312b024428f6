//! The connection to the client, as the background tasks see it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use tokio::sync::SetOnce;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};

use super::attention::{Attention, MOST_IN_VIEW, Turns};
use super::capabilities::Features;
use super::outbox::Outbox;

/// How often to look whether the client's process still exists.
const HEARTBEAT: Duration = Duration::from_secs(1);

/// The most analyses at one time of documents that are out of view.
const MOST_IN_BACKGROUND: usize = 6;

pub(super) struct Session {
    /// Requests to the client are awaited only in tasks of their own, and to the end. The client
    /// may never reply, and tower-lsp panics at a reply that nobody waits for.
    pub(super) client: Client,
    pub(super) outbox: Outbox,
    /// Set by `initialize`.
    pub(super) features: OnceLock<Features>,
    /// Set by `initialize`, if the client names its process.
    pub(super) client_process: SetOnce<u32>,
    pub(super) attention: Attention,
    /// The turns at parsing and analysing.
    pub(super) analyses: Turns,
    /// Witness searches go one by one, so that they leave a core for the hints.
    pub(super) searches: Turns,
    /// So does the building of diagnostics.
    pub(super) publications: Turns,
}

impl Session {
    pub(super) fn new(client: Client, outbox: Outbox) -> Self {
        let attention = Attention::default();
        let cores = thread::available_parallelism().map_or(1, usize::from);
        Self {
            client,
            outbox,
            features: OnceLock::new(),
            client_process: SetOnce::new(),
            // A document may be parsed while its last version is still being analysed.
            analyses: Turns::new(&attention, 2 * MOST_IN_VIEW, cores.clamp(2, MOST_IN_BACKGROUND)),
            searches: Turns::new(&attention, 1, 1),
            publications: Turns::new(&attention, 1, 1),
            attention,
        }
    }

    /// Waits for the end of the client's process. A child of it may keep our input open after that.
    pub(super) async fn client_has_died(&self) {
        let process = process_alive::Pid::from(*self.client_process.wait().await);
        loop {
            tokio::time::sleep(HEARTBEAT).await;
            if process_alive::state(process) == process_alive::State::Dead {
                return tracing::warn!("the client's process has ended");
            }
        }
    }

    pub(super) fn features(&self) -> Features {
        self.features.get().copied().unwrap_or_default()
    }
}

/// Runs work off the async thread. A panic in it is logged, and fails that work alone.
pub(super) async fn on_worker<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|error| {
        tracing::error!(%error, "a worker failed");
        Error::internal_error()
    })
}

/// The same for long work, which should watch `is_abandoned`. That is set when the future is dropped,
/// as tower-lsp does to a request that the client cancels.
pub(super) async fn on_worker_until_abandoned<T: Send + 'static>(
    is_abandoned: Arc<AtomicBool>,
    work: impl FnOnce() -> Option<T> + Send + 'static,
) -> Result<Option<T>> {
    struct SetOnDrop(Arc<AtomicBool>);
    impl Drop for SetOnDrop {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }
    let _guard = SetOnDrop(Arc::clone(&is_abandoned));
    on_worker(move || if is_abandoned.load(Ordering::Relaxed) { None } else { work() }).await
}
