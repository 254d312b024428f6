//! Finds and reads the files that a command is given.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::{IntoParallelIterator, ParallelIterator};
use tip_ide::{AnalyzedFile, MAX_FILE_SIZE, Settings};

use super::{Status, flags, output};
use crate::files::{decode, is_program};

/// Whether a path is the one that stands for standard input.
pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// Reads and analyses one file.
pub(super) fn analyze(path: &Path, settings: &Settings) -> io::Result<AnalyzedFile> {
    let (text, started) = (read(path)?, Instant::now());
    let file = AnalyzedFile::new(&text, settings);
    let functions = file.program.functions().len();
    tracing::info!(?path, functions, took = ?started.elapsed(), "analysed");
    tracing::debug!(?path, work = ?file.analysis.work(), settings = ?file.settings);
    flags::note_overrides(path, &file.program, settings);
    Ok(file)
}

/// The text of a file. An error names the path.
pub(super) fn read(path: &Path) -> io::Result<String> {
    read_with_bytes(path).map(|(_, text)| text)
}

/// The bytes of a file, and its text.
pub(super) fn read_with_bytes(path: &Path) -> io::Result<(Vec<u8>, String)> {
    let mut bytes = Vec::new();
    let limit = MAX_FILE_SIZE as u64 + 1;
    let outcome = if is_standard_input(path) {
        io::stdin().take(limit).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes))
    };
    tracing::debug!(?path, bytes = bytes.len(), "read");
    let reason = match outcome {
        // What was read is enough for the front end to refuse the file, whatever its encoding.
        Ok(length) if length > MAX_FILE_SIZE => {
            let text = String::from_utf8_lossy(&bytes).into_owned();
            return Ok((bytes, text));
        }
        Ok(_) => match decode(&bytes) {
            Some(text) => return Ok((bytes, text)),
            None => "it is a binary file, not text".to_owned(),
        },
        Err(error) if error.kind() == ErrorKind::NotFound => "no such file or folder".to_owned(),
        Err(_) if path.is_dir() => "it is a folder, and this command takes one file".to_owned(),
        Err(error) => error.to_string(),
    };
    Err(io::Error::other(format!("cannot read {}: {reason}", path.display())))
}

/// Does a job for each file in or under `paths`, in parallel. Gives the results in order, and
/// [`Status::Trouble`] if it had to complain of any file.
pub(super) fn for_each_file<T: Send>(
    paths: &[PathBuf],
    job: impl Fn(&Path) -> io::Result<T> + Sync,
) -> (Vec<T>, Status) {
    let files: Vec<_> = paths.iter().flat_map(|path| find(path)).collect();
    let job = |file: io::Result<PathBuf>| job(&file?);
    let outcomes: Vec<_> = if files.len() > 1 {
        _ = rayon::ThreadPoolBuilder::new().stack_size(crate::STACK_SIZE).build_global();
        let style = ProgressStyle::with_template("{bar:40} {pos} of {len} files");
        let bar = ProgressBar::new(files.len() as u64).with_style(style.expect("a valid template"));
        let outcomes = files.into_par_iter().map(job).inspect(|_| bar.inc(1)).collect();
        bar.finish_and_clear();
        outcomes
    } else {
        files.into_iter().map(job).collect()
    };

    let mut status = Status::Success;
    let results = outcomes.into_iter().filter_map(|outcome| {
        let complain = |error: &io::Error| {
            output::complain(error);
            status = Status::Trouble;
        };
        outcome.inspect_err(complain).ok()
    });
    (results.collect(), status)
}

/// A file itself, or the programs in a folder and in those below it that are not hidden.
fn find(path: &Path) -> Vec<io::Result<PathBuf>> {
    if is_standard_input(path) || !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let mut walk = ignore::WalkBuilder::new(path);
    walk.standard_filters(false).hidden(true).sort_by_file_name(Ord::cmp);
    let entries =
        walk.build().map(|entry| entry.map(|it| it.into_path()).map_err(io::Error::other));
    let found: Vec<_> = entries.filter(|entry| entry.as_deref().map_or(true, is_program)).collect();
    if found.is_empty() {
        output::remark(format!(
            "There is no .tip or .sip file in {}.",
            tip_ide::printable(&path.to_string_lossy())
        ));
    }
    found
}
