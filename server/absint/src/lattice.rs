//! The one trait that a solver needs.

/// A join-semilattice.
///
/// No type here has a bottom element of its own. Bottom is `None`, so an operation that can find
/// a contradiction returns an `Option`, and `?` empties the whole state.
pub trait Lattice: Clone {
    /// Whether `other` describes everything that `self` does. `false` is always a safe answer.
    fn leq(&self, other: &Self) -> bool;

    /// An upper bound of both, as small as the lattice can find.
    #[must_use]
    fn join(&self, other: &Self) -> Self;
}

impl<L: Lattice> Lattice for Option<L> {
    fn leq(&self, other: &Self) -> bool {
        match (self, other) {
            (None, _) => true,
            (Some(_), None) => false,
            (Some(left), Some(right)) => left.leq(right),
        }
    }

    fn join(&self, other: &Self) -> Self {
        match (self, other) {
            (Some(left), Some(right)) => Some(left.join(right)),
            (None, only) | (only, None) => only.clone(),
        }
    }
}
