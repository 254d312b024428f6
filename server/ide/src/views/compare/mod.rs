//! Solvers side by side: what each proves at the loop heads, and what it costs.

mod claims;
mod heads;

use std::cmp::Ordering;
use std::collections::BTreeSet;

use tip_analysis::{Analysis, Analyzer, Cost, Invariant, Limit, Verdict};
use tip_lang::{CheckKind, Function, FunctionId, LoopId, Program};

use self::claims::Claim;
use super::spelling;
use super::table::{Align, Table};
use crate::notation::{self, counted};
use crate::text::excerpt;
use crate::{Setting, SettingError, Settings, printable};

/// The solver that the others are measured against, as in Amato and Scozzari's paper.
const BASELINE: &str = "recursive";

/// The most claims that are listed for one loop.
const MOST_CLAIMS: usize = 12;

/// The solvers to compare. The baseline, `recursive`, is always among them.
#[derive(Clone, Debug)]
pub struct Solvers(Vec<String>);

/// What some solvers make of one program.
pub struct Comparison {
    /// The settings that all solvers shared.
    technique: String,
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
    proved: usize,
    /// The loop heads at which it knows more than the baseline, less, and some of each.
    better: usize,
    worse: usize,
    mixed: usize,
    cost: Cost,
    /// The functions in which it ran out of steps, and another solver took over.
    gave_up: usize,
}

/// A loop head about which the solvers differ.
struct Dispute {
    place: String,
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
    /// The solvers with these names. No names stand for all, from the simplest to the default.
    pub fn named(names: &[String]) -> Result<Self, SettingError> {
        if names.is_empty() {
            let all = Setting::named("solver").map(|it| (it.words)()).unwrap_or_default();
            return Ok(Self(all.into_iter().rev().map(String::from).collect()));
        }
        let mut solvers = Vec::new();
        for name in names.iter().map(|name| name.trim().to_owned()) {
            Settings::default().set("solver", &name)?;
            if !solvers.contains(&name) {
                solvers.push(name);
            }
        }
        if !solvers.iter().any(|name| name == BASELINE) {
            solvers.insert(0, BASELINE.to_owned());
        }
        Ok(Self(solvers))
    }

    /// Analyses a program with each solver. Its `// tip:` comments decide every other setting.
    pub fn compare(&self, path: &str, program: &Program, settings: &Settings) -> Comparison {
        let mut settings = settings.for_program(program);
        let mut technique = spelling::technique(&settings);
        technique.retain(|word| !word.starts_with("solver="));
        let analyze = |solver: &String| {
            settings.set("solver", solver).expect("the name was checked");
            Analyzer::default()
                .analyze(program, &settings.analysis, &())
                .expect("`()` never cancels")
        };
        let analyses: Vec<_> = self.0.iter().map(analyze).collect();

        let mut comparison = Comparison {
            technique: technique.join(" "),
            scores: analyses.iter().map(|analysis| Score::of(program, analysis)).collect(),
            has_errors: !program.problems().is_empty(),
            checks: verdicts(program, &analyses[0]).count(),
            loop_heads: 0,
            disputes: Vec::new(),
        };
        let baseline = self.0.iter().position(|name| name == BASELINE).unwrap_or_default();
        for function in program.function_ids() {
            let reports = analyses.iter().map(|analysis| analysis.report(function));
            let found: Vec<_> =
                reports.map(|it| heads::invariants(&program[function], it)).collect();
            for id in (0..program[function].cfg.loops.len()).map(LoopId::new) {
                let invariants: Vec<_> = found.iter().map(|it| it[id.index()].as_ref()).collect();
                let claims = disputed_claims(&program[function], &invariants);
                comparison.add_loop_head(place(path, program, function, id), claims, baseline);
            }
        }
        comparison
    }

    /// A table of the loop invariants that only some of the solvers find.
    pub fn differences(&self, comparisons: &[Comparison]) -> String {
        let disputes = || comparisons.iter().flat_map(|comparison| &comparison.disputes);
        if disputes().next().is_none() {
            return "The solvers find the same invariant at every loop head.\n".to_owned();
        }
        let headings = ["invariant"].into_iter().chain(self.0.iter().map(String::as_str));
        let headings = headings.chain(["otherwise"]);
        let mut table = Table::new(headings.map(|heading| (heading, Align::Left)));
        for Dispute { place, claims } in disputes() {
            table.add_caption(place.clone());
            for Disputed { claim, proofs, instead } in claims.iter().take(MOST_CLAIMS) {
                let answers = proofs.iter().map(|&proves| if proves { "yes" } else { "no" }.into());
                let instead = Vec::from_iter(instead.iter().map(String::as_str)).join(" or ");
                table.add_row([format!("  {claim}")].into_iter().chain(answers).chain([instead]));
            }
            if claims.len() > MOST_CLAIMS {
                table.add_caption(format!("  and {} more", claims.len() - MOST_CLAIMS));
            }
        }
        table.to_string()
    }

    /// A table of each solver's results and costs, summed over the programs.
    pub fn totals(&self, comparisons: &[Comparison]) -> String {
        let headings =
            ["better", "worse", "mixed", "proved", "steps", "widenings", "narrowings", "gave up"];
        let columns = headings.map(|heading| (heading, Align::Right));
        let mut table = Table::new([("solver", Align::Left)].into_iter().chain(columns));
        let has_given_up = comparisons.iter().flat_map(|it| &it.scores).any(|it| it.gave_up > 0);
        for (index, solver) in self.0.iter().enumerate() {
            let mut total = Score::default();
            comparisons.iter().for_each(|comparison| total.add(comparison.scores[index]));
            let Cost { steps, widenings, narrowings } = total.cost;
            let results = [total.better, total.worse, total.mixed, total.proved];
            let cells = [solver.clone()].into_iter().chain(results.map(|it| it.to_string()));
            let cells = cells.chain([steps, widenings, narrowings].map(|it| it.to_string()));
            table.add_row(cells.chain(has_given_up.then(|| total.gave_up.to_string())));
        }

        let sum = |count: fn(&Comparison) -> usize| comparisons.iter().map(count).sum::<usize>();
        let mut text = format!(
            "{table}\nbetter, worse, mixed: against {BASELINE}, of {} in {}\nproved: of {}\n",
            counted(sum(|it| it.loop_heads), "loop head"),
            counted(comparisons.len(), "file"),
            counted(sum(|it| it.checks), "check"),
        );
        if has_given_up {
            text += "gave up: functions that ran out of steps, whose figures are a fallback's\n";
        }
        if let broken @ 1.. = sum(|it| usize::from(it.has_errors)) {
            text += &format!("errors: in {}, as `check` shows\n", counted(broken, "file"));
        }
        let mut techniques: Vec<_> = comparisons.iter().map(|it| &it.technique).collect();
        techniques.sort_unstable();
        techniques.dedup();
        techniques.iter().fold(text, |text, technique| text + "settings: " + technique + "\n")
    }
}

impl Comparison {
    fn add_loop_head(&mut self, place: String, claims: Vec<Disputed>, baseline: usize) {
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
            self.disputes.push(Dispute { place, claims });
        }
    }
}

impl Score {
    fn of(program: &Program, analysis: &Analysis) -> Self {
        let is_proved = |verdict: &Verdict| matches!(verdict, Verdict::Safe | Verdict::Unreachable);
        let proved = verdicts(program, analysis).filter(is_proved).count();
        let mut score = Self { proved, ..Self::default() };
        for report in program.function_ids().map(|id| analysis.report(id)) {
            score.cost += report.cost;
            score.gave_up += usize::from(report.limits.iter().any(|it| *it != Limit::Contexts));
        }
        score
    }

    fn add(&mut self, other: Self) {
        self.proved += other.proved;
        self.better += other.better;
        self.worse += other.worse;
        self.mixed += other.mixed;
        self.cost += other.cost;
        self.gave_up += other.gave_up;
    }
}

/// The verdict of each check. An `error` statement is none, as in the count that `check` prints.
fn verdicts(program: &Program, analysis: &Analysis) -> impl Iterator<Item = Verdict> {
    let checks = program.function_ids().flat_map(|id| &analysis.report(id).checks);
    checks.filter(|check| check.site.kind != CheckKind::Error).map(|check| check.verdict)
}

/// What some solver says of a loop head and some other cannot prove.
fn disputed_claims(function: &Function, invariants: &[Option<&Invariant>]) -> Vec<Disputed> {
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

/// `nested.tip:5: while (i < 10)`
fn place(path: &str, program: &Program, function: FunctionId, id: LoopId) -> String {
    let header = program[function][program[function][id].head].span;
    let line = program.text().byte_to_line(program.range(function, header).start) + 1;
    format!("{}:{line}: {}", printable(path), excerpt(program[function].source(header)))
}
