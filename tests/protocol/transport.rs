//! Bad frames, unknown methods, cancellation, panics, and a client that does not answer.

use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::returning;

fn assert_still_serves(client: &mut Client) {
    client.open(URI, &returning(7));
    assert_eq!(client.labels(), json!(["= 7"]));
}

#[test]
fn bad_json_gets_a_parse_error() {
    let mut client = Client::start();
    for body in [&b"{\"jsonrpc\": "[..], b"\xff\xfe", b""] {
        client.send_frame(body);
        assert_eq!(client.response(Value::Null)["error"]["code"], -32700);
    }
    assert_still_serves(&mut client);
}

#[test]
fn json_that_is_no_message_is_an_invalid_request() {
    let mut client = Client::start();
    client.send_frame(b"[]");
    assert_eq!(client.response(Value::Null)["error"]["code"], -32600);
    client.send_frame(br#"{"jsonrpc": "2.0", "id": "text", "method": 5}"#);
    assert_eq!(client.response("text")["error"]["code"], -32600);
    assert_still_serves(&mut client);
}

#[test]
fn a_bad_header_costs_only_its_frame() {
    let mut client = Client::start();
    client.send_bytes(b"Content-Length: two\r\n\r\n{}");
    assert_still_serves(&mut client);
}

#[test]
fn unknown_methods_and_bad_parameters_are_refused() {
    let mut client = Client::start();
    client.notify("tip/unknown", json!({}));
    client.notify("$/setTrace", json!({ "value": "off" }));
    client.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    assert_eq!(client.refusal("tip/unknown", json!({})), -32601);
    assert_eq!(client.refusal("$/unknown", json!({})), -32601);
    assert_eq!(client.refusal("textDocument/hover", json!({})), -32602);
    assert!(client.unread.is_empty());
    assert_still_serves(&mut client);
}

#[test]
fn a_cancelled_request_gets_exactly_one_response() {
    let mut client = Client::start();
    client.open(URI, &returning(7));
    let id = client.ask_for_hints(URI);
    client.notify("$/cancelRequest", json!({ "id": id }));
    client.notify("$/cancelRequest", json!({ "id": 999 }));
    let response = client.response(id);
    assert!(response["error"]["code"] == -32800 || response["result"][0]["label"] == "= 7");

    assert_eq!(client.labels(), json!(["= 7"]));
    assert!(client.unread.iter().all(|message| message.get("method").is_some()));
}

#[test]
#[cfg(debug_assertions)]
fn a_panic_fails_only_its_request() {
    let mut client = Client::start();
    assert_eq!(client.refusal("tip/debug/panic", Value::Null), -32603);
    assert_still_serves(&mut client);
}

#[test]
fn a_silent_client_blocks_nothing_and_late_replies_are_harmless() {
    let workspace = json!({ "configuration": true, "inlayHint": { "refreshSupport": true } });
    let mut client = Client::with_capabilities(json!({ "workspace": workspace }));
    for _ in 0..20 {
        client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    }
    assert_still_serves(&mut client);

    for _ in 0..21 {
        let request = client.receive_method("workspace/configuration");
        client.reply(&request, json!([null]));
        client.reply(&request, json!([null]));
    }
    client.reply(&json!({ "id": 12345 }), Value::Null);
    assert_eq!(client.labels(), json!(["= 7"]));
}
