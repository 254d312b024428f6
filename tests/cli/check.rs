//! `tip-lsp check`

use expect_test::expect;
use serde_json::json;

use crate::{Folder, OVERRUN, program};

#[test]
fn text_shows_the_source_and_counts_the_verdicts() {
    let outcome = program(OVERRUN).run("check a.tip");
    assert_eq!((outcome.status, &*outcome.stderr), (1, ""));
    expect![[r#"
        error[out-of-bounds]: index `i` is in [0, 3], but `a` has 3 elements; fails with input 3: index 3, length 3
         --> a.tip:5:26
          |
        3 |   a = [3 of 0];
          |       -------- `a` is allocated here
        4 |   i = input;
        5 |   if (i >= 0 and i <= 3) a[i] = 1;
          |                  ------  ^^^^
          |                  |
          |                  this guard was not enough to prove it safe

        3 checks: 2 safe, 0 unreachable, 1 fails, 0 unproved
        1 error and 0 warnings in 1 file
    "#]].assert_eq(&outcome.stdout);
}

#[test]
fn json_has_the_diagnostics_and_every_check() {
    let file = program(OVERRUN).run("check --format json a.tip").file();
    let checks = json!([
        { "line": 3, "column": 7, "kind": "length", "verdict": "safe" },
        { "line": 5, "column": 27, "kind": "index", "verdict": "unproved", "witness": [3] },
        { "line": 6, "column": 11, "kind": "index", "verdict": "safe" },
    ]);
    assert_eq!((&file["path"], &file["checks"]), (&json!("a.tip"), &checks));
    let fields = ["line", "column", "end_line", "end_column", "severity", "code"];
    let diagnostic = fields.map(|field| &file["diagnostics"][0][field]);
    assert_eq!(json!(diagnostic), json!([5, 26, 5, 30, "error", "out-of-bounds"]));
    assert_eq!((file.get("ranges"), file.get("loops")), (None, None));
}

#[test]
fn every_kind_of_check_stands_at_its_operator() {
    let text = "f(p) { if (*p) error 1; return [2 of 1][0] % 2 + 1; }";
    let file = program(text).run("check --format json --int-bits 32 a.tip").file();
    let checks = file["checks"].as_array().unwrap().iter();
    let at = |column: u64| text.chars().nth(column as usize - 1).unwrap();
    let checks: Vec<_> =
        checks.map(|it| json!([it["kind"], at(it["column"].as_u64().unwrap())])).collect();
    let expected = json!([
        ["dereference", "*"],
        ["error", "e"],
        ["length", "["],
        ["index", "["],
        ["division", "%"],
        ["overflow", "+"],
    ]);
    assert_eq!(json!(checks), expected);
}

#[test]
fn a_warning_fails_only_with_strict_and_a_hint_never() {
    let folder = program("f(n) { return 1 / n; }").with("hint.tip", "f() { var x; return 0; }");
    assert_eq!(folder.run("check a.tip").status, 0);
    assert_eq!(folder.run("check --strict a.tip").status, 1);
    assert_eq!(folder.run("check --strict hint.tip").status, 0);
}

#[test]
fn folders_are_searched_in_a_fixed_order() {
    let paths = ["z.tip", "src/b.SIP", "src/deep/c.sip", "src/a.tip", "notes.txt", ".git/x.tip"];
    let folder = paths.iter().fold(Folder::new(), |folder, path| folder.with(path, ""));
    let json = folder.run("check --format json . notes.txt").json();
    let found = json["files"].as_array().unwrap().iter();
    let found: Vec<_> =
        found.map(|file| file["path"].as_str().unwrap().replace('\\', "/")).collect();
    assert_eq!(found, ["./src/a.tip", "./src/b.SIP", "./src/deep/c.sip", "./z.tip", "notes.txt"]);
}

#[test]
fn a_dash_is_standard_input() {
    let outcome = Folder::new().run_with_input("check --format json -", OVERRUN);
    assert_eq!((outcome.status, &outcome.file()["path"]), (1, &json!("-")));
}

#[test]
fn readable_files_are_done_despite_an_unreadable_one() {
    let outcome = program(OVERRUN).run("check --format json missing.tip a.tip");
    assert_eq!(outcome.status, 2);
    assert_eq!(outcome.stderr, "error: cannot read missing.tip: no such file or folder\n");
    assert_eq!(outcome.file()["path"], "a.tip");
}

#[test]
fn a_far_away_call_gets_its_own_excerpt() {
    let text =
        format!("half(n) {{ return 1 / n; }}{}main() {{ return half(0); }}", "\n".repeat(99));
    expect![[r#"
        error[division-by-zero]: divisor `n` is 0
           --> a.tip:1:18
            |
          1 | half(n) { return 1 / n; }
            |                  ^^^^^
            |
           ::: a.tip:100:17
            |
        100 | main() { return half(0); }
            |                 ------- it can fail in this call, where n = 0

        1 check: 0 safe, 0 unreachable, 1 fails, 0 unproved
        1 error and 0 warnings in 1 file
    "#]]
    .assert_eq(&program(text).run("check a.tip").stdout);
}

#[test]
fn stats_are_in_json_only_when_asked_for_and_have_no_place_in_sarif() {
    let folder = program(OVERRUN);
    let stats_of = |command: &str| {
        let json: serde_json::Value = serde_json::from_str(&folder.run(command).stdout).unwrap();
        json["files"][0]["stats"].clone()
    };
    assert_eq!(stats_of("check --format json a.tip"), json!(null));
    let first = &stats_of("check --format json --stats a.tip")[0];
    assert_eq!((&first["function"], &first["attempt"]), (&json!("main"), &json!("quick")));
    assert_eq!((&first["count"], &first["proofs"]), (&json!(1), &json!(2)));
    assert!(first["fuel"].as_u64().unwrap() > 0);

    let outcome = folder.run("check --format sarif --stats a.tip");
    assert_eq!((outcome.status, &*outcome.stdout), (2, ""));
    assert!(outcome.stderr.contains("SARIF has no place for --stats"), "{}", outcome.stderr);
}
