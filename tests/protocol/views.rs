//! `tip/graph` and `tip/trace`.

use serde_json::{Value, json};

use crate::FILL;
use crate::client::{Client, URI, position};

const METHODS: [&str; 2] = ["tip/graph", "tip/trace"];

fn about_document(mut params: Value) -> Value {
    params["textDocument"] = json!({ "uri": URI });
    params
}

#[test]
fn the_function_is_the_named_one_or_under_the_cursor_or_main_or_the_first() {
    let mut client = Client::start();
    client.open(URI, "f() { return 1; }\ng() { return 2; }\n\nmain() { return 3; }\n");
    let choices = [
        (json!({ "function": "f", "position": position(1, 8) }), "f"),
        (json!({ "function": "gone", "position": position(1, 8) }), "g"),
        (json!({ "position": position(2, 0) }), "main"),
        (json!({}), "main"),
    ];
    for (params, function) in choices {
        for method in METHODS {
            assert_eq!(
                client.request(method, about_document(params.clone()))["function"],
                function
            );
        }
    }
    client.edit(2, (3, 0), (3, 4), "other");
    assert_eq!(client.request("tip/trace", about_document(json!({})))["function"], "f");
}

#[test]
fn there_is_no_answer_without_a_document_or_a_function() {
    for method in METHODS {
        let mut client = Client::start();
        assert_eq!(client.request(method, about_document(json!({}))), Value::Null);
        client.open(URI, "// Nothing yet.\n");
        assert_eq!(client.request(method, about_document(json!({}))), Value::Null);
    }
}

#[test]
fn the_answers_follow_edits_and_settings() {
    let mut client = Client::start();
    client.open(URI, FILL);
    client.edit(2, (4, 13), (4, 15), "7");
    let settings = json!({ "tip": { "domain": "interval", "solver": "worklist" } });
    client.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
    for (method, field) in METHODS.into_iter().zip(["html", "text"]) {
        let answer = client.request(method, about_document(json!({})));
        let view = answer[field].as_str().unwrap();
        assert!(view.contains("solver=worklist") && view.contains("[0, 7]"), "{view}");
    }
}

#[test]
fn a_nonce_goes_on_each_script_and_style_and_into_the_policy() {
    let mut client = Client::start();
    client.open(URI, FILL);
    let answer = client.request("tip/graph", about_document(json!({ "nonce": "YWJj+/8=" })));
    let html = answer["html"].as_str().unwrap();
    let policy = "default-src 'none'; style-src 'nonce-YWJj+/8='; script-src 'nonce-YWJj+/8='";
    assert!(html.contains(policy));
    let tags = html.matches("<script").count() + html.matches("<style").count();
    assert_eq!((tags, html.matches(r#" nonce="YWJj+/8=">"#).count()), (3, 3));

    let not_base64 = about_document(json!({ "nonce": "\"><b>" }));
    assert_eq!(client.refusal("tip/graph", not_base64), -32602);
}

#[test]
fn a_panel_chooses_its_own_technique_and_variables_even_over_a_comment() {
    let mut client = Client::start();
    client.open(URI, &format!("// tip: domain=zone\n{FILL}"));
    let mut page = |params| client.request("tip/graph", about_document(params))["html"].to_string();
    let chosen = page(json!({ "settings": { "domain": "sign" }, "variables": ["i", "gone"] }));
    assert!(chosen.contains("<option selected>sign<") && !chosen.contains("[0, 9]"));
    assert!(chosen.contains(r#"value=\"i\" checked>"#) && chosen.contains(r#"value=\"a\">"#));
    let plain = page(json!({}));
    assert!(plain.contains("<li>domain=zone<") && plain.contains("[0, 9]"));

    let unknown = about_document(json!({ "settings": { "domain": "cubes" } }));
    assert_eq!(client.refusal("tip/graph", unknown), -32602);
}

#[test]
fn the_trace_advises_no_flags() {
    let names: Vec<_> = (0..13).map(|number| format!("variable{number}")).collect();
    let body: String = names.iter().map(|name| format!("{name} = input % 9; ")).collect();
    let mut client = Client::start();
    client.open(URI, &format!("main() {{ var {}; {body}return 0; }}", names.join(", ")));
    let trace = client.request("tip/trace", about_document(json!({})));
    let text = trace["text"].as_str().unwrap();
    assert!(text.contains("the 12 most used are listed."), "{text}");
    assert!(text.contains("its operator changed."), "{text}");
    assert!(!text.contains("`--"), "{text}");
}
