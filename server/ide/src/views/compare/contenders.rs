//! Which techniques are compared.

use crate::{Setting, SettingError, Settings};

/// The solver that the others are measured against, as in Amato and Scozzari's paper.
const BASELINE: &str = "recursive";

/// The solvers that are compared unless others are named, from the simplest to the default.
const USUAL: [&str; 8] = [
    "round-robin",
    "worklist",
    "iterative",
    BASELINE,
    "localized",
    "continue",
    "restart",
    "hybrid",
];

/// The solvers to compare, each over one domain or several. The baseline is one of them, over the
/// first domain.
#[derive(Clone, Debug)]
pub struct Solvers {
    /// If there are none, the usual ones, or the program's own where domains are compared.
    solvers: Vec<String>,
    /// If there are none, the program's own.
    domains: Vec<String>,
    baseline: String,
}

/// One column of a comparison.
pub(super) struct Contender<'a> {
    pub(super) name: String,
    domain: Option<&'a str>,
    solver: Option<&'a str>,
}

impl Solvers {
    /// The solvers with these names, or every one for `all`. No names stand for the usual eight.
    pub fn named(names: &[String]) -> Result<Self, SettingError> {
        Self::named_against(names, BASELINE)
    }

    /// The same, measured against another solver than `recursive`.
    pub fn named_against(names: &[String], baseline: &str) -> Result<Self, SettingError> {
        let baseline = baseline.trim().to_owned();
        Settings::default().set("solver", &baseline)?;
        let mut solvers = values_of("solver", names, &USUAL)?;
        if solvers.is_empty() && baseline != BASELINE {
            solvers = USUAL.map(String::from).into();
        }
        if !solvers.is_empty() && !solvers.contains(&baseline) {
            solvers.insert(0, baseline.clone());
        }
        Ok(Self { solvers, domains: Vec::new(), baseline })
    }

    /// The same solvers over each domain with one of these names, or over every one for `all`.
    pub fn over_domains(self, names: &[String]) -> Result<Self, SettingError> {
        Ok(Self { domains: values_of("domain", names, &["interval"])?, ..self })
    }

    pub(super) fn contenders(&self) -> Vec<Contender<'_>> {
        let mut domains: Vec<_> = self.domains.iter().map(|it| Some(it.as_str())).collect();
        domains.extend(domains.is_empty().then_some(None));
        let solvers: Vec<_> = match self.solvers.as_slice() {
            [] if self.compares_domains() => vec![None],
            [] => USUAL.map(Some).into(),
            named => named.iter().map(|it| Some(it.as_str())).collect(),
        };
        let pairs = domains.iter().flat_map(|&domain| solvers.iter().map(move |&it| (domain, it)));
        let contenders = pairs.map(|(domain, solver)| {
            let parts = domain.filter(|_| self.compares_domains()).into_iter().chain(solver);
            Contender { name: parts.collect::<Vec<_>>().join("/"), domain, solver }
        });
        contenders.collect()
    }

    /// The index of the contender that the others are measured against.
    pub(super) fn baseline(&self) -> usize {
        self.contenders()
            .iter()
            .position(|it| it.solver == Some(&self.baseline))
            .unwrap_or_default()
    }

    /// What a contender is called.
    pub(super) fn noun(&self) -> &'static str {
        match (self.compares_domains(), self.solvers.is_empty()) {
            (false, _) => "solver",
            (true, true) => "domain",
            (true, false) => "technique",
        }
    }

    /// Whether a word such as `domain=zone` holds for all contenders.
    pub(super) fn holds_for_all(&self, word: &str) -> bool {
        match word.split('=').next() {
            Some("domain") => !self.compares_domains(),
            Some("solver") => self.noun() == "domain",
            _ => true,
        }
    }

    fn compares_domains(&self) -> bool {
        self.domains.len() > 1
    }
}

impl Contender<'_> {
    pub(super) fn apply_to(&self, settings: &Settings) -> Settings {
        let mut settings = settings.clone();
        for (name, value) in [("domain", self.domain), ("solver", self.solver)] {
            value.inspect(|value| settings.set(name, value).expect("the name was checked"));
        }
        settings
    }
}

/// Values of a setting, each once. For `all`, those in `first` come before the rest.
fn values_of(setting: &str, names: &[String], first: &[&str]) -> Result<Vec<String>, SettingError> {
    let every = Setting::named(setting).map(|it| (it.words)()).unwrap_or_default();
    let expanded = names.iter().flat_map(|name| match name.trim() {
        "all" => [first, &every].concat(),
        name => vec![name],
    });
    let mut values = Vec::new();
    for name in expanded.map(String::from) {
        Settings::default().set(setting, &name)?;
        if !values.contains(&name) {
            values.push(name);
        }
    }
    Ok(values)
}
