//! The value of every expression of a function.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use tip_lang::{ExprId, LocalId, LoopId};

use super::Sources;
use crate::findings::{Observation, Recorder, Subject};
use crate::{Fact, Invariant};

/// The values in one function. `None` means that no run gets there.
pub struct Details {
    sources: Arc<Sources>,
    pages: Box<[OnceLock<Page>]>,
}

struct Page {
    /// In order of subject.
    facts: Box<[(Subject, Fact)]>,
    invariants: FxHashMap<LoopId, Invariant>,
}

impl Page {
    fn of(recorder: &Recorder) -> Self {
        let mut seen: Vec<(&Subject, &Observation)> = recorder.seen.iter().collect();
        seen.sort_unstable_by_key(|entry| entry.0);
        let mut facts = Vec::with_capacity(seen.len());
        let mut invariants: FxHashMap<LoopId, Invariant> = FxHashMap::default();
        for (&subject, observation) in seen {
            match subject {
                Subject::Relations(_) => {}
                Subject::Loop(id) => drop(invariants.entry(id).or_default()),
                Subject::AtLoopHead(id, local) => {
                    invariants.entry(id).or_default().variables.push((local, observation.fact()))
                }
                Subject::Read(expr) => {
                    let related = recorder.seen.get(&Subject::Relations(expr));
                    let relations =
                        related.map(|related| related.fact().relations).unwrap_or_default();
                    facts.push((subject, Fact { value: observation.value(), relations }));
                }
                Subject::Written(_) | Subject::Parameter(_) => {
                    facts.push((subject, observation.fact()))
                }
            }
        }
        Self { facts: facts.into(), invariants }
    }
}

impl Details {
    pub(super) fn of(sources: Arc<Sources>) -> Self {
        let pages = (0..sources.plan().pages().count).map(|_| OnceLock::new()).collect();
        Self { sources, pages }
    }

    fn page_with(&self, subject: Subject) -> &Page {
        let page = subject.page(self.sources.plan());
        self.pages[page].get_or_init(|| Page::of(&self.sources.values(page)))
    }

    fn fact(&self, subject: Subject) -> Option<&Fact> {
        let facts = &self.page_with(subject).facts;
        Some(&facts[facts.binary_search_by_key(&subject, |entry| entry.0).ok()?].1)
    }

    /// The value of an expression where it is read. Only indices and the returned expression have
    /// their relations here; [`super::FunctionReport::inspect`] gives them for any other.
    pub fn read(&self, expr: ExprId) -> Option<&Fact> {
        self.fact(Subject::Read(expr))
    }

    /// The value stored in a target, with its relations just after. For the target of a `for`
    /// loop, its value on entering the body.
    pub fn written(&self, target: ExprId) -> Option<&Fact> {
        self.fact(Subject::Written(target))
    }

    /// The value of a parameter on entry, with its relations to the others.
    pub fn parameter(&self, parameter: LocalId) -> Option<&Fact> {
        self.fact(Subject::Parameter(parameter))
    }

    /// The invariant of a loop.
    pub fn invariant(&self, id: LoopId) -> Option<&Invariant> {
        self.page_with(Subject::Loop(id)).invariants.get(&id)
    }
}
