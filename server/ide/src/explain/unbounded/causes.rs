//! What the search for the cause of an infinite bound finds.

use crate::text::join_words;

pub(super) const MOST_CAUSES: usize = 3;

/// Why a bound is infinite.
#[derive(Default, PartialEq, Eq)]
pub(crate) struct Causes {
    /// Each a phrase such as "`input` (line 3)".
    pub(super) phrases: Vec<String>,
    /// Whether the search took a step that the value itself may not take.
    pub(super) are_guessed: bool,
}

impl Causes {
    /// The sentence that starts with what is lacking, if any cause was found.
    pub(crate) fn explain(&self, lack: &str) -> Option<String> {
        let link = if self.are_guessed { ", perhaps because of" } else { " because of" };
        let causes = join_words(&self.phrases, "and");
        (!causes.is_empty()).then(|| format!("{lack}{link} {causes}."))
    }
}

pub(super) fn add_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}
