//! Precision on programs from outside the project. `TIP_CORPUS` names a folder with `corpus`,
//! `invariants`, `automata`, `everyday`, `slips` and `cases` in it, and `--ignored` runs these
//! tests. `--nocapture` shows each figure, with the programs that fall short.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use tip_ide::{AnalyzedFile, CheckKind, Diagnostic, Severity, Verdict};
use tip_lang::interpreter::{Interpreter, Observer, Options, Script, Value};
use tip_lang::{ExprId, ExprKind, FunctionId};

use crate::annotated::failures_in;
use crate::soundness::assert_no_lies_about;
use crate::{analyze, public_programs};

// The least that each measure may be.
const EVERYDAY_PROGRAMS_WITHOUT_A_WARNING: usize = 26;
const EVERYDAY_INDEX_CHECKS_PERCENT: usize = 98;
const SLIPS_WITH_A_WITNESS: usize = 30;
const EXACT_STORES_PERCENT: usize = 100;
const CASES: usize = 31;
const HARD_CASES: usize = 4;
const AUTOMATA: usize = 17;

#[test]
#[ignore = "needs TIP_CORPUS"]
fn runs_of_public_programs_stay_within_the_analysis() {
    let programs = public_programs("");
    assert_no_lies_about(&programs, 8);
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn nearly_all_index_checks_that_no_run_fails_are_proved() {
    let programs = public_programs("corpus");
    let mut verdicts = Vec::new();
    for (_, text) in programs {
        let file = analyze(&text);
        let witnesses = file.find_witnesses(&()).unwrap();
        let indices = file
            .checks(&witnesses)
            .filter(|it| it.kind == CheckKind::Index && it.witness.is_none());
        verdicts.extend(indices.map(|it| it.verdict));
    }
    let count = |verdict| verdicts.iter().filter(|&&it| it == verdict).count();
    let (safe, unreachable) = (count(Verdict::Safe), count(Verdict::Unreachable));
    println!("of {} index checks, {safe} are safe and {unreachable} unreachable", verdicts.len());
    assert!((safe + unreachable) * 100 >= verdicts.len() * 98);
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn the_accidental_overrun_is_found() {
    let programs = public_programs("corpus/sip-c");
    let (_, text) = programs.iter().find(|it| it.0.ends_with("autovectorize.sip")).unwrap();
    let file = analyze(text);
    let diagnostics = file.diagnostics(&file.find_witnesses(&()).unwrap());
    let errors = diagnostics.iter().filter(|it| it.severity == Severity::Error);
    let found: Vec<_> = errors
        .map(|it| (it.code.name(), file.program.text().byte_to_line(it.range.start) + 1))
        .collect();
    assert_eq!(found, [("out-of-bounds", 18)]);
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn exactly_the_true_assertions_are_proved() {
    let programs = public_programs("invariants");
    let open =
        programs.iter().filter(|it| may_raise_an_error(&it.1)).map(|it| it.0.file_stem().unwrap());
    assert_eq!(open.collect::<Vec<_>>(), ["027", "072", "075"]);
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn most_everyday_programs_get_no_warning() {
    let programs = public_programs("everyday");
    let is_quiet =
        |text: &str| diagnostics(text).1.iter().all(|it| it.severity > Severity::Warning);
    let quiet = count("everyday programs with no warning", &programs, is_quiet);
    assert!(quiet >= EVERYDAY_PROGRAMS_WITHOUT_A_WARNING);
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn most_index_checks_of_everyday_programs_are_proved() {
    let programs = public_programs("everyday");
    let proved = percentage("everyday index checks proved", &programs, |text| {
        let (file, none) = (analyze(text), Default::default());
        let indices = file.checks(&none).filter(|it| it.kind == CheckKind::Index);
        indices.map(|it| matches!(it.verdict, Verdict::Safe | Verdict::Unreachable)).collect()
    });
    assert!(proved >= EVERYDAY_INDEX_CHECKS_PERCENT);
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn most_slips_get_an_error_with_a_witness() {
    let programs = public_programs("slips");
    let found = count("slips with an error and a witness", &programs, |text| {
        let (file, diagnostics) = diagnostics(text);
        let mut errors = diagnostics.iter().filter(|it| it.severity == Severity::Error);
        errors.any(|it| {
            let line = text.lines().nth(file.program.text().byte_to_line(it.range.start));
            it.witness.is_some() && line.is_some_and(|line| line.contains("// bug"))
        })
    });
    assert!(found >= SLIPS_WITH_A_WITNESS);
}

/// A program without input has one run, which shows the exact range of each value that it stores.
#[test]
#[ignore = "needs TIP_CORPUS"]
fn most_stored_values_of_programs_without_input_have_their_exact_range() {
    let mut programs = public_programs("everyday");
    programs.retain(|(_, text)| {
        let program = tip_lang::Program::parse(text);
        let mut exprs = program.functions().iter().flat_map(|function| &function.exprs);
        program.resolve("main").is_some_and(|main| program[main].parameter_count == 0)
            && exprs.all(|expr| expr.kind != ExprKind::Input)
    });
    let exact = percentage("stored values with their exact range", &programs, |text| {
        let (file, mut stores) = (analyze(text), Stores::default());
        let main = file.program.resolve("main").unwrap();
        let (options, console) = (Options::default(), &mut Script::default());
        Interpreter::new(&file.program, options, console, &mut stores).call(main, &[]).unwrap();
        let is_exact = |(&(function, target), &(lo, hi)): (&(FunctionId, ExprId), &(i64, i64))| {
            let fact = file.analysis.report(function).details().written(target);
            fact.and_then(|it| it.value.integer)
                .is_some_and(|it| (it.lo, it.hi) == (Some(lo), Some(hi)))
        };
        stores.0.iter().map(is_exact).collect()
    });
    assert!(exact >= EXACT_STORES_PERCENT);
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn the_marks_of_most_cases_hold() {
    let programs = public_programs("cases");
    let is_hard = |path: &Path| path.parent().is_some_and(|folder| folder.ends_with("hard"));
    let (hard, usual): (Vec<_>, Vec<_>) = programs.into_iter().partition(|it| is_hard(&it.0));
    let holds = |text: &str| failures_in(text).is_empty();
    let found = [count("cases", &usual, holds), count("hard cases", &hard, holds)];
    assert!(found.into_iter().zip([CASES, HARD_CASES]).all(|(found, least)| found >= least));
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn safe_automata_are_proved_and_the_unsafe_one_is_not() {
    let mut programs = public_programs("automata");
    let position = programs.iter().position(|it| it.0.ends_with("interleaving1.tip"));
    assert!(may_raise_an_error(&programs.remove(position.unwrap()).1));
    assert!(count("safe automata proved", &programs, |text| !may_raise_an_error(text)) >= AUTOMATA);
}

fn may_raise_an_error(text: &str) -> bool {
    let (file, none) = (analyze(text), Default::default());
    file.checks(&none).any(|it| it.kind == CheckKind::Error && it.verdict != Verdict::Unreachable)
}

fn diagnostics(text: &str) -> (AnalyzedFile, Vec<Diagnostic>) {
    let file = analyze(text);
    let diagnostics = file.diagnostics(&file.find_witnesses(&()).unwrap());
    (file, diagnostics)
}

/// Prints and gives how many programs are good.
fn count(
    measure: &str,
    programs: &[(PathBuf, String)],
    is_good: impl Fn(&str) -> bool + Sync,
) -> usize {
    tally(measure, programs, |text| vec![is_good(text)]).0
}

/// Prints and gives which share of the items in all programs are good, to the nearest percent.
fn percentage(
    measure: &str,
    programs: &[(PathBuf, String)],
    items: impl Fn(&str) -> Vec<bool> + Sync,
) -> usize {
    let (good, all) = tally(measure, programs, items);
    (100 * good + all / 2) / all
}

fn tally(
    measure: &str,
    programs: &[(PathBuf, String)],
    items: impl Fn(&str) -> Vec<bool> + Sync,
) -> (usize, usize) {
    let judged: Vec<Vec<bool>> = programs.par_iter().map(|(_, text)| items(text)).collect();
    let (mut good, mut all, mut short) = (0, 0, Vec::new());
    for ((path, _), items) in programs.iter().zip(judged) {
        let (name, bad) =
            (path.file_stem().unwrap().display(), items.iter().filter(|it| !**it).count());
        (good, all) = (good + items.len() - bad, all + items.len());
        let times = if items.len() > 1 { format!(" ({bad})") } else { String::new() };
        short.extend((bad > 0).then(|| format!("{name}{times}")));
    }
    let share = 100.0 * good as f64 / all as f64;
    println!("{measure}: {good} of {all}, {share:.1}%. Short: {}", short.join(", "));
    (good, all)
}

/// The least and the greatest integer that a run stored at each target.
#[derive(Default)]
struct Stores(BTreeMap<(FunctionId, ExprId), (i64, i64)>);

impl Observer for Stores {
    fn written(&mut self, function: FunctionId, target: ExprId, value: Value) {
        if let Value::Integer(value) = value {
            let (lo, hi) = self.0.entry((function, target)).or_insert((value, value));
            (*lo, *hi) = (value.min(*lo), value.max(*hi));
        }
    }
}
