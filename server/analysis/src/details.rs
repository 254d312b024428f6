//! The value of every expression of a function.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use tip_engine::{Observation, Subject};
use tip_lang::{ExprId, LocalId, LoopId};

use crate::edge::{self, Twin};
use crate::facts::{Fact, Invariant};

/// The values in one function. `None` means that no run gets there.
pub struct Details {
    report: Arc<tip_engine::FunctionReport>,
    pages: Box<[OnceLock<Page>]>,
}

struct Page {
    /// In order of subject.
    facts: Box<[(Subject, Fact)]>,
    invariants: FxHashMap<LoopId, Invariant>,
}

impl Page {
    /// The values are in order of subject.
    fn of(values: &[(Subject, Observation)]) -> Self {
        let mut facts = Vec::with_capacity(values.len());
        let mut invariants: FxHashMap<LoopId, Invariant> = FxHashMap::default();
        for &(subject, ref seen) in values {
            match subject {
                Subject::Relations(_) => {}
                Subject::Watch(id) => drop(invariants.entry(id.twin()).or_default()),
                Subject::Watched(id, local) => {
                    let invariant = invariants.entry(id.twin()).or_default();
                    invariant.variables.push((local.twin(), edge::fact(seen)));
                }
                Subject::Read(expr) => {
                    let related = find(values, Subject::Relations(expr));
                    let relations = related.map(|it| edge::fact(it).relations).unwrap_or_default();
                    facts.push((subject, Fact { value: edge::value(seen), relations }));
                }
                Subject::Written(_) | Subject::Parameter(_) => {
                    facts.push((subject, edge::fact(seen)))
                }
            }
        }
        Self { facts: facts.into(), invariants }
    }
}

fn find<T>(entries: &[(Subject, T)], subject: Subject) -> Option<&T> {
    Some(&entries[entries.binary_search_by_key(&subject, |entry| entry.0).ok()?].1)
}

impl Details {
    pub(crate) fn of(report: Arc<tip_engine::FunctionReport>) -> Self {
        let pages = (0..report.page_count()).map(|_| OnceLock::new()).collect();
        Self { report, pages }
    }

    fn page_with(&self, subject: Subject) -> &Page {
        let page = self.report.page_of(subject);
        self.pages[page].get_or_init(|| Page::of(&self.report.values(page)))
    }

    fn fact(&self, subject: Subject) -> Option<&Fact> {
        find(&self.page_with(subject).facts, subject)
    }

    /// The value of an expression where it is read. Only indices and the returned expression have
    /// their relations here; [`crate::FunctionReport::inspect`] gives them for any other.
    pub fn read(&self, expr: ExprId) -> Option<&Fact> {
        self.fact(Subject::Read(expr.twin()))
    }

    /// The value stored in a target, with its relations just after. For the target of a `for`
    /// loop, its value on entering the body.
    pub fn written(&self, target: ExprId) -> Option<&Fact> {
        self.fact(Subject::Written(target.twin()))
    }

    /// The value of a parameter on entry, with its relations to the others.
    pub fn parameter(&self, parameter: LocalId) -> Option<&Fact> {
        self.fact(Subject::Parameter(parameter.twin()))
    }

    /// The invariant of a loop.
    pub fn invariant(&self, id: LoopId) -> Option<&Invariant> {
        self.page_with(Subject::Watch(id.twin())).invariants.get(&id)
    }
}
