//! Solving a context, together with the functions that it is mutually recursive with.
//!
//! The call from outside keeps its own input. All calls inside the component share one input and
//! one summary for each function, and both grow by widening until nothing changes. A function that
//! is not recursive is the case where there are no such calls.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tip_absint::{Thresholds, Widener, Widening};
use tip_ir::{FunctionId, Program, Symbol};

use super::allowance::Allowance;
use super::cache::{Cache, Context, Dependency, Exchange};
use super::pass::{Expense, Pass};
use crate::budget::{self, Fuel};
use crate::interface::{Answer, Input, Link, Oracle, Signature, Summary, Tier};
use crate::memory::{How, reserved};
use crate::plan::Plan;
use crate::solve::{self, Activation, Situation};

/// The arguments whose differences have a threshold at 0.
const COMPARED_ARGUMENTS: usize = 8;

impl Cache {
    /// `None` means that the work was interrupted.
    pub(super) fn solve(
        &mut self,
        function: FunctionId,
        input: &Input,
        tier: Tier,
        pass: &mut Pass<'_>,
    ) -> Option<Context> {
        let (is_recursive, postponed) = (self.graph.is_recursive(function), pass.postponed);
        let mut component = Component {
            cache: self,
            pass,
            tier,
            members: vec![Member::new(function, input.clone(), Link(0))],
            shared: FxHashMap::default(),
            pending: BTreeSet::from([0]),
            current: 0,
            dependencies: Vec::new(),
            names_asked: FxHashSet::default(),
            allowance: Allowance::default(),
            fuel: 0,
            slack: Fuel::MAX,
            is_postponed: false,
        };
        if matches!(tier, Tier::Sparing | Tier::Doubts) && !is_recursive {
            component.adopt_quick_result()?;
        }
        // The most costly attempts wait until the recursion has settled.
        let settles_first = is_recursive && tier > Tier::Quick;
        for is_settled in [false, true].into_iter().skip(usize::from(!settles_first)) {
            component.pending.extend(0..component.members.len());
            while let Some(index) = component.pending.pop_last() {
                component.solve_member(index, is_settled)?;
            }
        }
        let Component { members, dependencies, allowance, fuel, slack, .. } = component;
        Some(Context {
            activations: members.into_iter().filter_map(|it| it.activation).map(Arc::new).collect(),
            dependencies,
            verified: self.revision,
            tier,
            fuel,
            fuel_with_callees: fuel.saturating_add(allowance.total_spent),
            slack,
            is_recursive,
            is_provisional: pass.postponed != postponed,
        })
    }
}

struct Component<'a, 'p> {
    cache: &'a mut Cache,
    pass: &'a mut Pass<'p>,
    tier: Tier,
    members: Vec<Member>,
    /// The member that answers the calls of each function from inside.
    shared: FxHashMap<FunctionId, usize>,
    pending: BTreeSet<usize>,
    current: usize,
    dependencies: Vec<Dependency>,
    /// The names whose signature is among the dependencies, or with `true` whose text is.
    names_asked: FxHashSet<(Symbol, bool)>,
    allowance: Allowance,
    /// What solving the members has taken so far.
    fuel: Fuel,
    slack: Fuel,
    /// Whether it needs deep work that there is no time for.
    is_postponed: bool,
}

struct Member {
    function: FunctionId,
    link: Link,
    input: Input,
    /// What the calls from inside have been told so far.
    summary: Arc<Summary>,
    callers: BTreeSet<usize>,
    /// How often the input has grown, and how often the summary has.
    growth: (u32, u32),
    activation: Option<Activation>,
}

impl Member {
    fn new(function: FunctionId, input: Input, link: Link) -> Self {
        let (summary, callers, growth, activation) = Default::default();
        Self { function, link, input, summary, callers, growth, activation }
    }
}

impl Component<'_, '_> {
    /// Takes over the result of the quick context, by asking its questions again in their order.
    fn adopt_quick_result(&mut self) -> Option<()> {
        let Member { function, ref input, .. } = self.members[0];
        let contexts = &self.cache.entries[function.index()].contexts;
        let quick = self.cache.get(contexts[&(input.clone(), Tier::Quick)]);
        self.members[0].activation = Some(Activation::clone(&quick.activations[0]));
        for dependency in quick.dependencies.clone() {
            match dependency {
                Dependency::Signature(name, _) => _ = self.signature(&name),
                Dependency::Summary(it) => _ = self.summary(&it.callee, &it.input, it.tier)?,
                // Only executions and recursions have these.
                Dependency::Text(..) | Dependency::Member(..) => {}
            }
        }
        Some(())
    }

    fn solve_member(&mut self, index: usize, is_settled: bool) -> Option<()> {
        self.current = index;
        self.pass.solved += 1;
        let (function, input) = (self.members[index].function, self.members[index].input.clone());
        let plan = Arc::clone(&self.cache.entries[function.index()].plan);
        let is_frugal = self.is_frugal();
        let situation = Situation {
            tier: if is_frugal { self.tier.min(Tier::Quick) } else { self.tier },
            is_recursive: self.cache.graph.is_recursive(function),
            is_repeated: !is_settled,
            is_inner: index > 0,
            is_watched: self.cache.is_watched(function),
        };
        let quick = self.members[index].activation.take().filter(|_| !situation.is_recursive);
        let solved = solve::solve(&plan, &input, situation, quick, self)?;
        (self.fuel, self.slack) = (self.fuel + solved.burnt, self.slack.min(solved.slack));
        solved.fixpoint.into_iter().for_each(|fixpoint| self.cache.recent.keep(fixpoint));
        let member = &mut self.members[index];
        let most = if is_frugal { 0 } else { budget::PATIENCE / 2 };
        if !member.callers.is_empty()
            && let Some(grown) = grow(&plan, &mut member.growth.1, most, |how| {
                member.summary.grown(&solved.activation.summary, &plan, how)
            })
        {
            member.summary = Arc::new(grown);
            self.pending.extend(&member.callers);
        }
        member.activation = Some(solved.activation);
        self.pass.spend(Expense::new(self.tier, solved.burnt));
        (!self.pass.is_over()).then_some(())
    }

    /// Whether the component has taken so long that it should end as soon as it can.
    fn is_frugal(&self) -> bool {
        let share = budget::DEEP_CONTEXT / if self.tier > Tier::Quick { 8 } else { 16 };
        self.fuel > share * self.members.len() as u64
    }

    fn call_member(&mut self, callee: FunctionId, input: &Input) -> Answer {
        let most = if self.is_frugal() { 0 } else { 2 * budget::PATIENCE - 2 };
        let plan = &self.cache.entries[callee.index()].plan;
        let index = *self.shared.entry(callee).or_insert_with(|| {
            let (index, link) = (self.members.len(), Link(self.dependencies.len() as u32));
            self.members.push(Member::new(callee, input.clone(), link));
            self.dependencies.push(Dependency::Member(Arc::clone(plan), index));
            self.pending.insert(index);
            index
        });
        let member = &mut self.members[index];
        if let Some(grown) =
            grow(plan, &mut member.growth.0, most, |how| member.input.grown(input, plan, how))
        {
            member.input = grown;
            self.pending.insert(index);
        }
        member.callers.insert(self.current);
        Answer { summary: Arc::clone(&member.summary), link: member.link }
    }
}

/// Takes one more step up a chain if there is one to take: a join at first, then widenings that try
/// the function's constants for `most` rounds, and then widenings that try only -1, 0 and 1.
fn grow<T>(
    plan: &Plan,
    steps: &mut u32,
    most: u32,
    merge: impl FnOnce(How<'_>) -> Option<T>,
) -> Option<T> {
    let grown = steps.checked_sub(1).map(|round| {
        let signs = vec![-1, 0, 1];
        let constants = if round < most { plan.constants().to_vec() } else { signs.clone() };
        let variables = [reserved::RESULT]
            .into_iter()
            .chain(plan.registers.arguments().take(COMPARED_ARGUMENTS));
        let particular = variables
            .clone()
            .flat_map(|x| variables.clone().map(move |y| (x, Some(y), 0)))
            .collect();
        (Thresholds { differences: signs, particular, ..Thresholds::uniform(constants) }, round)
    });
    let is_classic = plan.settings.widening == Widening::Classic;
    let operator = if is_classic { Widening::Classic } else { Widening::Thresholds };
    let widener =
        grown.as_ref().map(|(thresholds, round)| Widener { operator, thresholds, round: *round });
    merge(widener.map_or(How::Join, How::Widen)).inspect(|_| *steps += 1)
}

impl Oracle for Component<'_, '_> {
    fn signature(&mut self, name: &Symbol) -> Option<Signature> {
        let signature = self.cache.signature(name);
        if self.tier > Tier::Apart && self.names_asked.insert((name.clone(), false)) {
            self.dependencies.push(Dependency::Signature(name.clone(), signature));
        }
        signature.filter(|_| self.tier > Tier::Apart)
    }

    fn summary(&mut self, name: &Symbol, input: &Input, tier: Tier) -> Option<(Answer, Fuel)> {
        let callee = self.cache.program.resolve(name)?;
        if self.cache.graph.are_mutually_recursive(self.members[0].function, callee) {
            return Some((self.call_member(callee, input), 0));
        }
        let postponed = self.pass.postponed;
        let answer = self.allowance.request(self.cache, (callee, input.clone(), tier), self.pass);
        self.is_postponed |=
            answer.is_none() || (self.tier >= Tier::Thorough && self.pass.postponed != postponed);
        let (response, cost) = answer?;
        let summary = Arc::clone(self.cache.summary(response.context));
        let answer =
            Answer { summary: Arc::clone(&summary), link: Link(self.dependencies.len() as u32) };
        let exchange =
            Exchange { callee: name.clone(), input: input.clone(), tier, summary, response, cost };
        self.dependencies.push(Dependency::Summary(Box::new(exchange)));
        Some((answer, cost))
    }

    fn deepen(&mut self, link: Link) -> Option<(Answer, Fuel)> {
        let Dependency::Summary(exchange) = &self.dependencies[link.0 as usize] else {
            return None;
        };
        let (callee, input) = (exchange.callee.clone(), exchange.input.clone());
        let tier = if self.tier == Tier::Sparing { Tier::Sparing } else { Tier::Deep };
        self.summary(&callee, &input, tier)
    }

    fn program(&self) -> Option<Program> {
        (!self.cache.never_executes).then(|| self.cache.program.clone())
    }

    fn depend_on(&mut self, name: &Symbol) {
        if self.names_asked.insert((name.clone(), true)) {
            self.dependencies.push(Dependency::Text(name.clone(), self.cache.text(name).cloned()));
        }
    }

    fn is_interrupted(&mut self, work: Fuel) -> bool {
        let deep_work = if self.pass.is_in_deep_work { work } else { 0 };
        self.is_postponed |= deep_work > self.pass.deep_fuel;
        self.pass.deep_fuel = self.pass.deep_fuel.saturating_sub(deep_work);
        self.is_postponed || self.pass.is_over()
    }
}
