//! After any edits, a document shows the same as its text does when opened afresh.
//!
//! The input is the first text. Its last bytes also spell the edits, so that every program is a
//! useful seed.

#![no_main]

use tip_fuzz::everything_shown;
use tip_ide::{AnalyzedFile, Document, FileAnalyzer, Settings, TextRange, Witnesses};

const MOST_EDITS: usize = 4;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let original = String::from_utf8_lossy(bytes);
    let mut text = original.to_string();
    let (mut document, mut analyzer) = (Document::new(&text), FileAnalyzer::default());
    let mut analyze = |document: &mut Document| {
        let file = analyzer.analyze(document.snapshot(), &Settings::default(), &());
        file.expect("`()` never cancels")
    };
    // This fills the caches, which the edits must then keep true.
    analyze(&mut document).diagnostics(&Witnesses::default());

    for &[place, removed, source, inserted, flags] in
        bytes.as_rchunks().1.iter().rev().take(MOST_EDITS)
    {
        let range = stretch(&text, place, removed);
        let insertion = &original[stretch(&original, source, inserted)];
        let (is_analyzed, is_undone) = (flags & 1 == 0, flags & 2 == 0);
        document.edit(range.clone(), insertion);
        if is_analyzed {
            analyze(&mut document).diagnostics(&Witnesses::default());
        }
        if is_undone {
            document.edit(range.start..range.start + insertion.len(), &text[range]);
        } else {
            text.replace_range(range, insertion);
        }
    }

    assert_eq!(*document.text(), text);
    let shown = |file| everything_shown(&file, &Witnesses::default());
    let fresh = shown(AnalyzedFile::new(&text, &Settings::default()));
    assert_eq!(shown(analyze(&mut document)), fresh, "the final text is {text:?}");
});

/// A short range of whole characters. Printable bytes are enough to reach every part of the text.
fn stretch(text: &str, place: u8, length: u8) -> TextRange {
    let boundary = |offset: usize| (0..=offset).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let start = usize::from(place.wrapping_mul(37)) * text.len() / 255;
    boundary(start)..boundary(start + usize::from(length % 32))
}
