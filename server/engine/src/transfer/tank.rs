//! The budget of one attempt.

use tip_absint::work;

use crate::effort::Fuel;

/// The budget of one attempt.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tank {
    /// The attempt stops when this is 0.
    pub(crate) left: Fuel,
    /// The attempt's own work so far.
    pub(crate) burnt: Fuel,
    /// The thread's work when that was last brought up to date.
    pub(super) reading: u64,
}

impl Tank {
    pub(crate) fn holding(fuel: Fuel) -> Self {
        Self { left: fuel, burnt: 0, reading: work::done() }
    }
}
