//! What a function is built for, besides its own text.

use crate::tokens;

/// What the rest of a file decides about the meaning of a function's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Surroundings {
    /// The file has no function, and the text is all its statements.
    pub(crate) is_fragment: bool,
    pub(crate) has_assert_function: bool,
    pub(crate) has_malloc_function: bool,
}

impl Surroundings {
    /// Whether `assert` is an ordinary name in a text, because a function or a local has it.
    pub(crate) fn is_assert_a_name_in(self, text: &str) -> bool {
        let words = || tokens(text).code().map(|token| token.text);
        let triples = || words().zip(words().skip(1)).zip(words().skip(2));
        let is_listed = |triple| matches!(triple, (("var" | "(" | ",", "assert"), "," | ")" | ";"));
        self.has_assert_function || (text.contains("assert") && triples().any(is_listed))
    }
}
