//! On a variable or an expression: its range, where that comes from, and why it has no bound.

use std::collections::{BTreeSet, HashSet};

use tip_analysis::{Domain, Fact, Range, Value};
use tip_lang::{Cfg, ExprId, ExprKind, LocalId, LoopKind, NodeKind, Span};

use super::{Hover, abridged};
use crate::explain::{Side, Subject, assignments_reaching, fact_of, why_unbounded};
use crate::file::AnalyzedFunction;
use crate::notation::{self, Extent, hull};
use crate::text::{excerpt, join_words};

pub(super) fn of_expression(function: AnalyzedFunction, expr: ExprId) -> Hover {
    let span = function[expr].span;
    let mut nodes = function.cfg.node_ids();
    if let Some(node) = nodes.find(|&node| function.cfg.target(node) == Some(expr)) {
        let subject = Subject::Written(node);
        // A loop with no turns still gives its counter a value.
        let at_test = || final_values(function, function.local_of(expr)?).find(|it| it.0 == expr);
        let as_read = || function.report.details().read(expr);
        let fact = fact_of(function, subject).or_else(|| Some(at_test()?.1)).or_else(as_read);
        return describe(function, span, subject, fact);
    }
    let is_addressed = function.exprs.iter().any(|it| it.kind == ExprKind::AddressOf(expr));
    let fact = function.report.inspect(expr);
    if let (None, true, Some(local)) = (&fact, is_addressed, function.local_of(expr)) {
        return Hover { range: function.range(span), ..of_declaration(function, local) };
    }

    let mut hover = describe(function, span, Subject::Read(expr), fact.as_ref());
    if let (Some(_), Some(local)) = (&fact, function.local_of(expr)) {
        hover.notes.extend(assignments(function, expr, local));
    }
    hover
}

/// A parameter on entry, or a variable over the whole function.
pub(super) fn of_declaration(function: AnalyzedFunction, local: LocalId) -> Hover {
    let span = function[local].span;
    if function.is_parameter(local) {
        let subject = Subject::Parameter(local);
        return describe(function, span, subject, fact_of(function, subject));
    }

    let values = values_held(function, local);
    let name = excerpt(&function[local].name);
    let integers = values.iter().filter_map(|value| value.integer).reduce(hull);
    let lengths = values.iter().filter_map(|value| value.length).reduce(hull);

    let mut hover = Hover::new(function, span);
    hover.facts.extend(integers.map(|range| format!("{name} {}", notation::membership(range))));
    hover.facts.extend(lengths.map(|range| format!("#{name} {}", notation::membership(range))));
    if hover.facts.is_empty() {
        let kinds: BTreeSet<_> = values.into_iter().map(notation::value).collect();
        hover.facts.extend(kinds.iter().map(|kind| format!("{name}: {kind}")));
    }
    if hover.facts.is_empty() {
        return hover.with_note("No run reads or assigns this variable by name.");
    }
    hover.with_note("Over every place that reads or assigns it by name.")
}

/// The values of a variable wherever it is passed, read or assigned by name.
fn values_held(function: AnalyzedFunction<'_>, local: LocalId) -> Vec<&Value> {
    let details = function.report.details();
    let mentions = (0..function.exprs.len()).map(ExprId::new);
    let facts = mentions
        .filter(|&expr| function.local_of(expr) == Some(local))
        .flat_map(|expr| details.written(expr).into_iter().chain(details.read(expr)));
    let counted = final_values(function, local).map(|(_, fact)| fact);
    facts.chain(details.parameter(local)).chain(counted).map(|fact| &fact.value).collect()
}

/// Each mention of a variable as the counter of a `for` loop, with its values before the test.
/// Among them is the one that ends the loop, which the body never sees.
fn final_values(
    function: AnalyzedFunction<'_>,
    local: LocalId,
) -> impl Iterator<Item = (ExprId, &Fact)> {
    function.cfg.loop_ids().filter_map(move |id| {
        let LoopKind::Range(range) = function[id].kind else { return None };
        function.local_of(range.target).filter(|&counter| counter == local)?;
        let variables = &function.report.details().invariant(id)?.variables;
        Some((range.target, &variables.iter().find(|variable| variable.0 == local)?.1))
    })
}

fn describe(
    function: AnalyzedFunction,
    span: Span,
    subject: Subject,
    fact: Option<&Fact>,
) -> Hover {
    let mut hover = Hover::new(function, span);
    let Some(fact) = fact else {
        return hover.with_note(why_no_value(function, span));
    };
    hover.facts = abridged(notation::statements(&function, &excerpt(function.source(span)), fact));

    if let Some(Extent::Integer(range)) = Extent::of(&fact.value) {
        let is_sign_domain = function.file.settings.analysis.domain == Domain::Sign;
        hover
            .notes
            .extend(sign(range).filter(|_| is_sign_domain).map(|it| format!("Its sign is {it}.")));
        hover.notes.extend(note_on_type(function, subject, range));
    }
    let causes = |side: Side| match side.is_open(&fact.value) {
        true => join_words(&why_unbounded(function, subject, side), "and"),
        false => String::new(),
    };
    let (below, above) = (causes(Side::Lower), causes(Side::Upper));
    let notes = if below == above {
        vec![("Unbounded", below)]
    } else {
        vec![("No lower bound", below), ("No upper bound", above)]
    };
    let known = notes.into_iter().filter(|(_, causes)| !causes.is_empty());
    hover.notes.extend(known.map(|(lack, causes)| format!("{lack} because of {causes}.")));
    hover
}

fn why_no_value(function: AnalyzedFunction, span: Span) -> String {
    match function.cfg.node_ids().find(|&node| function[node].span.encloses(span)) {
        Some(node) if !function.report.is_reachable(node) => {
            "Unreachable: no run gets here.".to_owned()
        }
        _ => {
            format!("{} never has a value: each run skips it or stops first.", function.quote(span))
        }
    }
}

fn sign(range: Range) -> Option<&'static str> {
    match (range.lo.map(i64::signum), range.hi.map(i64::signum)) {
        (Some(1), _) => Some("positive"),
        (_, Some(-1)) => Some("negative"),
        (Some(0), Some(0)) => Some("zero"),
        (Some(0), _) => Some("non-negative"),
        (_, Some(0)) => Some("non-positive"),
        _ => range.skips_zero.then_some("non-zero"),
    }
}

/// A type is that of a variable, so it has to fit what the variable holds elsewhere too.
fn note_on_type(function: AnalyzedFunction, subject: Subject, range: Range) -> Option<String> {
    let (local, is_counter) = match subject {
        Subject::Parameter(local) => (Some(local), false),
        Subject::Read(expr) => (function.local_of(expr), false),
        Subject::Written(node) => {
            let is_counter = matches!(function[node].kind, NodeKind::ForStart(_));
            (function.local_of(function.cfg.target(node)?), is_counter)
        }
    };
    match local.filter(|&local| !function[local].address_taken) {
        Some(local) => {
            let integers = values_held(function, local).into_iter().filter_map(|it| it.integer);
            let (name, fit) =
                (excerpt(&function[local].name), smallest_type(integers.fold(range, hull))?);
            Some(format!("The smallest type that fits every value of `{name}` is `{fit}`."))
        }
        None if is_counter => None,
        None => {
            Some(format!("The smallest type that fits this value is `{}`.", smallest_type(range)?))
        }
    }
}

fn smallest_type(range: Range) -> Option<String> {
    let (lo, hi) = (i128::from(range.lo?), i128::from(range.hi?));
    let fits = |bits: &u32| match lo {
        0.. => hi < 1 << bits,
        _ => -(1 << (bits - 1)) <= lo && hi < 1 << (bits - 1),
    };
    let bits = [8, 16, 32, 64].into_iter().find(fits)?;
    Some(format!("{}{bits}", if lo < 0 { 'i' } else { 'u' }))
}

/// The assignments that reach the read of a variable.
fn assignments(function: AnalyzedFunction, read: ExprId, local: LocalId) -> Option<String> {
    let origins = assignments_reaching(function, read).into_iter().map(|node| match node {
        Cfg::ENTRY if function.is_parameter(local) => {
            format!("the argument (line {})", function.line(function[local].span))
        }
        Cfg::ENTRY => "no assignment, which leaves it 0".to_owned(),
        _ if matches!(function[node].kind, NodeKind::Broken(_)) => {
            format!("the unfinished statement on line {}", function.line(function[node].span))
        }
        _ => function.cite(function[node].span),
    });
    let mut origins: Vec<_> = origins.collect();
    // The start and the step of a `for` loop are one piece of text, with the body between them.
    let mut seen = HashSet::new();
    origins.retain(|origin| seen.insert(origin.clone()));
    match abridged(origins).as_slice() {
        [] => None,
        [origin] => Some(format!("Its value comes from {origin}.")),
        origins => Some(format!("Its value can come from:\n- {}", origins.join("\n- "))),
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hover;

    #[test]
    fn range_congruence_type_and_assignments() {
        check_hover(
            "main() {\n  var i;\n  i = 0;\n  while (i < 300) {\n    output $i;\n    i = i + 4;\n  }\n  return 0;\n}",
            expect![[r#"
                ```text
                i ∈ [0, 296]
                i ≡ 0 (mod 4)
                ```

                The smallest type that fits every value of `i` is `u16`.

                Its value can come from:
                - `i = 0;` (line 3)
                - `i = i + 4;` (line 6)
            "#]],
        );
    }

    #[test]
    fn an_expression_under_its_operator() {
        check_hover(
            "main(n) { return n % 10 $- 100; }",
            expect![[r#"
                ```text
                n % 10 - 100 ∈ [-109, -91]
                ```

                The smallest type that fits this value is `i8`.
            "#]],
        );
    }

    #[test]
    fn an_input_is_followed_through_calls() {
        check_hover(
            "next(n) { return $n + 1; }\nread() { return input; }\nmain() { return next(read()); }",
            expect![[r#"
                ```text
                n ∈ [-∞, +∞]
                ```

                Unbounded because of `input` (line 2).

                Its value comes from the argument (line 1).
            "#]],
        );
    }

    #[test]
    fn an_input_decides_a_step_or_the_number_of_steps() {
        let program = |step| {
            format!(
                "main() {{\n  var x;\n  x = 0;\n  while (input) x = x + {step};\n  return $x;\n}}"
            )
        };
        check_hover(
            &program("1"),
            expect![[r#"
                ```text
                x ∈ [0, +∞]
                ```

                No upper bound because of `input` (line 4), which decides how often the loop on line 4 runs.

                Its value can come from:
                - `x = 0;` (line 3)
                - `x = x + 1;` (line 4)
            "#]],
        );
        check_hover(
            &program("input"),
            expect![[r#"
            ```text
            x ∈ [-∞, +∞]
            ```

            Unbounded because of `input` (line 4).

            Its value can come from:
            - `x = 0;` (line 3)
            - `x = x + input;` (line 4)
        "#]],
        );
    }

    #[test]
    fn an_element_is_followed_to_its_store() {
        check_hover(
            "main() {\n  var a, x;\n  a = [3 of 0];\n  a[1] = input;\n  x = a[1];\n  return $x;\n}",
            expect![[r#"
                ```text
                x ∈ [-∞, +∞]
                ```

                Unbounded because of `input` (line 4).

                Its value comes from `x = a[1];` (line 5).
            "#]],
        );
    }

    #[test]
    fn a_loop_around_a_call_is_not_taken_for_recursion() {
        let caller = "main() {\n  var x;\n  x = 0;\n  while (input) x = next(x);\n  return x;\n}";
        check_hover(
            &format!("next(n) {{ return $n + 1; }}\n{caller}"),
            expect![[r#"
                ```text
                n ∈ [0, +∞]
                ```

                No upper bound because of `input` (line 5), which decides how often the loop on line 5 runs.

                Its value comes from the argument (line 1).
            "#]],
        );
        check_hover(
            "up(n) { return input ? up($n + 1) : 0; }\nmain() { return up(0); }",
            expect![[r#"
                ```text
                n ∈ [0, +∞]
                ```

                No upper bound because of widening over the recursion of `up`.

                Its value comes from the argument (line 1).
            "#]],
        );
    }

    #[test]
    fn a_product_can_outgrow_the_bounds_that_we_keep() {
        check_hover(
            "main(n) { var x; x = n % 4000000000; return x $* x; }",
            expect![[r#"
            ```text
            x * x ∈ [0, +∞]
            ```

            No upper bound because of `x * x` (line 1) outgrowing 64 bits.
        "#]],
        );
    }

    #[test]
    fn dead_code_has_no_values() {
        check_hover(
            "main(n) { if (false) output $n; return 0; }",
            expect![[r#"
            Unreachable: no run gets here.
        "#]],
        );
        check_hover(
            "main(n) { return true ? 1 : $n; }",
            expect![[r#"
            `n` never has a value: each run skips it or stops first.
        "#]],
        );
    }

    #[test]
    fn a_counter_is_as_unbounded_as_its_limit() {
        check_hover(
            "f(a) {\n  var i;\n  for (i : 0 .. #a) output $i;\n  return 0;\n}",
            expect![[r#"
                ```text
                i ∈ [0, +∞]
                i ≤ #a - 1
                ```

                No upper bound because of the unknown argument `a` (no `main` calls `f`).

                Its value comes from `for (i : 0 .. #a)` (line 3).
            "#]],
        );
    }

    #[test]
    fn a_declaration_covers_the_whole_function() {
        check_hover(
            "main() { var $x; x = 3; output x; x = -200; return x; }",
            expect![[r#"
            ```text
            x ∈ [-200, 3]
            ```

            Over every place that reads or assigns it by name.
        "#]],
        );
    }

    #[test]
    fn a_type_fits_the_value_that_ends_a_loop() {
        check_hover(
            "main() { var i; for ($i : 0 .. 256) output input; return 0; }",
            expect![[r#"
            ```text
            i ∈ [0, 255]
            ```

            The smallest type that fits every value of `i` is `u16`.
        "#]],
        );
        check_hover(
            "main() { var i; i = 0; while (i < 256) { output $i; i++; } return 0; }",
            expect![[r#"
                ```text
                i ∈ [0, 255]
                ```

                The smallest type that fits every value of `i` is `u16`.

                Its value can come from:
                - `i = 0;` (line 1)
                - `i++;` (line 1)
            "#]],
        );
        check_hover(
            "main() { var $i; for (i : 0 .. 256) output i; return 0; }",
            expect![[r#"
            ```text
            i ∈ [0, 256]
            ```

            Over every place that reads or assigns it by name.
        "#]],
        );
        check_hover(
            "main() { var i; for ($i : 5 .. 5) output 0; return i; }",
            expect![[r#"
            ```text
            i = 5
            ```

            The smallest type that fits every value of `i` is `u8`.
        "#]],
        );
    }

    #[test]
    fn an_input_is_found_behind_a_sum_over_memory() {
        check_hover(
            "
fill(r) { var i; for (i : 0 .. 9) r.data[i] = input; return r; }
sum(a) { var s, x; s = 0; for (x : a) s = s + x; return $s; }
main() { return sum(fill({data: [9 of 0]}).data); }",
            expect![[r#"
                ```text
                s ∈ [-∞, +∞]
                ```

                Unbounded because of `input` (line 2).

                Its value can come from:
                - `s = 0;` (line 3)
                - `s = s + x;` (line 3)
            "#]],
        );
        check_hover(
            "
set(a) { a[0] = input; return 0; }
main() {
  var a, i, s;
  a = [9 of 0]; s = set(a);
  for (i : 0 .. 9) s = s + a[i];
  return $s;
}",
            expect![[r#"
                ```text
                s ∈ [-∞, +∞]
                ```

                Unbounded because of `input` (line 2).

                Its value can come from:
                - `s = set(a);` (line 5)
                - `s = s + a[i];` (line 6)
            "#]],
        );
    }

    #[test]
    fn widening_is_blamed_only_for_a_bound_that_a_loop_lost() {
        check_hover(
            "// tip: domain=interval widening=classic
main() {
  var i, x;
  x = 0;
  for (i : 0 .. 10) x = x + 2;
  return $x;
}",
            expect![[r#"
                ```text
                x ∈ [0, +∞]
                ```

                No upper bound because of widening at the loop on line 5.

                Its value can come from:
                - `x = 0;` (line 4)
                - `x = x + 2;` (line 5)
            "#]],
        );
    }
}
