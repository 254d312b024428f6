//! Tests of what the analysis concludes.

mod annotated;
mod generator;
mod incremental;
mod limits;
mod literature;
mod oracle;
mod public;
mod soundness;

use std::path::{Path, PathBuf};

use tip_ide::{AnalyzedFile, Settings};

/// Analyses a text with the default settings, apart from those that its comment sets.
fn analyze(text: &str) -> AnalyzedFile {
    AnalyzedFile::new(text, &Settings::default())
}

/// The programs in a folder and below it, in order, each with its text.
fn programs_in(folder: &Path) -> Vec<(PathBuf, String)> {
    let entries = ignore::WalkBuilder::new(folder).standard_filters(false).build();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().into_path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "tip" || it == "sip"));
    paths.sort();
    assert!(!paths.is_empty(), "no programs in {}", folder.display());
    let text = |path: &Path| String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    paths.into_iter().map(|path| (path.clone(), text(&path))).collect()
}

fn own_programs() -> Vec<(PathBuf, String)> {
    programs_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs"))
}
