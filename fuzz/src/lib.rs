//! What both fuzz targets ask of an analysed file.

use std::fmt::Debug;

use tip_ide::{AnalyzedFile, TextRange, Witnesses, navigation};

/// At how many places of a text the features that need a cursor are tried.
const CURSORS: usize = 12;

/// Everything that an editor can show about a file, for comparison.
///
/// # Panics
///
/// If a position lies outside the text or inside a character.
pub fn everything_shown(file: &AnalyzedFile, witnesses: &Witnesses) -> Vec<String> {
    let program = &file.program;
    let text = program.text().to_string();
    let mut shown = Vec::new();
    let mut show = |range: &TextRange, item: &dyn Debug| {
        assert!(text.get(range.clone()).is_some(), "{range:?} is not in the text: {item:?}");
        shown.push(format!("{item:?}"));
    };

    for diagnostic in file.diagnostics(witnesses) {
        show(&diagnostic.range, &diagnostic);
        diagnostic.related.iter().for_each(|related| show(&related.range, related));
    }
    file.hints(0..text.len()).iter().for_each(|hint| show(&(hint.offset..hint.offset), hint));
    file.ranges().for_each(|entry| show(&(entry.offset..entry.offset), &entry.range));
    file.loops().for_each(|entry| show(&(entry.offset..entry.offset), &entry.head));
    file.checks(witnesses).for_each(|entry| show(&(entry.offset..entry.offset), &entry.verdict));
    navigation::folds(program).iter().for_each(|fold| show(&fold.range, fold));
    navigation::outline(program).iter().for_each(|item| show(&item.range, item));
    for token in navigation::semantic_tokens(program, 0..text.len()) {
        show(&token.range, &token);
    }

    let boundaries: Vec<usize> = (0..=text.len()).filter(|&at| text.is_char_boundary(at)).collect();
    for &offset in boundaries.iter().rev().step_by(boundaries.len().div_ceil(CURSORS)) {
        file.hover(offset).iter().for_each(|hover| show(&hover.range, hover));
        navigation::references(program, offset).iter().for_each(|name| show(&name.range, name));
        show(&(offset..offset), &navigation::completions(program, offset).len());
        show(&(offset..offset), &navigation::signature_help(program, offset));
    }
    shown
}
