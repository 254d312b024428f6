//! The analyzer of one file, which its versions borrow to try out edits.
//!
//! A trial then costs what a keystroke does. It gives way at once to the analysis of a real version.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard};

use tip_analysis::{Analysis, Analyzer, Cancelled, Monitor, Settings, Spending};
use tip_lang::{Program, Replacement};

#[derive(Default)]
pub(crate) struct SharedAnalyzer {
    analyzer: Mutex<Analyzer>,
    /// How many real versions are waiting for it.
    waiting: AtomicUsize,
}

/// The use of the analyzer for edits to one version. It is also the monitor for that work.
pub(crate) struct Trials<'a> {
    analyzer: MutexGuard<'a, Analyzer>,
    program: &'a Program,
    settings: &'a Settings,
    pub(crate) monitor: &'a dyn Monitor,
}

/// A text that an edit would give.
pub(crate) struct Trial {
    pub(crate) program: Program,
    pub(crate) analysis: Analysis,
}

/// [`Analyzer::analyze`] or [`Analyzer::analyze_quickly`].
pub(crate) type Method =
    fn(&mut Analyzer, &Program, &Settings, &dyn Monitor) -> Result<Analysis, Cancelled>;

impl SharedAnalyzer {
    pub(crate) fn new(analyzer: Analyzer) -> Self {
        Self { analyzer: Mutex::new(analyzer), waiting: AtomicUsize::new(0) }
    }

    /// Analyses a real version.
    pub(crate) fn analyze(
        &self,
        method: Method,
        program: &Program,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<Analysis, Cancelled> {
        self.waiting.fetch_add(1, Ordering::Relaxed);
        let mut analyzer = self.lock();
        self.waiting.fetch_sub(1, Ordering::Relaxed);
        method(&mut analyzer, program, settings, monitor)
    }

    /// Where the work on a version goes.
    pub(crate) fn spending(&self, program: &Program, settings: &Settings) -> Vec<Spending> {
        let mut analyzer = self.lock();
        analyzer.analyze(program, settings, &()).expect("`()` never cancels");
        analyzer.spending()
    }

    /// Lends the analyzer for trials, and then brings it back to the version for the next keystroke.
    pub(crate) fn lend<T>(
        &self,
        program: &Program,
        settings: &Settings,
        monitor: &dyn Monitor,
        work: impl FnOnce(&mut Trials) -> Result<T, Cancelled>,
    ) -> Result<T, Cancelled> {
        let monitor = &Yielding { monitor, waiting: &self.waiting };
        let mut trials = Trials { analyzer: self.lock(), program, settings, monitor };
        let outcome = work(&mut trials)?;
        _ = trials.analyzer.analyze(program, settings, monitor);
        Ok(outcome)
    }

    /// After a panic, nothing in the analyzer can be trusted.
    fn lock(&self) -> MutexGuard<'_, Analyzer> {
        self.analyzer.lock().unwrap_or_else(|poisoned| {
            self.analyzer.clear_poison();
            let mut analyzer = poisoned.into_inner();
            *analyzer = Analyzer::default();
            analyzer
        })
    }
}

impl Trials<'_> {
    /// Analyses the version with some edits, which are in source order and do not overlap.
    pub(crate) fn analyze(&mut self, edits: &[Replacement]) -> Result<Trial, Cancelled> {
        if self.monitor.is_cancelled() {
            return Err(Cancelled);
        }
        let program = self.program.with_edits(edits);
        let analysis = self.analyzer.analyze(&program, self.settings, self.monitor)?;
        Ok(Trial { program, analysis })
    }
}

struct Yielding<'a> {
    monitor: &'a dyn Monitor,
    waiting: &'a AtomicUsize,
}

impl Monitor for Yielding<'_> {
    fn is_cancelled(&self) -> bool {
        self.waiting.load(Ordering::Relaxed) > 0 || self.monitor.is_cancelled()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trial_solves_only_what_its_edit_touches_and_leaves_the_cache_warm() {
        let text: String = (0..50).map(|n| format!("f{n}(x) {{ return x / 1; }}\n")).collect();
        let (shared, program, settings) =
            (SharedAnalyzer::default(), Program::parse(&text), Settings::default());
        let solved =
            || shared.analyze(Analyzer::analyze, &program, &settings, &()).unwrap().work().solved;
        // Each function gets a quick attempt and a thorough one.
        let stages = 2;
        assert_eq!(solved(), 50 * stages);

        let at = text.find('1').unwrap();
        let edit = Replacement { range: at..at + 1, text: "2".into(), title: String::new() };
        let trial = shared.lend(&program, &settings, &(), |trials| trials.analyze(&[edit]));
        assert_eq!(trial.unwrap().analysis.work().solved, stages);
        assert_eq!(solved(), 0);
    }

    #[test]
    fn a_real_version_cancels_the_trials_that_it_waits_for() {
        let (shared, program, settings) =
            (SharedAnalyzer::default(), Program::parse("f() { return 0; }"), Settings::default());
        std::thread::scope(|scope| {
            let outcome = shared.lend(&program, &settings, &(), |trials| -> Result<(), _> {
                scope
                    .spawn(|| shared.analyze(Analyzer::analyze, &program, &settings, &()).unwrap());
                loop {
                    trials.analyze(&[])?;
                }
            });
            assert_eq!(outcome, Err(Cancelled));
        });
    }
}
