//! Hover, quick fixes and the like, for clients that can do much and clients that can do little.

use serde_json::{Value, json};

use crate::FILL;
use crate::client::{Client, URI, each, position, range, rich_capabilities};

fn fixes_for_an_overrun(client: &mut Client, only: Value) -> Value {
    client.open(URI, &FILL.replace('<', "<="));
    let context = json!({ "diagnostics": [], "only": only });
    let params = json!({ "textDocument": { "uri": URI }, "range": range((5, 5), (5, 5)), "context": context });
    client.request("textDocument/codeAction", params)
}

fn repair() -> Value {
    json!([{ "range": range((4, 11), (4, 13)), "newText": "<" }])
}

#[test]
fn hover_is_markdown_only_for_a_client_that_prefers_it() {
    let clients = [
        (Client::start(), "markdown", "```text\ni ∈ [0, 9]\n"),
        (Client::with_capabilities(json!({})), "plaintext", "i ∈ [0, 9]\n"),
    ];
    for (mut client, kind, start) in clients {
        client.open(URI, FILL);
        let hover = client.hover(5, 6);
        assert_eq!(
            (&hover["contents"]["kind"], &hover["range"]),
            (&json!(kind), &range((5, 6), (5, 7)))
        );
        assert!(hover["contents"]["value"].as_str().unwrap().starts_with(start), "{hover}");
    }
}

#[test]
fn the_repair_comes_first_and_is_preferred() {
    let fixes = fixes_for_an_overrun(&mut Client::start(), json!(["quickfix"]));
    let titles = json!(["Change `i <= 10` to `i < 10`", "Allow `out-of-bounds` on this line"]);
    assert_eq!(each(&fixes, "title"), titles);
    assert_eq!(each(&fixes, "isPreferred"), json!([true, false]));
    assert_eq!(fixes[0]["edit"]["changes"][URI], repair());
    assert_eq!(fixes[0]["diagnostics"][0]["code"], "out-of-bounds");
}

#[test]
fn no_quick_fix_answers_a_request_for_another_kind() {
    assert_eq!(fixes_for_an_overrun(&mut Client::start(), json!(["refactor"])), json!([]));
}

#[test]
fn an_edit_names_its_version_where_the_client_can_check_it() {
    let mut capabilities = rich_capabilities();
    capabilities["workspace"]["workspaceEdit"] = json!({ "documentChanges": true });
    let fixes = fixes_for_an_overrun(&mut Client::with_capabilities(capabilities), Value::Null);
    let change = json!({ "textDocument": { "uri": URI, "version": 1 }, "edits": repair() });
    assert_eq!(fixes[0]["edit"], json!({ "documentChanges": [change] }));
}

#[test]
fn a_client_without_code_action_literals_gets_commands() {
    let mut client = Client::with_capabilities(json!({ "workspace": { "applyEdit": true } }));
    let command = fixes_for_an_overrun(&mut client, Value::Null)[0].take();
    assert_eq!(
        client.server_capabilities["executeCommandProvider"]["commands"][0],
        command["command"]
    );
    client.request("workspace/executeCommand", command);
    assert_eq!(
        client.receive_method("workspace/applyEdit")["params"]["edit"]["changes"][URI],
        repair()
    );
}

#[test]
fn a_fix_is_found_from_anywhere_on_the_line_of_its_diagnostic_or_of_its_edit() {
    let mut client = Client::start();
    client.open(URI, &FILL.replace('<', "<="));
    let mut titles = |line, trigger| {
        let context = json!({ "diagnostics": [], "triggerKind": trigger });
        let range = range((line, 0), (line, 0));
        let params = json!({ "textDocument": { "uri": URI }, "range": range, "context": context });
        each(&client.request("textDocument/codeAction", params), "title")
    };
    let (by_the_user, by_the_editor) = (1, 2);
    let repair = "Change `i <= 10` to `i < 10`";
    assert_eq!(titles(5, by_the_user), json!([repair, "Allow `out-of-bounds` on this line"]));
    assert_eq!(titles(4, by_the_user), json!([repair]));
    assert_eq!(titles(6, by_the_user), json!([]));
    assert_eq!(titles(5, by_the_editor), json!([]));
}

#[test]
fn a_completion_has_a_newer_kind_only_for_a_client_that_knows_it() {
    let all: Vec<_> = (1..=25).collect();
    let knows =
        json!({ "textDocument": { "completion": { "completionItemKind": { "valueSet": all } } } });
    for (capabilities, kind) in [(json!({}), 12), (knows, 20)] {
        let mut client = Client::with_capabilities(capabilities);
        client.open(URI, "// tip: domain=");
        let params = json!({ "textDocument": { "uri": URI }, "position": position(0, 15) });
        assert_eq!(client.request("textDocument/completion", params)[0]["kind"], kind);
    }
}

#[test]
fn one_code_or_all_are_explained() {
    let mut client = Client::start();
    let one = client.request("tip/explain", json!({ "code": "arity" }));
    assert_eq!(each(&one, "code"), json!(["arity"]));
    assert!(one[0]["markdown"].as_str().unwrap().starts_with("# arity\n\nA function is called"));
    let all = client.request("tip/explain", json!({}));
    assert_eq!(each(&all, "code"), json!(tip_ide::Code::ALL.map(tip_ide::Code::name)));
    assert_eq!(client.request("tip/explain", json!({ "code": "other" })), json!([]));
}
