//! Opening, editing and closing.

use serde_json::{Value, json};

use crate::client::{Client, URI, each, position, range};
use crate::{FILL, returning};

#[test]
fn hints_are_there_before_any_edit() {
    let mut client = Client::start();
    client.open(URI, FILL);
    assert_eq!(
        client.labels(),
        json!(["i ∈ [0, 10]", "a[i] ∈ [0, 9]", "i ∈ [1, 10]", "#result = 10"])
    );
}

#[test]
fn after_a_burst_of_edits_a_request_sees_the_final_text() {
    let mut client = Client::start();
    client.open(URI, &returning(0));
    for version in 2..=300 {
        client.edit(version, (1, 9), (1, 9), "1 + ");
    }
    assert_eq!(client.labels(), json!(["= 299"]));
}

#[test]
fn requests_between_edits_never_get_an_older_or_an_empty_answer() {
    let mut client = Client::start();
    client.open(URI, &returning(1));
    let mut requests = Vec::new();
    for version in 2..=50 {
        client.change(version, json!([{ "text": returning(version) }]));
        requests.push((version, client.ask_for_hints(URI)));
    }
    for (version, id) in requests {
        let label = client.response(id)["result"][0]["label"].take();
        let shown: usize = label.as_str().unwrap().strip_prefix("= ").unwrap().parse().unwrap();
        assert!(shown >= version, "version {version} got the hints of version {shown}");
    }
}

#[test]
fn each_change_of_a_notification_sees_the_one_before() {
    let mut client = Client::start();
    client.open(URI, "");
    let changes = json!([
        { "text": returning(1) },
        { "range": range((0, 0), (0, 0)), "text": "\n" },
        { "range": range((2, 9), (2, 10)), "text": "40" },
        { "range": range((2, 14), (2, 15)), "text": "2" },
    ]);
    client.change(2, changes);
    assert_eq!(client.labels(), json!(["= 42"]));
}

#[test]
fn an_edit_asks_for_no_refresh() {
    let mut client = Client::start();
    client.open(URI, &returning(1));
    client.edit(2, (1, 9), (1, 10), "2");
    client.diagnostics(2);
    assert_eq!(client.labels(), json!(["= 2"]));
    assert!(!client.has_received("workspace/inlayHint/refresh"));
}

#[test]
fn closing_clears_the_diagnostics_and_forgets_the_text() {
    let mut client = Client::start();
    client.open(URI, "main() { return x; }");
    assert_eq!(each(&client.diagnostics(1), "code"), json!(["undeclared"]));
    client.close(URI);
    let cleared = client.receive_method("textDocument/publishDiagnostics");
    assert_eq!(cleared["params"], json!({ "uri": URI, "diagnostics": [] }));

    client.edit(2, (0, 0), (0, 0), " ");
    assert_eq!(client.hints(URI), Value::Null);
    assert_eq!(client.hover(0, 0), Value::Null);
    client.open(URI, &returning(3));
    assert_eq!(client.labels(), json!(["= 3"]));
}

#[test]
fn a_request_that_is_waiting_at_the_close_is_answered() {
    let mut client = Client::start();
    client.open(URI, "main() { return x; }");
    let id = client.ask_for_hints(URI);
    client.close(URI);
    assert!(client.response(id).get("result").is_some());

    client.request("shutdown", Value::Null);
    client.close_input();
    assert_eq!(client.exit_status(), Some(0));
    let last = client.unread.back().unwrap();
    assert_eq!(last["params"], json!({ "uri": URI, "diagnostics": [] }));
}

#[test]
fn unsaved_buffers_and_odd_paths_keep_their_uri() {
    let mut client = Client::start();
    for uri in ["untitled:Untitled-1", "file:///my%20files/caf%C3%A9.SIP", "file:///c%3A/a.tip"] {
        client.open(uri, &returning(5));
        assert_eq!(each(&client.hints(uri), "label"), json!(["= 5"]));
        assert_eq!(client.receive_method("textDocument/publishDiagnostics")["params"]["uri"], uri);
    }
}

#[test]
fn a_uri_is_the_string_of_the_client_wherever_it_occurs() {
    let mut client = Client::start();
    let uris = [
        "file://%5c%5cserver%5cshare/a.tip",
        "file://localhost/c%24/a.tip",
        "file:///c%24/a.tip",
        "fugitive:///My Docs/a.tip",
        "file:///café/../a.tip",
        "tip-lsp-alias:a%20b",
        "a.tip",
        "",
    ];
    for (number, uri) in uris.into_iter().enumerate() {
        client.open(uri, &returning(number).replace("main", "g"));
        assert_eq!(client.receive_method("textDocument/publishDiagnostics")["params"]["uri"], uri);
    }
    for (number, uri) in uris.into_iter().enumerate() {
        assert_eq!(client.hints(uri)[0]["label"], format!("= {number}"));
        let at =
            json!({ "textDocument": { "uri": uri }, "position": position(0, 0), "newName": "f" });
        assert_eq!(client.request("textDocument/definition", at.clone())[0]["uri"], uri);
        assert_eq!(client.request("textDocument/rename", at)["changes"][uri][0]["newText"], "f");
    }
}

#[test]
fn two_hundred_documents_stay_apart() {
    let mut client = Client::start();
    let uri = |number| format!("file:///project/{number}.tip");
    (0..200).for_each(|number| client.open(&uri(number), &returning(number)));
    let requests: Vec<_> = (0..200).map(|number| client.ask_for_hints(&uri(number))).collect();
    for (number, id) in requests.into_iter().enumerate() {
        assert_eq!(client.response(id)["result"][0]["label"], format!("= {number}"));
    }
}

#[test]
fn a_large_file_reports_progress() {
    let mut client = Client::with_capabilities(json!({ "window": { "workDoneProgress": true } }));
    client.open(URI, &(returning(1) + &"// A comment of some length.\n".repeat(20_000)));
    let creation = client.receive_method("window/workDoneProgress/create");
    assert_eq!(client.labels(), json!(["= 1"]));
    assert!(!client.has_received("$/progress"));

    client.reply(&creation, Value::Null);
    let begin = client.receive_method("$/progress");
    assert_eq!(begin["params"]["token"], creation["params"]["token"]);
    assert_eq!(begin["params"]["value"]["kind"], "begin");
    client.receive(|message| message["params"]["value"]["kind"] == "end");
}
