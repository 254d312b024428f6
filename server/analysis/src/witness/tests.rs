use std::sync::atomic::{AtomicUsize, Ordering};

use expect_test::expect;
use tip_lang::interpreter::{Interpreter, Options, Script, Value};
use tip_lang::{CheckKind, CheckSite, Program};

use super::{Witness, Witnesses, confirm_all, find_witnesses};
use crate::monitor::Relay;
use crate::{Analyzer, Cancelled, Monitor, Settings};

/// Searches for every check, as if the analysis had proved none.
fn find(
    program: &Program,
    int_bits: Option<u32>,
    monitor: &dyn Monitor,
) -> Result<Witnesses, Cancelled> {
    let settings = Settings { int_bits, ..Settings::default() };
    let analysis = Analyzer::default().analyze(program, &settings, &())?;
    let form = &analysis.form;
    let checks = |id| {
        tip_ir::CheckId::all(form[id].checks.len())
            .map(move |check| tip_engine::Failure::Check(id, check))
    };
    let goals: Vec<_> = form.function_ids().flat_map(checks).collect();
    let runs = tip_engine::find_runs_that_fail(form, &goals, &[], &Relay(monitor))
        .map_err(|_| Cancelled)?;
    let count = runs.len();
    let confirmed = confirm_all(program, &analysis, runs, int_bits);
    assert_eq!(confirmed.0.len(), count, "both interpreters fail alike");
    Ok(confirmed)
}

/// The witnesses in source order, each confirmed by running it.
fn witnesses(source: &str, int_bits: Option<u32>) -> Vec<Witness> {
    let program = Program::parse(source);
    assert_eq!(program.problems(), []);
    let search = || find(&program, int_bits, &()).unwrap();
    let found = search();
    assert_eq!(found, search(), "the search is deterministic");
    for (function, site, witness) in found.iter() {
        let mut console = Script::new(witness.inputs.clone());
        let arguments: Vec<_> = witness.arguments.iter().copied().map(Value::Integer).collect();
        let options = Options { int_bits, ..Options::default() };
        let fault = Interpreter::new(&program, options, &mut console, &mut ())
            .call(program.resolve("main").unwrap(), &arguments)
            .unwrap_err();
        assert_eq!((fault.function, fault.operator), (function, site.operator));
        assert_eq!((&fault.kind, console.reads), (&witness.fault, witness.inputs.len()));
    }
    found.iter().map(|(_, _, witness)| witness.clone()).collect()
}

/// The inputs of each witness for the body of a `main` that starts by reading `x` and `y`.
fn inputs(body: &str) -> Vec<Vec<i64>> {
    let source = format!("main() {{ var x, y, z, a; x = input; y = input; {body} return 0; }}");
    witnesses(&source, None).into_iter().map(|witness| witness.inputs).collect()
}

#[test]
fn each_kind_of_check_gets_a_small_witness() {
    let source = "main(n) {
        var a, i, p;
        a = [n + 5 of 0];
        i = input;
        if (i >= 0) output a[i];
        p = i == -9 ? null : &i;
        if (*p < -500) error i;
        return 1 / (n - 40);
    }";
    let lines = witnesses(source, None).into_iter().map(|witness| {
        format!("{:?} {:?}: {}\n", witness.arguments, witness.inputs, witness.failure())
    });
    expect![[r#"
        [-6] []: length -1
        [0] [5]: index 5, length 5
        [0] [-9]: the pointer is `null`
        [0] [-501]: error -501
        [40] [0]: divisor 0
    "#]]
    .assert_eq(&lines.collect::<String>());
}

#[test]
fn an_overflow_is_found_at_the_edge_of_the_width() {
    let found = witnesses("main(n) { return n > 0 ? n * 3 : 0; }", Some(32));
    assert_eq!(found[0].arguments, [(1 << 31) / 3 + 1]);
}

#[test]
fn distances_lead_to_exact_values() {
    assert_eq!(inputs("if (x == 1234) error 1;"), [[1234, 0]]);
    assert_eq!(inputs("if (3 * x + 1 == 3001 and y - x == 77) error 1;"), [[1000, 1077]]);
    assert_eq!(inputs("if (x > 50) if (y == 2 * x) if (input == -y) error 1;")[0].len(), 3);
    assert_eq!(inputs("z = x * x == 1369; if (z) error 1;"), [[37, 0]]);
    assert_eq!(inputs("if (x + y == 77) error 1;")[0].iter().sum::<i64>(), 77);
}

#[test]
fn long_strides_cross_a_plateau() {
    assert_eq!(inputs("if (x / 1000 == 7 and y % 5 == 4) error 1;"), [[7000, 4]]);
}

#[test]
fn conditions_are_followed_through_calls_and_the_heap() {
    let source = "set(p, v) { *p = v; return v; }
    twice(n) { return n > 0 ? twice(-n) : -2 * n; }
    main(n) {
        var x, r, a, e, sum;
        sum = set(&x, input);
        r = alloc {first: 0, items: [x, input, 3 * n]};
        a = [2 of (*r).items[1] - 7];
        a[0]++;
        for (e : (*r).items) sum = sum + e;
        if (x < 0) x = 0;
        if (x % 1009 == 123 and a[0] / 997 == 4321 and twice(sum) == 20000000) error 1;
        return 0;
    }";
    assert_eq!(witnesses(source, None).len(), 1);
}

#[test]
fn each_slip_is_found() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/slips");
    let paths: Vec<_> = std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let source = std::fs::read_to_string(&path).unwrap();
        let (program, settings) = (Program::parse(&source), Settings::default());
        let analysis = Analyzer::default().analyze(&program, &settings, &()).unwrap();
        let found = find_witnesses(&program, &analysis, &settings, &()).unwrap();
        let is_the_slip = |(function, site, _): (_, CheckSite, _)| {
            let rest = &source[program.range(function, site.operator).start..];
            site.kind != CheckKind::Error && rest.lines().next().unwrap().ends_with("// bug")
        };
        assert!(found.iter().any(is_the_slip), "{}", path.display());
    }
}

#[test]
fn a_loop_is_turned_as_often_as_it_takes() {
    let inside = inputs("a = [100 of 0]; while (input) { a[z] = 1; z++; }");
    assert_eq!(inside[0].len(), 2 + 101);
    let after = inputs("while (input) z = z + 1 + 0 * input; if (z == 60) error 1;");
    assert_eq!(after[0].len(), 2 + 2 * 60 + 1);
}

#[test]
fn endless_loops_do_not_use_up_the_steps() {
    let body = "while (not (y >= 127)) {} while (x != -9) {} if (36 * y >= 4608) error 1;";
    assert_eq!(inputs(body), [[-9, 128]]);
}

#[test]
fn safe_checks_and_files_without_main_have_no_witness() {
    assert_eq!(inputs("a = [8 of 0]; if (x >= 0 and x < 8) output a[x]; while (y) {}").len(), 0);
    assert_eq!(witnesses("f(n) { return 1 / n; }", None), []);
}

/// Counts how often it is asked, which is once for each short run.
struct Counter {
    asked: AtomicUsize,
    cancels_at: usize,
}

impl Monitor for Counter {
    fn is_cancelled(&self) -> bool {
        self.asked.fetch_add(1, Ordering::Relaxed) == self.cancels_at
    }
}

fn runs(source: &str, cancels_at: usize) -> Result<usize, Cancelled> {
    let (program, counter) = (Program::parse(source), Counter { asked: 0.into(), cancels_at });
    find(&program, None, &counter)?;
    Ok(counter.asked.into_inner())
}

#[test]
fn there_are_no_more_runs_than_can_differ() {
    assert_eq!(runs("main() { return input; }", usize::MAX), Ok(0));
    assert_eq!(runs("main() { return [1][0] / 1; }", usize::MAX), Ok(1));
    assert_eq!(runs("main() { return [1][0]; } unused() { return input; }", usize::MAX), Ok(1));
}

#[test]
fn the_monitor_cancels_the_search() {
    assert_eq!(runs("main(n) { return [1][n - n]; }", 10), Err(Cancelled));
}

#[test]
fn only_checks_that_the_analysis_doubts_are_searched_for() {
    let search = |guard| {
        let source = format!("main(i) {{ if (i >= 0 and {guard}) output [7 of 0][i]; return 0; }}");
        let (program, settings) = (Program::parse(&source), Settings::default());
        let analysis = Analyzer::default().analyze(&program, &settings, &()).unwrap();
        let counter = Counter { asked: 0.into(), cancels_at: usize::MAX };
        let found = find_witnesses(&program, &analysis, &settings, &counter).unwrap();
        let failures: Vec<_> = found.iter().map(|(_, _, witness)| witness.failure()).collect();
        (failures, counter.asked.into_inner())
    };
    assert_eq!(search("i <= 7").0, ["index 7, length 7"]);
    assert_eq!(search("i < 7"), (Vec::new(), 0));
}
