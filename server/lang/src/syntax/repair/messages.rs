//! What to tell the user about a syntax error.

use std::ops::Range;

use super::words::{Words, proper_spelling};
use crate::syntax::lexer::is_compound_assignment;
use crate::{Problem, ProblemCode, Token, TokenKind};

/// The place where a statement stops making sense.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mistake {
    /// The word that cannot stand where it does.
    pub(super) at: usize,
    /// What could.
    pub(super) expected: &'static str,
}

/// The problem for a mistake, with the word that it underlines.
pub(super) fn explain(words: &Words, mistake: Mistake) -> (usize, Problem) {
    let Mistake { at, expected } = mistake;
    if let Some((word, cause)) = likely_cause(words, mistake) {
        return (word, syntax_problem(words.range(word), cause));
    }
    let is_unfinished = match expected {
        "`;`" => words.is_statement_boundary(at),
        "a statement" => words.starts_line(at) && matches!(words.text(at - 1), ")" | "else"),
        _ => words.starts_line(at),
    };
    if !is_unfinished && at < words.len() {
        let message = format!("expected {expected}, found `{}`", shortened(words.text(at)));
        return (at, syntax_problem(words.range(at), message));
    }
    // What is missing belongs at the end of the line before, so that is where to point.
    let range = words.range(at - 1);
    let problem = syntax_problem(range.clone(), format!("expected {expected}"));
    match expected {
        "`;`" => (at - 1, problem.with_fix("Insert `;`", range.end..range.end, ";")),
        _ => (at - 1, problem),
    }
}

/// Recognises the habits of other languages.
fn likely_cause(words: &Words, Mistake { at, expected }: Mistake) -> Option<(usize, String)> {
    let (before, found) = (words.text(at - 1), words.text(at));
    let wants_name = expected.starts_with("a ") && expected != "a statement";
    let cause = match (before, found) {
        ("break" | "continue", ";") if expected == "`=`" => {
            return Some((
                at - 1,
                format!("TIP has no `{before}`; put it in the loop's condition"),
            ));
        }
        _ if is_compound_assignment(found) => {
            format!("TIP has no `{found}`; write `x = x {} y`", &found[..1])
        }
        (_, "=") if expected == "`)`" => "`=` assigns; compare with `==`".into(),
        (_, "++") => "`++` is a statement of its own, written `x++;`".into(),
        (_, "-") if words.is_decrement(at) => {
            "`--` is a statement of its own, written `x--;`".into()
        }
        (_, "\"" | "'" | "“" | "‘") => "TIP has no strings or characters".into(),
        (_, "&" | "|" | "^" | "~") => format!("TIP has no bitwise `{found}`"),
        (".", _) if words.is(at, TokenKind::Integer) => "TIP has only whole numbers".into(),
        _ if wants_name && words.is(at, TokenKind::Keyword) && !words.starts_line(at) => {
            format!("`{found}` is a keyword, so it cannot be a name")
        }
        _ => return Some((at, unknown_character(words.token(at)?)?)),
    };
    Some((at, cause))
}

fn unknown_character(token: Token) -> Option<String> {
    let character = token.text.chars().next()?;
    let is_known = character.is_ascii_graphic() && !"@$\\`".contains(character);
    if is_known || proper_spelling(token.text).is_some() {
        return None;
    }
    let code = format!("U+{:04X}", u32::from(character));
    Some(match character {
        _ if character.is_alphabetic() => {
            format!("unexpected `{character}`: a name has only ASCII letters, digits and `_`")
        }
        '@' | '$' | '\\' => format!("unexpected character `{character}`"),
        _ => format!("unexpected character {code}"),
    })
}

fn shortened(word: &str) -> String {
    const MAX_LENGTH: usize = 30;
    match word.char_indices().nth(MAX_LENGTH) {
        Some((end, _)) => format!("{}…", &word[..end]),
        None => word.to_owned(),
    }
}

/// The problem with a word that has a [`proper_spelling`].
pub(super) fn explain_spelling(words: &Words, at: usize) -> Option<Problem> {
    let token = words.token(at)?;
    let (written, proper) = (token.text, proper_spelling(token.text)?);
    let message = match written.chars().next() {
        Some(symbol) if !symbol.is_ascii() => {
            let code = u32::from(symbol);
            format!("`{written}` is a typeset symbol (U+{code:04X}); write `{proper}`")
        }
        _ => format!("TIP has no `{written}`; write `{proper}`"),
    };
    // A keyword needs the spaces that a symbol can do without.
    let is_word = proper.starts_with(char::is_alphabetic);
    let space = |needed: bool| if is_word && needed { " " } else { "" };
    let before = space(words.touches_previous(at) && !matches!(words.text(at - 1), "(" | "["));
    let replacement = format!("{before}{proper}{}", space(words.touches_previous(at + 1)));
    let title = format!("Replace `{written}` with `{proper}`");
    Some(syntax_problem(token.range(), message).with_fix(title, token.range(), replacement))
}

fn is_type_name(word: &str) -> bool {
    matches!(word, "int" | "long" | "short" | "unsigned" | "bool" | "boolean" | "char" | "void")
        || matches!(word, "float" | "double" | "auto" | "const" | "let")
}

/// Whether a word is used as another language's type. The same words are fine as names.
pub(super) fn is_type(words: &Words, at: usize) -> bool {
    is_type_name(words.text(at))
        && !words.starts_line(at + 1)
        && (words.is_name(at + 1) || matches!(words.text(at + 1), "*" | "["))
}

/// The problem with a word that [`is_type`], in whose place `instead` belongs.
pub(super) fn explain_type(words: &Words, at: usize, instead: &str) -> Problem {
    let name = words.text(at);
    let (message, title) = match instead.trim() {
        "" => (format!("TIP has no types; remove `{name}`"), format!("Remove `{name}`")),
        word => (
            format!("TIP has no `{name}`; declare variables with `{word}`"),
            format!("Replace `{name}` with `{word}`"),
        ),
    };
    let with_space = words.range(at).start..words.range(at + 1).start;
    syntax_problem(words.range(at), message).with_fix(title, with_space, instead)
}

/// The problem with text outside any function, given its first token.
pub(crate) fn explain_stray(token: Token) -> Problem {
    let word = token.text;
    let to_remove = |message: String| {
        syntax_problem(token.range(), message).with_fix(
            format!("Remove `{word}`"),
            token.range(),
            "",
        )
    };
    let message = match word {
        "/*" => "this comment is never closed with `*/`".into(),
        "}" => "this `}` has no `{`".into(),
        "var" => "TIP has no global variables; declare this inside a function".into(),
        "#" => "TIP has no preprocessor, and its comments start with `//`".into(),
        ";" => return to_remove("no `;` follows a function".into()),
        "function" | "fun" | "func" | "fn" | "def" => {
            return to_remove(format!("a function starts with its name; remove `{word}`"));
        }
        _ if is_type_name(word) => return to_remove(format!("TIP has no types; remove `{word}`")),
        _ => unknown_character(token)
            .unwrap_or_else(|| "expected a function, such as `main() { return 0; }`".into()),
    };
    syntax_problem(token.range(), message)
}

pub(super) fn syntax_problem(range: Range<usize>, message: impl Into<String>) -> Problem {
    Problem::new(ProblemCode::Syntax, range, message)
}
