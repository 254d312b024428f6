//! Programs at and past the limits get an answer, and never overflow the stack.

use serde_json::json;
use tip_lang::{MAX_FILE_SIZE, MAX_NESTING};

use crate::nesting::deep_programs;
use crate::program;

#[test]
fn nesting_up_to_the_limit_is_analysed_and_run() {
    for (index, text) in deep_programs(MAX_NESTING).iter().enumerate() {
        let folder = program(text);
        for arguments in ["check a.tip", "ranges a.tip", "run a.tip"] {
            let outcome = folder.run(arguments);
            assert_eq!((outcome.status, &*outcome.stderr), (0, ""), "{arguments}, program {index}");
        }
    }
}

#[test]
fn deeper_nesting_is_refused_with_a_short_error() {
    let long_sum = format!("main() {{ return 1{}; }}", " + 1".repeat(100_000));
    for text in deep_programs(5 * MAX_NESTING).into_iter().chain([long_sum]) {
        let folder = program(text);
        for arguments in ["check a.tip", "run a.tip"] {
            let outcome = folder.run(arguments);
            let shown = outcome.stdout + &outcome.stderr;
            assert_eq!(outcome.status, 1);
            assert!(shown.starts_with("error[limit]") && shown.len() < 1000, "{shown}");
        }
    }
}

#[test]
fn a_file_of_the_largest_size_is_run() {
    let text = "main() { return 7; }";
    let folder = program(text.to_owned() + &" ".repeat(MAX_FILE_SIZE - text.len()));
    assert_eq!(folder.run("run a.tip").stdout, "7\n");
}

#[test]
fn a_larger_file_is_refused_with_an_error() {
    let folder = program(" ".repeat(MAX_FILE_SIZE + 1));
    let outcome = folder.run("check --format json a.tip");
    let diagnostic = &outcome.file()["diagnostics"][0];
    assert_eq!(
        (outcome.status, json!([diagnostic["code"], diagnostic["severity"]])),
        (1, json!(["limit", "error"]))
    );
    assert!(folder.run("check a.tip").stdout.len() < 1000);
}

#[test]
fn a_run_stops_at_a_literal_that_is_too_wide() {
    let outcome = program(format!("main() {{ return {}; }}", "9".repeat(5000))).run("run a.tip");
    assert_eq!(outcome.status, 1);
    assert!(outcome.stderr.contains("does not fit in 64 bits"), "{outcome:?}");
}
