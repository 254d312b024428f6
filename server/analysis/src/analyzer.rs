//! Analysing one version of a file after another.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tip_ir::{Body, Width};
use tip_lang::{Function, FunctionId, Program};

use crate::edge::{self, Twin};
use crate::facts::Call;
use crate::lowering::{SourceMap, lower};
use crate::monitor::{Cancelled, Monitor, Relay};
use crate::report::FunctionReport;
use crate::settings::Settings;
use crate::spending::Spending;

/// Fewer functions than this are not worth starting threads for.
const FUNCTIONS_WORTH_THREADS: usize = 64;

/// Analyses successive versions of one file, reusing what an edit left alone.
#[derive(Default)]
pub struct Analyzer {
    engine: tip_engine::Analyzer,
    /// The last version, and the width of integers that it was lowered for.
    form: tip_ir::Program,
    width: Option<Width>,
    /// By function of that version.
    entries: Vec<Entry>,
}

#[derive(Clone)]
struct Entry {
    source: Arc<SourceMap>,
    /// The last report that was only a first answer, and the last that was final.
    last_reports: [Option<Arc<FunctionReport>>; 2],
}

/// How much one call of [`Analyzer::analyze`] had to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Functions solved, counting each context and each stage of it, in the chosen domain.
    pub solved: usize,
    /// Contexts in the cache afterwards.
    pub cached: usize,
}

/// The results for one version of a file.
pub struct Analysis {
    pub(crate) form: tip_ir::Program,
    pub(crate) inner: tip_engine::Analysis,
    reports: Vec<Arc<FunctionReport>>,
}

impl Analyzer {
    /// An analyzer that never executes the program, so that runs are an independent test of it.
    pub fn without_execution() -> Self {
        Self { engine: tip_engine::Analyzer::without_execution(), ..Self::default() }
    }

    /// Analyses a version. The result depends on `program` and `settings` alone.
    pub fn analyze(
        &mut self,
        program: &Program,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<Analysis, Cancelled> {
        self.move_to(program, settings.width());
        let inner = self.engine.analyze(&self.form, &settings.for_engine(), &Relay(monitor));
        Ok(self.wrap(inner.map_err(|_| Cancelled)?))
    }

    /// Analyses a version with no more deep work than fits between two keystrokes. The result is
    /// sound. If [`Analysis::is_final`], it is that of [`Analyzer::analyze`].
    pub fn analyze_quickly(
        &mut self,
        program: &Program,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<Analysis, Cancelled> {
        self.move_to(program, settings.width());
        let inner =
            self.engine.analyze_quickly(&self.form, &settings.for_engine(), &Relay(monitor));
        Ok(self.wrap(inner.map_err(|_| Cancelled)?))
    }

    /// What the last result of [`Analyzer::analyze`] would take to find from nothing, by function.
    pub fn spending(&self) -> Vec<Spending> {
        self.engine.spending().into_iter().map(Spending::new).collect()
    }

    /// Lowers the functions that the last version did not have.
    fn move_to(&mut self, program: &Program, width: Width) {
        if self.width.replace(width) != Some(width) {
            self.entries.clear();
        }
        let functions = program.functions();
        let old_positions = self.positions_of(functions);
        let new = functions.iter().zip(&old_positions).filter(|(_, old)| old.is_none());
        let mut lowered = lower_all(new.map(|(function, _)| function).collect(), width).into_iter();
        let take = |old: &Option<usize>| match *old {
            Some(old) => Some((Arc::clone(&self.form.bodies()[old]), self.entries[old].clone())),
            None => lowered.next(),
        };
        let (bodies, entries) = old_positions.iter().filter_map(take).unzip();
        (self.form, self.entries) = (self.form.revised(bodies), entries);
    }

    /// Where the last version had each of these functions.
    fn positions_of(&self, functions: &[Arc<Function>]) -> Vec<Option<usize>> {
        let old = || self.entries.iter().map(|entry| Arc::as_ptr(&entry.source.function));
        let new = functions.iter().map(Arc::as_ptr);
        let in_place = old().zip(new.clone()).enumerate();
        let in_place: Vec<Option<usize>> =
            in_place.map(|(position, (old, new))| (old == new).then_some(position)).collect();
        // The usual edit replaces one function and moves none.
        if functions.len() == self.entries.len()
            && in_place.iter().filter(|it| it.is_none()).count() <= 1
        {
            return in_place;
        }
        let positions: FxHashMap<*const Function, usize> = old().zip(0..).collect();
        new.map(|function| positions.get(&function).copied()).collect()
    }

    fn wrap(&mut self, inner: tip_engine::Analysis) -> Analysis {
        let mut reports = Vec::with_capacity(self.entries.len());
        for (function, entry) in self.form.function_ids().zip(&mut self.entries) {
            let new = inner.report(function);
            let known =
                entry.last_reports.iter().flatten().find(|last| Arc::ptr_eq(&last.inner, new));
            let report = known.cloned().unwrap_or_else(|| {
                let report =
                    Arc::new(FunctionReport::new(Arc::clone(&entry.source), Arc::clone(new)));
                entry.last_reports[usize::from(inner.is_final())] = Some(Arc::clone(&report));
                report
            });
            reports.push(report);
        }
        Analysis { form: self.form.clone(), inner, reports }
    }
}

fn lower_all(functions: Vec<&Arc<Function>>, width: Width) -> Vec<(Arc<Body>, Entry)> {
    let lower_one = |function: &Arc<Function>| {
        let (body, source) = lower(function, width);
        (Arc::new(body), Entry { source: Arc::new(source), last_reports: [None, None] })
    };
    if functions.len() < FUNCTIONS_WORTH_THREADS {
        functions.into_iter().map(lower_one).collect()
    } else {
        functions.into_par_iter().map(lower_one).collect()
    }
}

impl Analysis {
    /// Whether no deep work was put off, so that these are the results for this text.
    pub fn is_final(&self) -> bool {
        self.inner.is_final()
    }

    /// The results for one function. While they and its text stay the same, so does the `Arc`.
    pub fn report(&self, function: FunctionId) -> &Arc<FunctionReport> {
        &self.reports[function.index()]
    }

    /// The reachable call sites of a function, in source order.
    pub fn calls_to(&self, function: FunctionId) -> Vec<Call> {
        let sites = &self.report(function).source.sites;
        let convert = |call: tip_engine::Call| Call {
            caller: call.caller.twin(),
            expr: call.expr.twin(),
            arguments: call.arguments.iter().map(edge::value_or_nothing).collect(),
            result: call.result.as_ref().map(edge::value),
            doubts: call.doubts.iter().map(|check| sites[check.index()]).collect(),
        };
        let mut calls: Vec<Call> =
            self.inner.calls_to(function.twin()).into_iter().map(convert).collect();
        calls.retain(|call| self.report(call.caller).may_make(call.expr));
        calls.sort_by_key(|call| {
            (call.caller, self.report(call.caller).source.function[call.expr].span)
        });
        calls
    }

    /// What this version cost.
    pub fn work(&self) -> Work {
        let tip_engine::Work { solved, cached } = self.inner.work();
        Work { solved, cached }
    }
}
