//! One pass over a version of a file, and the three reasons for which work in it stops.

use crate::budget::Fuel;
use crate::interface::Tier;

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

/// Work that counts against the budget of a file.
#[derive(Clone, Copy, Default)]
pub(super) struct Expense {
    quick: Fuel,
    deep: Fuel,
}

impl Expense {
    pub(super) fn new(tier: Tier, fuel: Fuel) -> Self {
        if tier > Tier::Quick {
            Self { quick: 0, deep: fuel }
        } else {
            Self { quick: fuel, deep: 0 }
        }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self { quick: self.quick + other.quick, deep: self.deep + other.deep }
    }

    pub(super) fn fits(self, budget: Fuel) -> bool {
        self.quick.max((self.quick + self.deep) / 4) < budget
    }
}

pub(super) struct Pass<'a> {
    pub(super) monitor: &'a dyn Monitor,
    /// A cancellation is final, as what it cut short must not be taken for finished.
    was_cancelled: bool,
    /// The file's budget, and what this pass has spent of it.
    pub(super) budget: Fuel,
    pub(super) spent: Expense,
    /// How much more deep work there is time for.
    pub(super) deep_fuel: Fuel,
    /// Whether a deep context is being solved, so that even quick attempts are made for its sake.
    pub(super) is_in_deep_work: bool,
    /// Whether anything but a quick context has been asked for.
    pub(super) has_gone_deep: bool,
    /// How often a quick result has stood in for a deep one.
    pub(super) postponed: u32,
    /// Functions solved, counting each context, and counting each once.
    pub(super) solved: usize,
    pub(super) functions_solved: usize,
}

impl<'a> Pass<'a> {
    pub(super) fn new(monitor: &'a dyn Monitor, deep_fuel: Fuel) -> Self {
        let (was_cancelled, budget, spent, postponed, solved, functions_solved) =
            Default::default();
        Self {
            monitor,
            was_cancelled,
            budget,
            spent,
            deep_fuel,
            is_in_deep_work: false,
            has_gone_deep: false,
            postponed,
            solved,
            functions_solved,
        }
    }

    pub(super) fn spend(&mut self, expense: Expense) {
        self.spent = self.spent.plus(expense);
    }

    pub(super) fn is_cancelled(&mut self) -> bool {
        self.was_cancelled |= self.monitor.is_cancelled();
        self.was_cancelled
    }

    /// Whether no more work of any kind is to be done.
    pub(super) fn is_over(&mut self) -> bool {
        !self.spent.fits(self.budget) || self.is_cancelled()
    }
}
