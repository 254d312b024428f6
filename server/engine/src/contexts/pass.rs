//! One pass over a version of a program, and the three reasons for which work in it stops: it is
//! cancelled, the program's budget is spent, or a keystroke has no more time.

use crate::effort::Fuel;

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

pub(super) struct Pass<'a> {
    pub(super) monitor: &'a dyn Monitor,
    /// A cancellation is final, as what it cut short must not be taken for finished.
    was_cancelled: bool,
    /// The program's budget, and what this pass has spent of it.
    pub(super) budget: Fuel,
    pub(super) spent: Fuel,
    /// How much more deep work there is time for.
    pub(super) deep_fuel: Fuel,
    /// Whether a deep context is being solved, so that even quick attempts are made for its sake.
    pub(super) is_in_deep_work: bool,
    /// How often a quick result has stood in for a deep one.
    pub(super) postponed: u32,
    /// Functions solved, counting each context, and counting each once.
    pub(super) solved: usize,
    pub(super) functions_solved: usize,
}

impl<'a> Pass<'a> {
    pub(super) fn new(monitor: &'a dyn Monitor, deep_fuel: Fuel) -> Self {
        Self {
            monitor,
            was_cancelled: false,
            budget: 0,
            spent: 0,

            deep_fuel,
            is_in_deep_work: false,
            postponed: 0,
            solved: 0,
            functions_solved: 0,
        }
    }

    pub(super) fn is_cancelled(&mut self) -> bool {
        self.was_cancelled |= self.monitor.is_cancelled();
        self.was_cancelled
    }

    /// Whether no more work of any kind is to be done.
    pub(super) fn is_over(&mut self) -> bool {
        self.spent >= self.budget || self.is_cancelled()
    }
}
