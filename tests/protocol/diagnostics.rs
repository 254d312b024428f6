//! What is published, and when.

use serde_json::{Value, json};

use crate::FILL;
use crate::client::{Client, URI, each, range, rich_capabilities};

const DIVIDES_BY_ZERO: &str = "main(n) {\n  output n / 0;\n  output n;\n  return n;\n}\n";

fn starts_with_an_error(diagnostics: &Value) -> bool {
    diagnostics[0]["severity"] == 1
}

#[test]
fn an_overrun_comes_and_goes_with_an_edit() {
    let mut client = Client::start();
    client.open(URI, FILL);
    assert_eq!(client.diagnostics(1), json!([]));

    client.edit(2, (4, 12), (4, 12), "=");
    let overrun = client.diagnostics_until(2, starts_with_an_error)[0].take();
    assert_eq!(overrun["code"], "out-of-bounds");
    assert_eq!(overrun["range"], range((5, 4), (5, 8)));
    let related = each(&each(&overrun["relatedInformation"], "location"), "range");
    assert_eq!(related, json!([range((2, 6), (2, 15)), range((4, 9), (4, 16))]));

    client.edit(3, (4, 12), (4, 13), "");
    assert_eq!(client.diagnostics(3), json!([]));
}

#[test]
fn the_code_after_a_certain_fault_fades_and_names_it() {
    let mut client = Client::start();
    client.open(URI, DIVIDES_BY_ZERO);
    let diagnostics = client.diagnostics(1);
    assert_eq!(each(&diagnostics, "code"), json!(["division-by-zero", "unreachable"]));
    let faded = &diagnostics[1];
    assert_eq!((&faded["severity"], &faded["tags"]), (&json!(4), &json!([1])));
    assert_eq!(faded["range"], range((2, 2), (3, 11)));
    assert_eq!(faded["message"], "unreachable, because `n / 0` always fails");
}

#[test]
fn a_plain_client_gets_no_optional_fields() {
    let mut client = Client::with_capabilities(json!({}));
    client.open(URI, DIVIDES_BY_ZERO);
    for diagnostic in client.diagnostics(1).as_array().unwrap() {
        let fields: Vec<_> = diagnostic.as_object().unwrap().keys().collect();
        assert_eq!(fields, ["code", "message", "range", "severity", "source"]);
    }
    client.hints(URI);
    assert!(!client.has_received("tip/status"));
}

#[test]
fn a_witness_comes_with_its_numbers() {
    let mut client = Client::start();
    client.open(URI, "main(n) {\n  return n == 3 ? 1 / (input - 7) : 0;\n}\n");
    let diagnostics = client.diagnostics_until(1, starts_with_an_error);
    assert_eq!(
        diagnostics[0]["data"],
        json!({ "witness": { "arguments": ["3"], "inputs": ["7"] } })
    );
}

#[test]
fn the_status_counts_the_checks_but_not_the_error_statements() {
    let mut client = client_with_status();
    client.open(
        URI,
        "f(n) { if (n) error 1; output 1 / 2; output 1 / input; output 1 / 0; return 1 / 3; }",
    );
    let status =
        json!({ "uri": URI, "version": 1, "safe": 1, "unreachable": 1, "fails": 1, "unproved": 1 });
    assert_eq!(client.receive_method("tip/status")["params"], status);
}

#[test]
fn versions_are_published_in_order() {
    let mut client = Client::start();
    client.open(URI, DIVIDES_BY_ZERO);
    for version in 2..=40 {
        client.edit(version, (0, 0), (0, 0), "\n");
        client.hints(URI);
    }
    assert_eq!(client.diagnostics(40)[0]["range"]["start"]["line"], 40);
    assert!(client.unread.iter().map(|message| message["params"]["version"].as_u64()).is_sorted());
}

#[test]
fn a_large_file_gets_its_witness_when_the_typing_stops() {
    let mut client = Client::start();
    let comments = "// A comment of some length.\n".repeat(1000);
    client.open(URI, &format!("main(n) {{ return 1 / (n - 7); }}\n{comments}"));
    client.edit(2, (0, 26), (0, 27), "8");
    let diagnostics = client.diagnostics_until(2, starts_with_an_error);
    assert!(diagnostics[0]["message"].as_str().unwrap().contains('8'), "{diagnostics}");
}

fn client_with_status() -> Client {
    let mut capabilities = rich_capabilities();
    capabilities["experimental"] = json!({ "tipStatus": true });
    Client::with_capabilities(capabilities)
}

#[test]
fn a_check_that_a_run_failed_counts_as_failing_and_a_deliberate_error_is_not_listed() {
    let mut client = client_with_status();
    client.open(URI, "main(n) {\n  if (n < 0) error 1;\n  return 1 / (n - 7);\n}\n");
    let diagnostics = client.diagnostics_until(1, starts_with_an_error);
    assert_eq!(each(&diagnostics, "code"), json!(["division-by-zero"]));
    let status = client.receive(|message| message["params"]["fails"] == 1);
    assert_eq!(status["params"]["unproved"], 0);
}

#[test]
fn the_status_accounts_for_the_list_of_problems() {
    let mut client = client_with_status();
    let text = "f(n) { output 1 / n; @; return 0; }\n\
                g() { return 1 / 0; } // tip: allow(division-by-zero)";
    client.open(URI, text);
    assert_eq!(each(&client.diagnostics(1), "code"), json!(["syntax"]));
    let status = client.receive_method("tip/status")["params"].take();
    let counts = ["fails", "unproved", "unlisted", "otherErrors"].map(|name| &status[name]);
    assert_eq!(counts, [0, 2, 2, 1]);
}

#[test]
fn the_proved_operators_can_be_asked_for() {
    let mut client = Client::start();
    client.open(URI, &FILL.replace("[10 of 0]", "[0, 0, 0, 0, 0, 0, 0, 0, 0, 0]"));
    let params = json!({ "textDocument": { "uri": URI } });
    let brackets = [range((5, 5), (5, 6)), range((5, 7), (5, 8))];
    let proofs = client.request("tip/proofs", params.clone());
    assert_eq!(proofs, json!({ "version": 1, "ranges": brackets }));
    client.edit(2, (4, 12), (4, 12), "=");
    assert_eq!(client.request("tip/proofs", params), json!({ "version": 2, "ranges": [] }));
}

#[test]
fn a_missing_return_is_no_error_while_its_function_is_written_if_the_client_wishes() {
    let (error, information) = (1, 3);
    for (wishes, while_written) in [(true, information), (false, error)] {
        let mut client =
            Client::with_capabilities(json!({ "experimental": { "tipDrafts": wishes } }));
        client.open(URI, "f() {\n}\ng() {\n}\n");
        assert_eq!(each(&client.diagnostics(1), "severity"), json!([error, error]));
        client.edit(2, (0, 5), (0, 5), " output 1;");
        assert_eq!(each(&client.diagnostics(2), "severity"), json!([while_written, error]));
        client.edit(3, (2, 5), (2, 5), " output 1;");
        assert_eq!(each(&client.diagnostics(3), "severity"), json!([error, while_written]));
        client.notify("textDocument/didSave", json!({ "textDocument": { "uri": URI } }));
        assert_eq!(each(&client.diagnostics(3), "severity"), json!([error, error]));
    }
}
