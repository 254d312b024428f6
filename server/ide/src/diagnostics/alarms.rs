//! The checks that fail or may fail, with the allocation and the guard that matter.

use std::cell::LazyCell;

use tip_analysis::{Check, Verdict};
use tip_lang::{Cfg, CheckKind, ExprId, ExprKind, LoopId, LoopKind, NodeId, Span};

use super::{Code, Finding, Severity, assertions, nulls};
use crate::explain::{
    Guard, Guards, allocations, assignments_reaching, checked_operand, describe_doubt,
    describe_fault, doubts_only_null, indexed_array,
};
use crate::file::AnalyzedFunction;

/// The most places of one kind that a diagnostic points at.
pub(super) const MOST_RELATED: usize = 2;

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
        let (code, fault) = (code_of(check), describe_fault(function, check));
        let is_certain = check.verdict == Verdict::Fails;
        let message = if is_certain { fault.clone() } else { describe_doubt(function, check) };
        let mut finding = Finding::new(code, check.site.span, message);
        finding.check = Some((check.site, fault));
        if code == Code::ErrorReached {
            finding.needs_witness = true;
        } else if doubts_only_null(check) {
            nulls::relate_source(function, &guards, check, &mut finding);
        } else {
            if is_certain {
                finding.severity = Severity::Error;
            }
            relate_allocations(function, check, &mut finding);
            relate_guard(function, &guards, check, &mut finding);
            finding.unknown_parameter = unknown_parameter(function, check);
        }
        finding
    });
    findings.collect()
}

/// The code of the warning for a check.
pub(crate) fn code_of(check: &Check) -> Code {
    if doubts_only_null(check) { Code::NullDereference } else { Code::from(check.site.kind) }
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
    let origins = allocations(function, array);
    for &origin in origins.iter().take(MOST_RELATED) {
        let message = match (&function[origin].kind, origins.len()) {
            (ExprKind::Call(..), 1) => format!("{name} comes from this call"),
            (ExprKind::Call(..), _) => format!("{name} may come from this call"),
            (_, 1) => format!("{name} is allocated here"),
            _ => format!("{name} may be allocated here"),
        };
        finding.related.push((function[origin].span, message));
    }
}

fn relate_guard(function: AnalyzedFunction, guards: &Guards, check: &Check, finding: &mut Finding) {
    if let Some(guard) = guards.falling_short(check).first() {
        let message = match *guard {
            Guard::ForLoop(id) if alone_sets_its_counter(function, id) => {
                let operand = checked_operand(&function, check.site);
                let is_operand =
                    |it: ExprId| operand.is_some_and(|own| function[own].kind == function[it].kind);
                match guard.subject(&function).filter(|&counter| !is_operand(counter)) {
                    Some(counter) => {
                        format!(
                            "this loop sets the range of {}",
                            function.quote(function[counter].span)
                        )
                    }
                    None => "this loop sets the range".to_owned(),
                }
            }
            _ => "this guard was not enough to prove it safe".to_owned(),
        };
        finding.related.push((guard.span(&function), message));
    }
}

/// Whether nothing but the header of a `for` loop can assign its counter.
fn alone_sets_its_counter(function: AnalyzedFunction, id: LoopId) -> bool {
    let LoopKind::Range(range) = function[id].kind else { return false };
    let Some(counter) = function.local_of(range.target) else { return false };
    let nodes = (function[id].head.index()..=function[id].last.index()).map(NodeId::new);
    let mut targets = nodes.filter_map(|node| function.cfg.target(node));
    !function[counter].address_taken
        && !function.is_broken
        && targets.all(|it| it == range.target || function.local_of(it) != Some(counter))
}

/// The declaration of a parameter whose unknown argument an unproved check may use.
fn unknown_parameter(function: AnalyzedFunction, check: &Check) -> Option<Span> {
    if !function.report.is_entry_point || check.verdict == Verdict::Fails {
        return None;
    }
    let mut operands = checked_operand(&function, check.site)
        .into_iter()
        .chain(indexed_array(&function, check.site));
    operands.find_map(|read| {
        let parameter = function.local_of(read).filter(|&local| function.is_parameter(local))?;
        assignments_reaching(function, read)
            .contains(&Cfg::ENTRY)
            .then_some(function[parameter].span)
    })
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
                  «a[i]» this may be the cause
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
    fn an_index_is_not_bounded_by_the_array_that_it_puts_in_place() {
        check_diagnostics(
            "
grow(p, n) { *p = [n of 0]; return n - 1; }
main(m, n) {
  var a;
  a = [m < 1 ? 1 : m of 0];
  return a[grow(&a, n < 1 ? 1 : n)];
}",
            expect![[r#"
                error[out-of-bounds] «a[grow(&a, n < 1 ? 1 : n)]» index `grow(&a, n < 1 ? 1 : n)` is in [0, +∞], but it must be below the length of `a`; fails with arguments 0, 2: index 1, length 1
            "#]],
        );
    }

    #[test]
    fn no_allocation_is_named_if_the_array_may_be_another() {
        check_diagnostics(
            "
stored() { var a, p; a = [1]; p = &a; *p = [1, 2, 3]; return a[5]; }
loaded(n) { var a, m; m = [[1, 2]]; a = [9 of 0]; if (n) a = m[0]; return a[5]; }
chosen() { var a; a = true ? [1, 2] : [9 of 0]; return a[5]; }",
            expect![[r#"
                error[out-of-bounds] «a[5]» the index is 5, but `a` has 3 elements
                warning[out-of-bounds] «a[5]» could not show that `5 < #a`: `a` has 2 to 9 elements
                error[out-of-bounds] «a[5]» the index is 5, but `a` has 2 elements
                  «[1, 2]» `a` is allocated here
            "#]],
        );
    }

    #[test]
    fn a_value_of_several_kinds_is_described_by_all_of_them() {
        check_diagnostics(
            "main() { var p; p = null; if (input == 0) p = 3; return *p; }",
            expect![[r#"
                error[null-dereference] «*p» `p` is null or an integer; fails with input 1: the pointer is `null`
            "#]],
        );
        check_diagnostics(
            "main() { var a, i; a = input ? [1, 2] : 0; i = input ? 5 : alloc 1; return a[i]; }",
            expect![[r#"
                error[out-of-bounds] «a[i]» index `i` is 5 or is a pointer, but `a` has 2 elements or is an integer; fails with inputs 1, 1: index 5, length 2
            "#]],
        );
        check_diagnostics(
            "main() { var r; r = {f: input ? null : 1}; return *r.f; }",
            expect![[r#"
                error[null-dereference] «*r.f» the `*` in `*r.f` may find null, and never finds a pointer; fails with input 1: the pointer is `null`
            "#]],
        );
    }

    #[test]
    fn a_note_claims_no_more_than_holds_at_the_check() {
        check_warnings(
            "
replaced(i) { i = input; return [1][i]; }
moved(n) { var i; for (i : 0 .. 3) { i = i + n; output [1, 2, 3][i]; } return 0; }
counted() { var i; for (i : 0 .. input) output [1, 2, 3][i]; return 0; }
either(n) { var a; a = [1]; if (n) a = [1, 2, 3]; return a[2]; }",
            expect![[r#"
                warning[out-of-bounds] «[1][i]» could not show that `0 ≤ i < #[1]`: no bound is known for index `i`, and `[1]` has 1 element
                warning[out-of-bounds] «[1, 2, 3][i]» could not show that `0 ≤ i < #[1, 2, 3]`: no bound is known for index `i`, and `[1, 2, 3]` has 3 elements
                  «for (i : 0 .. 3)» this guard was not enough to prove it safe
                warning[out-of-bounds] «[1, 2, 3][i]» could not show that `i < #[1, 2, 3]`: index `i` is in [0, 3], and `[1, 2, 3]` has 3 elements
                  «for (i : 0 .. input)» this loop sets the range
                warning[out-of-bounds] «a[2]» could not show that `2 < #a`: `a` has 1 to 3 elements
                  «[1]» `a` may be allocated here
                  «[1, 2, 3]» `a` may be allocated here
            "#]],
        );
    }

    #[test]
    fn only_an_integer_is_called_negative() {
        check_warnings(
            "
length() { var n; n = input ? -1 : alloc 1; return [n of 0]; }
index(a) { var i; i = input ? -1 : alloc 1; return a[i]; }",
            expect![[r#"
                error[negative-length] «[n of 0]» length `n` is -1, which is negative, or is a pointer
                error[out-of-bounds] «a[i]» index `i` is -1, which is negative, or is a pointer
            "#]],
        );
    }
}
