//! Catching an operand that is used too late. It does nothing in a release build.
//!
//! An operand is a form over variables, so it is valid only while they keep their values. It goes
//! stale when one of them is released, or when a call is made, which may write any cell and end any
//! ghost. An operand that waits for a call must first be *sheltered*: restated over registers.
//!
//! A state keeps a log of those two events in the current statement, and an operand has a stamp
//! that says how long the log was when it was made.

use std::hash::{Hash, Hasher};

use tip_absint::Var;

/// A moment in a statement. The default is that of something which never goes stale.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stamp {
    #[cfg(debug_assertions)]
    events: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    Release(Var),
    Call,
}

/// The events of a statement so far. It is no part of what a state means, so all logs are equal.
#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    #[cfg(debug_assertions)]
    events: Vec<Event>,
}

#[cfg(debug_assertions)]
impl Log {
    pub(super) fn now(&self) -> Stamp {
        Stamp { events: Some(self.events.len()) }
    }

    pub(super) fn add(&mut self, event: Event) {
        self.events.push(event);
    }

    pub(super) fn since(&self, stamp: Stamp) -> &[Event] {
        stamp.events.and_then(|count| self.events.get(count..)).unwrap_or_default()
    }

    /// Adds what has happened on another path since the two parted.
    pub(super) fn merge(&mut self, other: &Self) {
        let common = self.events.iter().zip(&other.events).take_while(|it| it.0 == it.1).count();
        self.events.extend_from_slice(&other.events[common..]);
    }
}

#[cfg(not(debug_assertions))]
impl Log {
    pub(super) fn now(&self) -> Stamp {
        Stamp {}
    }

    pub(super) fn add(&mut self, _: Event) {}

    pub(super) fn since(&self, _: Stamp) -> &[Event] {
        &[]
    }

    pub(super) fn merge(&mut self, _: &Self) {}
}

impl PartialEq for Log {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Log {}

impl Hash for Log {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
