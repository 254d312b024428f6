//! The states of the functions that were solved last, and whose values are likely to be asked for.
//! Those of any other function have to be found again, by repeating its attempt.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::solve::Fixpoint;

/// The most states that are kept, unless one function has more.
const MOST_STATES: usize = 6_000;

/// An activation refers to its fixpoint weakly, so this is what keeps one.
#[derive(Default)]
pub(super) struct Recent {
    fixpoints: VecDeque<Arc<Fixpoint>>,
    states: usize,
}

impl Recent {
    pub(super) fn keep(&mut self, fixpoint: Arc<Fixpoint>) {
        self.states += fixpoint.size();
        while self.states > MOST_STATES
            && let Some(oldest) = self.fixpoints.pop_front()
        {
            self.states -= oldest.size();
        }
        self.fixpoints.push_back(fixpoint);
    }
}
