//! The checks that fail or may fail, with the allocation, the guard and the calls that matter.

use std::cell::{LazyCell, OnceCell};

use tip_analysis::{Call, Check, Verdict};
use tip_lang::{CheckKind, CheckSite, ExprKind};

use super::{Code, Diagnostic, Finding, Related, Severity, assertions};
use crate::explain::{
    Guard, Guards, allocations, checked_operand, describe_doubt, describe_fault, indexed_array,
};
use crate::file::AnalyzedFunction;
use crate::findings::FalseGuards;
use crate::notation::{self, circumstances};
use crate::{Witness, Witnesses};

/// The most places of one kind that a diagnostic points at.
const MOST_RELATED: usize = 2;

pub(super) fn findings(function: AnalyzedFunction) -> Vec<Finding> {
    let guards = LazyCell::new(|| Guards::new(function));
    let alarms = function.report.checks.iter().filter(|check| match check.verdict {
        Verdict::Fails => true,
        Verdict::Unproved => !function.is_broken && !check.blames_broken_code,
        Verdict::Safe | Verdict::Unreachable => false,
    });
    let findings = alarms.map(|check| {
        if let Some(condition) = function.asserted(check.site) {
            return assertions::finding(function, check.site, condition);
        }
        let (code, fault) = (Code::from(check.site.kind), describe_fault(function, check));
        let is_certain = check.verdict == Verdict::Fails;
        let message = if is_certain { fault.clone() } else { describe_doubt(function, check) };
        let mut finding = Finding::new(code, check.site.span, message);
        finding.check = Some((check.site, fault));
        if code != Code::ErrorReached {
            if is_certain {
                finding.severity = Severity::Error;
            }
            relate_allocations(function, check, &mut finding);
            relate_guard(function, &guards, check, &mut finding);
            relate_unknown_argument(function, check, &mut finding);
        }
        finding
    });
    findings.collect()
}

impl From<CheckKind> for Code {
    fn from(kind: CheckKind) -> Self {
        match kind {
            CheckKind::Index => Self::OutOfBounds,
            CheckKind::Length => Self::NegativeLength,
            CheckKind::Division => Self::DivisionByZero,
            CheckKind::Dereference => Self::NullDereference,
            CheckKind::Error => Self::ErrorReached,
            CheckKind::Overflow => Self::Overflow,
        }
    }
}

fn relate_allocations(function: AnalyzedFunction, check: &Check, finding: &mut Finding) {
    let Some(array) = indexed_array(&function, check.site) else { return };
    let name = function.quote(function[array].span);
    for origin in allocations(function, array).into_iter().take(MOST_RELATED) {
        let message = match function[origin].kind {
            ExprKind::Call(..) => format!("{name} comes from this call"),
            _ => format!("{name} is allocated here"),
        };
        finding.related.push((function[origin].span, message));
    }
}

fn relate_guard(function: AnalyzedFunction, guards: &Guards, check: &Check, finding: &mut Finding) {
    if let Some(guard) = guards.falling_short(check).first() {
        let message = match guard {
            Guard::Condition { .. } => "this guard was not enough to prove it safe",
            Guard::ForLoop(_) => "this loop sets the range",
        };
        finding.related.push((guard.span(&function), message.to_owned()));
    }
}

/// Says why a parameter that an unproved check uses can be anything.
fn relate_unknown_argument(function: AnalyzedFunction, check: &Check, finding: &mut Finding) {
    if !function.report.is_entry_point || function.name == "main" || check.verdict == Verdict::Fails
    {
        return;
    }
    let operands = checked_operand(&function, check.site)
        .into_iter()
        .chain(indexed_array(&function, check.site));
    let mut locals = operands.filter_map(|operand| function.local_of(operand));
    if let Some(parameter) = locals.find(|&local| function.is_parameter(local)) {
        let message = format!(
            "this can be anything, as no `main` calls {}",
            function.quote(function.name_span)
        );
        finding.related.push((function[parameter].span, message));
    }
}

/// Places the findings of one function, and adds to its alarms what depends on the rest of the file.
pub(super) struct Placer<'a> {
    function: AnalyzedFunction<'a>,
    witnesses: &'a Witnesses,
    false_guards: Option<&'a FalseGuards>,
    calls: OnceCell<Vec<Call>>,
}

impl<'a> Placer<'a> {
    pub(super) fn new(
        function: AnalyzedFunction<'a>,
        witnesses: &'a Witnesses,
        false_guards: Option<&'a FalseGuards>,
    ) -> Self {
        Self { function, witnesses, false_guards, calls: OnceCell::new() }
    }

    pub(super) fn place(&self, finding: &Finding) -> Option<Diagnostic> {
        let mut diagnostic = finding.place(&self.function.file.program, self.function.id);
        let Some((site, fault)) = &finding.check else { return Some(diagnostic) };
        let fault = fault.clone() + &self.advise_conditional(*site, &mut diagnostic);
        let witness = self.witnesses.get(self.function.id, *site);
        let is_assertion = self.function.asserted(*site).is_some();
        match (witness, site.kind) {
            (None, _) if is_assertion => {}
            (Some(witness), _) if is_assertion => {
                diagnostic.severity = Severity::Error;
                diagnostic.message = format!("{fault} {}", circumstances(witness));
            }
            (None, CheckKind::Error) => return None,
            (None, _) => {}
            (Some(witness), CheckKind::Error) => {
                diagnostic.message = format!("this `error` is reached {}", circumstances(witness));
            }
            // A certain fault that takes no input to reach has been described in full.
            (Some(witness), _) if finding.severity == Severity::Error && takes_nothing(witness) => {
            }
            (Some(witness), _) => {
                diagnostic.severity = Severity::Error;
                diagnostic.message =
                    format!("{fault}; fails {}: {}", circumstances(witness), witness.failure());
            }
        }
        diagnostic.witness = witness.cloned();
        let is_real = witness.is_some() || finding.severity == Severity::Error;
        diagnostic.related.extend(self.doubtful_calls(*site, is_real));
        Some(diagnostic)
    }

    /// Points at the left side of an `and` or `or` that would guard a check if it were the test of
    /// a `?:`. Gives what it added to the message.
    fn advise_conditional(&self, site: CheckSite, diagnostic: &mut Diagnostic) -> String {
        let function = self.function;
        let Some(&(left, operator)) = self.false_guards.and_then(|it| it.get(&(function.id, site)))
        else {
            return String::new();
        };
        let message =
            format!("this does not guard {}; `?:` or an `if` would", function.quote(site.span));
        diagnostic.related.push(Related { range: function.range(function[left].span), message });
        let remark = format!("; `{operator}` evaluates both sides");
        diagnostic.message += &remark;
        remark
    }

    /// The calls from other functions for which a check is not proved. A real fault does not say
    /// which of several it comes from.
    fn doubtful_calls(&self, site: CheckSite, is_real: bool) -> Vec<Related> {
        let AnalyzedFunction { file, id, .. } = self.function;
        let calls = self.calls.get_or_init(|| file.analysis.calls_to(id)).iter();
        let calls = calls.filter(|call| call.caller != id && call.doubts.contains(&site));
        let calls: Vec<_> = calls.take(MOST_RELATED).collect();
        let is_error = site.kind == CheckKind::Error && self.function.asserted(site).is_none();
        let label = match (is_real, calls.len(), is_error) {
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

    use crate::fixture::{check_diagnostics, check_warnings};

    #[test]
    fn an_overrun_points_at_its_allocation_and_its_guard() {
        check_diagnostics(
            "
main() {
  var a, i;
  a = [10 of 0];
  i = 0;
  while (i <= 10) {
    a[i] = i;
    i++;
  }
  return a;
}",
            expect![[r#"
                error[out-of-bounds] «a[i]» index `i` is in [0, 10], but `a` has 10 elements; fails when run: index 10, length 10
                  «[10 of 0]» `a` is allocated here
                  «i <= 10» this guard was not enough to prove it safe
                hint[unreachable] «return a;» unreachable, because no run finishes the loop, perhaps because `a[i]` fails
                  «a[i]» the cause
            "#]],
        );
    }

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
    fn arrays_of_unknown_length() {
        check_diagnostics(
            "
first(a) { return a[0]; }
any(a, i) { return a[i]; }
past(a, i) { return i >= 0 and i <= #a ? a[i] : 0; }
before(a, i) { return i >= 0 and i < #a ? a[i - 1] : 0; }",
            expect![[r#"
                warning[out-of-bounds] «a[0]» could not show that `a` is not empty
                  «a» this can be anything, as no `main` calls `first`
                warning[out-of-bounds] «a[i]» could not show that `0 ≤ i < #a`: no bound is known for index `i`
                  «i» this can be anything, as no `main` calls `any`
                warning[out-of-bounds] «a[i]» could not show that `i < #a`: index `i` is in [0, #a]
                  «i <= #a» this guard was not enough to prove it safe
                  «i» this can be anything, as no `main` calls `past`
                warning[out-of-bounds] «a[i - 1]» could not show that `i - 1 ≥ 0`: index `i - 1` is in [-1, #a - 2]
                  «i >= 0» this guard was not enough to prove it safe
                  «a» this can be anything, as no `main` calls `before`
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
    fn certain_faults_are_errors() {
        check_diagnostics(
            "
index() { return [1, 2][2]; }
length() { return [-1 of 0]; }
division(n) { return n % 0; }
pointer() { var p; p = null; return *p; }",
            expect![[r#"
                error[out-of-bounds] «[1, 2][2]» the index is 2, but `[1, 2]` has 2 elements
                error[negative-length] «[-1 of 0]» the length is -1, which is negative
                error[division-by-zero] «n % 0» the divisor is 0
                error[null-dereference] «*p» `p` is null
            "#]],
        );
    }

    #[test]
    fn possible_faults_are_warnings() {
        check_diagnostics(
            "// tip: int-bits=8
length(n) { return [n % 3 of 0]; }
division(n) { return 7 / (n % 3); }
pointer(n) { var p; p = n ? null : alloc 1; return *p; }
overflow() { return input + 1; }",
            expect![[r#"
                warning[negative-length] «[n % 3 of 0]» could not show that `n % 3 ≥ 0`: length `n % 3` is in [-2, 2]
                warning[division-by-zero] «7 / (n % 3)» could not show that `n % 3 ≠ 0`: divisor `n % 3` is in [-2, 2]
                warning[null-dereference] «*p» could not show that `p` is not null
                warning[overflow] «input + 1» could not show that the result of `input + 1` fits: it is at most 128, and 8 bits hold [-128, 127]
            "#]],
        );
    }

    #[test]
    fn an_overflow_in_a_statement_names_the_value() {
        check_warnings(
            "// tip: int-bits=8
up() { var x; x = input; x++; return x; }
count(n) { var i; for (i : 0 .. n by 2) output i; return 0; }",
            expect![[r#"
                warning[overflow] «x++;» could not show that the result of `x++` fits: it is at most 128, and 8 bits hold [-128, 127]
                warning[overflow] «for (i : 0 .. n by 2)» could not show that the next value of `i` fits: it is at most 128, and 8 bits hold [-128, 127]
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
    fn the_numbers_of_a_message_cover_every_call() {
        check_warnings(
            "
put(a, at) { a[at] = 1; return 0; }
main() {
  var a;
  a = [9 of 0];
  return put(a, input ? 0 : 1) + put(a, input ? 3 : 9);
}",
            expect![[r#"
                warning[out-of-bounds] «a[at]» could not show that `at < #a`: index `at` is in [0, 9], and `a` has 9 elements
                  «put(a, input ? 3 : 9)» not proved for this call, where #a = 9, at ∈ [3, 9]
            "#]],
        );
    }

    #[test]
    fn a_warning_names_what_could_not_be_shown() {
        check_warnings(
            "
cell(m, i) { return m.data[i]; }
main(size, i) {
  if (size < 1 or size > 900 or i < 0 or i > 899) error 1;
  return cell({data: [size of 0]}, i);
}",
            expect![[r#"
                warning[out-of-bounds] «m.data[i]» could not show that `i < #m.data`: index `i` is in [0, 899], and `m.data` has 1 to 900 elements
                  «cell({data: [size of 0]}, i)» not proved for this call, where i ∈ [0, 899]
            "#]],
        );
    }

    #[test]
    fn only_a_guard_on_the_doubted_bound_of_the_index_is_blamed() {
        check_diagnostics(
            "
pop() {
  var q;
  q = alloc {data: [8 of 0], head: input, count: input};
  return (*q).count == 0 ? 0 : (*q).data[(*q).head];
}
far(i) { return i <= 9 ? (i >= 0 ? [9 of 0][i] : 0) : 0; }
mirrored(i) { return i >= 0 ? (i <= 8 ? [9 of 0][9 - i] : 0) : 0; }",
            expect![[r#"
                warning[out-of-bounds] «(*q).data[(*q).head]» could not show that `0 ≤ (*q).head < #(*q).data`: no bound is known for index `(*q).head`, and `(*q).data` has 8 elements
                warning[out-of-bounds] «[9 of 0][i]» could not show that `i < #[9 of 0]`: index `i` is in [0, 9], and `[9 of 0]` has 9 elements
                  «i <= 9» this guard was not enough to prove it safe
                  «i» this can be anything, as no `main` calls `far`
                warning[out-of-bounds] «[9 of 0][9 - i]» could not show that `9 - i < #[9 of 0]`: index `9 - i` is in [1, 9], and `[9 of 0]` has 9 elements
                  «i >= 0» this guard was not enough to prove it safe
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
}
