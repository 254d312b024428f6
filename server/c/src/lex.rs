//! Bytes to lexemes: the preprocessing tokens of one file, before any macro is known.

use std::borrow::Cow;
use std::fmt::Write;

use crate::position::{Name, Span};

/// The kinds of token. A keyword is an identifier until the parser looks at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A name or a keyword.
    Identifier,
    /// Anything that starts like a number, such as `0x1p-3` or `1st`.
    Number,
    /// A character constant, with its prefix and quotes.
    Character,
    /// A string literal, with its prefix and quotes.
    String,
    /// An operator or a separator.
    Punctuator,
    /// `<stdio.h>`, after `#include` or `__has_include(`.
    HeaderName,
    /// What follows `// tip:`. The preprocessor takes these out.
    TipComment,
    /// A stray character, or a quote that is not closed with the rest of its line.
    Stray,
    /// Stands for a macro call that could not be expanded. The problem has been reported.
    Invalid,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    pub(crate) kind: TokenKind,
    /// The spelling without line splices. A digraph has the text of what it stands for.
    pub(crate) text: Name,
    pub(crate) span: Span,
    pub(crate) is_digraph: bool,
    pub(crate) after_space: bool,
    pub(crate) starts_line: bool,
    pub(crate) in_first_column: bool,
}

impl Lexeme {
    pub(crate) fn starts_directive(&self) -> bool {
        self.starts_line && self.kind == TokenKind::Punctuator && self.text == "#"
    }
}

#[derive(Debug, Default)]
pub(crate) struct Lexed {
    pub(crate) lexemes: Vec<Lexeme>,
    /// The `/*` of a comment that runs to the end of the text.
    pub(crate) unclosed_comment: Option<Span>,
}

const DIGRAPHS: [(&str, &str); 6] =
    [("%:%:", "##"), ("%:", "#"), ("<:", "["), (":>", "]"), ("<%", "{"), ("%>", "}")];

/// The digraph that stands for a punctuator.
pub(crate) fn digraph_of(text: &str) -> &str {
    DIGRAPHS.iter().find(|(_, plain)| *plain == text).map_or(text, |(digraph, _)| digraph)
}

/// Splits a text that stands at offset `base` of its file.
pub(crate) fn lex(text: &[u8], base: u32) -> Lexed {
    let (text, base) = match text.strip_prefix(b"\xEF\xBB\xBF") {
        Some(rest) if base == 0 => (rest, 3),
        _ => (text, base),
    };
    let (joined, splices) = join_lines(text);
    let mut lexer = Lexer { text: &joined, splices, base, at: 0, lexed: Lexed::default() };
    lexer.run();
    lexer.lexed
}

/// A backslash and a line break that were removed.
struct Splice {
    /// Where they stood in the joined text.
    at: usize,
    /// The bytes of this splice and all before it.
    removed: usize,
}

/// Removes each backslash that ends a line. As in gcc, blanks may follow it.
fn join_lines(text: &[u8]) -> (Cow<'_, [u8]>, Vec<Splice>) {
    let (mut joined, mut splices, mut copied) = (Vec::new(), Vec::new(), 0);
    if text.contains(&b'\\') {
        for at in (0..text.len()).filter(|&at| text[at] == b'\\') {
            let blanks = text[at + 1..].iter().take_while(|b| matches!(b, b' ' | b'\t')).count();
            let line_break = match text[at + 1 + blanks..] {
                [b'\r', b'\n', ..] => 2,
                [b'\r' | b'\n', ..] => 1,
                _ => continue,
            };
            joined.extend_from_slice(&text[copied..at]);
            copied = at + 1 + blanks + line_break;
            splices.push(Splice { at: joined.len(), removed: copied - joined.len() });
        }
    }
    if splices.is_empty() {
        return (Cow::Borrowed(text), splices);
    }
    joined.extend_from_slice(&text[copied..]);
    (Cow::Owned(joined), splices)
}

struct Lexer<'a> {
    text: &'a [u8],
    splices: Vec<Splice>,
    base: u32,
    at: usize,
    lexed: Lexed,
}

impl Lexer<'_> {
    fn run(&mut self) {
        let (mut starts_line, mut after_space) = (true, false);
        while self.at < self.text.len() {
            match self.text[self.at..] {
                [b'\n' | b'\r', ..] => {
                    starts_line = true;
                    self.at += 1;
                }
                // Old DOS editors end a file with 0x1A.
                [b' ' | b'\t' | 0x0B | 0x0C | 0 | 0x1A, ..] => self.at += 1,
                [b'/', b'/', ..] => self.line_comment(),
                [b'/', b'*', ..] => self.block_comment(),
                _ => {
                    self.lexeme(starts_line, after_space);
                    (starts_line, after_space) = (false, false);
                    continue;
                }
            }
            after_space = true;
        }
    }

    fn lexeme(&mut self, starts_line: bool, after_space: bool) {
        let start = self.at;
        let kind = self.scan();
        let mut text = text_of(&self.text[start..self.at]);
        let mut is_digraph = false;
        if kind == TokenKind::Punctuator
            && text.len() > 1
            && let Some((_, plain)) = DIGRAPHS.iter().find(|(digraph, _)| *digraph == text)
        {
            (text, is_digraph) = (Name::new_static(plain), true);
        }
        let in_first_column = start == 0 || matches!(self.text[start - 1], b'\n' | b'\r');
        let span = self.span(start, self.at);
        let lexeme =
            Lexeme { kind, text, span, is_digraph, after_space, starts_line, in_first_column };
        self.lexed.lexemes.push(lexeme);
    }

    /// Moves past one lexeme.
    fn scan(&mut self) -> TokenKind {
        let rest = &self.text[self.at..];
        let (kind, length) = match rest {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (TokenKind::Number, number(rest)),
            [b'"' | b'\'', ..] => quoted(rest, 0),
            [b'L' | b'u' | b'U', b'"' | b'\'', ..] => quoted(rest, 1),
            [b'u', b'8', b'"', ..] => quoted(rest, 2),
            [b'<', ..] if self.expects_header_name() => {
                match rest.iter().position(|b| matches!(b, b'>' | b'\n' | b'\r')) {
                    Some(end) if rest[end] == b'>' => (TokenKind::HeaderName, end + 1),
                    _ => (TokenKind::Punctuator, 1),
                }
            }
            _ => match (identifier(rest), punctuator(rest)) {
                (0, 0) => (TokenKind::Stray, first_character(rest).map_or(1, char::len_utf8)),
                (0, length) => (TokenKind::Punctuator, length),
                (length, _) => (TokenKind::Identifier, length),
            },
        };
        self.at += length;
        kind
    }

    fn expects_header_name(&self) -> bool {
        let [.., first, second] = &self.lexed.lexemes[..] else { return false };
        if first.starts_directive() {
            return matches!(second.text.as_str(), "include" | "include_next" | "import");
        }
        second.text == "(" && first.text.starts_with("__has_include")
    }

    fn line_comment(&mut self) {
        let comment = &self.text[self.at + 2..];
        let length = comment.iter().take_while(|b| !matches!(b, b'\n' | b'\r')).count();
        self.at += 2 + length;
        let Some(rest) = comment[..length].trim_ascii_start().strip_prefix(b"tip:") else { return };
        let start = self.at - rest.trim_ascii_start().len();
        let words = rest.trim_ascii();
        // It counts as a line of its own, so that it is never part of a directive.
        self.lexed.lexemes.push(Lexeme {
            kind: TokenKind::TipComment,
            text: String::from_utf8_lossy(words).into(),
            span: self.span(start, start + words.len()),
            is_digraph: false,
            after_space: true,
            starts_line: true,
            in_first_column: false,
        });
    }

    fn block_comment(&mut self) {
        if let Some(length) = self.text[self.at + 2..].windows(2).position(|pair| pair == b"*/") {
            self.at += length + 4;
        } else {
            self.lexed.unclosed_comment = Some(self.span(self.at, self.at + 2));
            self.at = self.text.len();
        }
    }

    /// Where a part of the joined text stands in the file.
    fn span(&self, start: usize, end: usize) -> Span {
        let in_file = |at: usize| {
            let before = &self.splices[..self.splices.partition_point(|splice| splice.at <= at)];
            self.base + (at + before.last().map_or(0, |splice| splice.removed)) as u32
        };
        let first = in_file(start);
        Span { start: first, end: if end > start { in_file(end - 1) + 1 } else { first } }
    }
}

/// A byte that is not UTF-8 becomes an octal escape, which keeps its value in a literal.
fn text_of(bytes: &[u8]) -> Name {
    if let Ok(text) = str::from_utf8(bytes) {
        return Name::new(text);
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for byte in chunk.invalid() {
            _ = write!(text, "\\{byte:03o}");
        }
    }
    text.into()
}

fn first_character(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

fn identifier(text: &[u8]) -> usize {
    let mut length = 0;
    loop {
        length += match text[length..] {
            [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'$', ..] => 1,
            [b'\\', b'u' | b'U', digit, ..] if digit.is_ascii_hexdigit() => 2,
            [0x80..=0xFF, ..] => match first_character(&text[length..]) {
                Some(letter) if letter.is_alphanumeric() => letter.len_utf8(),
                _ => return length,
            },
            _ => return length,
        };
    }
}

fn number(text: &[u8]) -> usize {
    let mut length = 1;
    loop {
        length += match text[length..] {
            [b'e' | b'E' | b'p' | b'P', b'+' | b'-', ..] => 2,
            [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'.', ..] => 1,
            _ => return length,
        };
    }
}

fn quoted(text: &[u8], prefix: usize) -> (TokenKind, usize) {
    let quote = text[prefix];
    let mut length = prefix + 1;
    loop {
        length += match text[length..] {
            [] | [b'\n' | b'\r', ..] => return (TokenKind::Stray, length),
            [b'\\', escaped, ..] if !matches!(escaped, b'\n' | b'\r') => 2,
            [b'"', ..] if quote == b'"' => return (TokenKind::String, length + 1),
            [b'\'', ..] if quote == b'\'' => return (TokenKind::Character, length + 1),
            _ => 1,
        };
    }
}

fn punctuator(text: &[u8]) -> usize {
    match text {
        [b'%', b':', b'%', b':', ..] => 4,
        [b'.', b'.', b'.', ..] | [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => 3,
        [b'-' | b':' | b'%', b'>', ..] | [b'<' | b'%', b':', ..] | [b'<', b'%', ..] => 2,
        [first, b'=', ..] if b"<>=!+-*/%&|^".contains(first) => 2,
        [first, second, ..] if first == second && b"+-<>&|#".contains(first) => 2,
        [b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'.' | b',' | b';' | b':' | b'?' | b'#', ..]
        | [b'<' | b'>' | b'=' | b'!' | b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|', ..]
        | [b'^' | b'~', ..] => 1,
        _ => 0,
    }
}
