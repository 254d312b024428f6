//! What is wrong with a file, and the comments that speak to the tool.

use crate::position::{Location, Name};

/// A mistake in a file, or something in it that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Problem {
    /// The bytes to underline.
    pub location: Location,
    /// The kind of mistake.
    pub code: ProblemCode,
    /// What to tell the user.
    pub message: String,
}

/// The kinds of [`Problem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ProblemCode {
    /// The text does not parse.
    Syntax,
    /// A name, a label or a header cannot be found.
    Undeclared,
    /// The text parses, but breaks a rule on types or declarations.
    Type,
    /// The file is past one of the [`limits`](crate::limits).
    Limit,
}

impl ProblemCode {
    /// The code as the user sees it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Undeclared => "undeclared",
            Self::Type => "type",
            Self::Limit => "limit",
        }
    }
}

/// A `// tip: ...` comment, outside the text that `#if` leaves out.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TipComment {
    /// Where [`TipComment::text`] stands.
    pub location: Location,
    /// What follows `tip:`, without the white space around it.
    pub text: Name,
}
