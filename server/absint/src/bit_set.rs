//! The powerset lattice over small numbers.

use crate::{Lattice, Var, VarMap};

/// A set of indices. The first 64 need no allocation, and the rest are shared between versions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct BitSet {
    first: u64,
    rest: VarMap<u64>,
}

impl BitSet {
    /// Whether an index is a member.
    #[inline]
    pub fn contains(&self, index: usize) -> bool {
        let word = if index < 64 { self.first } else { self.rest.get(word_of(index)) };
        word >> (index % 64) & 1 == 1
    }

    /// Adds or removes an index.
    #[inline]
    pub fn set(&mut self, index: usize, is_member: bool) {
        if self.contains(index) != is_member {
            let word = if index < 64 { &mut self.first } else { self.rest.get_mut(word_of(index)) };
            *word ^= 1 << (index % 64);
        }
    }

    /// Calls `visit` on each member that `other` lacks, in order.
    pub fn for_each_not_in(&self, other: &Self, mut visit: impl FnMut(usize)) {
        let mut visit_word = |number: Var, own: &u64, other: &u64| {
            let mut bits = own & !other;
            while bits != 0 {
                visit(number.0 as usize * 64 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
            true
        };
        visit_word(Var(0), &self.first, &other.first);
        self.rest.all_differing(&other.rest, visit_word);
    }
}

fn word_of(index: usize) -> Var {
    Var((index / 64) as u32)
}

impl FromIterator<usize> for BitSet {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Self {
        let mut set = Self::default();
        indices.into_iter().for_each(|index| set.set(index, true));
        set
    }
}

impl Lattice for BitSet {
    fn leq(&self, other: &Self) -> bool {
        self.first & !other.first == 0
            && self.rest.all_differing(&other.rest, |_, own, other| own & !other == 0)
    }

    fn join(&self, other: &Self) -> Self {
        let rest = self.rest.merge(&other.rest, |_, own, other| own | other);
        Self { first: self.first | other.first, rest }
    }
}
