//! Counting the work of an attempt, and stopping it.

use tip_absint::work;

use super::transformer::Transformer;
use crate::effort::Fuel;

/// How much work passes between two looks at whether to stop.
const BETWEEN_LOOKS: Fuel = 2_000;

impl Transformer<'_> {
    /// Counts some work, along with all that the domains have done. `None` means that the attempt is
    /// over, and its results worthless.
    #[inline]
    pub(super) fn burn(&mut self, units: usize) -> Option<()> {
        work::add(units);
        if work::done().wrapping_sub(self.tank.reading) >= BETWEEN_LOOKS {
            self.look_up();
        }
        (self.tank.left > 0).then_some(())
    }

    /// Pays for the work since the last look, and empties the tank if it is no longer wanted.
    #[cold]
    pub(crate) fn look_up(&mut self) {
        let work =
            work::done().wrapping_sub(std::mem::replace(&mut self.tank.reading, work::done()));
        self.tank.burnt += work;
        self.tank.left = self.tank.left.saturating_sub(work);
        if self.callees.is_interrupted(work) {
            self.tank.left = 0;
        }
    }

    /// Does something whose work depends on what is cached, and so must not count.
    pub(super) fn off_the_meter<T>(&mut self, act: impl FnOnce(&mut Self) -> T) -> T {
        let before = work::done();
        let result = act(self);
        self.tank.reading = self.tank.reading.wrapping_add(work::done().wrapping_sub(before));
        result
    }
}
