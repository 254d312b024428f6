//! Keeps the findings of each function for as long as its report stays the same.

use std::collections::HashMap;
use std::sync::Arc;

use tip_analysis::FunctionReport;

use super::Finding;
use crate::AnalyzedFile;
use crate::file::AnalyzedFunction;

/// The findings for the functions of the version that last asked.
#[derive(Default)]
pub(crate) struct FindingCache {
    /// The key is the address of the report, which the entry keeps from being reused.
    entries: HashMap<usize, (Arc<FunctionReport>, Arc<[Finding]>)>,
}

impl FindingCache {
    /// The findings of each function in source order, computing only those that are not known.
    pub(super) fn update(
        &mut self,
        file: &AnalyzedFile,
        mut compute: impl FnMut(AnalyzedFunction) -> Vec<Finding>,
    ) -> Vec<Arc<[Finding]>> {
        let room = HashMap::with_capacity(file.program.functions().len());
        let mut earlier = std::mem::replace(&mut self.entries, room);
        let findings = file.functions().map(|function| {
            let key = Arc::as_ptr(function.report).addr();
            let entry = earlier
                .remove(&key)
                .unwrap_or_else(|| (Arc::clone(function.report), compute(function).into()));
            let findings = Arc::clone(&entry.1);
            self.entries.insert(key, entry);
            findings
        });
        findings.collect()
    }
}
