//! Any bytes are read as C without a panic, every position lies inside them, and after an edit a
//! document gives the same as its text does when opened afresh.
//!
//! The input is the first text. Its last bytes also spell the edit, so that every program is a
//! useful seed.

#![no_main]

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use tip_c::{Document, Files, Options, Sources, Unit};

/// With no files, only the front end's own headers can be included.
struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &Path) -> Option<Vec<u8>> {
        None
    }

    fn list(&self, _: &Path) -> Vec<PathBuf> {
        Vec::new()
    }
}

static SOURCES: LazyLock<Arc<Sources>> = LazyLock::new(|| Arc::new(Sources::new(NoFiles)));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let open = || Document::new(Path::new("main.c"), Options::default(), SOURCES.clone());
    let mut document = open();
    check_positions(&document.update(bytes));

    let Some(&[place, removed, source, inserted]) = bytes.last_chunk() else { return };
    let mut text = bytes.to_vec();
    let insertion = &bytes[stretch(bytes, source, inserted)];
    text.splice(stretch(bytes, place, removed), insertion.iter().copied());
    let edited = document.update(&text);
    check_positions(&edited);
    assert!(edited == open().update(&text), "the final text is {}", text.escape_ascii());
});

fn check_positions(unit: &Unit) {
    for problem in &unit.problems {
        let text = &unit.files[problem.location.file.index()].text;
        assert!(text.get(problem.location.span.range()).is_some(), "not in the text: {problem:?}");
    }
    for function in &unit.functions {
        let text = &unit.files[function.location.file.index()].text[function.location.span.range()];
        for expr in &function.body.tree.exprs {
            assert!(text.get(expr.source.span.range()).is_some(), "not in its function: {expr:?}");
        }
    }
}

/// A short range of bytes. Printable bytes are enough to reach every part of the text.
fn stretch(text: &[u8], place: u8, length: u8) -> Range<usize> {
    let start = usize::from(place.wrapping_mul(37)) * text.len() / 255;
    start..text.len().min(start + usize::from(length % 16))
}
