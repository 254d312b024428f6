//! What the settings are, and their defaults.

/// Everything that a user can set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The settings that ranges and verdicts depend on.
    pub analysis: tip_analysis::Settings,
    /// The kinds of hint to show.
    pub hints: Vec<HintKind>,
}

impl Default for Settings {
    fn default() -> Self {
        use HintKind::{Assignments, Loops, Parameters, Proofs, Returns};
        let hints = vec![Assignments, Loops, Parameters, Returns, Proofs];
        Self { analysis: tip_analysis::Settings::default(), hints }
    }
}

/// What a hint is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintKind {
    /// The value that an assignment stores.
    Assignments,
    /// The counter of a `for` loop and the invariant of a `while` loop.
    Loops,
    /// The arguments of a function.
    Parameters,
    /// The result of a function.
    Returns,
    /// An `error` statement that no run reaches.
    Proofs,
    /// The index of an array access.
    Indices,
}
