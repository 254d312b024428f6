//! Solving a context, together with the functions that it is mutually recursive with.
//!
//! The call from outside keeps its own input. All calls inside the component share one input and
//! one summary for each function, and both grow by widening until nothing changes. A function that
//! is not recursive is the case where there are no such calls.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tip_absint::{Lattice, Thresholds, Widener, Widening};
use tip_lang::{FunctionId, Name};

use super::allowance::Allowance;
use super::cache::{Cache, Context, Dependency};
use super::{Answer, Input, Link, Monitor, Oracle, Signature, Summary};
use crate::activation::{Activation, Situation};
use crate::plan::{Interface, Plan};
use crate::state::How;
use crate::tuning;

impl Cache {
    pub(super) fn solve(
        &mut self,
        function: FunctionId,
        input: &Input,
        monitor: &dyn Monitor,
    ) -> Option<Context> {
        let first = Member::new(function, input.clone(), Link(0));
        let mut component = Component {
            cache: self,
            monitor,
            members: vec![first],
            shared: FxHashMap::default(),
            pending: BTreeSet::from([0]),
            current: 0,
            dependencies: Vec::new(),
            allowance: Allowance::default(),
            fuel: 0,
        };
        while let Some(index) = component.pending.pop_last() {
            component.solve_member(index)?;
        }
        let activations = component
            .members
            .into_iter()
            .filter_map(|member| member.activation)
            .map(Arc::new)
            .collect();
        let Component { dependencies, allowance, fuel, .. } = component;
        Some(Context {
            activations,
            dependencies,
            verified: self.revision,
            fuel,
            fuel_with_callees: fuel.saturating_add(allowance.total_spent()),
            is_recursive: self.graph.is_recursive(function),
        })
    }
}

struct Component<'a> {
    cache: &'a mut Cache,
    monitor: &'a dyn Monitor,
    members: Vec<Member>,
    /// The member that answers the calls of each function from inside.
    shared: FxHashMap<FunctionId, usize>,
    pending: BTreeSet<usize>,
    current: usize,
    dependencies: Vec<Dependency>,
    allowance: Allowance,
    /// What solving the members has taken so far.
    fuel: u64,
}

struct Member {
    function: FunctionId,
    link: Link,
    input: Input,
    /// What the calls from inside have been told so far.
    summary: Option<Arc<Summary>>,
    callers: BTreeSet<usize>,
    /// How often the input has grown, and how often the summary has.
    growth: (u32, u32),
    activation: Option<Activation>,
}

impl Member {
    fn new(function: FunctionId, input: Input, link: Link) -> Self {
        Self {
            function,
            link,
            input,
            summary: None,
            callers: BTreeSet::new(),
            growth: (0, 0),
            activation: None,
        }
    }
}

impl Component<'_> {
    fn solve_member(&mut self, index: usize) -> Option<()> {
        self.current = index;
        self.cache.solved += 1;
        let (function, input) = (self.members[index].function, self.members[index].input.clone());
        let plan = Arc::clone(&self.cache.entries[function.index()].plan);
        let is_recursive = self.cache.graph.is_recursive(function);
        let is_frugal = self.is_frugal();
        let activation =
            Activation::solve(&plan, input, Situation { is_recursive, is_frugal }, self)?;
        self.fuel += activation.fuel;
        let member = &mut self.members[index];
        let told = member.summary.clone().unwrap_or_default();
        if !member.callers.is_empty() && !activation.summary.leq(&told) {
            let most = if is_frugal { 0 } else { tuning::RECURSION_ROUNDS_WITH_CONSTANTS.1 };
            let grown =
                grow(&plan, &mut member.growth.1, most, |how| told.merge(&activation.summary, how));
            // `leq` may fail to see that nothing is new. The widening then changes nothing.
            if grown != *told {
                member.summary = Some(Arc::new(grown));
                self.pending.extend(&member.callers);
            }
        }
        member.activation = Some(activation);
        Some(())
    }

    /// Whether the component has taken so long that it should end as soon as it can.
    fn is_frugal(&self) -> bool {
        self.fuel > tuning::FUEL_FOR_ONE_MEMBER * self.members.len() as u64
    }

    fn call_member(&mut self, callee: FunctionId, input: &Input) -> Answer {
        let is_frugal = self.is_frugal();
        let plan = &self.cache.entries[callee.index()].plan;
        let index = *self.shared.entry(callee).or_insert_with(|| {
            let index = self.members.len();
            self.members.push(Member::new(
                callee,
                input.clone(),
                Link(self.dependencies.len() as u32),
            ));
            self.dependencies.push(Dependency::Member(Arc::clone(plan), index));
            self.pending.insert(index);
            index
        });
        let member = &mut self.members[index];
        if !input.state.leq(&member.input.state) {
            let most = if is_frugal { 0 } else { tuning::RECURSION_ROUNDS_WITH_CONSTANTS.0 };
            let old = &member.input.state;
            let grown = grow(plan, &mut member.growth.0, most, |how| old.merge(&input.state, how));
            if grown != **old {
                member.input = grown.into();
                self.pending.insert(index);
            }
        }
        member.callers.insert(self.current);
        Answer { summary: member.summary.clone().unwrap_or_default(), link: member.link }
    }
}

/// Takes one more step up a chain: a join at first, then widenings that try the function's
/// constants for `most` rounds, and then widenings that try only -1, 0 and 1.
fn grow<T>(plan: &Plan, steps: &mut u32, most: u32, merge: impl FnOnce(How<'_>) -> T) -> T {
    *steps += 1;
    let Some(round) = (*steps - 1).checked_sub(tuning::RECURSION_DELAY) else {
        return merge(How::Join);
    };
    let signs = vec![-1, 0, 1];
    let constants = if round < most { plan.landmarks().to_vec() } else { signs.clone() };
    let arguments = plan.registers.interface.arguments().take(tuning::MOST_RELATED_ARGUMENTS);
    let registers = [Interface::RESULT].into_iter().chain(arguments);
    let particular =
        registers.clone().flat_map(|x| registers.clone().map(move |y| (x, Some(y), 0))).collect();
    let thresholds =
        Thresholds { differences: signs, particular, ..Thresholds::uniform(constants) };
    let is_classic = plan.settings.widening == Widening::Classic;
    let operator = if is_classic { Widening::Classic } else { Widening::Thresholds };
    merge(How::Widen(Widener { operator, thresholds: &thresholds, round }))
}

impl Oracle for Component<'_> {
    fn signature(&mut self, name: &Name) -> Option<Signature> {
        let signature = self.cache.signature(name);
        self.dependencies.push(Dependency::Signature(name.clone(), signature));
        signature
    }

    fn summary(&mut self, name: &Name, input: &Input) -> Option<Answer> {
        let callee = self.cache.program.resolve(name)?;
        if self.cache.graph.are_mutually_recursive(self.members[0].function, callee) {
            return Some(self.call_member(callee, input));
        }
        let context = self.allowance.context(self.cache, callee, input, self.monitor)?;
        let summary = Arc::clone(self.cache.summary(context));
        let answer =
            Answer { summary: Arc::clone(&summary), link: Link(self.dependencies.len() as u32) };
        self.dependencies.push(Dependency::Summary {
            callee: name.clone(),
            input: input.clone(),
            summary,
            context,
        });
        Some(answer)
    }

    fn is_cancelled(&self) -> bool {
        self.monitor.is_cancelled()
    }
}
