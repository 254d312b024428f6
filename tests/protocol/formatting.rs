//! Formatting of a document and of a range.

use serde_json::{Value, json};

use crate::client::{Client, URI, range};

fn edit(start: (u32, u32), end: (u32, u32), text: &str) -> Value {
    json!({ "range": range(start, end), "newText": text })
}

#[test]
fn the_edits_are_white_space_in_the_editors_indent() {
    let mut client = Client::with_capabilities(json!({}));
    client.open(URI, "main() {\r\n/* 😀 */ output 1 ;\r\nreturn 0;\r\n}\r\n");
    let document = json!({ "uri": URI });

    let options = json!({ "tabSize": 4, "insertSpaces": true });
    let edits = client.request(
        "textDocument/formatting",
        json!({ "textDocument": document, "options": options }),
    );
    let line = "\r\n    ";
    assert_eq!(
        edits,
        json!([
            edit((0, 8), (1, 0), line),
            edit((1, 17), (1, 18), ""),
            edit((1, 19), (2, 0), line)
        ])
    );

    let options = json!({ "tabSize": 8, "insertSpaces": false });
    let params =
        json!({ "textDocument": document, "options": options, "range": range((2, 0), (3, 0)) });
    let edits = client.request("textDocument/rangeFormatting", params);
    assert_eq!(edits, json!([edit((2, 0), (2, 0), "\t")]));
}

/// A text after it is formatted with the three options on the ends of lines, in the order of their
/// names: `insertFinalNewline`, `trimFinalNewlines` and `trimTrailingWhitespace`.
fn formatted(client: &mut Client, text: &str, [insert, trim, blanks]: [Option<bool>; 3]) -> String {
    client.open(URI, text);
    let options = json!({
        "tabSize": 2, "insertSpaces": true,
        "insertFinalNewline": insert, "trimFinalNewlines": trim, "trimTrailingWhitespace": blanks,
    });
    let params = json!({ "textDocument": { "uri": URI }, "options": options });
    let edits = client.request("textDocument/formatting", params);
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.map(str::len).sum::<usize>() + position["character"].as_u64().unwrap() as usize
    };
    let (mut result, mut copied) = (String::new(), 0);
    for edit in edits.as_array().unwrap() {
        result += &text[copied..offset(&edit["range"]["start"])];
        result += edit["newText"].as_str().unwrap();
        copied = offset(&edit["range"]["end"]);
    }
    result + &text[copied..]
}

#[test]
fn the_options_on_the_ends_of_lines_are_followed_also_where_the_text_does_not_parse() {
    let (yes, no) = (Some(true), Some(false));
    let cases = [
        ("x = 1;", [None, None, None], "x = 1;\n"),
        ("x = 1;", [no, None, None], "x = 1;"),
        ("x = 1;\n", [no, None, None], "x = 1;\n"),
        ("x = ;", [None, None, None], "x = ;"),
        ("x = ;\r\ny = ;", [yes, None, None], "x = ;\r\ny = ;\r\n"),
        ("", [yes, yes, yes], ""),
        ("x = 1;\n\n\n", [None, None, None], "x = 1;\n"),
        ("x = 1; \n \n\n", [None, no, None], "x = 1;\n\n\n"),
        ("x = ;\n\n\n", [None, yes, None], "x = ;\n"),
        ("x = ; \n/* a\t\n*/ // b \n", [None, None, yes], "x = ;\n/* a\n*/ // b\n"),
        ("x=1; // a \ny=2; // b ", [yes, yes, yes], "x = 1; // a\ny = 2; // b\n"),
        ("x=1; \n\t\n  y=2;  ", [None, None, no], "x = 1; \n\t\ny = 2;  \n"),
        ("x=1; \n \n", [no, no, no], "x = 1; \n \n"),
    ];
    let mut client = Client::start();
    for (text, options, expected) in cases {
        assert_eq!(formatted(&mut client, text, options), expected, "{text:?} {options:?}");
    }
}

#[test]
fn no_options_change_more_than_white_space_or_need_a_second_pass() {
    let choices = [None, Some(true), Some(false)];
    let texts = [
        "f(){return 1;} \r\n\r\n g( { \r\n ",
        "// a \n \nf(){ // b \nreturn 1;\t} /* c */ ",
        " \n ",
    ];
    let mut client = Client::start();
    for (text, number) in texts.into_iter().flat_map(|text| (0..27).map(move |it| (text, it))) {
        let options = [number % 3, number / 3 % 3, number / 9].map(|index| choices[index]);
        let once = formatted(&mut client, text, options);
        assert_eq!(once.replace(char::is_whitespace, ""), text.replace(char::is_whitespace, ""));
        assert_eq!(formatted(&mut client, &once, options), once, "{text:?} {options:?}");
    }
}

#[test]
fn the_user_is_told_why_a_function_was_not_formatted() {
    let mut client = Client::start();
    client.open(URI, "f(){return 1;}\n\ng(){\nreturn 1+;}\n");
    let mut params = json!({ "textDocument": { "uri": URI }, "options": { "tabSize": 2, "insertSpaces": true } });
    let why = "`g` was not formatted, as it does not parse: expected an expression, found `;`";
    client.request("textDocument/formatting", params.clone());
    assert_eq!(client.receive_method("window/showMessage")["params"]["message"], why);

    for (line, is_told) in [(0, false), (2, true)] {
        params["range"] = range((line, 0), (line, 3));
        client.request("textDocument/rangeFormatting", params.clone());
        assert_eq!(client.has_received("window/showMessage"), is_told);
    }
}
