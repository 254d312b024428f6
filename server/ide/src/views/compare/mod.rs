//! Solvers side by side: what each proves at the loop heads, and what it costs.

mod claims;
mod contenders;
mod heads;
mod inequalities;
mod report;

use std::cmp::Ordering;
use std::collections::BTreeSet;

use tip_analysis::{Cost, Limit, Verdict};
use tip_lang::{Function, FunctionId, LoopId, Program};

use self::claims::Claim;
pub use self::contenders::Solvers;
use self::heads::Head;
use super::spelling;
use crate::notation;
use crate::proofs::shown_verdict;
use crate::text::excerpt;
use crate::{AnalyzedFile, Settings, printable};

/// What some solvers make of one program.
pub struct Comparison {
    /// The settings that all solvers shared.
    technique: Vec<String>,
    /// For each solver.
    scores: Vec<Score>,
    has_errors: bool,
    checks: usize,
    loop_heads: usize,
    disputes: Vec<Dispute>,
}

/// How one solver did.
#[derive(Clone, Copy, Default)]
struct Score {
    proved: u64,
    /// The loop heads at which it knows more than the baseline, less, and some of each.
    better: u64,
    worse: u64,
    mixed: u64,
    cost: Cost,
    /// The functions in which it ran out of steps, and another solver took over.
    gave_up: u64,
}

/// A loop head about which the solvers differ.
struct Dispute {
    path: String,
    line: usize,
    header: String,
    claims: Vec<Disputed>,
}

struct Disputed {
    claim: String,
    /// For each solver, whether it proves the claim.
    proofs: Vec<bool>,
    /// The ranges that the other solvers find.
    instead: BTreeSet<String>,
}

impl Solvers {
    /// Analyses a program with each solver and domain. Its `// tip:` comments decide every other setting.
    pub fn compare(&self, path: &str, program: &Program, settings: &Settings) -> Comparison {
        let own = settings.for_program(program);
        let contenders: Vec<_> = self.contenders().iter().map(|it| it.apply_to(&own)).collect();
        let mut technique = spelling::technique(&contenders[0]);
        technique.retain(|word| self.holds_for_all(word));
        let files = contenders.into_iter().map(|settings| {
            AnalyzedFile::as_told(program.clone(), settings, &()).expect("`()` never cancels")
        });
        let files: Vec<_> = files.collect();

        let mut comparison = Comparison {
            technique,
            scores: files.iter().map(Score::of).collect(),
            has_errors: !program.problems().is_empty(),
            checks: verdicts(&files[0]).count(),
            loop_heads: 0,
            disputes: Vec::new(),
        };
        let baseline = self.baseline();
        for function in program.function_ids() {
            let found = files.iter().map(|AnalyzedFile { analysis, settings, .. }| {
                heads::of(&program[function], analysis.report(function), settings.analysis.domain)
            });
            let found: Vec<_> = found.collect();
            for id in program[function].cfg.loop_ids() {
                let heads: Vec<_> = found.iter().map(|it| &it[id.index()]).collect();
                let mut claims = disputed_claims(&program[function], &heads);
                claims.extend(disputed_inequalities(&program[function], &heads));
                comparison
                    .add_loop_head(Dispute::at(path, program, function, id, claims), baseline);
            }
        }
        comparison
    }
}

impl Comparison {
    fn add_loop_head(&mut self, dispute: Dispute, baseline: usize) {
        let claims = &dispute.claims;
        self.loop_heads += 1;
        for (solver, score) in self.scores.iter_mut().enumerate() {
            let has = |order: Ordering| {
                claims.iter().any(|it| it.proofs[solver].cmp(&it.proofs[baseline]) == order)
            };
            match (has(Ordering::Greater), has(Ordering::Less)) {
                (true, false) => score.better += 1,
                (false, true) => score.worse += 1,
                (true, true) => score.mixed += 1,
                (false, false) => {}
            }
        }
        if !claims.is_empty() {
            self.disputes.push(dispute);
        }
    }
}

impl Dispute {
    fn at(
        path: &str,
        program: &Program,
        function: FunctionId,
        id: LoopId,
        claims: Vec<Disputed>,
    ) -> Self {
        let header = program[function][program[function][id].head].span;
        let line = program.text().byte_to_line(program.range(function, header).start) + 1;
        let header = excerpt(program[function].source(header));
        Self { path: printable(path).into_owned(), line, header, claims }
    }
}

impl Score {
    fn of(file: &AnalyzedFile) -> Self {
        let is_proved = |verdict: &Verdict| matches!(verdict, Verdict::Safe | Verdict::Unreachable);
        let proved = verdicts(file).filter(is_proved).count() as u64;
        let mut score = Self { proved, ..Self::default() };
        for report in file.functions().map(|function| function.report) {
            score.cost += report.cost;
            score.gave_up += u64::from(report.limits.iter().any(|it| *it != Limit::Contexts));
        }
        score
    }
}

/// The verdict of each check that counts, as `check` gives it.
fn verdicts(file: &AnalyzedFile) -> impl Iterator<Item = Verdict> {
    file.functions().flat_map(|function| {
        function.report.checks.iter().filter_map(move |check| shown_verdict(function, check))
    })
}

/// What some solver says of a loop head and some other cannot prove.
fn disputed_claims(function: &Function, heads: &[&Head]) -> Vec<Disputed> {
    let invariants: Vec<_> = heads.iter().map(|head| head.invariant.as_ref()).collect();
    let mut claims: Vec<_> = invariants.iter().flat_map(|&it| Claim::all_in(it)).collect();
    claims.sort_unstable();
    claims.dedup();
    let judged = claims.iter().filter_map(|claim| {
        let proofs: Vec<_> = invariants.iter().map(|&it| claim.follows_from(it)).collect();
        let failures = invariants.iter().zip(&proofs).filter(|(_, proves)| !**proves);
        let instead = failures.filter_map(|(&invariant, _)| claim.bounds_in(invariant?));
        let instead = instead.map(notation::interval).collect();
        proofs.contains(&false).then(|| Disputed { claim: claim.spell(function), proofs, instead })
    });
    judged.collect()
}

/// The same for the inequalities of octagons and polyhedra.
fn disputed_inequalities(function: &Function, heads: &[&Head]) -> Vec<Disputed> {
    let claims: BTreeSet<_> = heads.iter().flat_map(|head| &head.inequalities).collect();
    let judged = claims.into_iter().map(|claim| {
        let proofs = heads.iter().map(|head| head.regions.iter().all(|it| it.implies(claim)));
        Disputed {
            claim: claim.spell(function),
            proofs: proofs.collect(),
            instead: BTreeSet::new(),
        }
    });
    judged.filter(|it| it.proofs.contains(&false)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_assertion_is_a_check_and_an_error_statement_is_not() {
        let program = Program::parse("assert 1; assert input; if (0) error 1;");
        let solvers = Solvers::named(&[]).unwrap();
        let comparison = solvers.compare("", &program, &Settings::default());
        assert_eq!((comparison.scores[0].proved, comparison.checks), (1, 2));
    }

    #[test]
    fn the_checks_that_are_proved_are_those_that_check_calls_safe_or_unreachable() {
        let source = "x = input ? 1 : null; assert x; assert 2; assert 1 / 0; assert 1;";
        let (settings, solvers) = (Settings::default(), Solvers::named(&[]).unwrap());
        let comparison = solvers.compare("", &Program::parse(source), &settings);
        let tally = AnalyzedFile::new(source, &settings).tally();
        assert_eq!((tally.safe + tally.unreachable, comparison.scores[0].proved), (3, 3));
    }
}
