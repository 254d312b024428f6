//! The values of a function. They are collected only for functions that somebody looks at.

use rustc_hash::{FxHashMap, FxHashSet};
use tip_ir::{Body, ExprId, LocalId, NodeId, WatchId};

use super::demands::Demand;
use super::observations::Observation;
use crate::plan::Plan;

/// What was seen in one pass over a solved function, or in several.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recorder {
    /// An expression whose relations are wanted, besides those that hints show.
    pub(crate) focus: Option<ExprId>,
    pub(crate) seen: FxHashMap<Subject, Observation>,
    /// The demands that were met at some visit, apart from those of a kind.
    pub(crate) met: FxHashSet<Demand>,
}

/// What an observation is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// The value of an expression, without its relations.
    Read(ExprId),
    /// The same with its relations, for an index and for what is returned.
    Relations(ExprId),
    /// What is stored in a target, with its relations just after.
    Written(ExprId),
    /// A parameter on entry.
    Parameter(LocalId),
    /// That a watch is reached, which shows even if it has no locals.
    Watch(WatchId),
    /// One of the locals of a watch.
    Watched(WatchId, LocalId),
}

impl Subject {
    /// A node at which it is seen.
    pub(crate) fn node(self, plan: &Plan) -> NodeId {
        match self {
            Self::Read(it) | Self::Relations(it) | Self::Written(it) => plan.flow.node_of(it),
            Self::Watch(id) | Self::Watched(id, _) => {
                plan.body.watches.get(id.index()).map_or(Body::ENTRY, |watch| watch.node)
            }
            Self::Parameter(_) => Body::ENTRY,
        }
    }

    /// The page of the function on which it is seen.
    pub(crate) fn page(self, plan: &Plan) -> usize {
        let pages = plan.pages();
        if pages.count == 1 { 0 } else { pages.of_node(self.node(plan)) }
    }
}

impl Recorder {
    pub(crate) fn add(&mut self, subject: Subject, observation: Observation) {
        match self.seen.get_mut(&subject) {
            Some(earlier) => earlier.absorb(&observation),
            None => drop(self.seen.insert(subject, observation)),
        }
    }

    /// Whether a demand was met at some visit, even if no run then went on to use the value.
    pub(crate) fn has_met(&self, demand: Demand) -> bool {
        match demand {
            Demand::Kind(expr, kind) => {
                self.seen.get(&Subject::Read(expr)).is_some_and(|value| value.has(kind.kinds()))
            }
            _ => self.met.contains(&demand),
        }
    }
}
