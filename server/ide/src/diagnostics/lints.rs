//! Reads before any assignment, assignments that nothing reads, and variables that nothing uses.

use std::collections::HashSet;

use super::{Code, Finding};
use crate::explain::local_of;
use crate::file::AnalyzedFunction;

pub(super) fn findings(function: AnalyzedFunction) -> Vec<Finding> {
    let mut findings = uninitialized(function);
    let unused = function.dataflow().unused_locals();
    for &local in &unused {
        let message = format!("{} is never read", function.quote(function[local].span));
        findings.push(Finding::new(Code::Unused, function[local].span, message));
    }
    for node in function.dataflow().dead_stores() {
        if let Some(target) = function.cfg.target(node)
            && function.report.is_reachable(node)
        {
            let name = function.quote(function[target].span);
            let message = format!("this value of {name} is never read");
            findings.push(Finding::new(Code::DeadStore, function[target].span, message));
        }
    }
    findings
}

/// One finding for each variable, at its first such read.
fn uninitialized(function: AnalyzedFunction) -> Vec<Finding> {
    let mut reported = HashSet::new();
    let findings = function.dataflow().uninitialized_reads().into_iter().filter_map(|read| {
        let local = local_of(&function, read).filter(|local| reported.insert(*local))?;
        let name = function.quote(function[read].span);
        let message = match function.dataflow().reaching(read).len() {
            ..=1 => format!("{name} is read before it is assigned, so it is 0"),
            _ => format!("{name} may be read before it is assigned, and is then 0"),
        };
        Some(Finding {
            related: vec![(function[local].span, format!("{name} is declared here"))],
            ..Finding::new(Code::Uninitialized, function[read].span, message)
        })
    });
    findings.collect()
}
