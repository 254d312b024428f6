//! The cache of contexts, and the rule for when one is still good.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tip_absint::with_stack;
use tip_lang::{FunctionId, Name, Program};

use super::allowance::Allowance;
use super::call_graph::CallGraph;
use super::{Input, Monitor, Signature, Summary};
use crate::activation::Activation;
use crate::plan::Plan;
use crate::report::FunctionReport;

/// Counts the versions of a file.
pub(super) type Revision = u64;

/// The cached contexts of all functions.
#[derive(Default)]
pub(super) struct Cache {
    pub(super) program: Program,
    pub(super) revision: Revision,
    pub(super) graph: CallGraph,
    /// By function.
    pub(super) entries: Vec<Entry>,
    contexts: Vec<Option<Context>>,
    vacancies: Vec<ContextId>,
    /// Functions solved in this revision, counting each context, and counting each once.
    pub(super) solved: usize,
    pub(super) functions_solved: usize,
}

pub(super) struct Entry {
    pub(super) plan: Arc<Plan>,
    pub(super) contexts: FxHashMap<Input, ContextId>,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ContextId(u32);

/// One function solved for one input, with the functions that it is mutually recursive with.
pub(super) struct Context {
    /// The function itself comes first.
    pub(super) activations: Vec<Arc<Activation>>,
    /// All that was learnt from outside, in the order of asking. A [`super::Link`] is an index.
    pub(super) dependencies: Vec<Dependency>,
    /// The last revision in which the dependencies were known to hold.
    pub(super) verified: Revision,
    /// What solving it took, and the same with all that it asked for.
    pub(super) fuel: u64,
    pub(super) fuel_with_callees: u64,
    /// Whether it was solved as a recursive function, which hands back fewer objects.
    pub(super) is_recursive: bool,
}

#[derive(Clone)]
pub(super) enum Dependency {
    Signature(Name, Option<Signature>),
    Summary {
        callee: Name,
        input: Input,
        summary: Arc<Summary>,
        context: ContextId,
    },
    /// A function that was solved along with the first, and the index of its activation.
    Member(Arc<Plan>, usize),
}

impl Cache {
    /// The context of a function for an input, solved now if need be. `None` means cancelled.
    pub(super) fn context(
        &mut self,
        function: FunctionId,
        input: &Input,
        monitor: &dyn Monitor,
    ) -> Option<ContextId> {
        let entry = &self.entries[function.index()];
        let cached = entry.contexts.get(input).copied();
        if let Some(id) = cached
            && (self.get(id).verified >= entry.touched
                || with_stack(|| self.verify(function, id, monitor))?)
        {
            return Some(id);
        }
        let context = with_stack(|| self.solve(function, input, monitor))?;
        let id = cached.or_else(|| self.vacancies.pop()).unwrap_or_else(|| {
            self.contexts.push(None);
            ContextId(self.contexts.len() as u32 - 1)
        });
        self.contexts[id.0 as usize] = Some(context);
        let contexts = &mut self.entries[function.index()].contexts;
        if contexts.is_empty() {
            self.functions_solved += 1;
            monitor.progress(self.functions_solved, self.program.functions().len());
        }
        contexts.insert(input.clone(), id);
        Some(id)
    }

    /// Asks a context's questions again. If each gets the same answer, so would solving it.
    ///
    /// The order matters: after an answer that differs, the later questions might never be asked.
    fn verify(
        &mut self,
        function: FunctionId,
        id: ContextId,
        monitor: &dyn Monitor,
    ) -> Option<bool> {
        if self.get(id).is_recursive != self.graph.is_recursive(function) {
            return Some(false);
        }
        let mut allowance = Allowance::default();
        for index in 0..self.get(id).dependencies.len() {
            let holds = match self.get(id).dependencies[index].clone() {
                Dependency::Signature(name, signature) => self.signature(&name) == signature,
                Dependency::Member(plan, _) => {
                    self.program.resolve(&plan.function.name).is_some_and(|member| {
                        self.graph.are_mutually_recursive(function, member)
                            && Arc::ptr_eq(&plan, &self.entries[member.index()].plan)
                    })
                }
                Dependency::Summary { callee: name, input, summary: old, .. } => {
                    let outsider = self
                        .program
                        .resolve(&name)
                        .filter(|&callee| !self.graph.are_mutually_recursive(function, callee));
                    let Some(callee) = outsider else { return Some(false) };
                    let context = allowance.context(self, callee, &input, monitor)?;
                    let summary = Arc::clone(self.summary(context));
                    let is_same = summary == old;
                    if is_same {
                        self.get_mut(id).dependencies[index] =
                            Dependency::Summary { callee: name, input, summary, context };
                    }
                    is_same
                }
            };
            if !holds {
                return Some(false);
            }
        }
        let revision = self.revision;
        let context = self.get_mut(id);
        context.verified = revision;
        context.fuel_with_callees = context.fuel.saturating_add(allowance.total_spent());
        Some(true)
    }

    pub(super) fn signature(&self, name: &Name) -> Option<Signature> {
        let function = self.program.resolve(name)?;
        let plan = &self.entries[function.index()].plan;
        let takes_few_objects =
            self.graph.is_recursive(function) || self.graph.is_popular(function, plan);
        Some(Signature { parameter_count: plan.function.parameter_count, takes_few_objects })
    }

    pub(super) fn summary(&self, id: ContextId) -> &Arc<Summary> {
        &self.get(id).activations[0].summary
    }

    pub(super) fn get(&self, id: ContextId) -> &Context {
        self.contexts[id.0 as usize]
            .as_ref()
            .expect("a context is evicted only with those that refer to it")
    }

    fn get_mut(&mut self, id: ContextId) -> &mut Context {
        self.contexts[id.0 as usize]
            .as_mut()
            .expect("a context is evicted only with those that refer to it")
    }

    pub(super) fn len(&self) -> usize {
        self.contexts.len() - self.vacancies.len()
    }

    /// Evicts every context that these, which are up to date, do not depend on.
    pub(super) fn retain_needed_by(&mut self, roots: &[ContextId]) {
        let mut is_needed = vec![false; self.contexts.len()];
        let mut pending = roots.to_vec();
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_needed[id.0 as usize], true) {
                pending.extend(self.get(id).dependencies.iter().filter_map(|dependency| {
                    match dependency {
                        Dependency::Summary { context, .. } => Some(*context),
                        _ => None,
                    }
                }));
            }
        }
        for entry in &mut self.entries {
            entry.contexts.retain(|_, id| is_needed[id.0 as usize]);
        }
        for (index, context) in self.contexts.iter_mut().enumerate() {
            if !is_needed[index] && context.take().is_some() {
                self.vacancies.push(ContextId(index as u32));
            }
        }
    }
}
