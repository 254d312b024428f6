//! A table that remembers what each name meant at every earlier time.
//!
//! A function in the middle of a file sees only the macros and declarations above it. With their
//! history it can be read again after an edit, and no table has to be copied for each function.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::position::Name;

/// A count of the changes that have been made to a table.
pub(crate) type Time = u32;

/// A time that sees every change.
pub(crate) const LATEST: Time = Time::MAX;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct History<T> {
    meanings: FxHashMap<Name, SmallVec<[(Time, T); 1]>>,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        Self { meanings: FxHashMap::default() }
    }
}

impl<T> History<T> {
    /// What `name` meant at `time`.
    pub(crate) fn get(&self, name: &str, time: Time) -> Option<&T> {
        let meanings = self.meanings.get(name)?;
        let known = meanings.partition_point(|(since, _)| *since <= time);
        meanings[..known].last().map(|(_, meaning)| meaning)
    }

    /// Gives `name` a meaning from `time` on. Times must not decrease.
    pub(crate) fn set(&mut self, name: Name, time: Time, meaning: T) {
        self.meanings.entry(name).or_default().push((time, meaning));
    }
}
