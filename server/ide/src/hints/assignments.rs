//! The value that an assignment stores: `sum ∈ [1, +∞]`, or `#a = 10` for an array.

use tip_lang::{ExprKind, Node, NodeKind};

use super::{Remark, Wanted, beyond_the_obvious, remark_on};
use crate::explain::stored_name;
use crate::file::AnalyzedFunction;
use crate::notation::{Extent, constant};

pub(super) fn remarks(function: AnalyzedFunction, wanted: Wanted) -> Vec<Remark> {
    let statements = function.cfg.node_ids().filter(|&id| wanted(function[id].span));
    let remarks = statements.filter_map(|id| {
        let node = &function[id];
        let written = |target| function.report.details().written(target);
        let (target, fact) = match node.kind {
            NodeKind::Assign { .. } if discards_a_zero(function, node) => return None,
            NodeKind::Assign { target, value } => {
                (target, beyond_the_obvious(function, value, written(target)?)?)
            }
            NodeKind::Increment { target, .. } => (target, written(target)?.clone()),
            _ => return None,
        };
        let name = stored_name(function, id, target, &fact.value);
        let remark = remark_on(function, node.span, "Stored here", &name, &fact);
        Some(Remark { stored: function.local_of(target), ..remark? })
    });
    remarks.collect()
}

/// Whether an assignment is only the way to make a call, whose result is always 0.
fn discards_a_zero(function: AnalyzedFunction, node: &Node) -> bool {
    let NodeKind::Assign { target, value } = node.kind else { return false };
    let stored = || Extent::integers(&function.report.details().written(target)?.value);
    let is_dead = |local| !function.report.dataflow().is_live_before(node.successors[0], local);
    matches!(function[value].kind, ExprKind::Call(..))
        && function.local_of(target).is_some_and(is_dead)
        && stored().and_then(constant) == Some(0)
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hints;

    #[test]
    fn only_what_is_not_plain_to_see() {
        check_hints(
            "
main(n) {
  var x, p, a;
  x = -5;
  x = input;
  x = x + 1;
  x = x < n;
  p = alloc 1;
  x = n % 4;
  x++;
  a = [3 of 0];
  a[0] = x * x;
  return 0;
}",
            expect![[r#"
                x = n % 4;  · x ∈ [-3, 3]
                x++;  · x ∈ [-2, 4]
                a[0] = x * x;  · a[0] ∈ [0, 16]
            "#]],
        );
    }

    #[test]
    fn a_variable_stands_for_a_bound_where_it_says_more() {
        check_hints(
            "
copy(a, n) {
  var b, last, middle;
  if (n < 1 or #a < 1) error n;
  b = [n of 0];
  last = #a - 1;
  middle = last / 2;
  return 0;
}",
            expect![[r#"
                b = [n of 0];  · #b ∈ [1, +∞]
                last = #a - 1;  · last ∈ [0, +∞]
                middle = last / 2;  · middle ∈ [0, #a - 1]
            "#]],
        );
    }

    #[test]
    fn a_domain_without_bounds_shows_what_it_has() {
        let program = "main() {\n  var x;\n  x = 9 * input + 6;\n  return 0;\n}";
        check_hints(
            &format!("// tip: domain=congruence\n{program}"),
            expect![[r#"
            x = 9 * input + 6;  · x ≡ 6 (mod 9)
        "#]],
        );
    }

    #[test]
    fn nothing_for_a_procedure_or_for_a_length_that_is_written_out() {
        check_hints(
            "
show(a) { output a; return 0; }
twice(a) { var r; r = show(a); r = show(a); return r; }
main(n) {
  var a, r;
  if (n < 1 or n > 50) error n;
  a = [9 of input];
  r = twice(a);
  a = [1, 2, 3];
  a = [2, 3, 5, 7, 11, 13, 17, 19];
  a = [n of 0];
  return show(a);
}",
            expect![[r#"
                show(a) { output a; return 0; }  · #a ∈ [1, 50]
                twice(a) { var r; r = show(a); r = show(a); return r; }  · #a = 9; result = 0
                a = [2, 3, 5, 7, 11, 13, 17, 19];  · #a = 8
                a = [n of 0];  · #a ∈ [1, 50]
            "#]],
        );
    }
}
