//! What a user can choose about the analysis.

use tip_absint::{Domain, Narrowing, Strategy, Widening};
use tip_ir::Width;

/// The settings that results depend on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The numeric domain.
    pub domain: Domain,
    /// The iteration strategy.
    pub solver: Strategy,
    /// The widening operator.
    pub widening: Widening,
    /// The thresholds, or `None` for each function's own constants.
    pub thresholds: Option<Vec<i64>>,
    /// How many times a loop head is joined before it is widened.
    pub widening_delay: u32,
    /// The narrowing operator.
    pub narrowing: Narrowing,
    /// The most descending passes over a loop.
    pub narrowing_steps: u32,
    /// The width of an integer, or `None` for mathematical integers and no overflow checks.
    pub int_bits: Option<u32>,
}

impl Settings {
    /// The integers that an input or the result of an operation can be.
    pub(crate) fn width(&self) -> Width {
        self.int_bits.map_or(Width::Unbounded, |bits| Width::Signed(bits.clamp(1, 64) as u8))
    }

    /// The rest, which are no matter of what a program means. Their type is not stable.
    #[doc(hidden)]
    pub fn for_engine(&self) -> tip_engine::Settings {
        tip_engine::Settings {
            domain: self.domain,
            strategy: self.solver,
            widening: self.widening,
            thresholds: self
                .thresholds
                .as_ref()
                .map(|all| all.iter().map(|&it| it.into()).collect()),
            widening_delay: self.widening_delay,
            narrowing: self.narrowing,
            narrowing_steps: self.narrowing_steps,
            room: tip_engine::Room::Usual,
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            domain: Domain::default(),
            solver: Strategy::default(),
            widening: Widening::default(),
            thresholds: None,
            widening_delay: 0,
            narrowing: Narrowing::default(),
            narrowing_steps: 3,
            int_bits: None,
        }
    }
}
