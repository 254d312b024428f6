//! The search for a function among the files of a workspace.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use crate::client::{Client, each, position, range};

fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("week 2")).unwrap();
    for (name, function) in [("a.tip", "sort"), ("week 2/b.SIP", "quickSort"), ("c.c", "sorted")] {
        fs::write(folder.path().join(name), format!("\n{function}() {{ return 0; }}")).unwrap();
    }
    folder
}

fn uri(path: &Path) -> String {
    Url::from_file_path(path).unwrap().into()
}

fn names(client: &mut Client, query: &str) -> Value {
    each(&client.request("workspace/symbol", json!({ "query": query })), "name")
}

#[test]
fn the_search_follows_the_disk_the_editor_and_the_list_of_folders() {
    let folder = folder();
    let (root, a, b) =
        (uri(folder.path()), folder.path().join("a.tip"), folder.path().join("week 2/b.SIP"));
    let mut client = Client::spawn(&[]).initialize(json!({ "capabilities": {}, "rootUri": root }));
    assert_eq!(names(&mut client, "srt"), json!(["sort", "quickSort"]));
    let found = client.request("workspace/symbol", json!({ "query": "qs" }));
    let location = json!({ "uri": uri(&b), "range": range((1, 0), (1, 25)) });
    assert_eq!(each(&found, "location"), json!([location]));

    client.open(&uri(&a), "unsaved() { return 0; }");
    fs::write(&b, "rewritten(longer) { return 0; }").unwrap();
    assert_eq!(names(&mut client, ""), json!(["unsaved", "rewritten"]));

    let event = json!({ "added": [], "removed": [{ "uri": root, "name": "" }] });
    client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    assert_eq!(names(&mut client, ""), json!(["unsaved"]));
}

#[test]
fn without_a_workspace_the_files_beside_the_open_ones_are_searched() {
    let (folder, mut client) = (folder(), Client::start());
    client.open(&uri(&folder.path().join("new.tip")), "");
    assert_eq!(names(&mut client, ""), json!(["sort"]));
}

#[cfg(unix)]
#[test]
fn a_file_is_listed_once_whatever_else_shows_it() {
    let folder = folder();
    let (a, link) = (folder.path().join("a.tip"), folder.path().join("0.tip"));
    std::os::unix::fs::symlink(&a, &link).unwrap();
    let root = uri(folder.path());
    let mut client = Client::spawn(&[]).initialize(json!({ "capabilities": {}, "rootUri": root }));
    let places = |client: &mut Client| {
        let found = client.request("workspace/symbol", json!({ "query": "sort" }));
        each(&each(&found, "location"), "uri")
    };
    let b = uri(&folder.path().join("week 2/b.SIP"));
    assert_eq!(places(&mut client), json!([uri(&a), b]));

    let text = "sort() { return 0; }";
    client.open(&format!("git:{}?%7B%22ref%22%3A%22~%22%7D", a.display()), text);
    assert_eq!(places(&mut client), json!([uri(&a), b]));
    client.open(&uri(&link), text);
    assert_eq!(places(&mut client), json!([uri(&link), b]));
    client.open(&uri(&a), text);
    client.open("untitled:Untitled-1", text);
    assert_eq!(places(&mut client), json!([uri(&a), "untitled:Untitled-1", b]));
}

#[test]
fn only_the_rules_of_git_leave_a_file_out() {
    let folder = folder();
    fs::create_dir(folder.path().join(".git")).unwrap();
    fs::write(folder.path().join(".gitignore"), "b.SIP").unwrap();
    fs::write(folder.path().join(".ignore"), "a.tip").unwrap();
    let root = uri(folder.path());
    let mut client = Client::spawn(&[]).initialize(json!({ "capabilities": {}, "rootUri": root }));
    assert_eq!(names(&mut client, ""), json!(["sort"]));
}

#[test]
fn answers_do_not_depend_on_a_file_being_open() {
    let folder = folder();
    let path = folder.path().join("a.tip");
    let text = "inc(n) { return n + 1; }\nmain() { return inc(1); }\n";
    fs::write(&path, text).unwrap();
    let capabilities = json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } });
    let mut client = Client::with_capabilities(capabilities);
    let at = json!({
        "textDocument": { "uri": uri(&path) }, "position": position(1, 17),
        "range": range((0, 0), (2, 0)), "context": { "includeDeclaration": true }, "newName": "next",
    });
    let answers = |client: &mut Client| {
        let methods =
            ["prepareCallHierarchy", "documentSymbol", "references", "hover", "inlayHint"];
        let mut all =
            methods.map(|it| client.request(&format!("textDocument/{it}"), at.clone())).to_vec();
        all.push(client.request("callHierarchy/incomingCalls", json!({ "item": all[0][0] })));
        all
    };
    let closed = answers(&mut client);
    assert_eq!(closed[5][0]["from"]["name"], "main");
    let edit = client.request("textDocument/rename", at.clone())["documentChanges"][0].take();
    assert_eq!(edit["textDocument"], json!({ "uri": uri(&path), "version": null }));
    assert!(!client.has_received("textDocument/publishDiagnostics"));

    client.open(&uri(&path), text);
    assert_eq!(answers(&mut client), closed);
    for absent in [folder.path().join("absent.tip"), folder.path().join("week 2")] {
        let params = json!({ "textDocument": { "uri": uri(&absent) } });
        assert_eq!(client.request("textDocument/documentSymbol", params), Value::Null);
    }
}
