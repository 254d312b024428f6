//! A result that requests wait for. Work that nobody waits for can be left undone.

use tokio::sync::{SetOnce, watch};

pub(super) struct Promise<T> {
    value: watch::Sender<Option<T>>,
    was_asked_for: SetOnce<()>,
}

impl<T: Clone> Promise<T> {
    pub(super) fn new() -> Self {
        Self { value: watch::Sender::new(None), was_asked_for: SetOnce::new() }
    }

    pub(super) fn fulfil(&self, value: T) {
        self.value.send_replace(Some(value));
    }

    pub(super) async fn wait(&self) -> T {
        _ = self.was_asked_for.set(());
        let mut receiver = self.value.subscribe();
        let value = receiver.wait_for(Option::is_some).await.ok().and_then(|it| it.clone());
        value.expect("the sender is `self`, so the wait can only end with a value")
    }

    /// The value, if it is there already.
    pub(super) fn peek(&self) -> Option<T> {
        self.value.borrow().clone()
    }

    pub(super) fn is_fulfilled(&self) -> bool {
        self.value.borrow().is_some()
    }

    /// Waits for the first call of [`Self::wait`].
    pub(super) async fn is_wanted(&self) {
        self.was_asked_for.wait().await;
    }

    /// Whether a call of [`Self::wait`] is under way. That of a cancelled request is not.
    pub(super) fn is_awaited(&self) -> bool {
        self.value.receiver_count() > 0
    }
}
