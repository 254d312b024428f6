//! Reads programs from disk, for each test suite that needs them.

use std::path::{Path, PathBuf};

/// The programs in a folder and below it, in order, each with its text.
pub(crate) fn programs_in(folder: &Path) -> Vec<(PathBuf, String)> {
    let entries = ignore::WalkBuilder::new(folder).standard_filters(false).build();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().into_path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "tip" || it == "sip"));
    paths.sort();
    assert!(!paths.is_empty(), "no programs in {}", folder.display());
    let text = |path: &Path| String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    paths.into_iter().map(|path| (path.clone(), text(&path))).collect()
}
