//! Watching an analysis, and stopping it.

/// Watches a running analysis. `()` never cancels and ignores progress.
pub trait Monitor: Sync {
    /// Whether the result is no longer wanted. It is asked often, so it must be cheap.
    fn is_cancelled(&self) -> bool {
        false
    }

    /// Says that `done` of `total` functions have been looked at.
    fn progress(&self, _done: usize, _total: usize) {}
}

impl Monitor for () {}

/// The monitor cancelled the analysis. What was finished stays cached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// A monitor as the engine wants it.
pub(crate) struct Relay<'a>(pub(crate) &'a dyn Monitor);

impl tip_engine::Monitor for Relay<'_> {
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }

    fn progress(&self, done: usize, total: usize) {
        self.0.progress(done, total);
    }
}
