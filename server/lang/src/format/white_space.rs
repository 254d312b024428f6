//! What the formatter is asked for, and what it gives back.

use std::ops::Range;

/// How to indent. The default is two spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indent {
    pub(super) columns: usize,
    pub(super) uses_tabs: bool,
}

impl Indent {
    /// The most columns for one level. More count as this many, and none as one.
    pub const MOST_COLUMNS: usize = 16;

    /// This many spaces for each level.
    pub fn spaces(columns: usize) -> Self {
        Self { columns: columns.clamp(1, Self::MOST_COLUMNS), uses_tabs: false }
    }

    /// A tab for each level, which is this many columns wide.
    pub fn tabs(columns: usize) -> Self {
        Self { uses_tabs: true, ..Self::spaces(columns) }
    }
}

impl Default for Indent {
    fn default() -> Self {
        Self::spaces(2)
    }
}

/// White space to put in place of other white space.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Respacing {
    /// The bytes to replace.
    pub range: Range<usize>,
    /// What to put there: spaces, tabs and line ends.
    pub text: String,
}
