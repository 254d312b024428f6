//! `tip-lsp check --format sarif`.

use serde_json::{Value, json};

use crate::{Folder, OVERRUN, program, run_in};

#[test]
fn a_result_has_its_rule_its_places_and_its_witness() {
    let outcome = Folder::new().with("week 1/é#.tip", OVERRUN).run("check --format sarif .");
    let log = outcome.json();
    assert_eq!((outcome.status, &log["version"]), (1, &json!("2.1.0")));

    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!([&result["ruleId"], &rule["id"]], ["out-of-bounds"; 2]);
    assert_eq!(rule["shortDescription"]["text"], "An index can be outside its array.");
    assert_eq!(result["level"], "error");
    assert_eq!(
        result["locations"][0]["physicalLocation"],
        json!({
            "artifactLocation": { "uri": "week%201/%C3%A9%23.tip" },
            "region": { "startLine": 5, "startColumn": 26, "endLine": 5, "endColumn": 30 },
        })
    );
    assert_eq!(result["relatedLocations"][0]["message"]["text"], "`a` is allocated here");
    assert_eq!(result["properties"]["witness"], json!({ "arguments": [], "inputs": [3] }));
}

#[test]
fn braces_in_a_message_are_doubled() {
    let log = program("main() { return 0;").run("check --format sarif a.tip").json();
    assert_eq!(log["runs"][0]["results"][0]["message"]["text"], "this `{{` is never closed");
}

#[test]
fn the_log_says_whether_every_file_was_read() {
    let summary = |arguments| -> Value {
        let outcome = program("main() { return 0; }").run(arguments);
        let run = &outcome.json()["runs"][0];
        json!([outcome.status, run["invocations"][0]["executionSuccessful"], run["results"]])
    };
    assert_eq!(summary("check --format sarif a.tip"), json!([0, true, []]));
    assert_eq!(summary("check --format sarif a.tip missing.tip"), json!([2, false, []]));
}

fn first_result(folder: &Folder, arguments: &str) -> Value {
    folder.run(&format!("check --format sarif {arguments}")).json()["runs"][0]["results"][0].take()
}

#[test]
fn brackets_in_a_message_cannot_be_read_as_a_link() {
    let message = first_result(&program(OVERRUN), "a.tip")["message"]["text"].take();
    assert!(message.as_str().unwrap().starts_with(r"index `i` is in \[0, 3\], but"), "{message}");
}

#[cfg(unix)]
#[test]
fn a_uri_has_no_forbidden_character_and_no_step_to_a_parent() {
    let folder = Folder::new().with("x/y/b.tip", "").with("x/[a]|^%:.tip", OVERRUN);
    std::os::unix::fs::symlink("x/y", folder.path("link")).unwrap();
    let root = folder.0.path().canonicalize().unwrap();
    let uri = |folder: &str, path: &str| {
        let arguments = format!("check --format sarif {path}/[a]|^%:.tip");
        let log = run_in(&root.join(folder), &arguments, "").json();
        let place = &log["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
        place["artifactLocation"]["uri"].as_str().unwrap().to_owned()
    };
    for path in ["x", "./x/.", "x//y/..", "link/.."] {
        assert_eq!(uri(".", path), "x/%5Ba%5D%7C%5E%25%3A.tip", "{path}");
    }
    let absolute = format!("file://{}/x/%5Ba%5D%7C%5E%25:.tip", root.display());
    assert_eq!(uri("x/y", ".."), absolute);
    assert_eq!(uri(".", &format!("{}/link/..", root.display())), absolute);
}

#[test]
fn each_rule_has_the_text_of_explain() {
    let log = program("").run("check --format sarif a.tip").json();
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let plain = |text: &Value| {
        text.as_str().unwrap().replace('\\', "").replace("{{", "{").replace("}}", "}")
    };
    for rule in log["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap() {
        let text = Folder::new().run(&format!("explain {}", rule["id"].as_str().unwrap())).stdout;
        assert_eq!(plain(&rule["help"]["text"]), text);
        let meaning = words(text.split("\n\n").next().unwrap());
        assert_eq!(plain(&rule["fullDescription"]["text"]), meaning);
        assert!(plain(&rule["help"]["markdown"]).contains(&meaning));
    }
}

#[test]
fn a_fingerprint_outlasts_a_move_of_its_line_but_not_a_change() {
    let fingerprint = |text: String| {
        first_result(&program(text), "a.tip")["partialFingerprints"]["primaryLocationLineHash"]
            .take()
    };
    let original = fingerprint(OVERRUN.into());
    assert_eq!(fingerprint(format!("// A title\n\n{}", OVERRUN.replace("  ", "\t"))), original);
    assert_ne!(fingerprint(OVERRUN.replace("= 1", "= 2")), original);
}

#[test]
fn a_witness_that_a_double_would_round_is_given_as_strings_too() {
    let folder = program("main(n) { return 1 / (n - 9007199254740993); }");
    let strings = json!({ "arguments": ["9007199254740993"], "inputs": [] });
    assert_eq!(first_result(&folder, "a.tip")["properties"]["witnessStrings"], strings);
    let check = folder.run("check --format json a.tip").file()["checks"][0].take();
    assert_eq!(check["witness"], json!([9007199254740993_i64]));
    assert_eq!(check["witness_strings"], strings["arguments"]);
}
