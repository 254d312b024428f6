//! No run of any program may see what the analysis ruled out.
//!
//! `TIP_PROGRAMS=100000` asks for more generated programs, and `TIP_SEED` for other ones.

use rayon::prelude::*;
use tip_analysis::{Limit, Widening};
use tip_ide::AnalyzedFile;

use crate::oracle::{Coverage, compare_with_runs};
use crate::{analyze, generator, own_programs};

const DOMAINS: [&str; 5] = ["full", "interval", "zone", "sign", "congruence"];
const SOLVERS: [&str; 8] = [
    "hybrid",
    "restart",
    "continue",
    "localized",
    "recursive",
    "iterative",
    "worklist",
    "round-robin",
];
const WIDENINGS: [&str; 4] = ["thresholds", "classic", "simple", "none"];
const NARROWINGS: [&str; 4] = ["repeat", "classic", "bounded:3", "none"];

/// A settings comment that changes everything at random.
pub(crate) fn any_settings(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut pick = |choices: &[&'static str]| *random.choice(choices).unwrap();
    // Iteration without widening runs to the step limit, so it is chosen seldom.
    let widening = if seed % 32 == 1 { "none" } else { pick(&WIDENINGS[..3]) };
    let domain = if seed.is_multiple_of(3) { "full" } else { pick(&DOMAINS) };
    format!(
        "// tip: domain={domain} solver={} widening={widening} narrowing={} widening-delay={} int-bits={}\n",
        pick(&SOLVERS),
        pick(&NARROWINGS),
        pick(&["0", "0", "1", "3"]),
        pick(&["unbounded", "unbounded", "8", "64"]),
    )
}

fn from_environment(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
fn runs_of_generated_programs_stay_within_the_analysis() {
    let (first, count) = (from_environment("TIP_SEED", 0), from_environment("TIP_PROGRAMS", 600));
    let check = |seed: u64| {
        let settings = if seed.is_multiple_of(2) { String::new() } else { any_settings(seed) };
        let (text, mut coverage) = (settings + &generator::program(seed), Coverage::default());
        let file = analyze(&text);
        assert_eq!(file.program.problems(), [], "seed {seed}:\n{text}");
        if let Err(lie) = compare_with_runs(&file, 12, seed, &mut coverage) {
            panic!("seed {seed}: {lie}\n{text}");
        }
        [coverage.values, coverage.relations, coverage.passed_checks, coverage.failed_checks]
    };
    let add = |a: [u64; 4], b: [u64; 4]| std::array::from_fn(|index| a[index] + b[index]);
    let totals = (first..first + count).into_par_iter().map(check).reduce(|| [0; 4], add);
    println!("values, relations, passed checks and failed checks compared: {totals:?}");
    assert!(totals.iter().all(|&total| total > count), "the runs end too early: {totals:?}");
}

#[test]
fn runs_of_the_annotated_programs_stay_within_the_analysis() {
    own_programs().par_iter().enumerate().for_each(|(index, (path, text))| {
        for text in [text.clone(), any_settings(index as u64) + text] {
            let outcome = compare_with_runs(&analyze(&text), 40, 0, &mut Coverage::default());
            assert_eq!(outcome, Ok(()), "{}", path.display());
        }
    });
}

#[test]
fn every_combination_of_techniques_ends_on_a_post_fixpoint() {
    let combinations = DOMAINS.len() * SOLVERS.len() * WIDENINGS.len() * NARROWINGS.len();
    let rounds = from_environment("TIP_PROGRAMS", 0) as usize / combinations + 1;
    (0..combinations * rounds).into_par_iter().for_each(|seed| {
        let mut rest = seed;
        let [domain, solver, widening, narrowing] = [&DOMAINS[..], &SOLVERS, &WIDENINGS, &NARROWINGS].map(|choices| {
            let choice = choices[rest % choices.len()];
            rest /= choices.len();
            choice
        });
        let program = if widening == "none" && narrowing != "none" { bounded_loops(seed) } else { generator::program(seed as u64) };
        let text = format!("// tip: domain={domain} solver={solver} widening={widening} narrowing={narrowing}\n{program}");
        assert_post_fixpoint(&analyze(&text), &text);
    });
}

/// Loops that end even without widening.
fn bounded_loops(seed: usize) -> String {
    format!(
        "main() {{ var i, j; while (i < {}) {{ j = i; while (j < 9) j = j + 2; i++; }} return j; }}",
        seed % 11
    )
}

fn assert_post_fixpoint(file: &AnalyzedFile, text: &str) {
    for function in file.program.function_ids() {
        let report = file.analysis.report(function);
        assert!(report.is_post_fixpoint(), "`{}` in\n{text}", file.program[function].name);
        let may_diverge = file.settings.analysis.widening == Widening::None;
        assert!(may_diverge || !report.limits.contains(&Limit::Abandoned), "{text}");
    }
}
