//! `tip-lsp format`: lays files out in one style.

use std::io;
use std::path::{Path, PathBuf};

use tip_ide::{Code, Indent, MAX_FILE_SIZE, Program, printable, static_errors};

use super::{Status, output, sources};
use crate::files;

#[derive(clap::Args)]
pub(super) struct Options {
    /// Files, folders to search for .tip and .sip files, or - for standard input and output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
    /// The columns for each level of indentation
    #[arg(long, value_name = "N", default_value_t = 2)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=Indent::MOST_COLUMNS as i64))]
    indent: u8,
    /// Indent with tabs
    #[arg(long)]
    tabs: bool,
}

/// What is kept of one file until all are done.
struct Formatted {
    /// What it has for standard output.
    printed: Vec<u8>,
    remark: Option<String>,
    fails_check: bool,
}

pub(super) fn run(options: &Options) -> io::Result<Status> {
    let (files, status) = sources::for_each_file(&options.paths, |path| format(path, options));
    files.iter().flat_map(|file| &file.remark).for_each(output::remark);
    output::print_bytes(files.iter().map(|file| file.printed.as_slice()))?;
    let has_failed = files.iter().any(|file| file.fails_check);
    Ok(status.max(if has_failed { Status::Failure } else { Status::Success }))
}

fn format(path: &Path, options: &Options) -> io::Result<Formatted> {
    let name = printable(&path.to_string_lossy()).into_owned();
    let trouble = |reason: String| io::Error::other(format!("cannot format {name}: {reason}"));
    let (bytes, text) = sources::read_with_bytes(path)?;
    let program = Program::parse(&text);
    let indent = if options.tabs { Indent::tabs } else { Indent::spaces };
    let edits = program.format(0..text.len(), indent(options.indent.into()));
    let result = files::respaced(&bytes, &text, &edits);
    if result.len().max(bytes.len()).max(text.len()) > MAX_FILE_SIZE {
        let tense = if edits.is_empty() { "is" } else { "would be" };
        return Err(trouble(format!("it {tense} over {} MiB", MAX_FILE_SIZE >> 20)));
    }

    let fails_check = options.check && !edits.is_empty();
    let mut printed = Vec::new();
    if fails_check {
        printed = format!("{name}\n").into_bytes();
    } else if sources::is_standard_input(path) && !options.check {
        printed = result;
    } else if !edits.is_empty() {
        files::replace(path, &bytes, &result).map_err(|error| trouble(error.to_string()))?;
        tracing::info!(?path, edits = edits.len(), "formatted");
    }
    let remark = first_error(&program)
        .map(|message| format!("{name}: what does not parse is left as it is: {message}"));
    Ok(Formatted { printed, remark, fails_check })
}

/// The message of the first error that keeps some text from being formatted. It names no line, as
/// the lines above it may have just moved.
fn first_error(program: &Program) -> Option<String> {
    let mut errors = static_errors(program).into_iter();
    errors.find(|it| matches!(it.code, Code::Syntax | Code::Limit)).map(|error| error.message)
}
