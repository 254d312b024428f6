//! What an alarm gets from outside its own report: a run that fails it, the calls that it is in
//! doubt for, and a trial of its `and` as a `?:`. These can change while the function stays the
//! same, so they are not cached with its findings.

use std::cell::OnceCell;

use tip_analysis::Call;
use tip_lang::{CheckKind, CheckSite};

use super::alarms::MOST_RELATED;
use super::{Diagnostic, Finding, Related, Severity};
use crate::file::AnalyzedFunction;
use crate::findings::{FalseGuard, FalseGuards};
use crate::notation::{self, circumstances};
use crate::{Witness, Witnesses};

/// The evidence on the checks of one function.
pub(super) struct Evidence<'a> {
    function: AnalyzedFunction<'a>,
    witnesses: &'a Witnesses,
    false_guards: Option<&'a FalseGuards>,
    calls: OnceCell<Vec<Call>>,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(
        function: AnalyzedFunction<'a>,
        witnesses: &'a Witnesses,
        false_guards: Option<&'a FalseGuards>,
    ) -> Self {
        Self { function, witnesses, false_guards, calls: OnceCell::new() }
    }

    /// Places a finding in the file, with the evidence if it is an alarm. An `error` statement is
    /// reported only once a run has reached it.
    pub(super) fn diagnose(&self, finding: &Finding) -> Option<Diagnostic> {
        let function = self.function;
        let mut diagnostic = finding.place(&function.file.program, function.id);
        let Some((site, fault)) = &finding.check else { return Some(diagnostic) };
        let witness = self.witnesses.get(function.id, *site);
        let is_assertion = function.asserted(*site).is_some();
        let is_error_statement = site.kind == CheckKind::Error && !is_assertion;
        let is_certain = finding.severity == Severity::Error;

        let fault = fault.clone() + &self.advise_conditional(*site, &mut diagnostic);
        match witness {
            None if is_error_statement => return None,
            None => {}
            Some(witness) if is_error_statement => {
                diagnostic.message = format!("this `error` is reached {}", circumstances(witness));
            }
            Some(witness) if is_assertion => {
                diagnostic.severity = Severity::Error;
                diagnostic.message = format!("{fault} {}", circumstances(witness));
            }
            // A certain fault that takes no input to reach has been described in full.
            Some(witness) if is_certain && takes_nothing(witness) => {}
            Some(witness) => {
                diagnostic.severity = Severity::Error;
                diagnostic.message =
                    format!("{fault}; fails {}: {}", circumstances(witness), witness.failure());
            }
        }
        diagnostic.witness = witness.cloned();
        let is_real = witness.is_some() || is_certain;
        diagnostic.related.extend(self.doubtful_calls(*site, is_real, is_error_statement));
        Some(diagnostic)
    }

    /// Points at the left side of an `and` or `or` that would guard a check if it were the test of
    /// a `?:`. Gives what it added to the message.
    fn advise_conditional(&self, site: CheckSite, diagnostic: &mut Diagnostic) -> String {
        let function = self.function;
        let guard = self.false_guards.and_then(|it| it.get(&(function.id, site)));
        let Some(&FalseGuard { left, operator }) = guard else { return String::new() };
        let message =
            format!("this does not guard {}; `?:` or an `if` would", function.quote(site.span));
        diagnostic.related.push(Related { range: function.range(function[left].span), message });
        let remark = format!("; `{operator}` evaluates both sides");
        diagnostic.message += &remark;
        remark
    }

    /// The calls from other functions for which a check is not proved. A real fault does not say
    /// which of several it comes from, or whether a run started in the function itself.
    fn doubtful_calls(
        &self,
        site: CheckSite,
        is_real: bool,
        is_error_statement: bool,
    ) -> Vec<Related> {
        let AnalyzedFunction { file, id, .. } = self.function;
        let calls = self.calls.get_or_init(|| file.analysis.calls_to(id)).iter();
        let calls = calls.filter(|call| call.caller != id && call.doubts.contains(&site));
        let calls: Vec<_> = calls.take(MOST_RELATED).collect();
        let is_root = self.function.report.is_entry_point || self.function.name == "main";
        let label = match (is_real, calls.len() + usize::from(is_root), is_error_statement) {
            (false, ..) => "not proved for this call",
            (true, 1, true) => "it is reached in this call",
            (true, _, true) => "it may be reached in this call",
            (true, 1, _) => "it can fail in this call",
            (true, ..) => "the failure may come from this call",
        };
        let relate = |call: &Call| {
            let message = match notation::arguments(&self.function, &call.arguments).as_str() {
                "" => label.to_owned(),
                arguments => format!("{label}, where {arguments}"),
            };
            let caller = file.function(call.caller);
            Related { range: caller.range(caller[call.expr].span), message }
        };
        calls.into_iter().map(relate).collect()
    }
}

fn takes_nothing(witness: &Witness) -> bool {
    witness.arguments.is_empty() && witness.inputs.is_empty()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_diagnostics;

    #[test]
    fn the_call_that_breaks_a_check_is_named() {
        check_diagnostics(
            "
at(a, i) { return a[i]; }
main() { return at([9 of 0], 8) + at([2 of 0], 2); }",
            expect![[r#"
                error[out-of-bounds] «a[i]» index `i` is in [2, #a], but it must be below the length of `a`; fails when run: index 2, length 2
                  «at([2 of 0], 2)» it can fail in this call, where #a = 2, i = 2
            "#]],
        );
    }

    #[test]
    fn the_left_side_of_and_guards_nothing() {
        check_diagnostics(
            "positive(a, i) { return i >= 0 and i < #a and a[i] > 0; }",
            expect![[r#"
                warning[out-of-bounds] «a[i]» could not show that `0 ≤ i < #a`: no bound is known for index `i`; `and` evaluates both sides
                  «i» this can be anything, as no `main` calls `positive`
                  «i >= 0 and i < #a» this does not guard `a[i]`; `?:` or an `if` would
            "#]],
        );
    }

    #[test]
    fn a_witness_says_how_to_fail() {
        check_diagnostics(
            "
main(n) {
  var i;
  if (n == 42) error n;
  i = input;
  return i >= 0 and i <= 7 ? [7 of 0][i] : 0;
}",
            expect![[r#"
                information[error-reached] «error n;» this `error` is reached with argument 42
                error[out-of-bounds] «[7 of 0][i]» index `i` is in [0, 7], but `[7 of 0]` has 7 elements; fails with argument 0 and input 7: index 7, length 7
                  «i <= 7» this guard was not enough to prove it safe
            "#]],
        );
    }

    #[test]
    fn a_failing_run_does_not_pick_between_calls() {
        check_diagnostics(
            "
at(i) { return [1, 2][i]; }
main() { return at(input ? 0 : 2) + at(input ? 1 : 3); }",
            expect![[r#"
                error[out-of-bounds] «[1, 2][i]» index `i` is in [0, 3], but `[1, 2]` has 2 elements; fails with input 0: index 2, length 2
                  «at(input ? 0 : 2)» the failure may come from this call, where i ∈ [0, 2]
                  «at(input ? 1 : 3)» the failure may come from this call, where i ∈ [1, 3]
            "#]],
        );
    }

    #[test]
    fn a_failing_run_may_go_through_no_call() {
        check_diagnostics(
            "
main(n) { return 10 / n; }
unused(k) { return main(k * k - 2); }",
            expect![[r#"
                error[division-by-zero] «10 / n» divisor `n` is in [-∞, +∞], and can be 0; fails with argument 0: divisor 0
                  «main(k * k - 2)» the failure may come from this call, where n ∈ [-2, +∞]
            "#]],
        );
    }
}
