//! Counting what more precision might settle.

/// The doubts in a function and all that it calls. The order is by gravity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Doubts {
    /// The checks and claims that can fail.
    pub(crate) checks: u32,
    /// The other `Fail` statements that may be reached, and the reads that may be of nothing.
    pub(crate) lesser: u32,
}

impl Doubts {
    pub(crate) const CHECK: Self = Self { checks: 1, lesser: 0 };
    pub(crate) const LESSER: Self = Self { checks: 0, lesser: 1 };

    pub(crate) fn any(self) -> bool {
        self != Self::default()
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            checks: self.checks.saturating_add(other.checks),
            lesser: self.lesser.saturating_add(other.lesser),
        }
    }

    pub(crate) fn total(self) -> u32 {
        self.checks.saturating_add(self.lesser)
    }
}

/// What a caller has to know of the doubts that a call leaves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Outlook {
    pub(crate) doubts: Doubts,
    /// Whether better arguments may settle one.
    pub(crate) is_open_to_help: bool,
    /// Whether such a doubt is in a function without loops, and reached only through such. These
    /// are the helpers whose proofs are really their caller's.
    pub(crate) is_shallow: bool,
}
