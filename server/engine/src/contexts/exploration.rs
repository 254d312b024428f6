//! Analysing one version of a program after another, with one choice of settings.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tip_absint::Widening;
use tip_ir::{FunctionId, Program, Type};

use super::cache::{Cache, Response};
use super::pass::Pass;
use super::reach::{Reached, Root};
use crate::effort::{self, Depth, Fuel};
use crate::interface::Input;
use crate::memory::Kinds;
use crate::report::{CallEdge, Circumstances, FunctionReport, Sources};
use crate::settings::Settings;

/// The contexts that no longer serve but stay cached, beyond half as many as do serve, or as many
/// after a provisional result. They make undoing an edit cheap.
const SPARE_CONTEXTS: usize = 256;

#[derive(Default)]
pub(super) struct Exploration {
    pub(super) settings: Arc<Settings>,
    pub(super) cache: Cache,
    /// What the last result was made from.
    pub(super) roots: Vec<Response>,
    /// The inputs that roots start from, by the types of their arguments.
    root_inputs: FxHashMap<(Vec<Type>, Kinds), Input>,
    /// How many contexts were needed when the cache was last swept.
    needed: Option<usize>,
    /// The depth of the last result, if the program's budget did not allow the deepest.
    pub(super) last_affordable: Option<Depth>,
}

/// What an exploration finds.
pub(super) struct Findings {
    /// By function.
    pub(super) reports: Vec<Arc<FunctionReport>>,
    pub(super) edges: Vec<CallEdge>,
}

impl Exploration {
    pub(super) fn new(settings: Settings, never_executes: bool) -> Self {
        let mut exploration = Self { settings: Arc::new(settings), ..Self::default() };
        exploration.cache.never_executes = never_executes;
        exploration
    }

    /// Whether the settings allow more than the textbook technique.
    pub(super) fn goes_deep(&self) -> bool {
        self.settings.is_full() && self.settings.widening != Widening::None
    }

    /// Analyses the version that the cache has been moved to. `None` means that the pass was
    /// cancelled, or had no time for it.
    pub(super) fn analyze(&mut self, pass: &mut Pass<'_>) -> Option<Findings> {
        let size = expression_count(&self.cache.program);
        let deepest = if self.goes_deep() { Depth::Deep } else { Depth::Quick };
        // A first answer does not spend the budget again to find that it is still too small.
        pass.postponed += u32::from(self.last_affordable.is_some());
        let mut depth = self.last_affordable.unwrap_or(deepest);
        let (quick, deep) =
            (effort::PROGRAM_QUICK.for_size(size), effort::PROGRAM_DEEP.for_size(size));
        // If even the quick attempts from the entry are too many, there is no use in spending more.
        if let (Some(main), Depth::Deep) = (self.cache.program.entry(), depth) {
            (pass.budget, pass.spent) = (quick, 0);
            let root = self.request_root(main, Root::Main, Depth::Quick, pass);
            if !root.is_some_and(|root| self.cache.can_afford(&[root], quick)) {
                depth = Depth::Apart;
            }
        }
        loop {
            let budget = match depth {
                Depth::Apart => Fuel::MAX,
                Depth::Quick => quick,
                _ => deep,
            };
            (pass.budget, pass.spent) = (budget, 0);
            match self.explore_all(depth, pass) {
                Some(reached) if self.cache.can_afford(&reached.roots, budget) => {
                    self.last_affordable = (depth < deepest).then_some(depth);
                    self.evict(&reached.roots, pass.postponed > 0);
                    return Some(self.report(reached, depth < deepest, depth == Depth::Apart));
                }
                None if pass.is_cancelled() || !pass.is_over() => return None,
                _ => depth = if depth == Depth::Deep { Depth::Quick } else { Depth::Apart },
            }
        }
    }

    /// `None` means that the pass was over first.
    fn explore_all(&mut self, depth: Depth, pass: &mut Pass<'_>) -> Option<Reached> {
        let program = self.cache.program.clone();
        let mut reached = Reached::new(program.bodies().len());
        if let Some(main) = program.entry() {
            self.explore(vec![(main, Root::Main)], depth, &mut reached, pass)?;
            if depth == Depth::Apart {
                // Where no call is followed, nothing else would stand for a call of `main`.
                if self.cache.graph.may_be_called(main) {
                    self.explore(vec![(main, Root::Unknown)], depth, &mut reached, pass)?;
                }
            } else if program.function_ids().any(|function| !reached.includes(function)) {
                // What `main` would call but for a fault or a dead branch runs in no run, so there is
                // nothing to warn of in it. Callers go first, as they know something of their callees.
                for function in self.cache.graph.descendants(main) {
                    if !reached.includes(function) {
                        self.explore(vec![(function, Root::Guessed)], depth, &mut reached, pass)?;
                    }
                }
            }
        }
        let unreached = program.function_ids().filter(|&function| !reached.includes(function));
        let roots = unreached.map(|function| (function, Root::Unknown)).collect();
        self.explore(roots, depth, &mut reached, pass)?;
        Some(reached)
    }

    /// Solves these roots, and notes all that they reach.
    fn explore(
        &mut self,
        mut roots: Vec<(FunctionId, Root)>,
        depth: Depth,
        reached: &mut Reached,
        pass: &mut Pass<'_>,
    ) -> Option<()> {
        roots.reverse();
        while let Some((function, root)) = roots.pop() {
            let response = self.request_root(function, root, depth, pass)?;
            reached.has_unknown_caller[function.index()] |= root != Root::Main;
            reached.follow_calls(&self.cache, (function, root), response.context, &mut roots);
            reached.roots.push(response);
        }
        Some(())
    }

    fn request_root(
        &mut self,
        function: FunctionId,
        root: Root,
        depth: Depth,
        pass: &mut Pass<'_>,
    ) -> Option<Response> {
        let plan = self.cache.plan(function);
        let types = match (root, plan.body.starts_runs) {
            (Root::Main, Some(width)) => vec![Type::Integer(width); plan.body.parameter_count],
            _ => plan.body.parameters().map(|parameter| plan.body[parameter].ty).collect(),
        };
        let guess = if root == Root::Guessed { Kinds::GUESSED } else { Kinds::empty() };
        let input = self
            .root_inputs
            .entry((types, guess))
            .or_insert_with_key(|(types, _)| Input::arbitrary(plan.precision(), types, guess));
        self.cache.request(function, input, depth, pass)
    }

    /// Sweeps the cache once it has grown well beyond what was needed last time.
    fn evict(&mut self, roots: &[Response], is_provisional: bool) {
        let needed = *self.needed.get_or_insert(self.cache.len());
        // A provisional result leaves out deep contexts that are about to be needed again.
        let spare = SPARE_CONTEXTS + if is_provisional { needed } else { needed / 2 };
        if self.cache.len() > needed + spare {
            self.cache.retain_needed_by(roots);
            self.needed = Some(self.cache.len());
        }
    }

    fn report(&mut self, mut reached: Reached, is_over_budget: bool, is_apart: bool) -> Findings {
        reached.activations.sort_by_key(|found| found.function);
        let mut reports = Vec::with_capacity(self.cache.entries.len());
        let main = self.cache.program.entry().unwrap_or(FunctionId::new(0));
        for group in reached.activations.chunk_by(|one, other| one.function == other.function) {
            let (cache, function) = (&self.cache, group[0].function);
            let circumstances = Circumstances {
                has_unknown_arguments: reached.has_unknown_caller[function.index()],
                has_unseen_callers: is_apart || reached.has_escaped(function),
                is_over_budget,
                is_apart,
                starts_a_crowd: if is_apart {
                    function == main
                } else {
                    cache.is_popular(function) && cache.graph.starts_a_crowd(function)
                },
            };
            let activations = group
                .iter()
                .map(|it| (&cache.get(it.context).activations[it.index], it.is_covered));
            let executed = reached.executed.remove(&function).unwrap_or_default();
            let report = match &cache.entries[function.index()].report {
                Some(last) if last.is_of(activations.clone(), &executed, circumstances) => {
                    Arc::clone(last)
                }
                _ => Arc::new(FunctionReport::new(
                    Sources::new(activations, executed),
                    circumstances,
                )),
            };
            self.cache.entries[function.index()].report = Some(Arc::clone(&report));
            reports.push(report);
        }
        self.roots = reached.roots;
        Findings { reports, edges: reached.edges }
    }
}

pub(super) fn expression_count(program: &Program) -> usize {
    program.bodies().iter().map(|body| body.exprs.len()).sum()
}
