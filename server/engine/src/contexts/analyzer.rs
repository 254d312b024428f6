//! Analysing one version of a file after another.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tip_absint::{Domain, Widening};
use tip_ir::{FunctionId, Program, Type};

use super::cache::{Cache, Response};
use super::pass::{Expense, Monitor, Pass};
use super::reach::{Reached, Root};

use crate::budget::{self, Fuel};
use crate::interface::{Input, Tier};
use crate::memory::Kinds;
use crate::report::{Analysis, Circumstances, FunctionReport, Sources, Work};
use crate::settings::Settings;

/// The contexts that no longer serve but stay cached, beyond half as many as do serve, or as many
/// after a provisional result. They make undoing an edit cheap.
const SPARE_CONTEXTS: usize = 256;

/// The monitor cancelled the analysis. What was finished stays cached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// Analyses successive versions of one file, reusing what an edit left alone.
#[derive(Default)]
pub struct Analyzer {
    settings: Arc<Settings>,
    cache: Cache,
    /// The inputs that roots start from, by the types of their arguments.
    root_inputs: FxHashMap<(Vec<Type>, Kinds), Input>,
    /// How many contexts were needed when the cache was last swept.
    needed: Option<usize>,
    /// The tier of the last final result, if the file's budget did not allow the deepest.
    last_affordable: Option<Tier>,
}

impl Analyzer {
    /// An analyzer that never executes the program, so that runs are an independent test of it.
    pub fn without_execution() -> Self {
        let mut analyzer = Self::default();
        analyzer.cache.never_executes = true;
        analyzer
    }

    /// Analyses a version. The result depends on `program` and `settings` alone.
    pub fn analyze(
        &mut self,
        program: &Program,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<Analysis, Cancelled> {
        self.last_affordable = None;
        self.analyze_in(program, settings, Pass::new(monitor, Fuel::MAX))
    }

    /// Analyses a version with no more deep work than fits between two keystrokes. The result is
    /// sound. If [`Analysis::is_final`], it is that of [`Analyzer::analyze`].
    pub fn analyze_quickly(
        &mut self,
        program: &Program,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<Analysis, Cancelled> {
        // In a large file the quick attempts are all that a keystroke has time for.
        let deep_fuel =
            if expression_count(program) <= budget::DEEP_FILE { budget::KEYSTROKE } else { 0 };
        self.analyze_in(program, settings, Pass::new(monitor, deep_fuel))
    }

    fn analyze_in(
        &mut self,
        program: &Program,
        settings: &Settings,
        mut pass: Pass<'_>,
    ) -> Result<Analysis, Cancelled> {
        if *self.settings != *settings {
            let fresh =
                if self.cache.never_executes { Self::without_execution() } else { Self::default() };
            *self = Self { settings: Arc::new(settings.clone()), ..fresh };
        }
        self.cache.move_to(program, &self.settings);
        let size = expression_count(program);
        let has_deep_tier = settings.domain == Domain::Full && settings.widening != Widening::None;
        let deepest = match size {
            _ if !has_deep_tier => Tier::Quick,
            size if size <= budget::DEEP_FILE => Tier::Deep,
            _ => Tier::Sparing,
        };
        pass.postponed += u32::from(self.last_affordable.is_some());
        let mut tier = self.last_affordable.map_or(deepest, |last| last.min(deepest));
        while !pass.is_cancelled() {
            let budget = if tier == Tier::Apart {
                Fuel::MAX
            } else {
                budget::FILE.0 + budget::FILE.1 * size as Fuel
            };
            (pass.budget, pass.spent) = (budget, Expense::default());
            let reached = self.explore_all(tier, &mut pass);
            if let Some(reached) = reached.filter(|it| self.cache.can_afford(&it.roots, budget)) {
                self.last_affordable = (tier < deepest).then_some(tier);
                self.evict(&reached.roots, pass.postponed > 0);
                return Ok(self.report(reached, tier == Tier::Apart, &pass));
            }
            let is_beyond_quick = !pass.spent.fits(budget) && !pass.has_gone_deep;
            tier = match tier {
                _ if is_beyond_quick => Tier::Apart,
                Tier::Deep => Tier::Sparing,
                Tier::Sparing => Tier::Quick,
                _ => Tier::Apart,
            };
        }
        Err(Cancelled)
    }

    /// `None` means that the pass was over first.
    fn explore_all(&mut self, tier: Tier, pass: &mut Pass<'_>) -> Option<Reached> {
        let program = self.cache.program.clone();
        let mut reached = Reached::new(program.bodies().len());
        if let Some(main) = program.entry() {
            self.explore(vec![(main, Root::Main)], tier, &mut reached, pass)?;
            // What `main` would call but for a fault or a dead branch runs in no run, so there is
            // nothing to warn of in it. Callers go first, as they know something of their callees.
            let is_complete = program.function_ids().all(|function| reached.includes(function));
            for function in
                if is_complete { Vec::new() } else { self.cache.graph.descendants(main) }
            {
                if !reached.includes(function) {
                    self.explore(vec![(function, Root::Guessed)], tier, &mut reached, pass)?;
                }
            }
        }
        let unreached = program.function_ids().filter(|&function| !reached.includes(function));
        let root = if tier == Tier::Apart { Root::Guessed } else { Root::Unknown };
        self.explore(
            unreached.map(|function| (function, root)).collect(),
            tier,
            &mut reached,
            pass,
        )?;
        // Where no call is followed, nothing shows whether `main` calls itself.
        let main = program.entry().filter(|_| tier == Tier::Apart);
        self.explore(
            main.map(|main| (main, root)).into_iter().collect(),
            tier,
            &mut reached,
            pass,
        )?;
        Some(reached)
    }

    /// Solves these roots, and notes all that they reach.
    fn explore(
        &mut self,
        mut roots: Vec<(FunctionId, Root)>,
        tier: Tier,
        reached: &mut Reached,
        pass: &mut Pass<'_>,
    ) -> Option<()> {
        roots.reverse();
        while let Some((function, root)) = roots.pop() {
            let plan = &self.cache.entries[function.index()].plan;
            let types = match (root, plan.body.starts_runs) {
                (Root::Main, Some(width)) => vec![Type::Integer(width); plan.body.parameter_count],
                _ => plan.body.parameters().map(|parameter| plan.body[parameter].ty).collect(),
            };
            let guess = if root == Root::Guessed { Kinds::GUESSED } else { Kinds::empty() };
            let input = self
                .root_inputs
                .entry((types, guess))
                .or_insert_with_key(|(types, _)| Input::arbitrary(plan.precision(), types, guess));
            let response = self.cache.request(function, input, tier, pass)?;
            reached.roots.push(response);
            reached.has_unknown_caller[function.index()] |= root != Root::Main;
            reached.follow_calls(&self.cache, (function, root), response.context, &mut roots);
        }
        Some(())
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

    fn report(&mut self, mut reached: Reached, is_apart: bool, pass: &Pass<'_>) -> Analysis {
        reached.activations.sort_by_key(|found| found.function);
        let mut reports = Vec::with_capacity(self.cache.entries.len());
        let main = self.cache.program.entry().unwrap_or(FunctionId::new(0));
        for group in reached.activations.chunk_by(|one, other| one.function == other.function) {
            let (cache, function) = (&self.cache, group[0].function);
            let entry = &cache.entries[function.index()];
            let is_popular = cache.graph.is_popular(function, &entry.plan);
            let plan_of = |node: usize| Some(&*cache.entries.get(node)?.plan);
            let circumstances = Circumstances {
                has_unknown_arguments: reached.has_unknown_caller[function.index()],
                has_unseen_callers: is_apart || reached.has_escaped(function),
                is_apart,
                is_popular,
                starts_a_crowd: if is_apart {
                    function == main
                } else {
                    is_popular && cache.graph.starts_a_crowd(function, plan_of)
                },
            };
            let activations = group
                .iter()
                .map(|it| (&cache.get(it.context).activations[it.index], it.is_covered));
            let executed = reached.executed.remove(&function).unwrap_or_default();
            let is_current = |last: &&Arc<FunctionReport>| {
                last.is_of(activations.clone(), &executed, circumstances)
            };
            let report = entry.report.as_ref().filter(is_current).cloned().unwrap_or_else(|| {
                Arc::new(FunctionReport::new(Sources::new(activations, executed), circumstances))
            });
            self.cache.entries[function.index()].report = Some(Arc::clone(&report));
            reports.push(report);
        }
        let work = Work { solved: pass.solved, cached: self.cache.len() };
        Analysis::new(reports, reached.edges, work, pass.postponed == 0)
    }
}

fn expression_count(program: &Program) -> usize {
    program.bodies().iter().map(|function| function.exprs.len()).sum()
}
