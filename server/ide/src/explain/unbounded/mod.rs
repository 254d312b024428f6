//! Finds out why a bound is infinite, by walking back through values that are unbounded too.
//!
//! The walk ends at a source such as `input`. It gets through memory with [`contents`], and where it
//! finds no source but comes round to itself, [`blame`] names the cause.

mod blame;
mod causes;
mod contents;
mod cycles;
mod search;
mod steps;
mod turns;

use tip_analysis::Domain;

pub(crate) use self::causes::Causes;
use self::causes::MOST_CAUSES;
use self::search::{MOST_STEPS, Search};
use self::steps::Step;
pub(crate) use self::steps::Subject;
use super::terms::Side;
use crate::file::AnalyzedFunction;

pub(crate) fn why_unbounded(function: AnalyzedFunction, subject: Subject, side: Side) -> Causes {
    let domain = function.file.settings.analysis.domain;
    let mut search = Search::new(function.file);
    search.visit(Step { function: function.id, subject, side });

    // A value that feeds on itself is the cause only where nothing that flows in is unbounded.
    let mut causes = Causes { phrases: search.sources, are_guessed: search.has_guessed };
    if causes.phrases.is_empty() && search.seen.len() < MOST_STEPS {
        if matches!(domain, Domain::Sign | Domain::Congruence) {
            let phrase = "the chosen domain, which keeps no such bound".to_owned();
            // A value that feeds on itself may have no bound in any domain.
            return Causes { phrases: vec![phrase], are_guessed: !search.cycles.is_empty() };
        }
        let blamed = blame::blame(function.file, &search.cycles);
        causes = Causes { are_guessed: causes.are_guessed || blamed.are_guessed, ..blamed };
    }
    causes.phrases.truncate(MOST_CAUSES);
    causes
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hover;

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
    fn an_element_is_followed_to_its_store() {
        check_hover(
            "main() {\n  var a, x;\n  a = [3 of 0];\n  a[1] = input;\n  x = a[1];\n  return $x;\n}",
            expect![[r#"
                ```text
                x ∈ [-∞, +∞]
                ```

                Unbounded, perhaps because of `input` (line 4).

                Its value comes from `x = a[1];` (line 5).
            "#]],
        );
    }

    #[test]
    fn a_product_can_outgrow_64_bits() {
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

                Unbounded, perhaps because of `input` (line 2).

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

                Unbounded, perhaps because of `input` (line 2).

                Its value can come from:
                - `s = set(a);` (line 5)
                - `s = s + a[i];` (line 6)
            "#]],
        );
    }

    #[test]
    fn a_small_value_is_unbounded_only_by_the_domain() {
        check_hover(
            "// tip: domain=sign\nmain() { var x; $x = 5; return x; }",
            expect![[r#"
                ```text
                x ∈ [1, +∞]
                ```

                Its sign is positive.

                No upper bound because of the chosen domain, which keeps no such bound.
            "#]],
        );
        check_hover(
            "// tip: domain=congruence\nmain() { var x; $x = input > 0; return x; }",
            expect![[r#"
                ```text
                x ∈ [-∞, +∞]
                ```

                Unbounded because of the chosen domain, which keeps no such bound.
            "#]],
        );
    }

    #[test]
    fn a_comparison_does_not_outgrow_64_bits() {
        check_hover(
            "// tip: domain=sign\nmain() { var x, y; x = 0; $y = x == 0; return y; }",
            expect![[r#"
                ```text
                y ∈ [1, +∞]
                ```

                Its sign is positive.

                No upper bound because of the chosen domain, which keeps no such bound.
            "#]],
        );
    }

    #[test]
    fn only_the_bounds_of_a_factor_that_matter_are_followed() {
        check_hover(
            "main(n) {\n  var x;\n  x = input;\n  if (x > 5 or n < 1) error 0;\n  return x $* n;\n}",
            expect![[r#"
                ```text
                x * n ∈ [-∞, +∞]
                ```

                No lower bound because of `input` (line 3) and the parameter `n` of `main`.

                No upper bound because of the parameter `n` of `main`.
            "#]],
        );
    }

    #[test]
    fn a_source_behind_another_call_is_only_a_guess() {
        check_hover(
            "same(v) { return v; }\nmain(n) { output same(input); return same$(n); }",
            expect![[r#"
                ```text
                same(n) ∈ [-∞, +∞]
                same(n) = n
                ```

                Unbounded, perhaps because of `input` (line 2) and the parameter `n` of `main`.
            "#]],
        );
    }

    #[test]
    fn the_domain_is_only_a_suspect_for_a_value_that_grows() {
        check_hover(
            "// tip: domain=sign\nmain() { var x; x = 0; while (input) $x++; return x; }",
            expect![[r#"
                ```text
                x ∈ [1, +∞]
                ```

                Its sign is positive.

                No upper bound, perhaps because of the chosen domain, which keeps no such bound.
            "#]],
        );
    }
}
