//! Changes the white space of a file, and no other byte of it.

use encoding_rs::{UTF_16BE, UTF_16LE};
use tip_ide::Respacing;

use super::decode::encoding_of;

/// The bytes of a file with edits applied that were made for `text`, which they decode to.
pub(crate) fn respaced(bytes: &[u8], text: &str, edits: &[Respacing]) -> Vec<u8> {
    let (encoding, mark_length) = encoding_of(bytes);
    let encode = |space: u8| match encoding {
        _ if encoding == UTF_16LE => ([space, 0], 2),
        _ if encoding == UTF_16BE => ([0, space], 2),
        _ => ([space, 0], 1),
    };
    // How many bytes each character came from. A byte that is not UTF-8 is one character.
    let mut widths: Box<dyn Iterator<Item = usize>> = match encode(b' ') {
        (_, 2) => Box::new(text.chars().map(|character| 2 * character.len_utf16())),
        _ => Box::new(bytes[mark_length..].utf8_chunks().flat_map(|chunk| {
            chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1))
        })),
    };
    let (mut offset, mut position) = (0, mark_length);
    let mut position_of = |next: usize| {
        position += widths.by_ref().take(text[offset..next].chars().count()).sum::<usize>();
        offset = next;
        position.min(bytes.len())
    };

    let (mut result, mut copied) = (Vec::with_capacity(bytes.len()), 0);
    for edit in edits {
        result.extend(&bytes[copied..position_of(edit.range.start)]);
        let units = edit.text.bytes().map(encode);
        result.extend(units.flat_map(|(unit, width)| unit.into_iter().take(width)));
        copied = position_of(edit.range.end);
    }
    result.extend(&bytes[copied..]);
    result
}
