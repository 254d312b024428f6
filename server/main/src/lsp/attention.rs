//! Lets the documents on the screen go first, however many others wait.
//!
//! The protocol does not say what is on the screen. We take it to be the last few documents that
//! were edited, or that hints, a hover or anything else was asked for.

use std::collections::VecDeque;

use tokio::sync::{Semaphore, SemaphorePermit, watch};
use tower_lsp::lsp_types::Url;

/// How many documents count as being on the screen.
pub(super) const MOST_IN_VIEW: usize = 4;

/// The documents on the screen, the latest first.
#[derive(Clone, Default)]
pub(super) struct Attention(watch::Sender<VecDeque<Url>>);

impl Attention {
    pub(super) fn turn_to(&self, uri: &Url) {
        self.0.send_if_modified(|in_view| {
            let is_new = !in_view.contains(uri);
            in_view.retain(|other| other != uri);
            in_view.push_front(uri.clone());
            in_view.truncate(MOST_IN_VIEW);
            is_new
        });
    }

    async fn reaches(&self, uri: &Url) {
        _ = self.0.subscribe().wait_for(|in_view| in_view.contains(uri)).await;
    }
}

/// The turns at one kind of work. The documents on the screen have a queue of their own.
pub(super) struct Turns {
    attention: Attention,
    in_view: Semaphore,
    others: Semaphore,
}

impl Turns {
    /// Takes how many of each may work at one time.
    pub(super) fn new(attention: &Attention, in_view: usize, others: usize) -> Self {
        let (in_view, others) = (Semaphore::new(in_view), Semaphore::new(others));
        Self { attention: attention.clone(), in_view, others }
    }

    /// Waits for a turn, which lasts until the result is dropped. A document that comes into view
    /// while it waits changes queues.
    pub(super) async fn take(&self, uri: &Url) -> SemaphorePermit<'_> {
        let turn = tokio::select! {
            biased;
            () = self.attention.reaches(uri) => self.in_view.acquire().await,
            turn = self.others.acquire() => turn,
        };
        turn.expect("the queues are never closed")
    }

    /// Keeps all documents that are out of view waiting.
    #[cfg(test)]
    pub(super) fn occupy(&self) -> SemaphorePermit<'_> {
        self.others.try_acquire_many(self.others.available_permits() as u32).unwrap()
    }
}
