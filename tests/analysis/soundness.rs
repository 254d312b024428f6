//! No run of any program may see what the analysis ruled out. [`crate::campaign`] lists the
//! variables that ask for more programs, or for other ones.

use std::path::{Path, PathBuf};

use tip_analysis::lower_program;
use tip_engine::{Analyzer, Net, Settings, Tally};
use tip_ide::Program;
use tip_ir::interpreter::{Limits, Records};

use crate::campaign::{Subject, assert_no_lies, seeds};
use crate::differential::inputs::Inputs;
use crate::differential::oracle::{Effort, Topic};
use crate::differential::settings::{any_settings, program_with_settings, words_of};
use crate::differential::{generator, mutation};
use crate::{own_programs, programs_in, public_programs_if_any};

#[test]
fn runs_of_generated_programs_stay_within_the_analysis() {
    let coverage = assert_no_lies(seeds(400), |seed| {
        let text = program_with_settings(seed);
        assert_eq!(Program::parse(&text).problems(), [], "seed {seed}:\n{text}");
        Subject { name: format!("seed {seed}"), text, effort: Effort::quick(seed) }
    });
    // A few programs, as when one seed is repeated, need not show everything.
    if coverage.runs > 1_000 {
        assert!(2 * coverage.returned_runs > coverage.runs, "most runs are stopped");
        let checks = [coverage.values, coverage.relations, coverage.passed_checks];
        let counts = [checks, [coverage.hints, coverage.hovers, coverage.messages]].concat();
        assert!(counts.iter().all(|&count| count > coverage.runs), "too little is compared");
        assert!(20 * coverage.failed_checks > coverage.runs, "too few checks fail");
    }
    if coverage.runs > 1_000 && Topic::State.is_wanted() {
        let net = coverage.net;
        assert!(
            [net.with_ghosts, net.with_relations, net.laws].iter().all(|&it| it > coverage.runs),
            "the net sees too little"
        );
        assert!(100 * net.undecided < net.states, "the net gives up too often");
    }
}

#[test]
fn runs_of_mutated_programs_stay_within_the_analysis() {
    let mut originals = [own_programs(), public_programs_if_any("")].concat();
    originals.retain(|(_, text)| text.len() < 4_000);
    assert_no_lies(seeds(150), |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let [host, donor] = [(); 2].map(|()| match random.choice(&originals) {
            Some((_, text)) if random.u8(..4) > 0 => text.clone(),
            _ => generator::program(random.u64(..)),
        });
        let settings = if random.u8(..4) == 0 { any_settings(seed) } else { String::new() };
        let text = settings + &mutation::mutant(&host, &donor, seed);
        Subject { name: format!("mutant {seed}"), text, effort: Effort::quick(seed) }
    });
}

#[test]
fn runs_of_the_annotated_programs_stay_within_the_analysis() {
    assert_no_lies_about(&own_programs(), 24);
}

#[test]
fn runs_of_the_unseen_programs_stay_within_the_analysis() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/unseen");
    assert_no_lies_about(&programs_in(&folder), 8);
}

/// Each run here is of a program that differs from the one that was analysed, in a cell that
/// nothing reads. So only a look at the whole state can tell them apart.
#[test]
fn the_net_finds_a_wrong_cell_that_is_never_read() {
    let cases = [
        ("a = [n of 0]; a[1] = @;", "5", "6", "no segment"),
        ("a = [n of 0]; while (i < n) { a[i] = @; i++; }", "i - 0", "n - 1 - i", "cannot be 0"),
        ("a = alloc 0; b = alloc 0; *a = @; *b = n;", "n", "n + 1", "cannot be 0"),
        ("b = [n of 0]; a = {f: [n of 0], g: @};", "b", "[n of 0]", "nothing in the shape"),
    ];
    for (statements, analysed, other, expected) in cases {
        let [analysed, other] = [analysed, other].map(|hole| {
            let statements = statements.replace('@', hole);
            let text = format!("main(n) {{ var a, b, i; {statements} return (a == b) * 0; }}");
            lower_program(&Program::parse(&text), &tip_analysis::Settings::default())
        });
        let analysis = Analyzer::without_execution().analyze(&analysed, &Settings::default(), &());
        let analysis = analysis.unwrap();
        let run = |program: &tip_ir::Program| {
            let limits = Limits { steps: 1_000, depth: 1, cells: 100 };
            let (start, mut inputs) =
                ((program.entry().unwrap(), &[3][..]), Inputs::new(&Program::parse(""), 0));
            Net::new(program, &analysis).run(
                start,
                Records::Shared,
                limits,
                &mut inputs,
                &mut Tally::default(),
            )
        };
        assert!(matches!(run(&analysed), Ok(Ok(_))), "{statements}");
        let breach = run(&other).expect_err(statements);
        assert!(breach.explanation.contains(expected), "{statements}: {}", breach.explanation);
    }
}

/// Examines each program with the default settings and with random ones.
pub(crate) fn assert_no_lies_about(programs: &[(PathBuf, String)], runs: usize) {
    assert_no_lies(0..2 * programs.len() as u64, |seed| {
        let (path, text) = &programs[seed as usize / 2];
        let (settings, remark) = match seed % 2 {
            0 => (String::new(), ""),
            _ => (any_settings(seed), " with other settings"),
        };
        let name = format!("{}{remark}", path.file_name().unwrap().display());
        Subject { name, text: settings + text, effort: Effort { runs, ..Effort::quick(seed) } }
    });
}

#[test]
fn every_combination_of_techniques_ends_on_a_post_fixpoint() {
    let choices = ["domain", "solver", "widening", "narrowing"].map(words_of);
    let combinations: usize = choices.iter().map(Vec::len).product();
    assert_no_lies(seeds(combinations as u64), |seed| {
        let mut rest = seed as usize;
        let [domain, solver, widening, narrowing] = choices.each_ref().map(|choices| {
            let choice = choices[rest % choices.len()];
            rest /= choices.len();
            choice
        });
        let is_slow = widening == "none" && narrowing != "none";
        let program = if is_slow { bounded_loops(seed) } else { generator::program(seed) };
        let techniques = format!("solver={solver} widening={widening} narrowing={narrowing}");
        let text = format!("// tip: domain={domain} {techniques}\n{program}");
        let quick = Effort::quick(seed);
        let effort = Effort { runs: 2, tests_fixpoints: true, last_topic: Topic::Call, ..quick };
        Subject { name: format!("combination {seed}"), text, effort }
    });
}

/// Loops that end even without widening.
fn bounded_loops(seed: u64) -> String {
    format!(
        "main() {{ var i, j; while (i < {}) {{ j = i; while (j < 9) j = j + 2; i++; }} return j; }}",
        seed % 11
    )
}
