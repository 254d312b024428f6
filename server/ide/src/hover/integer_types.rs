//! The smallest machine integer that a value fits in.

use tip_analysis::Range;
use tip_lang::{LocalId, NodeKind};

use super::variables::{all_held, is_in_broken_text};
use crate::explain::Subject;
use crate::file::AnalyzedFunction;
use crate::notation::{Extent, hull};
use crate::text::excerpt;

/// A type is that of a variable, so it has to fit what the variable holds elsewhere too.
pub(super) fn note(function: AnalyzedFunction, subject: Subject, range: Range) -> Option<String> {
    let (local, is_counter) = match subject {
        Subject::Parameter(local) => (Some(local), false),
        Subject::Read(expr) => (function.local_of(expr), false),
        Subject::Written(node) => {
            let is_counter = matches!(function[node].kind, NodeKind::ForStart(_));
            (function.local_of(function.cfg.target(node)?), is_counter)
        }
    };
    let integers_in = |local| match Extent::of(&all_held(function, local)?)? {
        Extent::Integer(all) => Some((local, all)),
        Extent::Length(_) => None,
    };
    let is_seen_whole =
        |&local: &LocalId| !function[local].address_taken && !is_in_broken_text(function, local);
    match local.filter(is_seen_whole).and_then(integers_in) {
        Some((local, all)) => {
            let (name, fit) = (excerpt(&function[local].name), smallest_type(hull(range, all))?);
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

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hover;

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
    fn no_type_fits_a_variable_that_also_holds_an_array() {
        check_hover(
            "main() { var y; $y = 1; output y; y = [300 of 0]; return #y; }",
            expect![[r#"
                ```text
                y = 1
                ```

                The smallest type that fits this value is `u8`.
            "#]],
        );
    }
}
