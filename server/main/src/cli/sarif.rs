//! The diagnostics of `check` in SARIF 2.1.0, which code hosts show beside the lines of a change.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};
use tip_ide::{Code, Diagnostic, Rope, Severity, TextRange};

use super::excerpt::line_and_column;
use super::fingerprints::line_fingerprints;
use crate::explanations::Explanation;
use crate::files::uri_reference;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// Writes the log of one run. It is complete if every file could be read.
pub(super) fn write(out: &mut dyn Write, results: Vec<Value>, is_complete: bool) -> io::Result<()> {
    let rules = Code::ALL.map(rule);
    let mut run = json!({
        "tool": { "driver": { "name": "tip-lsp", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
        "invocations": [{ "executionSuccessful": is_complete }],
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
    });
    run["results"] = results.into();
    let mut log = json!({ "$schema": SCHEMA, "version": "2.1.0" });
    log["runs"] = vec![run].into();
    serde_json::to_writer(&mut *out, &log)?;
    writeln!(out)
}

/// A result for each diagnostic of one file.
pub(super) fn results(path: &Path, source: &Rope, diagnostics: &[Diagnostic]) -> Vec<Value> {
    if diagnostics.is_empty() {
        return Vec::new();
    }
    let (uri, fingerprints) = (uri_reference(path), line_fingerprints(source));
    let place = |range: &TextRange| {
        let (line, column) = line_and_column(source, range.start);
        let (end_line, end_column) = line_and_column(source, range.end);
        json!({
            "artifactLocation": { "uri": uri },
            "region": { "startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column },
        })
    };
    let result = |diagnostic: &Diagnostic| {
        let fingerprint = fingerprints[source.byte_to_line(diagnostic.range.start)];
        let mut result = json!({
            "ruleId": diagnostic.code.name(),
            "ruleIndex": Code::ALL.iter().position(|&code| code == diagnostic.code),
            "level": match diagnostic.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Information | Severity::Hint => "note",
            },
            "message": text(&diagnostic.message),
            "locations": [{ "physicalLocation": place(&diagnostic.range) }],
            "partialFingerprints": { "primaryLocationLineHash": fingerprint.to_string() },
        });
        if !diagnostic.related.is_empty() {
            let related = diagnostic.related.iter().enumerate().map(|(id, it)| {
                json!({ "id": id, "physicalLocation": place(&it.range), "message": text(&it.message) })
            });
            result["relatedLocations"] = related.collect();
        }
        if let Some(witness) = &diagnostic.witness {
            let strings = |numbers: &[i64]| numbers.iter().map(i64::to_string).collect::<Vec<_>>();
            let (arguments, inputs) = (&witness.arguments, &witness.inputs);
            result["properties"] = json!({
                "witness": { "arguments": arguments, "inputs": inputs },
                "witnessStrings": { "arguments": strings(arguments), "inputs": strings(inputs) },
            });
        }
        result
    };
    diagnostics.iter().map(result).collect()
}

fn rule(code: Code) -> Value {
    let explanation = Explanation::of(code);
    let mut help = text(&explanation.plain_text());
    help["markdown"] = without_placeholders(&explanation.markdown()).into();
    json!({
        "id": code.name(),
        "shortDescription": text(code.summary()),
        "fullDescription": text(explanation.meaning),
        "help": help,
    })
}

/// A plain message. Brackets in one could be read as a link, as in the call `handlers[i](0)`.
fn text(message: &str) -> Value {
    let escaped = message.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    json!({ "text": without_placeholders(&escaped) })
}

/// A single brace would start a placeholder.
fn without_placeholders(message: &str) -> String {
    message.replace('{', "{{").replace('}', "}}")
}
