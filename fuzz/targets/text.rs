//! Any text is analysed without a panic, and all that is said about it lies inside it.

#![no_main]

use tip_fuzz::everything_shown;
use tip_ide::{AnalyzedFile, Settings, Witnesses};

/// The witness search and the quick fixes cost far more than the rest, so only one length of text
/// in this many gets them.
const THOROUGH_EVERY: usize = 16;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let file = AnalyzedFile::new(&text, &Settings::default());
    if !text.len().is_multiple_of(THOROUGH_EVERY) {
        everything_shown(&file, &Witnesses::default());
        return;
    }

    let witnesses = file.find_witnesses(&()).expect("`()` never cancels");
    everything_shown(&file, &witnesses);
    let fixes = file.fixes(0..text.len(), &file.diagnostics(&witnesses), &());
    for fix in fixes.expect("`()` never cancels") {
        assert!(text.get(fix.edit.range.clone()).is_some(), "not in the text: {fix:?}");
    }
});
