//! Include guards. A header that is wholly inside `#ifndef NAME` need not be read while `NAME` is
//! defined, and a large project includes its common headers hundreds of times.

use crate::lex::Lexeme;
use crate::position::Name;

/// The macro that guards all of a file.
pub(super) fn guard(lexemes: &[Lexeme]) -> Option<Name> {
    let mut lines = lexemes.chunk_by(|_, next| !next.starts_line);
    let first = lines.next().filter(|line| directive(line) == "ifndef")?;
    let mut depth = 0;
    while let Some(line) = lines.next() {
        match directive(line) {
            "if" | "ifdef" | "ifndef" => depth += 1,
            "endif" if depth > 0 => depth -= 1,
            "endif" if lines.next().is_none() => return Some(first.get(2)?.text.clone()),
            "endif" | "else" | "elif" | "elifdef" | "elifndef" if depth == 0 => return None,
            _ => {}
        }
    }
    None
}

/// The name of the directive that a line is, or nothing.
fn directive(line: &[Lexeme]) -> &str {
    match line {
        [hash, name, ..] if hash.starts_directive() => &name.text,
        _ => "",
    }
}
