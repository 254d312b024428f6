//! The entry point.
//!
//! Widening is not monotone, so a finer domain can end on a wider range than a coarser one. To make
//! the default domain the most precise in fact, the program is also solved with intervals and with
//! zones, the *baselines*, and each result is cut down to what all three allow.

use std::collections::BTreeMap;
use std::sync::Arc;

use tip_absint::Domain;
use tip_ir::{FunctionId, Program};

use super::exploration::{Exploration, Findings, expression_count};
use super::pass::{Monitor, Pass};
use crate::effort::{self, Fuel, Technique};
use crate::report::{Analysis, FunctionReport, Work};
use crate::settings::Settings;
use crate::solve::Limit;

const BASELINES: [(Domain, Technique); 2] =
    [(Domain::Zone, Technique::Zones), (Domain::Interval, Technique::Intervals)];

/// The monitor cancelled the analysis. What was finished stays cached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// Analyses successive versions of one program, reusing what an edit left alone.
pub struct Analyzer {
    own: Exploration,
    baselines: [Exploration; 2],
    /// The last reports that were cut down to the baselines.
    narrowed: Vec<Arc<FunctionReport>>,
}

/// What one technique took in one function, over all its contexts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spending {
    /// How often it was tried.
    pub attempts: u32,
    /// Its own work, without that of callees.
    pub fuel: Fuel,
    /// The doubts that it settled, there or in callees, counting each context.
    pub proofs: u32,
}

impl Default for Analyzer {
    fn default() -> Self {
        Self::new(&Settings::default(), false)
    }
}

impl Analyzer {
    fn new(settings: &Settings, never_executes: bool) -> Self {
        let baseline =
            |(domain, _)| Exploration::new(Settings { domain, ..settings.clone() }, true);
        Self {
            own: Exploration::new(settings.clone(), never_executes),
            baselines: BASELINES.map(baseline),
            narrowed: Vec::new(),
        }
    }

    /// An analyzer that never executes the program, so that runs are an independent test of it.
    pub fn without_execution() -> Self {
        Self::new(&Settings::default(), true)
    }

    /// Analyses a version. The result depends on `program` and `settings` alone.
    pub fn analyze(
        &mut self,
        program: &Program,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<Analysis, Cancelled> {
        self.move_to(program, settings);
        self.own.last_affordable = None;
        let mut pass = Pass::new(monitor, Fuel::MAX);
        let findings = self.own.analyze(&mut pass).ok_or(Cancelled)?;
        let mut baselines = None;
        if self.needs_baselines(&findings) {
            self.move_baselines();
            let ([zones, intervals], quiet) = (&mut self.baselines, Quiet(monitor));
            let solve = |baseline: &mut Exploration| {
                baseline.last_affordable = None;
                baseline.analyze(&mut Pass::new(&quiet, Fuel::MAX)).ok_or(Cancelled)
            };
            let (zones, intervals) = rayon::join(|| solve(zones), || solve(intervals));
            baselines = Some([zones?, intervals?]);
        }
        Ok(self.analysis(findings, baselines, &pass, true))
    }

    /// A program that is too much for its quick attempts is not solved twice more.
    fn needs_baselines(&self, findings: &Findings) -> bool {
        let has_run_out = |report: &Arc<FunctionReport>| {
            report.is_analysed_apart() || report.limits.iter().any(|&it| it != Limit::Contexts)
        };
        self.own.goes_deep() && !findings.reports.iter().any(has_run_out)
    }

    /// Analyses a version with no more deep work than fits between two keystrokes. The result is
    /// sound. If [`Analysis::is_final`], it is that of [`Analyzer::analyze`].
    pub fn analyze_quickly(
        &mut self,
        program: &Program,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<Analysis, Cancelled> {
        self.move_to(program, settings);
        let mut pass = Pass::new(monitor, effort::keystroke(expression_count(program)));
        let findings = self.own.analyze(&mut pass).ok_or(Cancelled)?;
        let mut is_final = pass.postponed == 0;
        let mut baselines = None;
        if is_final && self.needs_baselines(&findings) {
            if pass.deep_fuel > 0 || pass.solved == 0 {
                baselines = self.baselines_within(pass.deep_fuel, monitor);
            }
            is_final = baselines.is_some();
        }
        Ok(self.analysis(findings, baselines, &pass, is_final))
    }

    fn baselines_within(&mut self, fuel: Fuel, monitor: &dyn Monitor) -> Option<[Findings; 2]> {
        self.move_baselines();
        let quiet = Quiet(monitor);
        let mut pass = Pass::new(&quiet, fuel);
        pass.is_in_deep_work = true;
        let [zones, intervals] = &mut self.baselines;
        let findings = [zones.analyze(&mut pass)?, intervals.analyze(&mut pass)?];
        (pass.postponed == 0).then_some(findings)
    }

    fn move_to(&mut self, program: &Program, settings: &Settings) {
        if *self.own.settings != *settings {
            *self = Self::new(settings, self.own.cache.never_executes);
        }
        self.own.cache.move_to(program, &self.own.settings, None);
    }

    fn move_baselines(&mut self) {
        let model = &self.own.cache;
        for Exploration { cache, settings, .. } in &mut self.baselines {
            cache.move_to(&model.program, settings, Some(model));
        }
    }

    fn analysis(
        &mut self,
        mut findings: Findings,
        baselines: Option<[Findings; 2]>,
        pass: &Pass<'_>,
        is_final: bool,
    ) -> Analysis {
        if let Some(baselines) = baselines {
            let mut last = std::mem::take(&mut self.narrowed).into_iter();
            for (index, report) in findings.reports.iter_mut().enumerate() {
                let others = baselines.each_ref().map(|it| &it.reports[index]);
                *report = match last.next() {
                    Some(last) if last.is_narrowing_of(report, others) => last,
                    _ => Arc::new(report.narrowed_by(others)),
                };
            }
            self.narrowed = findings.reports.clone();
        } else if is_final {
            self.narrowed.clear();
        }
        let work = Work { solved: pass.solved, cached: self.own.cache.len() };
        Analysis::new(findings.reports, findings.edges, work, is_final)
    }

    /// What the last final result would take to find from nothing, by function and by technique.
    pub fn spending(&self) -> BTreeMap<(FunctionId, Technique), Spending> {
        let mut all: BTreeMap<(FunctionId, Technique), Spending> = BTreeMap::new();
        let baselines =
            self.baselines.iter().zip(BASELINES).map(|(it, (_, name))| (it, Some(name)));
        let baselines = baselines.filter(|_| !self.narrowed.is_empty());
        for (Exploration { cache, roots, .. }, name) in
            [(&self.own, None)].into_iter().chain(baselines)
        {
            for context in cache.needed_by(roots) {
                for &(member, expense) in &context.expenses {
                    let Some(function) =
                        cache.program.resolve(&context.activations[member].plan.body.name)
                    else {
                        continue;
                    };
                    let spending =
                        all.entry((function, name.unwrap_or(expense.technique))).or_default();
                    spending.attempts += 1;
                    spending.fuel += expense.fuel;
                    spending.proofs += if name.is_none() { expense.proofs } else { 0 };
                }
            }
        }
        for (function, report) in self.own.cache.program.function_ids().zip(&self.narrowed) {
            for ((_, name), proofs) in BASELINES.into_iter().zip(report.proofs_of_baselines()) {
                all.entry((function, name)).or_default().proofs += proofs;
            }
        }
        all
    }
}

/// A monitor that is told of no progress.
struct Quiet<'a>(&'a dyn Monitor);

impl Monitor for Quiet<'_> {
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}
