//! What the preprocessor hands to the parser.

use crate::lex::{Lexeme, TokenKind, digraph_of};
use crate::position::{FileId, Location, Name, Origin, Span};

/// A token, with its position through macros.
///
/// With `#define N 10`, the `10` that comes from `assert(i < N)` is spelt in the `#define`, is
/// written as `N`, and belongs to the call of `assert`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    /// What kind of token it is.
    pub kind: TokenKind,
    /// Its text without line splices. A digraph has the text of what it stands for.
    pub text: Name,
    /// Whether it came through a macro, and how.
    pub origin: Origin,
    /// Where its characters stand, which may be in a `#define`.
    pub spelling: Location,
    /// The file that was being read, which [`Token::written`] and [`Token::call`] lie in.
    pub file: FileId,
    /// The token itself, or else the innermost macro call in the file that made it.
    pub written: Span,
    /// The outermost macro call that it is part of, or else the token itself.
    pub call: Span,
    pub(crate) is_digraph: bool,
    pub(crate) after_space: bool,
    pub(crate) starts_line: bool,
    pub(crate) in_first_column: bool,
    /// It named a macro inside that macro's own expansion, so it is never expanded.
    pub(super) is_painted: bool,
    /// The `#pragma pack` that is in force, or 0.
    pub(crate) pack: u8,
}

impl Token {
    pub(super) fn new(lexeme: &Lexeme, file: FileId) -> Self {
        Self {
            kind: lexeme.kind,
            text: lexeme.text.clone(),
            origin: Origin::Text,
            spelling: Location { file, span: lexeme.span },
            file,
            written: lexeme.span,
            call: lexeme.span,
            is_digraph: lexeme.is_digraph,
            after_space: lexeme.after_space,
            starts_line: lexeme.starts_line,
            in_first_column: lexeme.in_first_column,
            is_painted: false,
            pack: 0,
        }
    }

    /// A token that the preprocessor makes in the place of this one.
    pub(super) fn replaced(&self, kind: TokenKind, text: impl Into<Name>) -> Self {
        let (text, origin) = (text.into(), Origin::MacroBody);
        Self { kind, text, origin, is_digraph: false, is_painted: false, ..*self }
    }

    /// The text as it was spelt, with a digraph as a digraph.
    pub fn spelt(&self) -> &str {
        if self.is_digraph { digraph_of(&self.text) } else { &self.text }
    }

    /// Where to point the user to.
    pub fn location(&self) -> Location {
        Location { file: self.file, span: self.written }
    }

    pub(crate) fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub(crate) fn is_identifier(&self) -> bool {
        self.kind == TokenKind::Identifier
    }
}

/// The tokens as text, with one space wherever there was white space between two.
pub(super) fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        if token.after_space && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(token.spelt());
    }
    text
}
