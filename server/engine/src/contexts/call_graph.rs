//! Who may call whom, judging by the bodies alone.

use rustc_hash::FxHashMap;
use tip_absint::Graph;
use tip_ir::{FunctionId, Program};

use crate::effort;
use crate::plan::{LOOP_WEIGHT, Mention, Plan};

/// The call graph. After the functions it has a hub for each number of arguments, which stands
/// between the calls of function values and the functions that are used as values.
#[derive(Default)]
pub(super) struct CallGraph {
    nodes: Vec<Node>,
    /// The functions that are used as values, in order.
    values: Vec<FunctionId>,
    function_count: usize,
}

#[derive(Clone, Default)]
struct Node {
    /// Each with the number of call paths that the call counts for.
    callees: Vec<(usize, u64)>,
    callers: Vec<usize>,
    /// The first function of its recursive component, if it is in one.
    component: Option<usize>,
    /// The call paths that lead here, counting a call in a loop as several, and as one.
    weighted_paths: u64,
    paths: u64,
}

impl CallGraph {
    pub(super) fn new<'a>(
        program: &Program,
        plans: impl ExactSizeIterator<Item = &'a Plan>,
    ) -> Self {
        let mut graph = Self {
            nodes: vec![Node::default(); plans.len()],
            values: Vec::new(),
            function_count: plans.len(),
        };
        let mut hubs: FxHashMap<usize, usize> = FxHashMap::default();
        for (caller, plan) in plans.enumerate() {
            for (mention, weight) in &plan.mentions.0 {
                let callee = match mention {
                    Mention::Call(name) => program.resolve(name).map(FunctionId::index),
                    Mention::IndirectCall(arity) => {
                        Some(*hubs.entry(*arity).or_insert_with(|| {
                            graph.nodes.push(Node::default());
                            graph.nodes.len() - 1
                        }))
                    }
                    Mention::Value(name) => {
                        graph.values.extend(program.resolve(name));
                        None
                    }
                };
                callee.into_iter().for_each(|callee| graph.connect(caller, callee, *weight));
            }
        }
        graph.values.sort_unstable();
        graph.values.dedup();
        for value in graph.values.clone() {
            hubs.get(&program[value].parameter_count)
                .into_iter()
                .for_each(|&hub| graph.connect(hub, value.index(), 1));
        }
        graph.count_paths();
        graph
    }

    fn connect(&mut self, caller: usize, callee: usize, weight: u64) {
        self.nodes[caller].callees.push((callee, weight));
        self.nodes[callee].callers.push(caller);
    }

    /// Goes through the components with callers before callees.
    fn count_paths(&mut self) {
        let callees = self.nodes.iter().map(|node| node.callees.iter().map(|callee| callee.0));
        let graph = Graph::new((0..self.nodes.len()).collect(), callees);
        for (members, is_cycle) in graph.order().strongly_connected() {
            let total = |count: fn(&Node) -> u64| {
                members.iter().map(|&m| count(&self.nodes[m])).fold(0, u64::saturating_add).max(1)
            };
            let (weighted_paths, paths) =
                (total(|node| node.weighted_paths), total(|node| node.paths));
            let rounds = if is_cycle { LOOP_WEIGHT } else { 1 };
            for &member in members {
                for (callee, weight) in self.nodes[member].callees.clone() {
                    let callee = &mut self.nodes[callee];
                    callee.weighted_paths = callee
                        .weighted_paths
                        .saturating_add(weighted_paths.saturating_mul(weight * rounds));
                    callee.paths = callee.paths.saturating_add(paths);
                }
            }
            let component = members.iter().copied().min().filter(|_| is_cycle);
            for &member in members {
                self.nodes[member] = Node {
                    component,
                    weighted_paths,
                    paths,
                    ..std::mem::take(&mut self.nodes[member])
                };
            }
        }
    }

    /// Whether the two functions may call each other, directly or not.
    pub(super) fn are_mutually_recursive(&self, one: FunctionId, other: FunctionId) -> bool {
        self.is_recursive(one)
            && self.nodes[one.index()].component == self.nodes[other.index()].component
    }

    pub(super) fn is_recursive(&self, function: FunctionId) -> bool {
        self.nodes[function.index()].component.is_some()
    }

    /// Whether solving a function once for each call path would cost too much.
    pub(super) fn is_popular(&self, function: FunctionId, plan: &Plan) -> bool {
        exceeds_budget(self.nodes[function.index()].weighted_paths, plan)
    }

    /// Whether it is the first on some path to have very many call paths, even if no loop is counted.
    pub(super) fn starts_a_crowd(&self, function: FunctionId) -> bool {
        let is_crowded = |node: usize| self.nodes[node].paths > effort::PATHS_WORTH_A_NOTICE;
        let mut callers = self.nodes[function.index()].callers.iter().copied();
        is_crowded(function.index())
            && !callers.any(|caller| caller < self.function_count && is_crowded(caller))
    }

    /// Whether any body calls a function, or uses it as a value.
    pub(super) fn may_be_called(&self, function: FunctionId) -> bool {
        !self.nodes[function.index()].callers.is_empty() || self.values.contains(&function)
    }

    /// Whether a function, or a caller of it, may be solved differently than under another graph.
    pub(super) fn differs_for(&self, old: &Self, function: FunctionId, plan: &Plan) -> bool {
        let has_hubs = self.nodes.len() > self.function_count;
        (has_hubs && self.values != old.values)
            || self.is_recursive(function) != old.is_recursive(function)
            || self.is_popular(function, plan) != old.is_popular(function, plan)
    }

    /// A function and those that it calls by name, directly or not, nearest first.
    pub(super) fn descendants(&self, function: FunctionId) -> Vec<FunctionId> {
        let (mut found, mut next) = (vec![function], 0);
        let mut is_found = vec![false; self.function_count];
        is_found[function.index()] = true;
        while let Some(caller) = found.get(next) {
            next += 1;
            for &(callee, _) in &self.nodes[caller.index()].callees {
                if is_found
                    .get_mut(callee)
                    .is_some_and(|is_found| !std::mem::replace(is_found, true))
                {
                    found.push(FunctionId::new(callee));
                }
            }
        }
        found
    }

    /// Calls `visit` once on each of these functions and on each that may call one, directly or not.
    pub(super) fn for_each_ancestor(
        &self,
        functions: &[FunctionId],
        mut visit: impl FnMut(FunctionId),
    ) {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending: Vec<usize> = functions.iter().map(|function| function.index()).collect();
        while let Some(node) = pending.pop() {
            if seen.insert(node) {
                if node < self.function_count {
                    visit(FunctionId::new(node));
                }
                pending.extend(&self.nodes[node].callers);
            }
        }
    }
}

fn exceeds_budget(paths: u64, plan: &Plan) -> bool {
    paths > 1
        && plan.body.parameter_count > 0
        && paths.saturating_mul(plan.body.nodes.len() as u64) > effort::POPULARITY
}
