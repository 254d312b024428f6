//! The value of every expression of a function.

use rustc_hash::FxHashMap;
use tip_lang::{ExprId, LocalId, LoopId};

use crate::transfer::{Recorder, Subject};
use crate::{Fact, Invariant};

/// The values in one function. `None` means that no run gets there.
#[derive(Default)]
pub struct Details {
    facts: FxHashMap<Subject, Fact>,
    invariants: FxHashMap<LoopId, Invariant>,
}

impl Details {
    pub(super) fn merging<'a>(recorders: impl Iterator<Item = &'a Recorder>) -> Self {
        let mut all = Recorder::default();
        for (subject, observation) in recorders.flat_map(|recorder| &recorder.seen) {
            all.add(*subject, observation.clone());
        }
        let mut details = Self::default();
        details.facts.reserve(all.seen.len());
        for (&subject, observation) in &all.seen {
            match subject {
                Subject::Relations(_) => {}
                Subject::Loop(id) => drop(details.invariants.entry(id).or_default()),
                Subject::AtLoopHead(id, local) => details
                    .invariants
                    .entry(id)
                    .or_default()
                    .variables
                    .push((local, observation.fact())),
                Subject::Read(expr) => {
                    let relations = all
                        .seen
                        .get(&Subject::Relations(expr))
                        .map(|related| related.fact().relations);
                    details.facts.insert(
                        subject,
                        Fact {
                            value: observation.value(),
                            relations: relations.unwrap_or_default(),
                        },
                    );
                }
                Subject::Written(_) | Subject::Parameter(_) => {
                    drop(details.facts.insert(subject, observation.fact()))
                }
            }
        }
        details
            .invariants
            .values_mut()
            .for_each(|invariant| invariant.variables.sort_by_key(|variable| variable.0));
        details
    }

    /// The value of an expression where it is read. Only indices and the returned expression have
    /// their relations here; [`super::FunctionReport::inspect`] gives them for any other.
    pub fn read(&self, expr: ExprId) -> Option<&Fact> {
        self.facts.get(&Subject::Read(expr))
    }

    /// The value stored in a target, with its relations just after. For the target of a `for`
    /// loop, its value on entering the body.
    pub fn written(&self, target: ExprId) -> Option<&Fact> {
        self.facts.get(&Subject::Written(target))
    }

    /// The value of a parameter on entry, with its relations to the others.
    pub fn parameter(&self, parameter: LocalId) -> Option<&Fact> {
        self.facts.get(&Subject::Parameter(parameter))
    }

    /// The invariant of a loop.
    pub fn invariant(&self, id: LoopId) -> Option<&Invariant> {
        self.invariants.get(&id)
    }
}
