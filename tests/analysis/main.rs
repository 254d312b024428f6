//! Tests of what the analysis concludes.

mod annotated;
mod generator;
mod incremental;
mod limits;
mod literature;
mod oracle;
#[path = "../support/programs.rs"]
mod programs;
mod public;
mod soundness;

use std::path::{Path, PathBuf};

use tip_ide::{AnalyzedFile, Settings};

use self::programs::programs_in;

/// Analyses a text with the default settings, apart from those that its comment sets.
fn analyze(text: &str) -> AnalyzedFile {
    AnalyzedFile::new(text, &Settings::default())
}

fn own_programs() -> Vec<(PathBuf, String)> {
    programs_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs"))
}
