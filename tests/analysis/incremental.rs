//! An edit costs what it changes, and leaves no trace of the text before it.

use rayon::prelude::*;
use tip_analysis::Work;
use tip_ide::{AnalyzedFile, Document, FileAnalyzer, Monitor, Settings};

use crate::analyze;
use crate::differential::generator;

struct Editor {
    document: Document,
    analyzer: FileAnalyzer,
}

impl Editor {
    fn open(text: &str) -> Self {
        let mut editor = Self { document: Document::new(text), analyzer: FileAnalyzer::default() };
        editor.analyze();
        editor
    }

    fn analyze(&mut self) -> AnalyzedFile {
        self.analyzer.analyze(self.document.snapshot(), &Settings::default(), &()).unwrap()
    }

    fn replace(&mut self, old: &str, new: &str) -> Work {
        let start = self.document.text().to_string().find(old).unwrap();
        self.document.edit(start..start + old.len(), new);
        self.analyze().analysis.work()
    }
}

/// Each function that an edit affects is solved once in the quick tier, and once in the deep one.
const TIERS: usize = 2;

/// A chain of calls, from `main` through `f0` to `f49`, and a function beside each link.
fn chain() -> String {
    let link = |n: usize| {
        format!(
            "f{n}(x) {{ output {n}00; return f{}(x) + g{n}(); }}\ng{n}() {{ return 1; }}\n",
            n + 1
        )
    };
    format!(
        "main() {{ return f0(1) + input; }}\n{}f50(x) {{ return x + 7; }}\n",
        (0..50).map(link).collect::<String>()
    )
}

#[test]
fn an_edit_outside_every_function_solves_nothing() {
    assert_eq!(Editor::open(&chain()).replace("f20(x) {", "// A comment.\n\nf20(x) {").solved, 0);
}

#[test]
fn a_comment_a_space_or_a_new_name_for_a_local_solves_nothing() {
    let mut editor = Editor::open(&chain());
    assert_eq!(editor.replace("output 4000;", "output /* why */ 4000; // A comment.\n").solved, 0);
    assert_eq!(editor.replace("g9() { return 1", "g9 ( )\n{\n  return   1").solved, 0);
    assert_eq!(editor.replace("f50(x) { return x", "f50(last) { return last").solved, 0);
    let text = editor.document.text().to_string();
    assert_eq!(everything_shown(&editor.analyze()), everything_shown(&analyze(&text)));
}

/// The helper's contexts stay cached, along with all that their polyhedra have worked out. Its
/// caller uses up its allowance, so any difference in what the calls cost would show.
#[test]
fn what_a_cached_polyhedron_remembers_changes_no_result() {
    let calls: String = (0..200).map(|n| format!("x = f({});\n", 10 + 7 * n)).collect();
    let text = format!(
        "// tip: domain=polyhedra
        g(k, x, y, z, w) {{
          if (x < 0 or y < 0 or z < 0 or w < 0 or x + y + z + w > k or x + 2 * y > k + 3
            or 2 * z + w > k + 1 or x + 3 * w > k) error 0;
          return x + y - z + w;
        }}
        f(k) {{ return g(k, input, input, input, input); }}
        main() {{ var x; {calls} return 1 / (x + 2000); }}"
    );
    let mut editor = Editor::open(&text);
    let opened = everything_shown(&editor.analyze());
    assert!(opened.contains("-∞"), "the allowance lasts, so this tests nothing");
    assert!(editor.replace("{ return g(", "{ output 0; return g(").solved > 0);
    assert!(editor.replace("{ output 0; return g(", "{ return g(").solved > 0);
    assert_eq!(everything_shown(&editor.analyze()), opened);
}

#[test]
fn callers_rest_when_a_callee_keeps_its_summary() {
    assert_eq!(Editor::open(&chain()).replace("output 4000", "output 4001").solved, TIERS);
}

#[test]
fn a_new_result_reaches_the_callers_and_nothing_else() {
    assert_eq!(
        Editor::open(&chain()).replace("g9() { return 1", "g9() { return 2").solved,
        12 * TIERS
    );
}

#[test]
fn a_new_function_leaves_the_others_solved() {
    assert_eq!(
        Editor::open(&chain()).replace("f20(x) {", "extra() { return 0; }\nf20(x) {").solved,
        TIERS
    );
}

#[test]
fn a_half_typed_statement_leaves_the_others_solved() {
    assert_eq!(Editor::open(&chain()).replace("output 4000;", "output 4000 +;").solved, TIERS);
}

#[test]
fn a_thousand_callers_rest_when_their_helper_keeps_its_summary() {
    let caller = |n: usize| format!("c{n}() {{ return helper({n}); }}\n");
    let helper = "helper(x) { var y; y = x; output y; output 0; return y; }\n";
    let mut editor = Editor::open(&((0..1000).map(caller).collect::<String>() + helper));
    assert!(editor.replace("output y;", "output y + 0;").solved < 10 * TIERS);
}

#[test]
fn a_thousand_callers_rest_when_their_helper_prints_another_constant() {
    let caller = |n: usize| format!("c{n}() {{ return helper({n}); }}\n");
    let helper = "helper(x) { var y; y = x % 500; output y; output 0; return x > 9 ? x : 9; }\n";
    let mut editor = Editor::open(&((0..1000).map(caller).collect::<String>() + helper));
    assert!(editor.replace("% 500", "% 600").solved < 25 * TIERS);
    assert!(editor.replace("x > 9", "x > 19").solved >= 1000, "that one decides the result");
}

#[test]
fn a_half_typed_sum_leaves_the_callers_array_alone() {
    let mut editor = Editor::open(
        "main() { var a, x; a = [3 of input % 5]; output show(a); x = a[0]; return x; }
         show(a) { var sum; sum = 0; output sum; return 0; }",
    );
    editor.replace("output sum;", "sum = sum +;");
    let first_cell = |file: AnalyzedFile| file.ranges().find(|it| it.name == "x").unwrap().range.hi;
    for (typed, next) in [("sum +;", "sum + a\n"), ("sum + a\n", "sum + a[;")] {
        assert!(editor.replace(typed, next).solved <= 2 * TIERS);
        assert_eq!(first_cell(editor.analyze()), Some(4));
    }
    editor.replace("sum = sum + a[;", "a[0] =;");
    assert_eq!(first_cell(editor.analyze()), None);
}

#[test]
fn a_caller_is_unrolled_or_not_by_what_its_callee_costs_now() {
    let text = |length: usize| {
        let (prints, tests) = ("output 0; ", "y = input; if (y < x) { if (z < y) output y; }\n");
        format!(
            "main() {{ var i, s; s = 1; for (i : 0 .. 16) {{ s = s * 2; {} }}\n\
             output s; return helper() + input; }}\n\
             helper() {{ var x, y, z; x = input; z = input;\n{} return 0; }}",
            prints.repeat(8),
            tests.repeat(length)
        )
    };
    let main_of =
        |file: AnalyzedFile| format!("{:?}", file.hints(0..text(0).find("helper() {").unwrap()));
    let (short, long) = (text(100), text(1500));
    assert_ne!(main_of(analyze(&short)), main_of(analyze(&long)));
    for (before, after) in [(&short, &long), (&long, &short)] {
        let mut editor = Editor::open(before);
        editor.replace(
            &before[before.find("helper() {").unwrap()..],
            &after[after.find("helper() {").unwrap()..],
        );
        assert_eq!(main_of(editor.analyze()), main_of(analyze(after)));
    }
}

#[test]
fn the_cache_does_not_grow_with_the_number_of_edits() {
    let mut editor = Editor::open(&chain());
    let sizes =
        (1..60).map(|n| editor.replace(&format!("f0({n})"), &format!("f0({})", n + 1)).cached);
    assert!(sizes.max().unwrap() < 600 * TIERS);
}

#[test]
fn the_cache_does_not_grow_while_no_answer_is_final() {
    let long_run = "spin() { var i; for (i : 0 .. 100000) output i; return 0; }";
    let (mut document, mut analyzer) =
        (Document::new(&(chain() + long_run)), FileAnalyzer::default());
    let mut sizes = Vec::new();
    for n in 1..60 {
        let start = document.text().to_string().find(&format!("f0({n})")).unwrap();
        document.edit(start..start + format!("f0({n})").len(), &format!("f0({})", n + 1));
        let snapshot = document.snapshot();
        let file = analyzer.analyze_quickly(snapshot, &Settings::default(), &()).unwrap();
        assert!(!file.analysis.is_final());
        sizes.push(file.analysis.work().cached);
    }
    assert!(sizes.into_iter().max().unwrap() < 600 * TIERS);
}

/// Cancels at the given look, and then changes its mind.
struct Impatient(std::sync::atomic::AtomicI64);

impl Monitor for Impatient {
    fn is_cancelled(&self) -> bool {
        self.0.fetch_sub(1, std::sync::atomic::Ordering::Relaxed) == 0
    }
}

fn everything_shown(file: &AnalyzedFile) -> String {
    let hints = file.hints(0..file.program.text().len_bytes());
    let ranges: Vec<_> = file.ranges().map(|it| (it.offset, it.range)).collect();
    format!("{hints:#?}\n{:#?}\n{ranges:?}", file.diagnostics(&Default::default()))
}

/// A range of the text, and something to put there: a few characters, a line, or a function.
fn any_edit(
    random: &mut fastrand::Rng,
    text: &str,
    donor: &str,
) -> (std::ops::Range<usize>, String) {
    let start = random.usize(..=text.len());
    let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |newline| start + newline + 1);
    let pieces =
        ["", ";", "{", "}", "(", "1", "-", "f0", "main", "/*", "*/", "\n", "f1(n) {", "&i"];
    let lines: Vec<&str> = donor.lines().chain(text.lines()).collect();
    let number = text[start..].find(|c: char| c.is_ascii_digit()).map(|distance| start + distance);
    match (random.u8(..10), number) {
        (0..4, Some(digit)) => (digit..digit + 1, random.u8(..4).to_string()),
        (0..6, _) => (line_start..line_start, format!("{}\n", random.choice(lines).unwrap())),
        (6, _) => (line_start..line_end, String::new()),
        (7, _) => (0..0, format!("f{}(n) {{ return f{}(n); }}\n", random.u8(..4), random.u8(..4))),
        _ => (
            start..text.len().min(start + random.usize(..3)),
            random.choice(pieces).unwrap().to_owned(),
        ),
    }
}

#[test]
fn any_edits_show_the_same_as_opening_their_result() {
    let count =
        std::env::var("TIP_PROGRAMS").map_or(40, |count| count.parse::<u64>().unwrap() / 100);
    (0..count).into_par_iter().for_each(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut text, donor) = (generator::program(seed), generator::program(seed + 1));
        let mut editor = Editor::open(&text);
        let mut undo = None;
        for _ in 0..10 {
            let (range, new) = undo
                .take()
                .filter(|_| random.bool())
                .unwrap_or_else(|| any_edit(&mut random, &text, &donor));
            undo = Some((range.start..range.start + new.len(), text[range.clone()].to_owned()));
            text.replace_range(range.clone(), &new);
            editor.document.edit(range, &new);
            if random.u8(..4) == 0 {
                let monitor = Impatient(random.i64(0..300).into());
                let _perhaps_cancelled = editor.analyzer.analyze(
                    editor.document.snapshot(),
                    &Settings::default(),
                    &monitor,
                );
            } else {
                assert!(
                    everything_shown(&editor.analyze()) == everything_shown(&analyze(&text)),
                    "seed {seed}:\n{text}"
                );
            }
        }
    });
}
