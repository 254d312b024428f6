//! `tip-lsp check`: the diagnostics of files, then a count of their checks by verdict.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use tip_ide::notation::counted;
use tip_ide::{Settings, Severity, Tally};

use super::{Status, excerpt, json, output, sarif, sources, stats};

#[derive(clap::Args)]
pub(super) struct Options {
    /// Files, folders to search for .tip and .sip files, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Also show the work done and the proofs gained, by function and by attempt
    #[arg(long)]
    stats: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Sarif,
}

/// What is kept of one file until all are done.
struct Checked {
    errors: usize,
    warnings: usize,
    tally: Tally,
    /// The diagnostics with their excerpts, for the text format.
    excerpts: Vec<String>,
    json: Option<json::File>,
    sarif: Vec<serde_json::Value>,
    /// For the text format, if they are asked for.
    stats: Option<(PathBuf, Vec<stats::Row>)>,
}

pub(super) fn run(options: &Options, settings: &Settings) -> io::Result<Status> {
    if options.stats && matches!(options.format, Format::Sarif) {
        return Err(io::Error::other("SARIF has no place for --stats; use --format text or json"));
    }
    let (files, status) =
        sources::for_each_file(&options.paths, |path| check(path, options, settings));
    let has_failed =
        files.iter().any(|file| file.errors > 0 || (options.strict && file.warnings > 0));
    output::print(|out| match options.format {
        Format::Json => {
            json::write(out, &files.into_iter().flat_map(|it| it.json).collect::<Vec<_>>())
        }
        Format::Sarif => {
            let results = files.into_iter().flat_map(|it| it.sarif).collect();
            sarif::write(out, results, status == Status::Success)
        }
        // The complaint about an unreadable file needs no summary of nothing after it.
        Format::Text if files.is_empty() => Ok(()),
        Format::Text => write_text(out, &files),
    })?;
    Ok(status.max(if has_failed { Status::Failure } else { Status::Success }))
}

fn check(path: &Path, options: &Options, settings: &Settings) -> io::Result<Checked> {
    let file = sources::analyze(path, settings)?;
    let started = Instant::now();
    let witnesses = file.find_witnesses(&()).unwrap_or_default();
    tracing::info!(?path, took = ?started.elapsed(), "searched for failing inputs");
    let diagnostics = file.diagnostics(&witnesses);
    let count = |severity| diagnostics.iter().filter(|it| it.severity == severity).count();
    let (errors, warnings) = (count(Severity::Error), count(Severity::Warning));
    let mut checked = Checked {
        errors,
        warnings,
        tally: file.tally_with_witnesses(&witnesses),
        excerpts: Vec::new(),
        json: None,
        sarif: Vec::new(),
        stats: None,
    };
    let stats = options.stats.then(|| stats::rows(&file));
    match options.format {
        Format::Text => {
            let render = |diagnostic| excerpt::render(path, file.program.text(), diagnostic);
            checked.excerpts = diagnostics.iter().map(render).collect();
            checked.stats = stats.map(|rows| (path.to_owned(), rows));
        }
        Format::Json => {
            checked.json =
                Some(json::File::new(path, &file, diagnostics, &witnesses).with_stats(stats));
        }
        Format::Sarif => checked.sarif = sarif::results(path, file.program.text(), &diagnostics),
    }
    if options.paths == [path] {
        // The process is about to end, which frees the one analysis faster than dropping it.
        std::mem::forget(file);
    }
    Ok(checked)
}

fn write_text(out: &mut dyn Write, files: &[Checked]) -> io::Result<()> {
    for excerpt in files.iter().flat_map(|file| &file.excerpts) {
        writeln!(out, "{excerpt}\n")?;
    }
    for (path, rows) in files.iter().flat_map(|file| &file.stats) {
        stats::write(out, path, rows)?;
    }
    let sum = |count: fn(&Checked) -> usize| files.iter().map(count).sum::<usize>();
    let (safe, unreachable) = (sum(|it| it.tally.safe), sum(|it| it.tally.unreachable));
    let (fails, unproved) = (sum(|it| it.tally.fails), sum(|it| it.tally.unproved));
    writeln!(
        out,
        "{}: {safe} safe, {unreachable} unreachable, {fails} fails, {unproved} unproved",
        counted(safe + unreachable + fails + unproved, "check"),
    )?;
    let (errors, warnings) =
        (counted(sum(|it| it.errors), "error"), counted(sum(|it| it.warnings), "warning"));
    writeln!(out, "{errors} and {warnings} in {}", counted(files.len(), "file"))
}
