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
use super::cache::{Cache, Context, ContextId, Dependency, Exchange, Question, Stage};
use super::pass::Pass;
use crate::effort::{self, Depth, Fuel};
use crate::interface::{Answer, Input, Link, Oracle, Signature, Summary};
use crate::memory::{How, Kinds, reserved};
use crate::plan::Plan;
use crate::solve::{Activation, Expense, Limit, Role, Solver};

/// The arguments between which, and the result, a recursion's widening tries to keep an order.
const ORDERED_ARGUMENTS: usize = 8;

impl Cache {
    /// `earlier` is the context of the stage that this one goes on from. `None` means that the work
    /// was interrupted.
    pub(super) fn solve(
        &mut self,
        function: FunctionId,
        input: &Input,
        stage: Stage,
        earlier: Option<ContextId>,
        pass: &mut Pass<'_>,
    ) -> Option<Context> {
        let (is_recursive, postponed) = (self.graph.is_recursive(function), pass.postponed);
        let mut component = Component {
            cache: self,
            pass,
            stage,
            members: vec![Member::new(function, input.clone(), Link(0))],
            shared: FxHashMap::default(),
            pending: BTreeSet::new(),
            current: 0,
            dependencies: Vec::new(),
            names_asked: FxHashSet::default(),
            allowance: Allowance::default(),
            account: 0,
            expenses: Vec::new(),
            fuel: 0,
            has_given_up: false,
            is_postponed: false,
        };
        if let Some(earlier) = earlier
            && (stage.has_climbed || !is_recursive)
        {
            component.adopt(earlier)?;
        }
        // The most costly attempts wait until a recursion has settled.
        if is_recursive && !stage.has_climbed && !stage.is_quick() {
            component.solve_members(false)?;
        }
        component.solve_members(true)?;

        let Component { members, dependencies, allowance, expenses, fuel, has_given_up, .. } =
            component;
        let mut activations: Vec<Activation> =
            members.into_iter().filter_map(|it| it.activation).collect();
        if let [outer, inner @ ..] = &mut activations[..] {
            outer.count_doubts_of_recursion(inner);
            if has_given_up {
                outer.limit.get_or_insert(Limit::Steps);
            }
        }
        Some(Context {
            activations: activations.into_iter().map(Arc::new).collect(),
            dependencies,
            verified: self.revision,
            stage,
            expenses: expenses.into(),
            fuel,
            fuel_with_callees: fuel.saturating_add(allowance.total_spent),
            is_coarse: allowance.is_coarse,
            is_recursive,
            is_provisional: pass.postponed != postponed,
        })
    }
}

struct Component<'a, 'p> {
    cache: &'a mut Cache,
    pass: &'a mut Pass<'p>,
    stage: Stage,
    members: Vec<Member>,
    /// The member that answers the calls of each function from inside.
    shared: FxHashMap<FunctionId, usize>,
    pending: BTreeSet<usize>,
    current: usize,
    dependencies: Vec<Dependency>,
    /// The names whose signature is among the dependencies, or with `true` whose body is.
    names_asked: FxHashSet<(Symbol, bool)>,
    allowance: Allowance,
    account: u32,
    expenses: Vec<(usize, Expense)>,
    /// Their sum.
    fuel: Fuel,
    /// Whether the recursion has taken too long, so that calls inside it count as unknown code.
    has_given_up: bool,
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
    input_growth: u32,
    summary_growth: u32,
    activation: Option<Activation>,
}

impl Member {
    fn new(function: FunctionId, input: Input, link: Link) -> Self {
        Self {
            function,
            link,
            input,
            summary: Arc::default(),
            callers: BTreeSet::new(),
            input_growth: 0,
            summary_growth: 0,
            activation: None,
        }
    }
}

impl Component<'_, '_> {
    /// Takes over the result of an earlier stage, by asking its questions again in their order.
    fn adopt(&mut self, earlier: ContextId) -> Option<()> {
        let activations = self.cache.get(earlier).activations.clone();
        self.members[0].activation = Some(Activation::clone(&activations[0]));
        for dependency in self.cache.get(earlier).dependencies.clone() {
            match dependency {
                Dependency::Signature(name, _) => _ = self.signature(&name),
                Dependency::Body(name, _) => self.depend_on(&name),
                Dependency::Credit { .. } => {
                    unreachable!("only a climb asks, and nothing follows it")
                }
                Dependency::Summary(old) => {
                    self.account = old.question.account;
                    self.summary(&old.callee, &old.question.input, old.question.depth)?;
                }
                Dependency::Member(plan, index) => {
                    let function = self.cache.program.resolve(&plan.body.name)?;
                    self.add_member(function, activations[index].input.clone());
                    self.members[index].summary = Arc::clone(&activations[index].summary);
                    self.members[index].activation = Some(Activation::clone(&activations[index]));
                }
            }
        }
        self.open_account();
        Some(())
    }

    /// Solves every member, and then those whose input or whose callees' summaries have grown.
    fn solve_members(&mut self, is_settled: bool) -> Option<()> {
        self.pending.extend(0..self.members.len());
        while let Some(index) = self.pending.pop_last() {
            self.solve_member(index, is_settled)?;
            if !self.has_given_up && !self.stage.has_climbed && self.members.len() > 1 {
                let size =
                    self.members.iter().map(|it| self.cache.program[it.function].exprs.len()).sum();
                if self.fuel > effort::RECURSION.for_size(size) {
                    self.give_up();
                }
            }
        }
        Some(())
    }

    fn give_up(&mut self) {
        self.has_given_up = true;
        self.pending.extend(0..self.members.len());
        for member in &mut self.members[1..] {
            member.input = Input::unknown(self.cache.plan(member.function), Kinds::empty());
        }
    }

    fn solve_member(&mut self, index: usize, is_settled: bool) -> Option<()> {
        self.current = index;
        self.pass.solved += 1;
        let (function, input) = (self.members[index].function, self.members[index].input.clone());
        let plan = Arc::clone(self.cache.plan(function));
        let role = match index {
            _ if !self.cache.graph.is_recursive(function) => Role::Alone,
            _ if !is_settled => Role::Settling,
            0 => Role::Outer,
            _ => Role::Inner,
        };
        let (stage, is_impatient, is_watched) =
            (self.stage, self.is_impatient(), self.cache.is_watched(function));
        let earlier = self.members[index].activation.take();
        let mut solver = Solver::new(&plan, &input, role, is_watched, self);
        let outcome = match earlier {
            Some(earlier) if stage.has_climbed => solver.settle(earlier),
            _ if stage.is_quick() || is_impatient => solver.solve_quickly(),
            earlier => {
                solver.solve_thoroughly(earlier.filter(|_| role == Role::Alone), stage.depth)
            }
        };
        let Solver { expenses, fixpoints, .. } = solver;
        let mut activation = outcome.ok()?;
        for fixpoint in fixpoints.into_iter().filter(|it| activation.is_shown_by(it)) {
            self.cache.recent.keep(fixpoint);
        }
        if self.has_given_up && index > 0 {
            activation.let_results_escape();
        } else if !stage.has_climbed {
            self.grow_summary(index, &plan, &activation.summary, is_impatient);
        }
        self.members[index].activation = Some(activation);

        let fuel: Fuel = expenses.iter().map(|expense| expense.fuel).sum();
        self.expenses.extend(expenses.into_iter().map(|expense| (index, expense)));
        self.fuel += fuel;
        self.pass.spent += fuel;
        (!self.pass.is_over()).then_some(())
    }

    /// Whether the recursion has taken so long that it should end as soon as it can.
    fn is_impatient(&self) -> bool {
        self.has_given_up || self.fuel > effort::RECURSION_PATIENCE * self.members.len() as Fuel
    }

    fn grow_summary(&mut self, index: usize, plan: &Plan, new: &Summary, is_impatient: bool) {
        let member = &mut self.members[index];
        let rounds = if is_impatient { 0 } else { effort::RECURSION_SUMMARY_ROUNDS };
        if !member.callers.is_empty()
            && let Some(grown) = grow(plan, &mut member.summary_growth, rounds, |how| {
                member.summary.grown(new, plan, how)
            })
        {
            member.summary = Arc::new(grown);
            self.pending.extend(&member.callers);
        }
    }

    fn add_member(&mut self, function: FunctionId, input: Input) -> usize {
        let (index, link) = (self.members.len(), Link(self.dependencies.len() as u32));
        self.members.push(Member::new(function, input, link));
        self.dependencies.push(Dependency::Member(Arc::clone(self.cache.plan(function)), index));
        self.shared.insert(function, index);
        self.pending.insert(index);
        index
    }

    fn call_member(&mut self, callee: FunctionId, input: &Input) -> Answer {
        let plan = Arc::clone(self.cache.plan(callee));
        let unknown = |link| Answer {
            summary: Arc::new(Summary::unknown(&plan, input)),
            link,
            is_inner: true,
        };
        let index = match self.shared.get(&callee) {
            Some(&index) => index,
            None if self.stage.has_climbed => return unknown(None),
            None if self.has_given_up => {
                self.add_member(callee, Input::unknown(&plan, Kinds::empty()))
            }
            None => self.add_member(callee, input.clone()),
        };
        let rounds = if self.is_impatient() { 0 } else { effort::RECURSION_INPUT_ROUNDS };
        let member = &mut self.members[index];
        if self.has_given_up {
            return unknown(Some(member.link));
        }
        if self.stage.has_climbed {
            // The recursion has settled, and a climb must not disturb it.
            if member.input.grown(input, &plan, How::Join).is_some() {
                return unknown(Some(member.link));
            }
        } else {
            if let Some(grown) = grow(&plan, &mut member.input_growth, rounds, |how| {
                member.input.grown(input, &plan, how)
            }) {
                member.input = grown;
                self.pending.insert(index);
            }
            member.callers.insert(self.current);
        }
        Answer { summary: Arc::clone(&member.summary), link: Some(member.link), is_inner: true }
    }
}

/// Takes one more step up a chain if there is one to take: a join at first, then widenings that try
/// the function's constants for some rounds, and then widenings that try only -1, 0 and 1.
fn grow<T>(
    plan: &Plan,
    steps: &mut u32,
    rounds: u32,
    merge: impl FnOnce(How<'_>) -> Option<T>,
) -> Option<T> {
    let grown = match steps.checked_sub(1) {
        None => merge(How::Join),
        Some(round) => {
            let signs = vec![-1, 0, 1];
            let constants = if round < rounds { plan.constants().to_vec() } else { signs.clone() };
            let ordered = [reserved::RESULT]
                .into_iter()
                .chain(plan.registers.arguments().take(ORDERED_ARGUMENTS));
            let particular = ordered
                .clone()
                .flat_map(|x| ordered.clone().map(move |y| (x, Some(y), 0)))
                .collect();
            let thresholds =
                Thresholds { differences: signs, particular, ..Thresholds::uniform(constants) };
            let is_classic = plan.settings.widening == Widening::Classic;
            let operator = if is_classic { Widening::Classic } else { Widening::Thresholds };
            merge(How::Widen(Widener { operator, thresholds: &thresholds, round }))
        }
    };
    *steps += u32::from(grown.is_some());
    grown
}

impl Oracle for Component<'_, '_> {
    fn signature(&mut self, name: &Symbol) -> Option<Signature> {
        let signature = self.cache.signature(name);
        if self.names_asked.insert((name.clone(), false)) {
            self.dependencies.push(Dependency::Signature(name.clone(), signature));
        }
        signature
    }

    fn summary(&mut self, name: &Symbol, input: &Input, depth: Depth) -> Option<Answer> {
        let callee = self.cache.program.resolve(name)?;
        if self.stage.depth == Depth::Apart {
            let summary = Arc::new(Summary::unknown(self.cache.plan(callee), input));
            return Some(Answer { summary, link: None, is_inner: false });
        }
        if self.cache.graph.are_mutually_recursive(self.members[0].function, callee) {
            return Some(self.call_member(callee, input));
        }
        let (question, postponed) =
            (Question { input: input.clone(), depth, account: self.account }, self.pass.postponed);
        let response = self.allowance.request(self.cache, callee, question.clone(), self.pass);
        // Equations cannot rest on a stand-in. A link to one only makes this context provisional.
        self.is_postponed |=
            response.is_none() || (depth != Depth::Deep && self.pass.postponed != postponed);
        let response = response?;
        let summary = Arc::clone(self.cache.summary(response.context));
        let link = Some(Link(self.dependencies.len() as u32));
        let exchange =
            Exchange { callee: name.clone(), question, summary: Arc::clone(&summary), response };
        self.dependencies.push(Dependency::Summary(Box::new(exchange)));
        Some(Answer { summary, link, is_inner: false })
    }

    fn deepen(&mut self, link: Link) -> Option<Answer> {
        let Dependency::Summary(exchange) = &self.dependencies[link.0 as usize] else {
            return None;
        };
        let (callee, input) = (exchange.callee.clone(), exchange.question.input.clone());
        self.summary(&callee, &input, Depth::Deep)
    }

    fn open_account(&mut self) {
        self.account += 1;
    }

    fn has_spent_less_than(&mut self, fuel: Fuel) -> bool {
        let (account, is_left) = (self.account, self.allowance.charged_to(self.account) < fuel);
        self.dependencies.push(Dependency::Credit { account, fuel, is_left });
        is_left
    }

    fn program(&self) -> Option<Program> {
        (!self.cache.never_executes).then(|| self.cache.program.clone())
    }

    fn depend_on(&mut self, name: &Symbol) {
        if self.names_asked.insert((name.clone(), true)) {
            self.dependencies.push(Dependency::Body(name.clone(), self.cache.body(name).cloned()));
        }
    }

    fn is_interrupted(&mut self, work: Fuel) -> bool {
        let deep_work = if self.pass.is_in_deep_work { work } else { 0 };
        self.is_postponed |= deep_work > self.pass.deep_fuel;
        self.pass.deep_fuel = self.pass.deep_fuel.saturating_sub(deep_work);
        self.is_postponed || self.pass.is_over()
    }
}
