//! Analysing one version of a file after another.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use tip_lang::{Function, FunctionId, Program};

use super::Input;
use super::cache::{Cache, ContextId, Dependency, Entry};
use super::call_graph::CallGraph;
use crate::activation::Activation;
use crate::plan::Plan;
use crate::report::{Analysis, Circumstances, Edge, FunctionReport};
use crate::state::{Kinds, Shape};
use crate::{Settings, tuning};

/// Watches a running analysis. `()` never cancels and ignores progress.
pub trait Monitor: Sync {
    /// Whether the result is no longer wanted. It is asked often, so it must be cheap, and once it
    /// is true it must stay so.
    fn is_cancelled(&self) -> bool {
        false
    }

    /// Says that `done` of `total` functions have been looked at.
    fn progress(&self, _done: usize, _total: usize) {}
}

impl Monitor for () {}

/// The monitor cancelled the analysis. What was finished stays cached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// How much one call of [`Analyzer::analyze`] had to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Functions solved, counting each context.
    pub solved: usize,
    /// Contexts in the cache afterwards.
    pub cached: usize,
}

/// Analyses successive versions of one file, reusing what an edit left alone.
#[derive(Default)]
pub struct Analyzer {
    settings: Arc<Settings>,
    cache: Cache,
    /// The last report on each function.
    reports: Vec<Option<Arc<FunctionReport>>>,
    /// The inputs that roots start from, by number of arguments.
    root_inputs: FxHashMap<(usize, Root), Input>,
    /// How many contexts were needed when the cache was last swept.
    needed: Option<usize>,
}

/// Why a function is analysed without a caller.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Root {
    Main,
    /// Nothing calls it, or unknown code may.
    Unknown,
    /// Text with an error in it may call it, or only code that never runs does.
    Guessed,
}

impl Analyzer {
    /// Analyses a version. The result depends on `program` and `settings` alone.
    pub fn analyze(
        &mut self,
        program: &Program,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<Analysis, Cancelled> {
        if *self.settings != *settings {
            *self = Self { settings: Arc::new(settings.clone()), ..Self::default() };
        }
        self.move_to(program);
        let mut reached = Reached::new(program.functions().len());
        let main = program.resolve("main");
        if let Some(main) = main {
            self.explore(vec![(main, Root::Main)], &mut reached, monitor)?;
        }
        let unreached = program.function_ids().filter(|&function| !reached.includes(function));
        let mut unreached: Vec<FunctionId> = unreached.collect();
        // What `main` would call but for a fault or a dead branch runs in no run, so there is
        // nothing to warn of in it. Callers go first, as they tell more about their callees.
        for function in main
            .filter(|_| !unreached.is_empty())
            .map(|main| self.cache.graph.descendants(main))
            .unwrap_or_default()
        {
            if !reached.includes(function) {
                self.explore(vec![(function, Root::Guessed)], &mut reached, monitor)?;
            }
        }
        unreached.retain(|&function| !reached.includes(function));
        self.explore(
            unreached.into_iter().map(|function| (function, Root::Unknown)).collect(),
            &mut reached,
            monitor,
        )?;
        self.evict(&reached.roots);
        Ok(self.report(reached))
    }

    /// Takes in the functions that changed, and marks those that may depend on them.
    fn move_to(&mut self, program: &Program) {
        let cache = &mut self.cache;
        (cache.revision, cache.solved, cache.functions_solved) = (cache.revision + 1, 0, 0);
        let kept_places = program.shares_names_with(&cache.program)
            && cache.entries.len() == program.functions().len();
        let is_changed = |function: &FunctionId| {
            !Arc::ptr_eq(
                &program.functions()[function.index()],
                &cache.entries[function.index()].plan.function,
            )
        };
        if !kept_places {
            return self.rearrange(program);
        }
        let mut changed: Vec<FunctionId> = program.function_ids().filter(is_changed).collect();
        let plans = plan_all(
            changed.iter().map(|function| &program.functions()[function.index()]),
            &self.settings,
        );
        let keeps_graph = changed
            .iter()
            .zip(&plans)
            .all(|(function, plan)| plan.mentions == cache.entries[function.index()].plan.mentions);
        let outlines = (!keeps_graph).then(|| cache.outlines());
        for (function, plan) in changed.iter().zip(plans) {
            cache.entries[function.index()] = Entry::new(plan);
        }
        cache.program = program.clone();
        if let Some(outlines) = outlines {
            let values = cache.graph.values.clone();
            cache.rebuild_graph();
            let is_affected = |function: &FunctionId| {
                values != cache.graph.values
                    || outlines[function.index()] != cache.outline(*function)
            };
            changed.extend(program.function_ids().filter(is_affected));
        }
        cache.touch_ancestors(&changed);
    }

    /// [`Self::move_to`], when functions have come, gone, moved or changed their parameters. Any
    /// name may now mean something else, so every context has to be verified, though few will fail.
    fn rearrange(&mut self, program: &Program) {
        let cache = &mut self.cache;
        let old = cache.entries.drain(..).zip(self.reports.drain(..));
        let mut old: FxHashMap<*const Function, _> =
            old.map(|old| (Arc::as_ptr(&old.0.plan.function), old)).collect();
        let kept: Vec<_> =
            program.functions().iter().map(|function| old.remove(&Arc::as_ptr(function))).collect();
        let new = program
            .functions()
            .iter()
            .zip(&kept)
            .filter(|(_, kept)| kept.is_none())
            .map(|(function, _)| function);
        let mut new =
            plan_all(new, &self.settings).into_iter().map(|plan| (Entry::new(plan), None));
        (cache.entries, self.reports) =
            kept.into_iter().filter_map(|kept| kept.or_else(|| new.next())).unzip();
        cache.entries.iter_mut().for_each(|entry| entry.touched = cache.revision);
        cache.program = program.clone();
        cache.rebuild_graph();
    }

    /// Solves these roots, and notes all that they reach.
    fn explore(
        &mut self,
        mut roots: Vec<(FunctionId, Root)>,
        reached: &mut Reached,
        monitor: &dyn Monitor,
    ) -> Result<(), Cancelled> {
        roots.reverse();
        while let Some((function, root)) = roots.pop() {
            let interface = self.cache.entries[function.index()].plan.registers.interface;
            let input =
                self.root_inputs.entry((interface.argument_count, root)).or_insert_with(|| {
                    let shape = match root {
                        Root::Main => Shape::INTEGER,
                        Root::Unknown => Shape::unknown(Kinds::empty()),
                        Root::Guessed => Shape::unknown(Kinds::GUESSED),
                    };
                    Input::arbitrary(interface, &shape, &self.settings)
                });
            let context = self.cache.context(function, input, monitor).ok_or(Cancelled)?;
            reached.roots.push(context);
            reached.has_unknown_caller[function.index()] |= root != Root::Main;
            reached.follow_calls(&self.cache, function, context, &mut roots);
        }
        Ok(())
    }

    /// Sweeps the cache once it has grown well beyond what was needed last time.
    fn evict(&mut self, roots: &[ContextId]) {
        let needed = *self.needed.get_or_insert(self.cache.len());
        if self.cache.len() > needed + needed / 2 + tuning::SPARE_CONTEXTS {
            self.cache.retain_needed_by(roots);
            self.needed = Some(self.cache.len());
        }
    }

    fn report(&mut self, mut reached: Reached) -> Analysis {
        let cache = &self.cache;
        reached.activations.sort_by_key(|entry| entry.0);
        let mut reports = Vec::with_capacity(self.reports.len());
        for group in reached.activations.chunk_by(|one, other| one.0 == other.0) {
            let function = group[0].0;
            let plan = &cache.entries[function.index()].plan;
            let is_popular = cache.graph.is_popular(function, plan);
            let circumstances = Circumstances {
                is_entry_point: reached.has_unknown_caller[function.index()],
                is_popular,
                starts_a_crowd: is_popular
                    && cache
                        .graph
                        .starts_a_crowd(function, |node| Some(&cache.entries.get(node)?.plan)),
            };
            let activations =
                group.iter().map(|&(_, context, index)| &cache.get(context).activations[index]);
            let last = self.reports[function.index()]
                .take()
                .filter(|last| last.is_of(activations.clone(), circumstances));
            let report = last.unwrap_or_else(|| {
                Arc::new(FunctionReport::new(activations.cloned().collect(), circumstances))
            });
            reports.push(Arc::clone(self.reports[function.index()].insert(report)));
        }
        Analysis::new(reports, reached.edges, Work { solved: cache.solved, cached: cache.len() })
    }
}

fn plan_all<'a>(
    functions: impl Iterator<Item = &'a Arc<Function>>,
    settings: &Arc<Settings>,
) -> Vec<Arc<Plan>> {
    let functions: Vec<&Arc<Function>> = functions.collect();
    let plan =
        |function: &Arc<Function>| Arc::new(Plan::new(Arc::clone(function), Arc::clone(settings)));
    if functions.len() < tuning::FUNCTIONS_WORTH_THREADS {
        functions.into_iter().map(plan).collect()
    } else {
        functions.into_par_iter().map(plan).collect()
    }
}

/// Whether a function is recursive, and whether it is popular.
type Outline = (bool, bool);

impl Cache {
    fn outline(&self, function: FunctionId) -> Outline {
        let plan = &self.entries[function.index()].plan;
        (self.graph.is_recursive(function), self.graph.is_popular(function, plan))
    }

    fn outlines(&self) -> Vec<Outline> {
        self.program.function_ids().map(|function| self.outline(function)).collect()
    }

    fn rebuild_graph(&mut self) {
        self.graph = CallGraph::new(&self.program, self.entries.iter().map(|entry| &*entry.plan));
    }

    fn touch_ancestors(&mut self, changed: &[FunctionId]) {
        self.graph.for_each_ancestor(changed, |node| {
            if let Some(entry) = self.entries.get_mut(node) {
                entry.touched = self.revision;
            }
        });
    }
}

/// The contexts that some run may get to. The cache also has those that only served on the way.
struct Reached {
    roots: Vec<ContextId>,
    /// Each as its function, its context and its index there, in order of discovery.
    activations: Vec<(FunctionId, ContextId, usize)>,
    /// The place of each among the activations of its function.
    ordinals: FxHashMap<(ContextId, usize), u32>,
    counts: Vec<u32>,
    has_unknown_caller: Vec<bool>,
    escaped: FxHashSet<(FunctionId, Root)>,
    edges: Vec<Edge>,
}

impl Reached {
    fn new(function_count: usize) -> Self {
        Self {
            roots: Vec::new(),
            activations: Vec::with_capacity(function_count),
            ordinals: FxHashMap::with_capacity_and_hasher(function_count, Default::default()),
            counts: vec![0; function_count],
            has_unknown_caller: vec![false; function_count],
            escaped: FxHashSet::default(),
            edges: Vec::with_capacity(function_count),
        }
    }

    fn includes(&self, function: FunctionId) -> bool {
        self.counts[function.index()] > 0
    }

    fn add(&mut self, function: FunctionId, context: ContextId, index: usize) -> u32 {
        *self.ordinals.entry((context, index)).or_insert_with(|| {
            self.activations.push((function, context, index));
            self.counts[function.index()] += 1;
            self.counts[function.index()] - 1
        })
    }

    /// Adds a root with all that it calls. A function that escapes on the way becomes a root.
    fn follow_calls(
        &mut self,
        cache: &Cache,
        root: FunctionId,
        context: ContextId,
        roots: &mut Vec<(FunctionId, Root)>,
    ) {
        let mut next = self.activations.len();
        self.add(root, context, 0);
        while let Some(&(caller, id, index)) = self.activations.get(next) {
            next += 1;
            let context = cache.get(id);
            let activation: &Activation = &context.activations[index];
            for &(expr, link) in &activation.notes.calls {
                let (name, context, index) = match &context.dependencies[link.0 as usize] {
                    Dependency::Summary { callee, context, .. } => (callee, *context, 0),
                    Dependency::Member(plan, index) => (&plan.function.name, id, *index),
                    Dependency::Signature(..) => continue,
                };
                let Some(callee) = cache.program.resolve(name) else { continue };
                let ordinal = self.add(callee, context, index);
                self.edges.push(Edge { callee, caller, expr, ordinal });
            }
            for (name, is_guessed) in &activation.notes.escaped_functions {
                let root = cache.program.resolve(name).map(|function| {
                    (function, if *is_guessed { Root::Guessed } else { Root::Unknown })
                });
                roots.extend(root.filter(|&root| self.escaped.insert(root)));
            }
        }
    }
}
