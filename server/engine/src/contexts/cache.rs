//! The cache of contexts.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tip_ir::{Body, FunctionId, Program, Symbol};

use super::call_graph::CallGraph;

use super::recent::Recent;
use crate::effort::{Depth, Fuel};
use crate::interface::{Input, Signature, Summary};
use crate::plan::Plan;
use crate::report::FunctionReport;
use crate::solve::{Activation, Expense};

/// Counts the passes over a program.
pub(super) type Revision = u64;

/// The cached contexts of all functions.
#[derive(Default)]
pub(super) struct Cache {
    pub(super) program: Program,
    pub(super) revision: Revision,
    pub(super) graph: CallGraph,
    /// By function.
    pub(super) entries: Vec<Entry>,
    pub(super) never_executes: bool,
    pub(super) recent: Recent,
    contexts: Vec<Option<Context>>,
    vacancies: Vec<ContextId>,
    /// What solving all the contexts here has taken.
    fuel: Fuel,
}

pub(super) struct Entry {
    pub(super) plan: Arc<Plan>,
    pub(super) contexts: FxHashMap<(Input, Stage), ContextId>,
    /// The last revision in which anything changed that the function may depend on.
    pub(super) touched: Revision,
    /// The last report on it.
    pub(super) report: Option<Arc<FunctionReport>>,
}

impl Entry {
    pub(super) fn new(plan: Arc<Plan>) -> Self {
        Self { plan, contexts: FxHashMap::default(), touched: 0, report: None }
    }
}

/// How far a context has been taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stage {
    /// Of the attempts that are made with or without a doubt. It is never [`Depth::Deep`].
    pub(super) depth: Depth,
    /// Whether each doubt that those left has had its climb.
    pub(super) has_climbed: bool,
}

impl Stage {
    pub(super) fn base(depth: Depth) -> Self {
        Self { depth, has_climbed: false }
    }

    pub(super) fn is_quick(self) -> bool {
        self.depth <= Depth::Quick && !self.has_climbed
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ContextId(u32);

/// The outcome of a request.
#[derive(Clone)]
pub(super) struct Response {
    /// The context that answers it.
    pub(super) context: ContextId,
    /// The others that it took to find that one.
    pub(super) consulted: SmallVec<[ContextId; 4]>,
    /// Whether asking at [`Depth::Exact`] might have given more.
    pub(super) is_coarse: bool,
}

impl Response {
    pub(super) fn contexts(&self) -> impl Iterator<Item = ContextId> {
        self.consulted.iter().copied().chain([self.context])
    }
}

/// One function solved for one input, with the functions that it is mutually recursive with.
pub(super) struct Context {
    /// The function itself comes first.
    pub(super) activations: Vec<Arc<Activation>>,
    /// All that was learnt from outside, in the order of asking. A link is an index.
    pub(super) dependencies: Vec<Dependency>,
    /// The last revision in which the dependencies were known to hold.
    pub(super) verified: Revision,
    pub(super) stage: Stage,
    /// Each attempt, with the activation that it was for.
    pub(super) expenses: Box<[(usize, Expense)]>,
    /// What solving it took, and the same with all that it asked for.
    pub(super) fuel: Fuel,
    pub(super) fuel_with_callees: Fuel,
    /// Whether any answer that it got [is coarse](Response::is_coarse).
    pub(super) is_coarse: bool,
    /// Whether it was solved as a recursive function, which hands back fewer objects.
    pub(super) is_recursive: bool,
    /// Whether it rests on a quick result that stood in for a deep one. It then lasts for one pass.
    pub(super) is_provisional: bool,
}

#[derive(Clone)]
pub(super) enum Dependency {
    Signature(Symbol, Option<Signature>),
    Summary(Box<Exchange>),
    /// A function that was solved along with the first, and the index of its activation.
    Member(Arc<Plan>, usize),
    /// What a name meant to an execution.
    Body(Symbol, Option<Arc<Body>>),
    /// Whether an account had been charged less than some fuel at this point.
    Credit {
        account: u32,
        fuel: Fuel,
        is_left: bool,
    },
}

/// A request and its answer.
#[derive(Clone)]
pub(super) struct Exchange {
    pub(super) callee: Symbol,
    pub(super) question: Question,
    pub(super) summary: Arc<Summary>,
    pub(super) response: Response,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Question {
    pub(super) input: Input,
    pub(super) depth: Depth,
    /// Which of the asker's accounts pays for it.
    pub(super) account: u32,
}

impl Cache {
    /// Whether a function has just been edited, or its last values were looked at.
    pub(super) fn is_watched(&self, function: FunctionId) -> bool {
        let report = self.entries[function.index()].report.as_ref();
        report.map_or(self.revision > 1, |report| report.has_been_read())
    }

    pub(super) fn plan(&self, function: FunctionId) -> &Arc<Plan> {
        &self.entries[function.index()].plan
    }

    pub(super) fn is_popular(&self, function: FunctionId) -> bool {
        self.graph.is_popular(function, self.plan(function))
    }

    pub(super) fn signature(&self, name: &Symbol) -> Option<Signature> {
        let function = self.program.resolve(name)?;
        let body = &self.program[function];
        let is_crowded = self.graph.is_recursive(function) || self.is_popular(function);
        Some(Signature { parameter_count: body.parameter_count, is_crowded })
    }

    pub(super) fn body(&self, name: &Symbol) -> Option<&Arc<Body>> {
        Some(self.program.body(self.program.resolve(name)?))
    }

    pub(super) fn summary(&self, id: ContextId) -> &Arc<Summary> {
        &self.get(id).activations[0].summary
    }

    pub(super) fn get(&self, id: ContextId) -> &Context {
        self.contexts[id.0 as usize]
            .as_ref()
            .expect("a context is evicted only with those that refer to it")
    }

    pub(super) fn get_mut(&mut self, id: ContextId) -> &mut Context {
        self.contexts[id.0 as usize]
            .as_mut()
            .expect("a context is evicted only with those that refer to it")
    }

    /// Stores a context, in the place of an outdated one if there is one.
    pub(super) fn put(&mut self, context: Context, outdated: Option<ContextId>) -> ContextId {
        let id = outdated.or_else(|| self.vacancies.pop()).unwrap_or_else(|| {
            self.contexts.push(None);
            ContextId(self.contexts.len() as u32 - 1)
        });
        self.fuel += context.fuel;
        self.fuel -= self.contexts[id.0 as usize].replace(context).map_or(0, |old| old.fuel);
        id
    }

    pub(super) fn len(&self) -> usize {
        self.contexts.len() - self.vacancies.len()
    }

    /// Whether solving these from nothing would fit a budget.
    pub(super) fn can_afford(&self, roots: &[Response], budget: Fuel) -> bool {
        self.fuel < budget
            || self.needed_by(roots).map(|context| context.fuel).sum::<Fuel>() < budget
    }

    /// The contexts that these, which are up to date, depend on.
    pub(super) fn needed_by(&self, roots: &[Response]) -> impl Iterator<Item = &Context> {
        let marked = self.contexts.iter().zip(self.mark_needed(roots));
        marked.filter_map(|(context, is_needed)| context.as_ref().filter(|_| is_needed))
    }

    fn mark_needed(&self, roots: &[Response]) -> Vec<bool> {
        let mut is_needed = vec![false; self.contexts.len()];
        let mut pending: Vec<ContextId> = roots.iter().flat_map(Response::contexts).collect();
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut is_needed[id.0 as usize], true) {
                continue;
            }
            for dependency in &self.get(id).dependencies {
                if let Dependency::Summary(exchange) = dependency {
                    pending.extend(exchange.response.contexts());
                }
            }
        }
        is_needed
    }

    /// Evicts every context that these do not depend on.
    pub(super) fn retain_needed_by(&mut self, roots: &[Response]) {
        let is_needed = self.mark_needed(roots);
        for entry in &mut self.entries {
            entry.contexts.retain(|_, id| is_needed[id.0 as usize]);
        }
        for (index, context) in self.contexts.iter_mut().enumerate() {
            if let Some(evicted) = context.take_if(|_| !is_needed[index]) {
                self.fuel -= evicted.fuel;
                self.vacancies.push(ContextId(index as u32));
            }
        }
    }
}
