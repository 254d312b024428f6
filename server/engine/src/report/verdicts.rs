//! What the notes of all contexts say about checks and demands.

use tip_absint::{Interval, Scalar};
use tip_ir::CheckKind;

use super::sources::Sources;
use crate::findings::{CheckNote, Demand, Observation};

/// The conclusion about a check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    /// No run makes it.
    #[default]
    Unreachable,
    /// Every run that makes it passes.
    Safe,
    /// Every run that makes it fails.
    Fails,
    /// Neither is known.
    Unproved,
}

impl Verdict {
    /// Whether no run fails the check.
    pub fn is_proof(self) -> bool {
        matches!(self, Self::Unreachable | Self::Safe)
    }
}

/// A verdict with its numbers. Where a check can fail, those are of the contexts in which it can.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Judgement {
    /// The verdict.
    pub verdict: Verdict,
    /// What is checked: an index, a length, a divisor or a result.
    pub operand: Option<Scalar>,
    /// The length of the array, for an index.
    pub length: Option<Interval>,
    /// Whether the operand can be too small.
    pub below: bool,
    /// Whether it can be too large.
    pub above: bool,
    /// Whether it can fail only on account of a guess, or in a function that never runs.
    pub is_guessed: bool,
}

impl Judgement {
    /// The better of two that are both sound.
    pub(super) fn narrowed_by(self, other: Self) -> Self {
        match (self.verdict, other.verdict) {
            (Verdict::Safe, Verdict::Safe) => {
                let operand =
                    self.operand.zip(other.operand).and_then(|(own, other)| own.meet(other));
                let length = self.length.zip(other.length).and_then(|(own, other)| own.meet(other));
                Self { operand: operand.or(self.operand), length: length.or(self.length), ..self }
            }
            (Verdict::Unreachable, _) => self,
            (_, Verdict::Safe | Verdict::Unreachable) => other,
            _ => self,
        }
    }
}

/// A demand that fails at some visit and is met at none.
#[derive(Clone, Debug)]
pub struct Misuse {
    /// The demand.
    pub demand: Demand,
    /// What it was made of, at each of the visits.
    pub found: Vec<Observation>,
}

/// The judgement on each check of the body.
pub(super) fn judge(sources: &Sources) -> Vec<Judgement> {
    let (body, mut notes, never_runs) =
        (&sources.plan().body, sources.checks(), sources.never_runs());
    CheckNote::consolidate(&mut notes, CheckNote::graver);
    let mut judgements = vec![Judgement::default(); body.checks.len()];
    for note in notes {
        let CheckNote { check, may_pass, may_fail, operand, length, below, above, .. } = note;
        // An index that no run gets to compare with a length has a misuse, and is not checked.
        if body[check].kind == CheckKind::Index && !may_pass && operand.is_none() {
            continue;
        }
        let verdict = match (may_pass, may_fail) {
            (true, true) => Verdict::Unproved,
            (true, false) => Verdict::Safe,
            (false, true) => Verdict::Fails,
            (false, false) => Verdict::Unreachable,
        };
        let is_guessed = may_fail && (note.is_guessed || never_runs);
        judgements[check.index()] =
            Judgement { verdict, operand, length, below, above, is_guessed };
    }
    judgements
}

/// The misuses, in order of demand.
pub(super) fn misuses(sources: &Sources) -> Vec<Misuse> {
    let plan = sources.plan();
    let mut notes = Vec::new();
    for (activation, share) in sources.counted() {
        let all = activation.notes.wrong_kinds.iter();
        notes.extend(all.filter(|note| share.includes(|| note.demand.node(&plan.flow))));
    }
    notes.sort_by_key(|note| note.demand);
    let mut misuses = Vec::new();
    for visits in notes.chunk_by(|one, other| one.demand == other.demand) {
        let demand = visits[0].demand;
        let page = plan.pages().of_node(demand.node(&plan.flow));
        if !sources.all().any(|activation| activation.observations(page).has_met(demand)) {
            let found = visits.iter().map(|note| note.found.clone()).collect();
            misuses.push(Misuse { demand, found });
        }
    }
    misuses
}
