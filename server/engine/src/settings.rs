//! What a user can choose about the analysis.

use tip_absint::{Domain, Int, Narrowing, Strategy, Widening};

use crate::memory::Room;

/// The technique. Results depend on this and on the program alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The numeric domain. All but [`Domain::Full`] are solved just as a textbook would.
    pub domain: Domain,
    /// The order of the solver's steps.
    pub strategy: Strategy,
    /// The widening operator.
    pub widening: Widening,
    /// Where it pauses, or `None` to take that from each function.
    pub thresholds: Option<Vec<Int>>,
    /// The joins at a loop head before it is widened.
    pub widening_delay: u32,
    /// The narrowing operator.
    pub narrowing: Narrowing,
    /// The most times that it is applied at a loop head.
    pub narrowing_steps: u32,
    /// How much a state holds. Only tests change it.
    pub room: Room,
}

impl Settings {
    /// Whether extras are allowed. Every other domain runs exactly the textbook technique.
    pub(crate) fn is_full(&self) -> bool {
        self.domain == Domain::Full
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            domain: Domain::default(),
            strategy: Strategy::default(),
            widening: Widening::default(),
            thresholds: None,
            widening_delay: 0,
            narrowing: Narrowing::default(),
            narrowing_steps: 3,
            room: Room::Usual,
        }
    }
}
