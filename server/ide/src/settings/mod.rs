//! The settings, with one parser for flags, editors and `// tip:` comments.

mod comments;
mod table;

use std::fmt;

pub(crate) use comments::Comments;
pub use table::{SETTINGS, Setting};
use tip_lang::Program;

use crate::HintKind;
use crate::text::{excerpt, join_words};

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

impl Settings {
    /// These settings, overridden by the `// tip:` comments of a program.
    pub fn for_program(&self, program: &Program) -> Self {
        let mut settings = self.clone();
        Comments::read(program, &mut settings);
        settings
    }

    /// Changes one setting, named as a flag (`int-bits`) or as in an editor (`intBits`).
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), SettingError> {
        let setting = Setting::named(name).ok_or_else(|| {
            let names: Vec<_> = SETTINGS.iter().map(|setting| setting.name).collect();
            let (name, names) = (excerpt(name), join_words(&names, "and"));
            SettingError(format!("`{name}` is not a setting; the settings are {names}"))
        })?;
        (setting.apply)(self, value.trim()).ok_or_else(|| {
            let (value, valid) = (excerpt(value), setting.valid_values());
            SettingError(format!("`{value}` is not a value of `{name}`; use {valid}"))
        })
    }
}

/// A name or a value that is not valid. Its message lists those that are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingError(String);

impl fmt::Display for SettingError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for SettingError {}
