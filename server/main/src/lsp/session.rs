//! The connection to the client, as the background tasks see it.

use std::sync::OnceLock;

use tokio::sync::Semaphore;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};

use super::capabilities::Features;
use super::outbox::Outbox;

pub(super) struct Session {
    /// Requests to the client are awaited only in tasks of their own, and to the end. The client
    /// may never reply, and tower-lsp panics at a reply that nobody waits for.
    pub(super) client: Client,
    pub(super) outbox: Outbox,
    /// Set by `initialize`.
    pub(super) features: OnceLock<Features>,
    /// Witness searches take turns, so that they leave a core for the hints.
    pub(super) search_turn: Semaphore,
    /// So does the building of diagnostics.
    pub(super) publishing_turn: Semaphore,
}

impl Session {
    pub(super) fn new(client: Client, outbox: Outbox) -> Self {
        let (search_turn, publishing_turn) = (Semaphore::new(1), Semaphore::new(1));
        Self { client, outbox, features: OnceLock::new(), search_turn, publishing_turn }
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
