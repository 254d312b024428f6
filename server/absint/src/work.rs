//! A count of the work that this thread has done, for budgets that do not depend on time.
//!
//! A join or a proof is called from too many places to be handed a counter, so each adds what it
//! costs to this one. A unit is about as much as bounding one sum. Only the difference between two
//! readings means anything, and it is the same on every machine.

use std::cell::Cell;

thread_local! {
    static DONE: Cell<u64> = const { Cell::new(0) };
}

/// Counts some work.
#[inline]
pub fn add(units: usize) {
    DONE.set(DONE.get().wrapping_add(units as u64));
}

/// The work so far.
#[inline]
pub fn done() -> u64 {
    DONE.get()
}

/// Does something without counting its work. Whatever fills a cache inside a shared value goes
/// through this, as otherwise the count would depend on who has used that value before.
pub fn uncounted<T>(act: impl FnOnce() -> T) -> T {
    let before = done();
    let result = act();
    DONE.set(before);
    result
}
