//! Trace partitioning, after Mauborgne and Rival, "Trace partitioning in abstract interpretation
//! based static analyzers".
//!
//! Paths stay apart while they differ in their last few choices, where a choice is the edge by
//! which a path came to a junction. That keeps the arms of an `if` apart for a while, and peels the
//! first turns off every loop. They also stay apart by the values that a loop's state variables had
//! at its head.

use std::rc::Rc;

use smallvec::SmallVec;
use tip_absint::Lattice;

use crate::memory::{How, State};

/// What the paths of one partition have in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Token {
    /// The latest choices, in 16 bits each.
    history: u32,
    /// Which values each loop around the node started its turn with, outermost first.
    values: [u8; Self::LOOPS],
}

impl Token {
    /// How deeply the loops that are partitioned by values can nest.
    pub(super) const LOOPS: usize = 4;

    pub(super) fn after_choice(self, choice: usize) -> Self {
        Self { history: self.history << 16 | u32::from(choice as u16), ..self }
    }

    pub(super) fn with_values(mut self, level: usize, values: usize) -> Self {
        self.values[level] = values as u8;
        self
    }
}

#[derive(Clone, Debug)]
struct Partition {
    token: Token,
    state: State,
    /// How often it has been widened, if it is at a loop head.
    widenings: u32,
}

/// One state for each token, in order of token. There is at least one.
#[derive(Clone, Debug)]
pub(crate) struct Partitions(Rc<SmallVec<[Partition; 1]>>);

impl Partitions {
    pub(super) fn one(token: Token, state: State) -> Self {
        Self(Rc::new(SmallVec::from_buf([Partition { token, state, widenings: 0 }])))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Token, &State)> {
        self.0.iter().map(|partition| (partition.token, &partition.state))
    }

    /// Adds a state, joined with the one that has the same token.
    pub(super) fn add(&mut self, token: Token, state: State) {
        match (self.position(token), Rc::make_mut(&mut self.0)) {
            (Ok(index), all) => all[index].state = merge(&all[index].state, &state, How::Join),
            (Err(index), all) => all.insert(index, Partition { token, state, widenings: 0 }),
        }
    }

    /// Widens each partition, given how often that one has been widened.
    pub(super) fn widen<'a>(
        &self,
        new: &Self,
        is_unary: bool,
        how: impl Fn(u32) -> How<'a>,
    ) -> Self {
        let mut all = self.clone();
        for new in new.0.iter() {
            match (all.position(new.token), Rc::make_mut(&mut all.0)) {
                (Ok(index), all) if is_unary || !is_within(&new.state, &all[index].state) => {
                    let old = &mut all[index];
                    old.state = merge(&old.state, &new.state, how(old.widenings));
                    old.widenings += 1;
                }
                (Ok(_), _) => {}
                (Err(index), all) => all.insert(index, new.clone()),
            }
        }
        all
    }

    /// The partitions of `new`, each combined with the one here that has its token.
    pub(super) fn refine(&self, new: &Self, combine: impl Fn(&State, &State) -> State) -> Self {
        let refine = |new: &Partition| match self.position(new.token).map(|index| &self.0[index]) {
            Ok(old) => {
                Partition { state: with_same_names(&old.state, &new.state, &combine), ..*old }
            }
            Err(_) => new.clone(),
        };
        Self(Rc::new(new.0.iter().map(refine).collect()))
    }

    /// All the states in one, closed as it is before anything is computed from it.
    pub(crate) fn joined(&self) -> Option<State> {
        let closed = self.iter().filter_map(|(_, state)| {
            let mut state = state.clone();
            state.close().map(|()| state)
        });
        closed.reduce(|all, state| all.join(&state))
    }

    pub(super) fn get(&self, token: Token) -> Option<&State> {
        Some(&self.0[self.position(token).ok()?].state)
    }

    fn position(&self, token: Token) -> Result<usize, usize> {
        self.0.binary_search_by_key(&token, |partition| partition.token)
    }
}

/// Between two statements no operand is in use, so objects may be renamed to match.
fn with_same_names<T>(left: &State, right: &State, combine: impl Fn(&State, &State) -> T) -> T {
    match left.with_names_for(right) {
        Some((left, right)) => combine(&left, &right),
        None => combine(left, right),
    }
}

fn merge(left: &State, right: &State, how: How<'_>) -> State {
    with_same_names(left, right, |left, right| left.merge(right, how))
}

fn is_within(state: &State, bound: &State) -> bool {
    with_same_names(bound, state, |bound, state| state.leq(bound))
}

impl Lattice for Partitions {
    fn leq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || self.iter().all(|(token, own)| other.get(token).is_some_and(|it| is_within(own, it)))
    }

    fn join(&self, other: &Self) -> Self {
        let mut all = self.clone();
        other.iter().for_each(|(token, state)| all.add(token, state.clone()));
        all
    }
}
