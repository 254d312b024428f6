//! Names and positions.

use std::ops::Range;

/// An identifier, or the text of a token. It is cheap to clone.
pub type Name = smol_str::SmolStr;

/// A range of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

impl Span {
    /// The bytes, to index a text with.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The smallest span that holds both.
    pub fn cover(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// Whether the byte at `offset` is in the span.
    pub fn contains(self, offset: u32) -> bool {
        self.start <= offset && offset < self.end
    }
}

/// A file, by its place in the list of the files that were read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

impl FileId {
    /// The file that was opened, as opposed to its headers.
    pub const MAIN: Self = Self(0);

    /// The place in the list.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A range of bytes, counted from the start of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    /// The file.
    pub file: FileId,
    /// The bytes.
    pub span: Span,
}

/// How a piece of the program came to be where it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Origin {
    /// It is written there.
    #[default]
    Text,
    /// It is written in an argument of a macro call.
    MacroArgument,
    /// It comes from the body of a macro.
    MacroBody,
}
