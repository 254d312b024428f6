//! A verdict depends only on the code that bears on it, and the work is in proportion to the file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use tip_analysis::{Limit, Verdict};
use tip_ide::{AnalyzedFile, CheckKind, Document, FileAnalyzer, Program, Settings};
use tip_lang::{TokenKind, tokens};

use crate::annotated::assert_marks;
use crate::benchmark_programs::call_tree;
use crate::{analyze, programs_in, public_programs};

fn everyday_programs() -> Vec<(PathBuf, String)> {
    let mut programs =
        programs_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs/everyday"));
    programs.retain(|(_, text)| text.contains("\nmain("));
    programs
}

fn public_everyday_and_realistic_programs() -> Vec<(PathBuf, String)> {
    [public_programs("everyday"), public_programs("realistic/small")].concat()
}

/// For each function, whether each of its checks is proved, and the text of the check.
fn proofs(file: &AnalyzedFile) -> BTreeMap<String, Vec<(bool, String)>> {
    let of_function = |id| {
        let (function, checks) = (&file.program[id], &file.analysis.report(id).checks);
        let proofs = checks.iter().map(|check| {
            let is_proved = matches!(check.verdict, Verdict::Safe | Verdict::Unreachable);
            (is_proved, function.source(check.site.span).to_owned())
        });
        (function.name.to_string(), proofs.collect())
    };
    file.program.function_ids().map(of_function).collect()
}

/// The proofs of a program that its functions do not have in another file, where their names have
/// a suffix.
fn lost_proofs(
    alone: &BTreeMap<String, Vec<(bool, String)>>,
    other: &BTreeMap<String, Vec<(bool, String)>>,
    suffix: &str,
) -> Vec<String> {
    let mut lost = Vec::new();
    for (name, before) in alone {
        let after = &other[&format!("{name}{suffix}")];
        assert_eq!(before.len(), after.len(), "the checks of `{name}`");
        for ((was_proved, check), (is_proved, _)) in before.iter().zip(after) {
            if *was_proved && !is_proved {
                lost.push(format!("`{check}` in `{name}{suffix}`"));
            }
        }
    }
    lost
}

/// A program with a suffix on the name of each function, and a call that runs it.
fn with_suffix(text: &str, suffix: &str) -> (String, String) {
    let program = Program::parse(text);
    let is_function = |name: &str| program.functions().iter().any(|it| it.name == name);
    let (mut renamed, mut copied) = (String::new(), 0);
    for token in tokens(text).filter(|it| it.kind == TokenKind::Name && is_function(it.text)) {
        renamed += &text[copied..token.end()];
        renamed += suffix;
        copied = token.end();
    }
    renamed += &text[copied..];
    let main = program.functions().iter().find(|it| it.name == "main").expect("a `main`");
    (renamed, format!("main{suffix}({})", vec!["input"; main.parameter_count].join(", ")))
}

/// Puts the programs into one file, over and over until it has at least so many lines.
fn assert_one_file_keeps_every_proof(programs: &[(PathBuf, String)], sizes: &[usize]) {
    let alone: Vec<_> = programs.par_iter().map(|(_, text)| proofs(&analyze(text))).collect();
    for &lines in sizes {
        let (mut text, mut calls, mut count) = (String::new(), String::new(), 0);
        while text.lines().count() < lines {
            let (renamed, call) =
                with_suffix(&programs[count % programs.len()].1, &format!("_{count}"));
            text += &(renamed + "\n");
            calls += &format!("  if (input) output {call};\n");
            count += 1;
        }
        let file = analyze(&format!("{text}main() {{\n{calls}  return 0;\n}}"));
        assert_eq!(file.program.problems(), []);
        let together = proofs(&file);
        let lost_in = |n| lost_proofs(&alone[n % programs.len()], &together, &format!("_{n}"));
        let lost: Vec<String> = (0..count).flat_map(lost_in).collect();
        assert!(lost.is_empty(), "in {lines} lines:\n{}", lost.join("\n"));
    }
}

#[test]
fn programs_in_one_file_keep_their_proofs() {
    assert_one_file_keeps_every_proof(&everyday_programs(), &[1, 4_000]);
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn public_programs_in_one_file_keep_their_proofs() {
    assert_one_file_keeps_every_proof(&public_everyday_and_realistic_programs(), &[3_000, 20_000]);
}

/// A recursion that reads input, costs much and has doubts that stay.
const LATE: &str = "
first_of(x, y) { return x; }
late(n) {
  var rows, r;
  rows = [n of []];
  for (r : 0 .. n) rows[r] = [input of input];
  return late_search(rows, input, [input of -1]);
}
late_search(rows, r, owner) {
  var c, found;
  found = false;
  for (c : 0 .. #owner)
    if (rows[r][c] and not found)
      if (owner[c] < 0 ? true : late_search(rows, owner[c], owner)) { owner[c] = r; found = true; }
  return found;
}";

fn assert_a_later_call_costs_no_proof(programs: &[(PathBuf, String)]) {
    let lost_in = |(path, text): &(PathBuf, String)| {
        let file = analyze(text);
        let main = file.program.functions().iter().find(|it| it.name == "main").expect("a `main`");
        let source = main.text.to_string();
        let code: Vec<_> = tokens(&source).code().collect();
        let keyword = code.iter().rfind(|token| token.text == "return").expect("a `return`");
        let end = code.iter().rfind(|token| token.text == ";").expect("a `;`").start;
        let (head, result) = (&source[..keyword.end()], &source[keyword.end()..end]);
        let longer = format!("{head} first_of({result}, late(input)){}", &source[end..]);
        let with_call = analyze(&(text.replace(&source, &longer) + LATE));
        assert!(with_call.checks(&Default::default()).any(|it| it.verdict == Verdict::Unproved));
        let lost = lost_proofs(&proofs(&file), &proofs(&with_call), "");
        lost.into_iter().map(|check| format!("{}: {check}", path.display())).collect::<Vec<_>>()
    };
    let lost: Vec<String> = programs.par_iter().flat_map(lost_in).collect();
    assert!(lost.is_empty(), "\n{}", lost.join("\n"));
}

#[test]
fn a_later_call_costs_no_proof() {
    assert_a_later_call_costs_no_proof(&everyday_programs());
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn a_later_call_costs_no_proof_in_public_programs() {
    assert_a_later_call_costs_no_proof(&public_everyday_and_realistic_programs());
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn no_public_realistic_program_meets_a_limit() {
    public_programs("realistic").par_iter().for_each(|(path, text)| {
        let file = analyze(text);
        for id in file.program.function_ids() {
            let report = file.analysis.report(id);
            assert!(report.limits.is_empty() && !report.is_over_budget(), "{}", path.display());
        }
    });
}

/// A helper and a thousand callers, each with a table of its own size.
fn crowd(helper: &str, call: &str) -> String {
    let caller = |n: usize| {
        format!(
            "c{n}() {{ var a, i, j; a = [{} of 0]; i = input; j = input;\n  {call} return 0; }}\n",
            n + 20
        )
    };
    let calls: String = (0..1000).map(|n| format!("if (input) output c{n}();\n")).collect();
    format!("{helper}\n{}main() {{\n{calls}return 0; }}", (0..1000).map(caller).collect::<String>())
}

#[test]
fn rounding_keeps_that_an_index_fits_its_array() {
    let file = analyze(&crowd(
        "at(a, i, j) { return a[i] + a[i + j + 3]; }",
        "if (i >= 0 and j >= 0 and j < 3 and i + 7 < #a) output at(a, i, j);",
    ));
    let witnesses = Default::default();
    let indices = file.checks(&witnesses).filter(|check| check.kind == CheckKind::Index);
    assert_eq!(indices.map(|check| check.verdict).collect::<Vec<_>>(), [Verdict::Safe; 2]);
}

fn fuel(file: &AnalyzedFile) -> u64 {
    file.spending().iter().map(|it| it.fuel).sum()
}

#[test]
fn the_work_is_in_proportion_to_the_file() {
    let [short, long] = [1_000, 10_000].map(|lines| fuel(&analyze(&call_tree(lines).text)));
    assert!(5 * short <= long && long <= 20 * short, "{short} and {long}");
    assert!(long < 30_000_000, "{long}");
}

#[test]
fn the_fuel_is_the_same_after_any_edits() {
    let text = call_tree(200).text;
    let mut analyzer = FileAnalyzer::default();
    let mut spending = |text: &str| {
        analyzer.analyze(Program::parse(text), &Settings::default(), &()).unwrap().spending()
    };
    let cold = spending(&text);
    assert_ne!(spending(&text.replace("total = 0;", "total = input;")), cold);
    assert_eq!(spending(&text), cold);
}

/// Asserts what a text costs, and that an edit in a function beside it solves only that.
fn assert_cost(name: &str, text: &str, most: u64) {
    let text = format!("{text}\nbeside() {{ return 1; }}\n");
    let (mut document, mut analyzer) = (Document::new(&text), FileAnalyzer::default());
    let file = analyzer.analyze(document.snapshot(), &Settings::default(), &()).unwrap();
    assert!(fuel(&file) <= most, "{name} takes {}", fuel(&file));
    let digit = text.rfind('1').unwrap();
    document.edit(digit..digit + 1, "2");
    let edited = analyzer.analyze(document.snapshot(), &Settings::default(), &()).unwrap();
    assert!(edited.analysis.work().solved <= 2, "{name}: {:?}", edited.analysis.work());
}

#[test]
fn work_that_was_given_up_is_not_done_again() {
    let long_run = |n: usize| {
        format!(
            "f{n}() {{ var a, i, s; a = [100 of 1]; s = {n};
               for (i : 0 .. 1000000) s = (s * 31 + a[i % 100]) % 1009;
               return a[s]; }}\n"
        )
    };
    assert_cost("long runs", &(0..100).map(long_run).collect::<String>(), 5_000_000);
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn costly_public_inputs_are_solved_once() {
    let faults = Path::new(&std::env::var_os("TIP_CORPUS").unwrap()).join("faults");
    let mut paths: Vec<PathBuf> = faults.read_dir().unwrap().map(|it| it.unwrap().path()).collect();
    paths.retain(|path| path.file_name().unwrap().to_string_lossy().starts_with("cost-"));
    assert!(!paths.is_empty());
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        assert_cost(&path.to_string_lossy(), &text, 30_000_000);
    }
}

#[test]
fn the_limit_of_the_file_hides_no_error_and_says_what_it_costs() {
    let level = |n: usize| {
        let own: String = (0..n).map(|index| format!("x{index}, ")).collect();
        let (parameters, next) = (own.trim_end_matches(", "), n + 1);
        let body = format!("input ? f{next}({own}0) : f{next}({own}1)");
        format!("f{n}({parameters}) {{ return {}; }}\n", if n < 24 { &body } else { "x0" })
    };
    let text = (0..=24).map(level).collect::<String>()
        + "wrong(a, i) { return a[i]; }
           right(a, i) { return a[i]; }
           main() { if (input == 7) output wrong([1, 2], 2); return right([1], 0) + f0(); }";
    let file = analyze(&text);
    let main = file.program.function_ids().last().unwrap();
    assert_eq!(file.analysis.report(main).limits, [Limit::Contexts]);
    let diagnostics = file.diagnostics(&file.find_witnesses(&()).unwrap());
    let messages: Vec<&str> = diagnostics
        .iter()
        .filter(|it| text[it.range.clone()] == *"a[i]")
        .map(|it| &*it.message)
        .collect();
    assert_eq!(messages.len(), 2, "{messages:?}");
    assert!(messages[0].contains("fails with input 7"), "{messages:?}");
    assert!(messages[1].ends_with("the file is too much work to analyse in full"), "{messages:?}");
}

#[test]
fn a_long_function_gets_a_proof_from_its_slice() {
    let filler = "if (input) output other; other = other + input;\n".repeat(600);
    assert_marks(&format!(
        "main() {{
          var a, i, j, other;
          a = [100 of 0]; i = 0; j = 99; other = 0;
          while (i < 50 and input) {{ i++; j = j - 2; }}
          {filler}
          return a[j + i]; // safe
        }}"
    ));
}

#[test]
fn hopeless_work_is_not_repeated_for_each_doubt() {
    let long_loop = "s = 1; i = 0; while (i < 9000000) { s = (s * 31 + 7) % 1009; i = i + s % 2; }";
    let doubts: String = (0..100).map(|n| format!("output 100 / (s - {n});\n")).collect();
    assert_cost(
        "one loop",
        &format!("main() {{ var s, i; {long_loop} {doubts} return 0; }}"),
        20_000_000,
    );
    let reads = "x = input; a[x] = 1;\n".repeat(500);
    assert_cost(
        "one array",
        &format!("main() {{ var a, x; a = [9 of 0]; {reads} return 0; }}"),
        1_000_000,
    );
}
