//! Places in a text, and source text made fit to show.

use std::borrow::Cow;

use ropey::Rope;

/// A range of bytes in a file.
pub type TextRange = std::ops::Range<usize>;

/// The most characters of source text that a message quotes.
const LONGEST_EXCERPT: usize = 40;

/// The bytes of a line without its line end. Lines count from 0.
pub fn line_range(text: &Rope, line: usize) -> TextRange {
    let (start, end) = (text.line_to_byte(line), text.line_to_byte(line + 1));
    let backwards = text.bytes_at(end).reversed().take(end - start);
    start..end - backwards.take_while(|byte| matches!(byte, b'\n' | b'\r')).count()
}

/// Whether two ranges overlap or meet.
pub(crate) fn touches(first: &TextRange, second: &TextRange) -> bool {
    first.start <= second.end && second.start <= first.end
}

/// Replaces each character that could steer a terminal or reorder a line by a visible one.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|character| visible(character) == character) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.chars().map(visible).collect())
    }
}

fn visible(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\t' => character,
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + character as u32).unwrap_or('?'),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => character,
    }
}

/// Source text on one short line. It has no backtick, so it cannot break out of a code span.
pub(crate) fn excerpt(source: &str) -> String {
    let spaced = source.split_whitespace().flat_map(|word| [" ", word]).skip(1);
    let mut characters =
        spaced.flat_map(str::chars).map(|c| if c == '`' { '\'' } else { visible(c) });
    let mut excerpt: String = characters.by_ref().take(LONGEST_EXCERPT).collect();
    if characters.next().is_some() {
        excerpt.push('…');
    }
    excerpt
}

/// Joins words as a sentence does: `a, b or c`.
pub(crate) fn join_words(words: &[impl AsRef<str>], conjunction: &str) -> String {
    let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    match words.as_slice() {
        [most @ .., last] if !most.is_empty() => {
            format!("{} {conjunction} {last}", most.join(", "))
        }
        _ => words.concat(),
    }
}

/// The first few names between backticks, and how many more there are: "`a`, `b` and 3 more".
pub(crate) fn list_names<'a>(names: impl ExactSizeIterator<Item = &'a str>, most: usize) -> String {
    let left_out = names.len().saturating_sub(most);
    let mut items: Vec<_> = names.take(most).map(|name| format!("`{}`", excerpt(name))).collect();
    items.extend((left_out > 0).then(|| format!("{left_out} more")));
    join_words(&items, "and")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_range_leaves_out_every_kind_of_line_end() {
        let text = Rope::from("a\r\n\nbc\rd");
        let ranges: Vec<_> = (0..4).map(|line| line_range(&text, line)).collect();
        assert_eq!(ranges, [0..1, 3..3, 4..6, 7..8]);
    }

    #[test]
    fn an_excerpt_is_one_harmless_line() {
        assert_eq!(excerpt("a +\n  /* `\x1b[2J */ b"), "a + /* '␛[2J */ b");
        assert_eq!(excerpt(&"x".repeat(99)), "x".repeat(40) + "…");
    }
}
