//! Solvers side by side: what each proves at the loop heads, and what it costs.

mod claims;

use std::cmp::Ordering;

use tip_analysis::{Analysis, Analyzer, Cost, Limit, Verdict};
use tip_lang::{CheckKind, FunctionId, LoopId, Program};

use self::claims::Claim;
use super::spelling;
use super::table::{Align, Table};
use crate::notation::counted;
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
    /// Each claim, and for each solver whether it proves that.
    claims: Vec<(String, Vec<bool>)>,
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
            checks: verdicts(program, &analyses[0]).count(),
            loop_heads: 0,
            disputes: Vec::new(),
        };
        let baseline = self.0.iter().position(|name| name == BASELINE).unwrap_or_default();
        for function in program.function_ids() {
            for id in (0..program[function].cfg.loops.len()).map(LoopId::new) {
                let claims = disputed_claims(program, &analyses, function, id);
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
        let mut table = Table::new(headings.map(|heading| (heading, Align::Left)));
        for Dispute { place, claims } in disputes() {
            table.add_caption(place.clone());
            for (claim, proofs) in claims.iter().take(MOST_CLAIMS) {
                let answers = proofs.iter().map(|&proves| if proves { "yes" } else { "no" }.into());
                table.add_row([format!("  {claim}")].into_iter().chain(answers));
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
        let mut techniques: Vec<_> = comparisons.iter().map(|it| &it.technique).collect();
        techniques.sort_unstable();
        techniques.dedup();
        techniques.iter().fold(text, |text, technique| text + "settings: " + technique + "\n")
    }
}

impl Comparison {
    fn add_loop_head(&mut self, place: String, claims: Vec<(String, Vec<bool>)>, baseline: usize) {
        self.loop_heads += 1;
        for (solver, score) in self.scores.iter_mut().enumerate() {
            let has = |order: Ordering| {
                claims.iter().any(|(_, proofs)| proofs[solver].cmp(&proofs[baseline]) == order)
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

/// What some solver says of a loop head and some other cannot prove, with who can.
fn disputed_claims(
    program: &Program,
    analyses: &[Analysis],
    function: FunctionId,
    id: LoopId,
) -> Vec<(String, Vec<bool>)> {
    let invariants: Vec<_> =
        analyses.iter().map(|analysis| analysis.report(function).details().invariant(id)).collect();
    let mut claims: Vec<_> = invariants.iter().flat_map(|&it| Claim::all_in(it)).collect();
    claims.sort_unstable();
    claims.dedup();
    let judged = claims.iter().filter_map(|claim| {
        let proofs: Vec<_> = invariants.iter().map(|&it| claim.follows_from(it)).collect();
        proofs.contains(&false).then(|| (claim.spell(&program[function]), proofs))
    });
    judged.collect()
}

/// `nested.tip:5: while (i < 10)`
fn place(path: &str, program: &Program, function: FunctionId, id: LoopId) -> String {
    let header = program[function][program[function][id].head].span;
    let line = program.text().byte_to_line(program.range(function, header).start) + 1;
    format!("{}:{line}: {}", printable(path), excerpt(program[function].source(header)))
}
