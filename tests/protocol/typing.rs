//! Types programs into the server one character at a time.
//!
//! `TIP_CORPUS` names a folder with `corpus` in it, of which a sample is typed, or all if
//! `TIP_TYPE_ALL` is set too. `TIP_LSP` names another build of the server to type into.

use std::env;
use std::path::Path;

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::client::{Client, URI, range, rich_capabilities};
use crate::programs::programs_in;

/// The sample has one in so many of the public programs that are short. The work of typing a program
/// grows with the square of its length.
const SAMPLE_STEP: usize = 40;
const LONGEST_IN_SAMPLE: usize = 1000;

#[test]
fn the_examples_can_be_typed() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for (path, text) in programs_in(&root.join("editors/fixtures")) {
        type_program(&path.to_string_lossy(), &text);
    }
}

#[test]
fn wide_characters_and_every_line_end_can_be_typed() {
    let text = "// é 😀\r\nmain(n) {\r  var a; /* 😀 */ a = [2 of −1];\n  return a[n ≤ 1]; }\r\n";
    type_program("the text", text);
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn public_programs_can_be_typed() {
    let root = env::var_os("TIP_CORPUS").expect("set TIP_CORPUS to a folder of programs");
    let mut programs = programs_in(&Path::new(&root).join("corpus"));
    if env::var_os("TIP_TYPE_ALL").is_none() {
        programs.retain(|(_, text)| text.len() <= LONGEST_IN_SAMPLE);
        programs = programs.into_iter().step_by(SAMPLE_STEP).collect();
    }
    programs.par_iter().for_each(|(path, text)| type_program(&path.to_string_lossy(), text));
}

/// After each character, asks for all hints and for a hover on that character.
fn type_program(name: &str, text: &str) {
    let server = env::var("TIP_LSP").unwrap_or_else(|_| env!("CARGO_BIN_EXE_tip-lsp").to_owned());
    let mut client = Client::spawn_program(&server, &["--stdio"])
        .initialize(json!({ "capabilities": rich_capabilities() }));
    client.open(URI, "");

    // The widths of the lines in each version, of which the first is 1.
    let mut versions = vec![Vec::new(), line_widths("")];
    let assert_inside = |answer: &Value, versions: &[Vec<u32>], version: usize| {
        assert!(lies_inside(answer, &versions[version]), "{name}, version {version}: {answer}");
    };
    for (offset, character) in text.char_indices() {
        let version = versions.len();
        let (line, column) = end_of(&versions[version - 1]);
        client.edit(version, (line, column), (line, column), &character.to_string());
        versions.push(line_widths(&text[..offset + character.len_utf8()]));

        let params =
            json!({ "textDocument": { "uri": URI }, "range": range((0, 0), (line + 2, 0)) });
        let hints = client.request("textDocument/inlayHint", params);
        assert!(hints.is_array(), "{name}, version {version}: no hints");
        assert_inside(&hints, &versions, version);
        assert_inside(&client.hover(line, column), &versions, version);
        for message in client.unread.drain(..) {
            // A first answer that was not final is followed by this.
            if message["method"] == "workspace/inlayHint/refresh" {
                continue;
            }
            let version = message["params"]["version"].as_u64();
            let published = version.unwrap_or_else(|| panic!("not diagnostics: {message}"));
            assert_inside(&message, &versions, published as usize);
        }
    }

    // The loop may have taken the last diagnostics already, so an empty edit asks for them again.
    let last = versions.len() - 1;
    client.edit(last + 1, (0, 0), (0, 0), "");
    assert_inside(&client.diagnostics(last + 1), &versions, last);
    assert_eq!(client.panics(), [""; 0], "{name}");
}

/// The length of each line in UTF-16 code units.
fn line_widths(text: &str) -> Vec<u32> {
    let text = text.replace("\r\n", "\n");
    text.split(['\r', '\n']).map(|line| line.encode_utf16().count() as u32).collect()
}

fn end_of(widths: &[u32]) -> (u32, u32) {
    (widths.len() as u32 - 1, widths[widths.len() - 1])
}

/// Whether every position anywhere in a message is one of the text.
fn lies_inside(json: &Value, widths: &[u32]) -> bool {
    if let (Some(line), Some(character)) = (json["line"].as_u64(), json["character"].as_u64()) {
        return widths.get(line as usize).is_some_and(|&width| character <= width.into());
    }
    match json {
        Value::Array(items) => items.iter().all(|item| lies_inside(item, widths)),
        Value::Object(fields) => fields.values().all(|field| lies_inside(field, widths)),
        _ => true,
    }
}
