//! The JSON that `check` and `ranges` print.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;
use tip_ide::{Access, AnalyzedFile, CheckKind, Diagnostic, Rope, TextRange, Verdict, Witnesses};

use super::excerpt::line_and_column;
use super::stats;

/// The results for one file.
#[derive(Serialize)]
pub(super) struct File {
    path: String,
    diagnostics: Vec<DiagnosticEntry>,
    checks: Vec<Check>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ranges: Option<Vec<Range>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    loops: Option<Vec<Loop>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Vec<stats::Row>>,
}

#[derive(Serialize)]
struct DiagnosticEntry {
    #[serde(flatten)]
    place: Place,
    severity: &'static str,
    code: &'static str,
    message: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<Related>,
}

#[derive(Serialize)]
struct Related {
    #[serde(flatten)]
    place: Place,
    message: String,
}

#[derive(Serialize)]
struct Place {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Serialize)]
struct Check {
    line: usize,
    column: usize,
    kind: &'static str,
    verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Vec<i64>>,
    /// The same, when a reader that has only doubles would round one of the numbers.
    #[serde(skip_serializing_if = "Option::is_none")]
    witness_strings: Option<Vec<String>>,
}

#[derive(Serialize)]
struct Range {
    line: usize,
    column: usize,
    name: String,
    kind: &'static str,
    lo: Option<i64>,
    hi: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    congruence: Option<Congruence>,
}

#[derive(Serialize)]
struct Congruence {
    modulus: i64,
    residue: i64,
}

#[derive(Serialize)]
struct Loop {
    line: usize,
    column: usize,
    head: BTreeMap<String, [Option<i64>; 2]>,
}

pub(super) fn write(out: &mut dyn Write, files: &[File]) -> io::Result<()> {
    serde_json::to_writer(&mut *out, &BTreeMap::from([("files", files)]))?;
    writeln!(out)
}

impl File {
    /// The diagnostics and the checks.
    pub(super) fn new(
        path: &Path,
        file: &AnalyzedFile,
        diagnostics: Vec<Diagnostic>,
        witnesses: &Witnesses,
    ) -> Self {
        let text = file.program.text();
        let checks = file.checks(witnesses).map(|check| {
            let (line, column) = line_and_column(text, check.offset);
            let witness = check.witness.map(|it| [&*it.arguments, &*it.inputs].concat());
            Check {
                line,
                column,
                kind: kind_name(check.kind),
                verdict: verdict_name(check.verdict),
                witness_strings: witness.as_deref().and_then(strings_if_rounded),
                witness,
            }
        });
        Self {
            path: path.to_string_lossy().into_owned(),
            diagnostics: diagnostics.into_iter().map(|it| DiagnosticEntry::new(text, it)).collect(),
            checks: checks.collect(),
            ranges: None,
            loops: None,
            stats: None,
        }
    }

    pub(super) fn with_stats(self, stats: Option<Vec<stats::Row>>) -> Self {
        Self { stats, ..self }
    }

    /// Adds the ranges and the loop invariants.
    pub(super) fn with_ranges(self, file: &AnalyzedFile) -> Self {
        let text = file.program.text();
        let ranges = file.ranges().map(|entry| {
            let (line, column) = line_and_column(text, entry.offset);
            let kind = if entry.access == Access::Read { "read" } else { "write" };
            let tip_ide::Range { lo, hi, congruence, .. } = entry.range;
            let congruence = congruence.map(|(modulus, residue)| Congruence { modulus, residue });
            Range { line, column, name: entry.name.to_owned(), kind, lo, hi, congruence }
        });
        let loops = file.loops().map(|entry| {
            let (line, column) = line_and_column(text, entry.offset);
            let head =
                entry.head.iter().map(|(name, range)| (name.to_string(), [range.lo, range.hi]));
            Loop { line, column, head: head.collect() }
        });
        Self { ranges: Some(ranges.collect()), loops: Some(loops.collect()), ..self }
    }
}

impl DiagnosticEntry {
    fn new(text: &Rope, diagnostic: Diagnostic) -> Self {
        let related = diagnostic.related.into_iter();
        Self {
            place: Place::new(text, &diagnostic.range),
            severity: diagnostic.severity.name(),
            code: diagnostic.code.name(),
            message: diagnostic.message,
            related: related
                .map(|it| Related { place: Place::new(text, &it.range), message: it.message })
                .collect(),
        }
    }
}

impl Place {
    fn new(text: &Rope, range: &TextRange) -> Self {
        let (line, column) = line_and_column(text, range.start);
        let (end_line, end_column) = line_and_column(text, range.end);
        Self { line, column, end_line, end_column }
    }
}

fn strings_if_rounded(numbers: &[i64]) -> Option<Vec<String>> {
    let is_rounded =
        numbers.iter().any(|number| number.unsigned_abs() >= 1 << f64::MANTISSA_DIGITS);
    is_rounded.then(|| numbers.iter().map(i64::to_string).collect())
}

fn kind_name(kind: CheckKind) -> &'static str {
    match kind {
        CheckKind::Index => "index",
        CheckKind::Length => "length",
        CheckKind::Division => "division",
        CheckKind::Dereference => "dereference",
        CheckKind::Error => "error",
        CheckKind::Overflow => "overflow",
    }
}

fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Safe => "safe",
        Verdict::Unreachable => "unreachable",
        Verdict::Fails => "fails",
        Verdict::Unproved => "unproved",
    }
}
