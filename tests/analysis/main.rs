//! Tests of what the analysis concludes.

mod annotated;
mod baselines;
#[allow(dead_code, unused_imports, reason = "the benchmark uses the rest")]
#[path = "../benchmarks/programs/mod.rs"]
mod benchmark_programs;
mod campaign;
mod differential;
mod effort;
mod incremental;
mod interpreters;
mod limits;
mod literature;
#[path = "../support/programs.rs"]
mod programs;
mod public;
mod refactored;
mod renamed;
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

/// The programs in a part of the folder that `TIP_CORPUS` names.
fn public_programs(part: &str) -> Vec<(PathBuf, String)> {
    let root = std::env::var_os("TIP_CORPUS").expect("set TIP_CORPUS to a folder of programs");
    programs_in(&Path::new(&root).join(part))
}

/// The same for a test that has programs of its own too.
fn public_programs_if_any(part: &str) -> Vec<(PathBuf, String)> {
    if std::env::var_os("TIP_CORPUS").is_some() { public_programs(part) } else { Vec::new() }
}
