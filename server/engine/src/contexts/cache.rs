//! The cache of contexts, and the rule for when one is still good.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tip_absint::with_stack;
use tip_ir::{Body, FunctionId, Program, Symbol};

use super::allowance::Allowance;
use super::call_graph::CallGraph;
use super::pass::{Expense, Pass};
use super::recent::Recent;
use crate::budget::{self, Fuel};
use crate::interface::{Input, Signature, Summary, Tier};
use crate::plan::Plan;
use crate::report::FunctionReport;
use crate::solve::Activation;

/// Counts the passes over a file.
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
    pub(super) contexts: FxHashMap<(Input, Tier), ContextId>,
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

/// The context that answers a request, and the quick one that decided which that is.
#[derive(Clone, Copy)]
pub(super) struct Response {
    pub(super) context: ContextId,
    quick: ContextId,
}

/// One function solved for one input, with the functions that it is mutually recursive with.
pub(super) struct Context {
    /// The function itself comes first.
    pub(super) activations: Vec<Arc<Activation>>,
    /// All that was learnt from outside, in the order of asking. A link is an index.
    pub(super) dependencies: Vec<Dependency>,
    /// The last revision in which the dependencies were known to hold.
    pub(super) verified: Revision,
    pub(super) tier: Tier,
    /// What solving it took, and the same with all that it asked for.
    pub(super) fuel: Fuel,
    pub(super) fuel_with_callees: Fuel,
    /// By how much the cost of its callees can change before it has to be solved again.
    pub(super) slack: Fuel,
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
    Text(Symbol, Option<Arc<Body>>),
}

#[derive(Clone)]
pub(super) struct Exchange {
    pub(super) callee: Symbol,
    pub(super) input: Input,
    pub(super) tier: Tier,
    pub(super) summary: Arc<Summary>,
    pub(super) response: Response,
    pub(super) cost: Fuel,
}

impl Cache {
    /// The context that answers for an input. The quick result says how much more is worth doing:
    /// everything if the function and its callees are small, and else only what settles a doubt.
    /// `None` means that the pass is over, or has no time for the deep work that this is part of.
    pub(super) fn request(
        &mut self,
        function: FunctionId,
        input: &Input,
        tier: Tier,
        pass: &mut Pass<'_>,
    ) -> Option<Response> {
        let quick = self.context(function, input, tier.min(Tier::Quick), pass)?;
        let is_small = self.get(quick).fuel_with_callees <= budget::DEEP_CONTEXT / 32;
        let activation = &self.get(quick).activations[0];
        let is_wanted = activation.summary.doubts.any();
        let deeper = match tier {
            Tier::Apart | Tier::Quick => None,
            Tier::Sparing => activation.may_gain_alone().then_some(tier),
            Tier::Thorough => is_small.then_some(tier),
            _ if is_small && (is_wanted || tier == Tier::Deep) => Some(Tier::Deep),
            _ => activation.may_gain_alone().then_some(Tier::Doubts),
        };
        pass.has_gone_deep |= deeper.is_some();
        let context = deeper.map_or(Some(quick), |tier| self.context(function, input, tier, pass));
        pass.postponed += u32::from(context.is_none());
        (!pass.is_over()).then_some(Response { context: context.unwrap_or(quick), quick })
    }

    /// The context of a function for an input, solved now if need be and if there is time.
    fn context(
        &mut self,
        function: FunctionId,
        input: &Input,
        tier: Tier,
        pass: &mut Pass<'_>,
    ) -> Option<ContextId> {
        let (entry, key) = (&self.entries[function.index()], (input.clone(), tier));
        let cached = entry.contexts.get(&key).copied();
        if let Some(id) = cached {
            let Context { is_provisional, verified, .. } = *self.get(id);
            if is_provisional && verified == self.revision {
                pass.postponed += 1;
                return Some(id);
            }
            if !is_provisional
                && (verified >= entry.touched || with_stack(|| self.verify(function, id, pass))?)
            {
                return Some(id);
            }
        }
        if tier >= Tier::Thorough && pass.deep_fuel == 0 {
            return None;
        }
        let was_in_deep_work = pass.is_in_deep_work;
        pass.is_in_deep_work |= tier > Tier::Quick;
        let context = with_stack(|| self.solve(function, input, tier, pass));
        pass.is_in_deep_work = was_in_deep_work;
        let context = context?;
        self.fuel += context.fuel;
        let id = cached.or_else(|| self.vacancies.pop()).unwrap_or_else(|| {
            self.contexts.push(None);
            ContextId(self.contexts.len() as u32 - 1)
        });
        self.fuel -= self.contexts[id.0 as usize].replace(context).map_or(0, |old| old.fuel);
        let contexts = &mut self.entries[function.index()].contexts;
        if contexts.is_empty() {
            pass.functions_solved += 1;
            pass.monitor.progress(pass.functions_solved, self.program.bodies().len());
        }
        contexts.insert(key, id);
        Some(id)
    }

    /// Asks a context's questions again. If each gets the same answer, so would solving it.
    ///
    /// The order matters: after an answer that differs, the later questions might never be asked.
    fn verify(&mut self, function: FunctionId, id: ContextId, pass: &mut Pass<'_>) -> Option<bool> {
        if self.get(id).is_recursive != self.graph.is_recursive(function) {
            return Some(false);
        }
        let (mut allowance, postponed) = (Allowance::default(), pass.postponed);
        for index in 0..self.get(id).dependencies.len() {
            let holds = match &self.get(id).dependencies[index] {
                Dependency::Signature(name, signature) => self.signature(name) == *signature,
                Dependency::Text(name, text) => {
                    self.text(name).map(Arc::as_ptr) == text.as_ref().map(Arc::as_ptr)
                }
                Dependency::Member(plan, _) => {
                    self.program.resolve(&plan.body.name).is_some_and(|member| {
                        self.graph.are_mutually_recursive(function, member)
                            && Arc::ptr_eq(plan, &self.entries[member.index()].plan)
                    })
                }
                Dependency::Summary(old) => {
                    let callee = self.program.resolve(&old.callee);
                    let Some(callee) =
                        callee.filter(|&it| !self.graph.are_mutually_recursive(function, it))
                    else {
                        return Some(false);
                    };
                    let question = (callee, old.input.clone(), old.tier);
                    let (response, cost) = allowance.request(self, question, pass)?;
                    pass.postponed == postponed && self.renew(id, index, response, cost)
                }
            };
            if !holds {
                return Some(false);
            }
        }
        let revision = self.revision;
        let context = self.get_mut(id);
        context.verified = revision;
        context.fuel_with_callees = context.fuel.saturating_add(allowance.total_spent);
        Some(true)
    }

    /// Puts a new answer in the place of an old one, if it makes no difference.
    fn renew(&mut self, id: ContextId, index: usize, response: Response, cost: Fuel) -> bool {
        let summary = Arc::clone(self.summary(response.context));
        let Context { dependencies, slack, .. } = self.get_mut(id);
        let Dependency::Summary(old) = &mut dependencies[index] else { return false };
        let change = old.cost.abs_diff(cost);
        let is_same = summary == old.summary && (change == 0 || change < *slack);
        if is_same {
            (old.summary, old.response, old.cost) = (summary, response, cost);
            *slack -= change;
        }
        is_same
    }

    /// Whether a function has just been edited, or its last values were looked at.
    pub(super) fn is_watched(&self, function: FunctionId) -> bool {
        let report = self.entries[function.index()].report.as_ref();
        report.map_or(self.revision > 1, |report| report.has_been_read())
    }

    pub(super) fn signature(&self, name: &Symbol) -> Option<Signature> {
        let function = self.program.resolve(name)?;
        let plan = &self.entries[function.index()].plan;
        let is_crowded = self.graph.is_recursive(function) || self.graph.is_popular(function, plan);
        Some(Signature { parameter_count: plan.body.parameter_count, is_crowded })
    }

    pub(super) fn text(&self, name: &Symbol) -> Option<&Arc<Body>> {
        Some(&self.program.bodies()[self.program.resolve(name)?.index()])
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

    /// Whether solving these from nothing would fit a budget.
    pub(super) fn can_afford(&self, roots: &[Response], budget: Fuel) -> bool {
        let needed = || {
            self.contexts.iter().zip(self.needed_by(roots)).filter(|it| it.1).flat_map(|it| it.0)
        };
        let expense = |context: &Context| Expense::new(context.tier, context.fuel);
        self.fuel < budget
            || needed().map(expense).fold(Expense::default(), Expense::plus).fits(budget)
    }

    /// For each context, whether these, which are up to date, depend on it.
    fn needed_by(&self, roots: &[Response]) -> Vec<bool> {
        let mut is_needed = vec![false; self.contexts.len()];
        let mut pending = roots.to_vec();
        while let Some(Response { context, quick }) = pending.pop() {
            for id in [context, quick] {
                if !std::mem::replace(&mut is_needed[id.0 as usize], true) {
                    pending.extend(self.get(id).dependencies.iter().filter_map(|it| match it {
                        Dependency::Summary(exchange) => Some(exchange.response),
                        _ => None,
                    }));
                }
            }
        }
        is_needed
    }

    /// Evicts every context that these do not depend on.
    pub(super) fn retain_needed_by(&mut self, roots: &[Response]) {
        let is_needed = self.needed_by(roots);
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
