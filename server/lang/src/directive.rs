//! Comments that speak to the tool.

use std::ops::Range;

use crate::Token;
use crate::problem::shift;

/// A `// tip: ...` comment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Directive {
    /// Where [`Directive::text`] stands in the file.
    pub range: Range<usize>,
    /// What follows `tip:`, without the white space around it.
    pub text: String,
    /// Whether no function starts before it.
    pub before_first_function: bool,
}

impl Directive {
    pub(crate) fn in_comment(comment: Token) -> Option<Self> {
        let rest = comment.text.strip_prefix("//")?.trim_start().strip_prefix("tip:")?.trim_start();
        let (start, text) = (comment.end() - rest.len(), rest.trim_end());
        let range = start..start + text.len();
        Some(Self { range, text: text.to_owned(), before_first_function: false })
    }

    pub(crate) fn shifted(mut self, by: isize) -> Self {
        shift(&mut self.range, by);
        self
    }
}
