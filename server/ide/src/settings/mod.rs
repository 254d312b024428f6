//! The settings, with one parser for flags, editors and `// tip:` comments.

mod comments;
mod overrides;
mod table;
mod values;

use std::fmt;

pub(crate) use comments::{Comments, words};
pub use overrides::Override;
pub use table::{SETTINGS, Setting};
use tip_lang::Program;
pub use values::{HintKind, Settings};

use crate::text::{excerpt, join_words};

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

#[cfg(test)]
mod tests {
    use expect_test::expect;
    use tip_analysis::Narrowing;

    use super::*;

    #[test]
    fn every_listed_word_is_accepted() {
        for setting in SETTINGS {
            for word in (setting.words)() {
                assert_eq!(Settings::default().set(setting.name, word), Ok(()));
            }
        }
    }

    #[test]
    fn lists_counts_and_both_spellings_of_a_name() {
        let mut settings = Settings::default();
        settings.set("thresholds", "10, -1,0,10").unwrap();
        settings.set("narrowing", "bounded:3").unwrap();
        settings.set("wideningDelay", "2").unwrap();
        settings.set("hints", "loops,indices").unwrap();
        assert_eq!(settings.analysis.thresholds, Some(vec![-1, 0, 10]));
        assert_eq!(settings.analysis.narrowing, Narrowing::Bounded(3));
        assert_eq!(settings.analysis.widening_delay, 2);
        assert_eq!(settings.hints, [HintKind::Loops, HintKind::Indices]);
    }

    #[test]
    fn a_mistake_changes_nothing_and_lists_what_is_valid() {
        let mistakes = [
            ("solvr", "hybrid"),
            ("solver", "fast"),
            ("narrowing", "bounded:-1"),
            ("thresholds", "1,x"),
            ("narrowing-steps", "-1"),
            ("int-bits", "12"),
            ("hints", "loops,types"),
        ];
        let mut settings = Settings::default();
        let messages = mistakes.map(|(name, value)| settings.set(name, value).unwrap_err().0);
        assert_eq!(settings, Settings::default());
        expect![[r#"
            `solvr` is not a setting; the settings are domain, solver, widening, thresholds, widening-delay, narrowing, narrowing-steps, int-bits and hints
            `fast` is not a value of `solver`; use hybrid, restart, continue, localized, recursive, iterative, worklist, round-robin, lookahead, guided or halbwachs-henry
            `bounded:-1` is not a value of `narrowing`; use repeat, classic, none or bounded:N with a count for N
            `1,x` is not a value of `thresholds`; use constants or a list of integers such as -1,0,1,10
            `-1` is not a value of `narrowing-steps`; use a count such as 0 or 2
            `12` is not a value of `int-bits`; use unbounded, 8, 16, 32 or 64
            `loops,types` is not a value of `hints`; use assignments, loops, parameters, returns, proofs, indices, none or several with commas between them"#]].assert_eq(&messages.join("\n"));
    }
}
