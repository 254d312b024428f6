//! What the transfer of a node finds, apart from the states that leave it.

use tip_absint::{Interval, Lattice, Scalar};
use tip_lang::{CheckKind, ExprId, Name, NodeId, Span};

use crate::TypeError;
use crate::calls::Link;
use crate::state::Kinds;

/// The findings at one node, or at all the nodes of a function.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(crate) checks: Vec<CheckNote>,
    /// The calls, each with the context that it was answered from.
    pub(crate) calls: Vec<(ExprId, Link)>,
    /// The calls whose callee has a check that can fail, and whose arguments might be known better.
    pub(crate) doubtful_calls: Vec<ExprId>,
    /// The operands that were of the wrong kind at some visit. They may be right at another.
    pub(crate) wrong_kinds: Vec<TypeError>,
    pub(crate) unset_reads: Vec<ExprId>,
    /// The functions handed to unknown code, and whether that is text with an error in it.
    pub(crate) escaped_functions: Vec<(Name, bool)>,
    /// The last node with a doubt, once the notes are gathered.
    pub(crate) last_doubt: Option<NodeId>,
}

/// One or more visits of a check.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CheckNote {
    /// The operator and the kind, which identify the check.
    pub(crate) site: (Span, CheckKind),
    pub(crate) may_pass: bool,
    pub(crate) may_fail: bool,
    pub(crate) below: bool,
    pub(crate) above: bool,
    pub(crate) is_guessed: bool,
    pub(crate) operand: Option<Scalar>,
    pub(crate) length: Option<Interval>,
}

impl CheckNote {
    /// A visit that is not yet known to pass.
    pub(crate) fn new(operator: Span, kind: CheckKind, may_fail: bool, guess: Kinds) -> Self {
        Self {
            site: (operator, kind),
            may_pass: false,
            may_fail,
            below: false,
            above: false,
            is_guessed: !guess.is_empty(),
            operand: None,
            length: None,
        }
    }

    /// Sorts notes by check, and leaves one for each.
    pub(crate) fn consolidate(notes: &mut Vec<Self>, combine: fn(Self, Self) -> Self) {
        notes.sort_by_key(|note| note.site);
        notes.dedup_by(|later, earlier| {
            let is_same = later.site == earlier.site;
            if is_same {
                *earlier = combine(*earlier, *later);
            }
            is_same
        });
    }

    /// Two visits in one context.
    fn join(self, other: Self) -> Self {
        Self {
            site: self.site,
            may_pass: self.may_pass || other.may_pass,
            may_fail: self.may_fail || other.may_fail,
            below: self.below || other.below,
            above: self.above || other.above,
            is_guessed: !self.is_doubtful() && !other.is_doubtful(),
            operand: self.operand.join(&other.operand),
            length: self.length.join(&other.length),
        }
    }

    /// Two contexts. The numbers come from the one that says more about a failure.
    pub(crate) fn graver(self, other: Self) -> Self {
        let gravity = |note: &Self| (note.may_fail, note.is_doubtful());
        let graver = match gravity(&self).cmp(&gravity(&other)) {
            std::cmp::Ordering::Greater => self,
            std::cmp::Ordering::Less => other,
            std::cmp::Ordering::Equal => self.join(other),
        };
        Self { may_pass: self.may_pass || other.may_pass, ..graver }
    }

    /// Whether it can fail for a reason other than a typing mistake.
    pub(crate) fn is_doubtful(&self) -> bool {
        self.may_fail && !self.is_guessed
    }
}

impl Notes {
    /// Empties the lists and keeps their room.
    pub(crate) fn clear(&mut self) {
        self.checks.clear();
        self.calls.clear();
        self.doubtful_calls.clear();
        self.wrong_kinds.clear();
        self.unset_reads.clear();
        self.escaped_functions.clear();
    }

    /// The notes of several nodes together, with nothing said twice.
    pub(crate) fn gather(of_nodes: impl Iterator<Item = (NodeId, Self)>) -> Self {
        fn tidy<T: Ord>(list: &mut Vec<T>) {
            list.sort_unstable();
            list.dedup();
        }
        let mut all = Self::default();
        for (node, mut notes) in of_nodes {
            if notes.doubts() > 0 {
                all.last_doubt = Some(node);
            }
            all.checks.append(&mut notes.checks);
            all.calls.append(&mut notes.calls);
            all.doubtful_calls.append(&mut notes.doubtful_calls);
            all.wrong_kinds.append(&mut notes.wrong_kinds);
            all.unset_reads.append(&mut notes.unset_reads);
            all.escaped_functions.append(&mut notes.escaped_functions);
        }
        CheckNote::consolidate(&mut all.checks, CheckNote::join);
        all.checks.shrink_to_fit();
        tidy(&mut all.calls);
        tidy(&mut all.doubtful_calls);
        tidy(&mut all.unset_reads);
        tidy(&mut all.escaped_functions);
        all
    }

    /// How many things a more precise analysis might settle.
    pub(crate) fn doubts(&self) -> usize {
        let checks = self.checks.iter().filter(|check| check.is_doubtful()).count();
        checks + self.doubtful_calls.len() + self.unset_reads.len()
    }
}
