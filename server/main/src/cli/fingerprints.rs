//! What lets GitHub's code scanning recognise a result after its line has moved.
//!
//! GitHub's upload action works out the same value, and warns of a log that has another. So the
//! numbers here are not ours to choose.

use std::collections::HashMap;
use std::fmt;

use tip_ide::{Rope, line_range};

/// How many UTF-16 units count, from the start of the line on.
const WINDOW: usize = 100;
const BASE: u64 = 37;
const END_OF_FILE: u16 = u16::MAX;

/// The `primaryLocationLineHash` of a line.
#[derive(Clone, Copy)]
pub(super) struct Fingerprint {
    hash: u64,
    /// Which of the lines with that hash it is, from 1.
    occurrence: usize,
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:x}:{}", self.hash, self.occurrence)
    }
}

/// A fingerprint for each line. Spaces, tabs and the kind of line end make no difference.
pub(super) fn line_fingerprints(text: &Rope) -> Vec<Fingerprint> {
    let (mut units, mut starts) = (Vec::new(), Vec::new());
    for line in 0..text.len_lines() {
        starts.push(units.len());
        let content = text.byte_slice(line_range(text, line)).to_string();
        units.extend(content.replace([' ', '\t'], "").encode_utf16());
        units.push(if line + 1 < text.len_lines() { b'\n'.into() } else { END_OF_FILE });
    }
    units.extend([0; WINDOW]);

    let mut occurrences = HashMap::new();
    let fingerprints = starts.into_iter().map(|start| {
        let window = units[start..start + WINDOW].iter();
        let hash =
            window.fold(0, |hash: u64, &unit| hash.wrapping_mul(BASE).wrapping_add(unit.into()));
        let occurrence = occurrences.entry(hash).or_insert(0);
        *occurrence += 1;
        Fingerprint { hash, occurrence: *occurrence }
    });
    fingerprints.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(text: &str) -> Vec<String> {
        line_fingerprints(&text.into()).iter().map(Fingerprint::to_string).collect()
    }

    #[test]
    fn the_values_are_those_that_github_works_out() {
        assert_eq!(of(""), ["c129715d7a2bc9a3:1"]);
        assert_eq!(
            of("a\r\n\tb\rc  \nd"),
            ["271789c17abda88f:1", "54703d4cd895b18:1", "180aee12dab6264:1", "a23a3dc5e078b07b:1"]
        );
    }

    #[test]
    fn lines_that_look_alike_are_numbered() {
        let all = of(&"x = 1;\n".repeat(50));
        assert_eq!(all[1], all[0].replace(":1", ":2"));
    }
}
