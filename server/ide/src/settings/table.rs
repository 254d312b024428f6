//! The name, the values and the parser of each setting.

use tip_analysis::{Domain, Narrowing, Strategy, Widening};

use super::Settings;
use crate::HintKind;
use crate::text::join_words;

/// The description of one setting.
pub struct Setting {
    /// Its name as a flag and in a comment.
    pub name: &'static str,
    /// What it chooses.
    pub summary: &'static str,
    /// The values that are single words. The default comes first, if it is one of them.
    pub words: fn() -> Vec<&'static str>,
    /// The other values, described.
    pub other_values: Option<&'static str>,
    pub(super) apply: fn(&mut Settings, &str) -> Option<()>,
}

/// Every setting.
pub const SETTINGS: &[Setting] = &[
    Setting {
        name: "domain",
        summary: "The numeric domain",
        words: || words(DOMAINS),
        other_values: None,
        apply: |settings, text| choose(DOMAINS, text).map(|it| settings.analysis.domain = it),
    },
    Setting {
        name: "solver",
        summary: "The iteration strategy",
        words: || words(SOLVERS),
        other_values: None,
        apply: |settings, text| choose(SOLVERS, text).map(|it| settings.analysis.solver = it),
    },
    Setting {
        name: "widening",
        summary: "The widening operator",
        words: || words(WIDENINGS),
        other_values: None,
        apply: |settings, text| choose(WIDENINGS, text).map(|it| settings.analysis.widening = it),
    },
    Setting {
        name: "thresholds",
        summary: "Where widening stops, by default at the function's constants",
        words: || vec!["constants"],
        other_values: Some("a list of integers such as -1,0,1,10"),
        apply: |settings, text| thresholds(text).map(|it| settings.analysis.thresholds = it),
    },
    Setting {
        name: "widening-delay",
        summary: "How often a loop head is joined before it is widened",
        words: Vec::new,
        other_values: Some("a count such as 0 or 2"),
        apply: |settings, text| text.parse().ok().map(|it| settings.analysis.widening_delay = it),
    },
    Setting {
        name: "narrowing",
        summary: "The narrowing operator",
        words: || words(NARROWINGS),
        other_values: Some("bounded:N with a count for N"),
        apply: |settings, text| narrowing(text).map(|it| settings.analysis.narrowing = it),
    },
    Setting {
        name: "narrowing-steps",
        summary: "The most descending passes over a loop",
        words: Vec::new,
        other_values: Some("a count such as 0 or 2"),
        apply: |settings, text| text.parse().ok().map(|it| settings.analysis.narrowing_steps = it),
    },
    Setting {
        name: "int-bits",
        summary: "The width of an integer, which adds overflow checks",
        words: || words(WIDTHS),
        other_values: None,
        apply: |settings, text| choose(WIDTHS, text).map(|it| settings.analysis.int_bits = it),
    },
    Setting {
        name: "hints",
        summary: "The hints to show, by default all but indices",
        words: || [words(HINTS), vec!["none"]].concat(),
        other_values: Some("several with commas between them"),
        apply: |settings, text| hints(text).map(|it| settings.hints = it),
    },
];

impl Setting {
    /// The setting with this name, in kebab case or in camel case.
    pub fn named(name: &str) -> Option<&'static Self> {
        let letters = |name: &str| name.replace('-', "").to_ascii_lowercase();
        SETTINGS.iter().find(|setting| letters(setting.name) == letters(name))
    }

    /// Its values as part of a sentence.
    pub fn valid_values(&self) -> String {
        let mut values = (self.words)();
        values.extend(self.other_values);
        join_words(&values, "or")
    }
}

type Choices<T> = &'static [(&'static str, T)];

const DOMAINS: Choices<Domain> = &[
    ("full", Domain::Full),
    ("interval", Domain::Interval),
    ("zone", Domain::Zone),
    ("octagon", Domain::Octagon),
    ("polyhedra", Domain::Polyhedra),
    ("sign", Domain::Sign),
    ("congruence", Domain::Congruence),
];

const SOLVERS: Choices<Strategy> = &[
    ("hybrid", Strategy::Hybrid),
    ("restart", Strategy::Restart),
    ("continue", Strategy::Continue),
    ("localized", Strategy::Localized),
    ("recursive", Strategy::Recursive),
    ("iterative", Strategy::Iterative),
    ("worklist", Strategy::Worklist),
    ("round-robin", Strategy::RoundRobin),
    ("lookahead", Strategy::Lookahead),
    ("guided", Strategy::Guided),
    ("halbwachs-henry", Strategy::HalbwachsHenry),
];

const WIDENINGS: Choices<Widening> = &[
    ("thresholds", Widening::Thresholds),
    ("classic", Widening::Classic),
    ("simple", Widening::Simple),
    ("none", Widening::None),
];

const NARROWINGS: Choices<Narrowing> =
    &[("repeat", Narrowing::Repeat), ("classic", Narrowing::Classic), ("none", Narrowing::None)];

const WIDTHS: Choices<Option<u32>> =
    &[("unbounded", None), ("8", Some(8)), ("16", Some(16)), ("32", Some(32)), ("64", Some(64))];

const HINTS: Choices<HintKind> = &[
    ("assignments", HintKind::Assignments),
    ("loops", HintKind::Loops),
    ("parameters", HintKind::Parameters),
    ("returns", HintKind::Returns),
    ("proofs", HintKind::Proofs),
    ("indices", HintKind::Indices),
];

fn words<T>(choices: Choices<T>) -> Vec<&'static str> {
    choices.iter().map(|(word, _)| *word).collect()
}

fn choose<T: Copy>(choices: Choices<T>, text: &str) -> Option<T> {
    choices.iter().find(|(word, _)| *word == text).map(|(_, choice)| *choice)
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|item| !item.is_empty())
}

fn thresholds(text: &str) -> Option<Option<Vec<i64>>> {
    if matches!(text, "" | "constants") {
        return Some(None);
    }
    let mut list: Vec<i64> = items(text).map(|item| item.parse().ok()).collect::<Option<_>>()?;
    list.sort_unstable();
    list.dedup();
    Some(Some(list))
}

fn narrowing(text: &str) -> Option<Narrowing> {
    match text.strip_prefix("bounded:") {
        Some(bound) => bound.parse().ok().map(Narrowing::Bounded),
        None => choose(NARROWINGS, text),
    }
}

fn hints(text: &str) -> Option<Vec<HintKind>> {
    items(text).filter(|item| *item != "none").map(|item| choose(HINTS, item)).collect()
}
