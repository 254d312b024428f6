//! Reads before any assignment, assignments that nothing reads, and variables that nothing uses.

use std::collections::HashSet;

use tip_lang::{ExprKind, NodeKind};

use super::{Code, Finding};
use crate::file::AnalyzedFunction;

pub(super) fn findings(function: AnalyzedFunction) -> Vec<Finding> {
    let mut findings = uninitialized(function);
    // The language has no call statement, so `ignored = f();` is how one calls for the effect.
    let mut call_targets = HashSet::new();
    for node in function.report.dataflow().dead_stores() {
        match function[node].kind {
            NodeKind::Assign { target, value }
                if matches!(function[value].kind, ExprKind::Call(..)) =>
            {
                call_targets.extend(function.local_of(target));
            }
            NodeKind::Assign { target, .. } | NodeKind::Increment { target, .. }
                if function.report.is_reachable(node) =>
            {
                let span = function[target].span;
                let message = format!("this value of {} is never read", function.quote(span));
                findings.push(Finding::new(Code::DeadStore, span, message));
            }
            _ => {}
        }
    }
    for local in function.report.dataflow().unused_locals() {
        if !call_targets.contains(&local) {
            let message = format!("{} is never read", function.quote(function[local].span));
            findings.push(Finding::new(Code::Unused, function[local].span, message));
        }
    }
    findings
}

/// One finding for each variable, at its first such read.
fn uninitialized(function: AnalyzedFunction) -> Vec<Finding> {
    let mut reported = HashSet::new();
    let findings =
        function.report.dataflow().uninitialized_reads().into_iter().filter_map(|read| {
            let local = function.local_of(read).filter(|local| reported.insert(*local))?;
            let name = function.quote(function[read].span);
            let message = match function.report.dataflow().reaching(read).len() {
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

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_diagnostics;

    #[test]
    fn reads_before_an_assignment() {
        check_diagnostics(
            "
main() {
  var never, sometimes;
  if (input) sometimes = 1;
  output never + never;
  return sometimes;
}",
            expect![[r#"
                warning[uninitialized] «never» `never` is read before it is assigned, so it is 0
                  «never» `never` is declared here
                warning[uninitialized] «sometimes» `sometimes` may be read before it is assigned, and is then 0
                  «sometimes» `sometimes` is declared here
            "#]],
        );
    }

    #[test]
    fn values_and_variables_that_nothing_reads() {
        check_diagnostics(
            "
main() {
  var x, spare, ignored;
  if (input) ignored = main();
  x = 1;
  x = 2;
  return x;
}",
            expect![[r#"
                hint[unused] «spare» `spare` is never read
                hint[dead-store] «x» this value of `x` is never read
            "#]],
        );
    }

    #[test]
    fn a_pointer_to_a_field_may_read_the_next_record() {
        check_diagnostics(
            "
main() {
  var r, p, s;
  r = {inner: {f: 1}};
  p = &(input ? r : {inner: {f: 3}}).inner.f;
  r = {inner: {f: input}};
  s = {f: 1};
  output s.f;
  s = {f: 2};
  return *p;
}",
            expect![[r#"
                hint[dead-store] «s» this value of `s` is never read
            "#]],
        );
    }
}
