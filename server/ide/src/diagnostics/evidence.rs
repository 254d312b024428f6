//! What an alarm gets from outside its own report: a run that fails it, the calls that it is in
//! doubt for, and a trial of its `and` as a `?:`. These can change while the function stays the
//! same, so they are not cached with its findings.

use std::cell::OnceCell;

use tip_analysis::Call;
use tip_lang::{CheckKind, CheckSite};

use super::alarms::MOST_RELATED;
use super::{Code, Diagnostic, Finding, Related, Severity};
use crate::explain::{describe_failure, doubts_only_null, met_null, unknown_caller};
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

    /// Places a finding in the file, with the evidence if it is an alarm.
    pub(super) fn diagnose(&self, finding: &Finding) -> Option<Diagnostic> {
        let function = self.function;
        let mut diagnostic = finding.place(&function.file.program, function.id);
        let Some((site, fault)) = &finding.check else { return Some(diagnostic) };
        let witness = self.witnesses.get(function.id, *site);
        let is_assertion = function.asserted(*site).is_some();
        let is_error_statement = site.kind == CheckKind::Error && !is_assertion;
        let is_certain = finding.severity == Severity::Error;

        if let Some((parameter, why)) = finding.unknown_parameter.zip(unknown_caller(function)) {
            let message =
                format!("this can be anything, as {why} {}", function.quote(function.name_span));
            diagnostic.related.push(Related { range: function.range(parameter), message });
        }
        let advice = self.advise_conditional(*site, &mut diagnostic);
        let fault = fault.clone() + &advice;
        match witness {
            None if finding.needs_witness => return None,
            None if function.report.is_over_budget() && !is_certain => {
                diagnostic.message += "; the file is too much work to analyse in full";
            }
            None => {}
            Some(witness) if is_error_statement => {
                diagnostic.message = format!("this `error` is reached {}", circumstances(witness));
            }
            Some(witness) if is_assertion => {
                diagnostic.severity = Severity::Error;
                diagnostic.message = format!("{fault} {}", circumstances(witness));
            }
            Some(witness) if met_null(witness) => {
                let check = function.report.checks.iter().find(|check| check.site == *site)?;
                let (null, how) =
                    (describe_failure(function, check, witness), circumstances(witness));
                // The run says nothing of an index that is in doubt as well.
                let rest = if doubts_only_null(check) {
                    advice
                } else {
                    format!("; besides, {}", diagnostic.message)
                };
                (diagnostic.severity, diagnostic.code) = (Severity::Error, Code::NullDereference);
                diagnostic.message = format!("{null}; fails {how}: {}{rest}", witness.failure());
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
        diagnostic.related.extend(self.calls(*site, is_error_statement));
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

    /// The call in which the witness fails, or else those for which a check is not proved.
    fn calls(&self, site: CheckSite, is_error_statement: bool) -> Vec<Related> {
        let AnalyzedFunction { file, id, .. } = self.function;
        let calls = self.calls.get_or_init(|| file.analysis.calls_to(id));
        let relate = |call: &Call, label: &str| {
            let message = match notation::arguments(&self.function, &call.arguments).as_str() {
                "" => label.to_owned(),
                arguments => format!("{label}, where {arguments}"),
            };
            let caller = file.function(call.caller);
            Related { range: caller.range(caller[call.expr].span), message }
        };
        let from_outside = calls.iter().filter(|call| call.caller != id);
        if self.witnesses.get(id, site).is_none() {
            let doubtful = from_outside.filter(|call| call.doubts.contains(&site));
            let related = doubtful.map(|call| relate(call, "not proved for this call"));
            return related.take(MOST_RELATED).collect();
        }
        let stack = self.witnesses.callers(id, site);
        let entry = stack.iter().find(|(caller, _)| *caller != id);
        let is_entry =
            |call: &&Call| entry == Some(&(call.caller, file.program[call.caller][call.expr].span));
        let label = if is_error_statement {
            "it is reached in this call"
        } else {
            "it can fail in this call"
        };
        from_outside.filter(is_entry).map(|call| relate(call, label)).collect()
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
    fn a_failing_run_picks_between_calls() {
        check_diagnostics(
            "
at(i) { return [1, 2][i]; }
main() { return at(input ? 0 : 2) + at(input ? 1 : 3); }",
            expect![[r#"
                error[out-of-bounds] «[1, 2][i]» index `i` is in [0, 3], but `[1, 2]` has 2 elements; fails with input 0: index 2, length 2
                  «at(input ? 0 : 2)» it can fail in this call, where i ∈ [0, 2]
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
            "#]],
        );
    }

    #[test]
    fn a_failure_deep_in_a_recursion_is_put_on_the_call_that_the_run_made() {
        check_diagnostics(
            "
f(n, d) { return n > 0 ? f(n - 1, 0) : 10 / d; }
main(k) {
  output f(0, k * k - 2);
  return f(1, 5);
}",
            expect![[r#"
                error[division-by-zero] «10 / d» divisor `d` is in [-2, +∞], and can be 0; fails with argument 0: divisor 0
                  «f(1, 5)» it can fail in this call, where n = 1, d = 5
            "#]],
        );
    }

    #[test]
    fn advice_is_put_on_the_test_that_was_proved_to_help() {
        check_diagnostics(
            "
main(i) {
  var b, c;
  b = [0, 0, 0, 0]; c = [0, 0, 0, 0, 0];
  if (i < 0) error 0;
  return i < 3 and c[i] + (i != 1 and b[i] > 0);
}",
            expect![[r#"
                information[error-reached] «error 0;» this `error` is reached with argument -1
                error[out-of-bounds] «c[i]» index `i` is in [0, +∞], but `c` has 5 elements; `and` evaluates both sides; fails with argument 5: index 5, length 5
                  «[0, 0, 0, 0, 0]» `c` is allocated here
                  «i < 3» this does not guard `c[i]`; `?:` or an `if` would
                error[out-of-bounds] «b[i]» index `i` is in [0, 4], but `b` has 4 elements; `and` evaluates both sides; fails with argument 4: index 4, length 4
                  «[0, 0, 0, 0]» `b` is allocated here
                  «i < 3» this does not guard `b[i]`; `?:` or an `if` would
            "#]],
        );
    }
}
