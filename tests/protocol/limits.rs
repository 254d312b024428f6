//! Texts at and past the limits, which the server meets on threads of its own.

use serde_json::json;
use tip_lang::{MAX_FILE_SIZE, MAX_NESTING};

use crate::client::{Client, URI, each};
use crate::nesting::deep_programs;
use crate::returning;

#[test]
fn an_oversized_document_is_refused_until_it_shrinks() {
    let mut client = Client::start();
    client.open(URI, &(returning(1) + &" ".repeat(MAX_FILE_SIZE)));
    assert_eq!(each(&client.diagnostics(1), "code"), json!(["limit"]));
    assert_eq!(client.labels(), json!([]));
    client.edit(2, (3, 0), (4, 0), "");
    assert_eq!(client.labels(), json!(["= 1"]));
}

#[test]
fn nesting_up_to_the_limit_is_analysed() {
    let mut client = Client::start();
    client.open(URI, "");
    for (version, text) in (2..).zip(deep_programs(MAX_NESTING)) {
        client.change(version, json!([{ "text": text }]));
        assert_ne!(client.hover(0, 16), json!(null), "version {version}");
        assert!(client.hints(URI).is_array());
        let severities = each(&client.diagnostics(version), "severity");
        assert!(!severities.as_array().unwrap().contains(&json!(1)), "version {version}");
    }
    assert_eq!(client.panics(), [""; 0]);
}

#[test]
fn a_function_past_the_limit_is_refused_and_its_neighbour_keeps_its_hints() {
    let mut client = Client::start();
    client.open(URI, "");
    for (version, text) in (2..).zip(deep_programs(5 * MAX_NESTING)) {
        client.change(version, json!([{ "text": format!("f() {{ return 1 + 1; }}\n{text}") }]));
        assert_eq!(each(&client.diagnostics(version), "code"), json!(["limit"]));
        assert_eq!(client.labels(), json!(["= 2"]));
    }
}
