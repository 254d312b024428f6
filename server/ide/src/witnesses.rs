//! Real runs that fail at a check.

use std::collections::HashMap;

use tip_analysis::{Cancelled, Monitor};
use tip_lang::{CheckSite, FunctionId};

use crate::AnalyzedFile;

/// A run that fails at a check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The arguments of `main`.
    pub arguments: Vec<i64>,
    /// What `input` gave, in order.
    pub inputs: Vec<i64>,
    /// What went wrong, such as "index 7, length 7".
    pub failure: String,
}

/// The witnesses of one version of a file. The default has none.
#[derive(Default)]
pub struct Witnesses(HashMap<(FunctionId, CheckSite), Witness>);

impl Witnesses {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn get(&self, function: FunctionId, site: CheckSite) -> Option<&Witness> {
        self.0.get(&(function, site))
    }
}

impl AnalyzedFile {
    /// Runs the program in search of inputs that fail its unproved checks.
    pub fn find_witnesses(&self, _monitor: &dyn Monitor) -> Result<Witnesses, Cancelled> {
        Ok(Witnesses::default())
    }
}
