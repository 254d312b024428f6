//! Analysing one version of a file after another.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;
use tip_lang::{FunctionId, Program};

use super::Input;
use super::cache::{Cache, ContextId};
use super::reach::{Reached, Root};
use crate::report::{Analysis, Circumstances, FunctionReport};
use crate::state::{Kinds, Shape};
use crate::{Settings, tuning};

/// Watches a running analysis. `()` never cancels and ignores progress.
pub trait Monitor: Sync {
    /// Whether the result is no longer wanted. It is asked often, so it must be cheap.
    fn is_cancelled(&self) -> bool {
        false
    }

    /// Says that `done` of `total` functions have been looked at.
    fn progress(&self, _done: usize, _total: usize) {}
}

impl Monitor for () {}

/// A monitor that stays cancelled. A call that was cut short looks like one that never returns, so
/// the function that made it must not finish.
struct Latch<'a> {
    monitor: &'a dyn Monitor,
    was_cancelled: AtomicBool,
}

impl Monitor for Latch<'_> {
    fn is_cancelled(&self) -> bool {
        if self.monitor.is_cancelled() {
            self.was_cancelled.store(true, Ordering::Relaxed);
        }
        self.was_cancelled.load(Ordering::Relaxed)
    }

    fn progress(&self, done: usize, total: usize) {
        self.monitor.progress(done, total);
    }
}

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
    /// The inputs that roots start from, by number of arguments.
    root_inputs: FxHashMap<(usize, Root), Input>,
    /// How many contexts were needed when the cache was last swept.
    needed: Option<usize>,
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
        self.cache.move_to(program, &self.settings);
        let monitor = &Latch { monitor, was_cancelled: AtomicBool::new(false) };
        let mut reached = Reached::new(program.functions().len());
        if let Some(main) = program.resolve("main") {
            self.explore(vec![(main, Root::Main)], &mut reached, monitor)?;
            self.explore_cut_off(main, &mut reached, monitor)?;
        }
        let unreached = program.function_ids().filter(|&function| !reached.includes(function));
        self.explore(
            unreached.map(|function| (function, Root::Unknown)).collect(),
            &mut reached,
            monitor,
        )?;
        self.evict(&reached.roots);
        Ok(self.report(reached))
    }

    /// Solves what `main` would call but for a fault or a dead branch. It runs in no run, so there
    /// is nothing to warn of in it. Callers go first, as they know something of their callees.
    fn explore_cut_off(
        &mut self,
        main: FunctionId,
        reached: &mut Reached,
        monitor: &dyn Monitor,
    ) -> Result<(), Cancelled> {
        if self.cache.program.function_ids().all(|function| reached.includes(function)) {
            return Ok(());
        }
        for function in self.cache.graph.descendants(main) {
            if !reached.includes(function) {
                self.explore(vec![(function, Root::Guessed)], reached, monitor)?;
            }
        }
        Ok(())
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
        reached.activations.sort_by_key(|entry| entry.0);
        let mut reports = Vec::with_capacity(self.cache.entries.len());
        for group in reached.activations.chunk_by(|one, other| one.0 == other.0) {
            let (cache, function) = (&self.cache, group[0].0);
            let entry = &cache.entries[function.index()];
            let is_popular = cache.graph.is_popular(function, &entry.plan);
            let plan_of = |node: usize| Some(&*cache.entries.get(node)?.plan);
            let circumstances = Circumstances {
                is_entry_point: reached.has_unknown_caller[function.index()],
                is_popular,
                starts_a_crowd: is_popular && cache.graph.starts_a_crowd(function, plan_of),
            };
            let activations = group.iter().map(|&(_, id, index)| &cache.get(id).activations[index]);
            match &entry.report {
                Some(last) if last.is_of(activations.clone(), circumstances) => {
                    reports.push(Arc::clone(last))
                }
                _ => {
                    let report = Arc::new(FunctionReport::new(
                        activations.cloned().collect(),
                        circumstances,
                    ));
                    self.cache.entries[function.index()].report = Some(Arc::clone(&report));
                    reports.push(report);
                }
            }
        }
        Analysis::new(
            reports,
            reached.edges,
            Work { solved: self.cache.solved, cached: self.cache.len() },
        )
    }
}
