//! Test programs in which `$` marks the cursor.

use tip_lang::Program;

use crate::TextRange;

pub(super) fn at_cursor(source: &str) -> (Program, usize) {
    (Program::parse(&source.replace('$', "")), source.find('$').expect("a cursor"))
}

/// The text with each range, in source order, as `‹text›` or `‹text:label›`.
pub(super) fn marked(
    program: &Program,
    ranges: impl DoubleEndedIterator<Item = (TextRange, String)>,
) -> String {
    let mut text = program.text().to_string();
    for (range, label) in ranges.rev() {
        let separator = if label.is_empty() { "" } else { ":" };
        text.insert_str(range.end, &format!("{separator}{label}›"));
        text.insert(range.start, '‹');
    }
    text
}
