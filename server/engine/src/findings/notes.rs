//! What the transfer of a node finds, apart from the states that leave it.

use tip_absint::{Interval, Lattice, Scalar};
use tip_ir::{CheckId, CheckKind, ExprId, Symbol};

use super::demands::Demand;
use super::observations::Observation;
use crate::interface::{Doubts, Link, Need, Outlook};
use crate::memory::Kinds;

/// The findings at one node, or at all the nodes of a function.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(crate) checks: Vec<CheckNote>,
    pub(crate) calls: Vec<CallNote>,
    /// Those of the calls of which an execution of a slice has made all the runs.
    pub(crate) executed_calls: Vec<ExprId>,
    pub(crate) needs: Vec<Need>,
    /// The operands that were of the wrong kind at some visit. They may be right at another.
    pub(crate) wrong_kinds: Vec<KindNote>,
    /// The operands that were suspected to be `null` where that stops a run, but for those of `*`.
    pub(crate) null_operands: Vec<ExprId>,
    pub(crate) unset_reads: Vec<ExprId>,
    /// The functions handed to unknown code, and whether that is a guess of the front end.
    pub(crate) escaped_functions: Vec<(Symbol, bool)>,
}

/// A visit at which a demand was not met.
#[derive(Clone, Debug)]
pub(crate) struct KindNote {
    pub(crate) demand: Demand,
    pub(crate) found: Observation,
}

/// A call, with one context that it was answered from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CallNote {
    pub(crate) expr: ExprId,
    pub(crate) outlook: Outlook,
    pub(crate) link: Link,
    /// Whether the caller might come to know the arguments better.
    pub(crate) is_computed: bool,
    /// Whether the callee is in the same recursion, whose doubts are counted for all at once.
    pub(crate) is_inner: bool,
    /// Whether the last argument is a condition, as that of an assertion is.
    pub(crate) passes_a_test: bool,
}

impl CallNote {
    /// The doubts that one call leaves, given its contexts.
    pub(crate) fn worst(contexts: &[Self]) -> Doubts {
        contexts.iter().map(|context| context.outlook.doubts).max().unwrap_or_default()
    }
}

/// One or more visits of a check.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CheckNote {
    pub(crate) check: CheckId,
    pub(crate) may_pass: bool,
    pub(crate) may_fail: bool,
    pub(crate) below: bool,
    pub(crate) above: bool,
    pub(crate) is_guessed: bool,
    /// Whether better arguments may keep it from failing.
    pub(crate) is_open_to_help: bool,
    /// What it counts for if it can fail.
    pub(crate) weight: Doubts,
    pub(crate) operand: Option<Scalar>,
    pub(crate) length: Option<Interval>,
}

impl CheckNote {
    /// A visit that is not yet known to pass.
    pub(crate) fn new(check: CheckId, may_fail: bool, guess: Kinds) -> Self {
        Self {
            check,
            may_pass: false,
            may_fail,
            below: false,
            above: false,
            is_guessed: !guess.is_empty(),
            is_open_to_help: true,
            weight: Doubts::CHECK,
            operand: None,
            length: None,
        }
    }

    /// A visit of a `Fail` statement. Whether it is reached does not wait on its value.
    pub(crate) fn of_failure(check: CheckId, weight: Doubts, guess: Kinds) -> Self {
        Self { may_pass: true, weight, ..Self::new(check, true, guess) }
    }

    /// A visit of which nothing is known.
    pub(crate) fn unknown(check: CheckId, kind: CheckKind) -> Self {
        let has_operand = !matches!(kind, CheckKind::Failure | CheckKind::Dereference);
        Self {
            may_pass: true,
            below: true,
            above: true,
            weight: if kind == CheckKind::Failure { Doubts::LESSER } else { Doubts::CHECK },
            operand: has_operand.then_some(Scalar::TOP),
            length: (kind == CheckKind::Index).then_some(Interval::NATURAL),
            ..Self::new(check, true, Kinds::empty())
        }
    }

    /// Sorts notes by check, and leaves one for each.
    pub(crate) fn consolidate(notes: &mut Vec<Self>, combine: fn(Self, Self) -> Self) {
        notes.sort_by_key(|note| note.check);
        notes.dedup_by(|later, earlier| {
            let is_same = later.check == earlier.check;
            if is_same {
                *earlier = combine(*earlier, *later);
            }
            is_same
        });
    }

    /// Two visits in one context.
    pub(crate) fn join(self, other: Self) -> Self {
        Self {
            check: self.check,
            weight: self.weight,
            may_pass: self.may_pass || other.may_pass,
            may_fail: self.may_fail || other.may_fail,
            below: self.below || other.below,
            above: self.above || other.above,
            is_guessed: !self.is_doubtful() && !other.is_doubtful(),
            is_open_to_help: self.is_open_to_help && other.is_open_to_help,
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

    /// Whether it can fail for a reason other than a guess.
    pub(crate) fn is_doubtful(&self) -> bool {
        self.may_fail && !self.is_guessed
    }
}

impl Notes {
    /// Empties the lists and keeps their room.
    pub(crate) fn clear(&mut self) {
        self.checks.clear();
        self.calls.clear();
        self.needs.clear();
        self.wrong_kinds.clear();
        self.null_operands.clear();
        self.unset_reads.clear();
        self.escaped_functions.clear();
    }

    /// The notes of several nodes together, with nothing said twice.
    pub(crate) fn gather(of_nodes: impl Iterator<Item = Self>) -> Self {
        fn tidy<T: Ord>(list: &mut Vec<T>) {
            list.sort_unstable();
            list.dedup();
        }
        let mut all = Self::default();
        for mut notes in of_nodes {
            all.checks.append(&mut notes.checks);
            all.calls.append(&mut notes.calls);
            all.needs.append(&mut notes.needs);
            all.wrong_kinds.append(&mut notes.wrong_kinds);
            all.null_operands.append(&mut notes.null_operands);
            all.unset_reads.append(&mut notes.unset_reads);
            all.escaped_functions.append(&mut notes.escaped_functions);
        }
        CheckNote::consolidate(&mut all.checks, CheckNote::join);
        all.checks.shrink_to_fit();
        tidy(&mut all.calls);
        tidy(&mut all.needs);
        tidy(&mut all.null_operands);
        tidy(&mut all.unset_reads);
        all
    }

    /// The doubts in the function itself.
    pub(crate) fn own_doubts(&self) -> Doubts {
        let checks = self.checks.iter().filter(|check| check.is_doubtful());
        let reads = Doubts { checks: 0, lesser: self.unset_reads.len() as u32 };
        checks.fold(reads, |all, check| all.plus(check.weight))
    }

    /// The contexts that a call is answered from.
    pub(crate) fn contexts_of(&self, call: ExprId) -> &[CallNote] {
        let later = &self.calls[self.calls.partition_point(|note| note.expr < call)..];
        &later[..later.partition_point(|note| note.expr == call)]
    }
}
