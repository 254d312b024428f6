//! The lattice laws of states, tried on the states that meet at a junction of a real analysis.
//!
//! `leq` may fail to see that one state is within another, so the laws are stated by what states
//! mean. Whatever a state covers is also covered by its join and its widening with another, in
//! either order, and by any state that `leq` puts above it.

use tip_absint::{Lattice, Thresholds, Widener, Widening};

use super::claim::Claim;
use crate::memory::{How, State};

/// A state, and those that must cover all that it does, each with how it was made.
pub(super) struct Law {
    pub(super) premise: Claim,
    pub(super) conclusions: Vec<(&'static str, Claim)>,
}

/// What the laws say of each of two states that are before the same node.
pub(super) fn laws_of(one: &State, other: &State, thresholds: &Thresholds) -> Vec<Law> {
    let (one, other) = one.with_names_for(other).unwrap_or_else(|| (one.clone(), other.clone()));
    let widening = How::Widen(Widener { operator: Widening::Thresholds, thresholds, round: 0 });
    let upper_bounds = [
        ("the join", one.merge(&other, How::Join)),
        ("the join in the other order", other.merge(&one, How::Join)),
        ("the join inside a statement", one.merge(&other, How::InnerJoin)),
        ("the widening", one.merge(&other, widening)),
        ("the widening in the other order", other.merge(&one, widening)),
    ];
    let mut laws = Vec::new();
    for (own, rival) in [(&one, &other), (&other, &one)] {
        assert!(own.leq(own), "a state is not within itself");
        let Some(premise) = Claim::of(own.clone()) else { continue };
        let mut above = upper_bounds.to_vec();
        if own.leq(rival) {
            above.push(("a state that `leq` puts above it", rival.clone()));
        }
        let conclude =
            |(name, state)| (name, Claim::of(state).expect("an upper bound is not empty"));
        laws.push(Law { premise, conclusions: above.into_iter().map(conclude).collect() });
    }
    laws
}
