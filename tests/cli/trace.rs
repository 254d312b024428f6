//! `tip-lsp trace`. The manual has whole tables, which its own test keeps true.

use expect_test::expect;

use crate::{program, run_at_root};

const TWO_PHASES: &str = "trace docs/examples/gopan-reps/two-phases.tip";

const TWO_CALLS: &str = "twice(n) { return 2 * n; }\nmain() { return twice(1) + twice(20); }\n";

/// The rows of a lecture's table that mention a point, without the columns before the operator.
fn rows(arguments: &str, point: &str) -> Vec<String> {
    let table = run_at_root(&format!("trace docs/examples/lectures/{arguments}")).stdout;
    let start = table.lines().find_map(|line| line.find("operator")).unwrap();
    let cells = |line: &str| {
        let rest: String = line.chars().skip(start).collect();
        rest.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    table.lines().filter(|line| line.contains(point)).map(cells).collect()
}

#[test]
fn simple_widening_climbs_the_thresholds_and_narrowing_comes_back() {
    let expected = [
        "∇ widen [7, +∞] [0, 0]",
        "∇ widen [7, +∞] [0, 1]*",
        "∇ widen [7, +∞] [0, 7]*",
        "∇ widen [7, +∞] [0, +∞]*",
        "no change [7, +∞] [0, +∞]",
        "Δ narrow [8, 8]* [0, +∞]",
    ];
    assert_eq!(rows("simple-widening.tip", "while"), expected);
    assert_eq!(rows("simple-widening.tip --narrowing none", "while"), expected[..5]);
}

#[test]
fn classic_widening_jumps_to_infinity() {
    let head = rows("classic-widening.tip --widening classic --variables x", "while");
    assert_eq!(head[..3], ["⊔ join [0, 0]", "∇ widen [0, +∞]*", "no change [0, +∞]"]);
}

#[test]
fn a_test_has_a_row_for_each_edge() {
    assert_eq!(rows("thresholds.tip", "true →").last().unwrap(), "[0, 9] [-∞, 1]*");
    assert_eq!(rows("thresholds.tip", "false →").last().unwrap(), "[10, 10] [-∞, 1]*");
    assert_eq!(rows("narrowing.tip", "false →"), ["⊥", "[10000, +∞]*", "[10000, 10000]*"]);
}

#[test]
fn without_widening_the_table_stops_and_says_why() {
    let arguments = "classic-widening.tip --widening none --variables x --steps 10";
    let head = ["⊔ join [0, 0]", "⊔ join [0, 1]*", "⊔ join [0, 2]*", "⊔ join [0, 3]*"];
    assert_eq!(rows(arguments, "while"), head);
    let text = run_at_root(&format!("trace docs/examples/lectures/{arguments}")).stdout;
    assert!(text.contains("stops after 10 steps") && text.contains("still not stable"), "{text}");
    assert!(text.contains("loop head 3: x ∈ [0, +∞]"), "{text}");
}

#[test]
fn a_restart_is_not_called_a_join() {
    let trace = |solver| {
        run_at_root(&format!("trace docs/examples/amato-scozzari/hybrid.tip --solver {solver}"))
    };
    assert!(trace("hybrid").stdout.contains("↺ restart"));
    assert!(!trace("continue").stdout.contains("↺ restart"));
}

#[test]
fn a_relational_domain_has_a_column_of_relations() {
    let folder = program("main(n) { var m; m = n + 1; return m; }");
    assert!(folder.run("trace a.tip --domain zone").stdout.contains("n - m = -1"));
    assert!(!folder.run("trace a.tip --domain interval").stdout.contains("relations"));
}

#[test]
fn each_calling_context_has_its_table() {
    let titles = |flags: &str| -> Vec<String> {
        let text = program(TWO_CALLS).run(&format!("trace a.tip --function twice {flags}")).stdout;
        text.lines().filter(|line| line.starts_with("twice(")).map(String::from).collect()
    };
    assert_eq!(titles(""), ["twice(n = 1), context 1 of 2", "twice(n = 20), context 2 of 2"]);
    assert_eq!(titles("--context 2"), ["twice(n = 20), context 2 of 2"]);
}

#[test]
fn what_does_not_exist_gets_a_list_of_what_does() {
    let mistakes = [
        ("--function f", "there is no function `f`; the functions are `twice` and `main`"),
        ("--function twice --variables m", "there is no variable `m`; the only one is `n`"),
        ("--function twice --context 3", "there is no context 3; `twice` has 2 calling contexts"),
    ];
    for (flags, message) in mistakes {
        let outcome = program(TWO_CALLS).run(&format!("trace a.tip {flags}"));
        assert_eq!((outcome.status, outcome.stderr), (2, format!("error: {message}\n")));
    }
    assert_eq!(program("").run("trace a.tip").stderr, "error: the file has no function\n");
}

#[test]
fn a_large_function_is_cut_down_with_a_note() {
    let trace = |count: usize| {
        let names: Vec<_> = (0..count).map(|index| format!("v{index}")).collect();
        let body: String = names.iter().map(|name| format!("{name} = 1;\n")).collect();
        let text = format!(
            "main() {{ var {}, i;\n{body} while (input) i++; return 0; }}",
            names.join(", ")
        );
        program(text).run("trace a.tip --domain interval").stdout
    };
    let wide = trace(30);
    assert!(wide.contains("Of 31 variables, the 12 most used"), "{wide}");
    assert!(wide.contains("loop head 31: i ∈ [0, +∞]"), "{wide}");
    assert!(trace(600).contains("too large to record"));
}

#[test]
fn every_widening_of_the_histogram_shows_a_change_and_the_last_row_is_the_result() {
    let text = run_at_root("trace docs/examples/histogram.tip").stdout;
    let widenings: Vec<_> = text.lines().filter(|line| line.contains("∇ widen")).collect();
    assert!(!widenings.is_empty() && widenings.iter().all(|line| line.contains('*')), "{text}");
    let last = text.lines().rfind(|line| line.contains("for: student < 30")).unwrap();
    assert!(last.contains(" [0, 30] ") && text.contains("student ∈ [0, 30]"), "{text}");
}

#[test]
fn steps_that_change_nothing_shown_are_folded() {
    let folder = program("main() { var x, y; x = 1; while (input) { y++; output x; } return x; }");
    let text = folder.run("trace a.tip --domain interval --widening classic --variables x").stdout;
    assert!(text.contains("steps 6 to 8 change only `y`, not listed here"), "{text}");
    assert!(!text.contains("∇ widen"), "{text}");
}

#[test]
fn many_variables_are_listed_where_they_change_and_fit_a_page() {
    let names: Vec<_> = (0..12).map(|index| format!("total{index}")).collect();
    let body: String = names.iter().map(|it| format!("if (input) {it} = {it} + i;\n")).collect();
    let names = names.join(", ");
    let folder =
        program(format!("main() {{ var i, {names}; for (i : 0 .. 1000) {{ {body} }} return 0; }}"));
    let text = folder.run("trace a.tip --domain zone").stdout;
    assert!(text.lines().all(|line| line.chars().count() <= 120), "{text}");
    let row = text.lines().rfind(|line| line.contains(": total3 = ")).unwrap();
    assert!(row.contains("total3 [0, +∞]") && !row.contains("total4"), "{row}");
}

#[test]
fn lookahead_has_a_row_for_the_pilot_which_is_then_promoted() {
    let trace = run_at_root(&format!("{TWO_PHASES} --solver lookahead")).stdout;
    let lines: Vec<_> = trace.lines().skip_while(|line| !line.contains("∇ widen")).collect();
    assert!(lines[0].contains("[0, 1]*") && !lines[0].contains('∞'), "{trace}");
    assert!(lines[1].trim().starts_with("pilot") && lines[1].contains("[0, +∞]*"), "{trace}");
    let promotion = lines.iter().find(|line| line.contains("Δ narrow, ↑ promote")).unwrap();
    assert!(promotion.contains("[0, 51]*"), "{trace}");
    assert!(
        trace.contains("loop head 3: x ∈ [0, 102], y ∈ [0, 51], y ≤ x, x + y ≤ 102\n"),
        "{trace}"
    );
}

#[test]
fn guided_analysis_says_which_edges_each_stage_has() {
    let trace = run_at_root(&format!("{TWO_PHASES} --solver guided")).stdout;
    let stages: Vec<_> = trace.lines().filter(|line| line.starts_with("Stage")).collect();
    expect![[r#"
        Stage 1 brings 3 → 4, 4 → 5, 7 → 9 into play, and leaves out 3 → 10, 4 → 6, 7 → 8.
        Stage 2 brings 4 → 6 into play, and leaves out 3 → 10, 7 → 8.
        Stage 3 brings 7 → 8 into play, and leaves out 3 → 10."#]]
    .assert_eq(&stages.join("\n"));
}

#[test]
fn a_second_ascent_names_its_seeds_and_starts_from_nothing() {
    let command = "trace docs/examples/amato-scozzari/nested.tip --solver halbwachs-henry";
    let trace = run_at_root(command).stdout;
    let (_, second) = trace.split_once("A second ascent starts from the bounds").unwrap();
    expect![" that are left on 3 → 4."].assert_eq(second.lines().next().unwrap());
    assert!(!second.contains("↺ restart") && second.contains("i ∈ [0, 10]"), "{trace}");
    let steps =
        run_at_root(&format!("{command} --format json")).json()["contexts"][0]["steps"].take();
    let stages: Vec<_> = steps.as_array().unwrap().iter().map(|it| it["stage"].as_u64()).collect();
    assert!(stages.is_sorted() && stages.last() == Some(&Some(2)));
}
