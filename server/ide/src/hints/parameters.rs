//! The arguments of a function over all its calls: `n ∈ [1, 8], #a = 10`.

use super::{Remark, Wanted, remark_on, shortened};
use crate::file::AnalyzedFunction;
use crate::notation::{Extent, tells_relation};
use crate::text::excerpt;

pub(super) fn remarks(function: AnalyzedFunction, wanted: Wanted) -> Vec<Remark> {
    let each = function.parameters().filter(|&it| wanted(function[it].span)).filter_map(|local| {
        let parameter = &function[local];
        let mut fact = function.report.details().parameter(local)?.clone();
        // Between a few calls with constants, a relation is mostly chance.
        let is_bounded =
            Extent::of(&fact.value).map(Extent::range).is_some_and(|it| it.lo.and(it.hi).is_some());
        fact.relations.retain(|it| !is_bounded && tells_relation(local, &fact.value, it));
        remark_on(function, parameter.span, "Over all calls", &excerpt(&parameter.name), &fact)
    });
    let each: Vec<_> = each.collect();
    let lines = each.chunk_by(|a, b| function.line(a.span) == function.line(b.span));
    lines.map(merge).collect()
}

fn merge(remarks: &[Remark]) -> Remark {
    let labels: Vec<_> = remarks.iter().map(|remark| remark.label.clone()).collect();
    let tooltips: Vec<_> = remarks.iter().map(|remark| &*remark.tooltip).collect();
    let (label, tooltip) = (shortened(&labels, ", "), tooltips.join("\n"));
    Remark { span: remarks[0].span, label, tooltip, ..Remark::default() }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hints;

    #[test]
    fn joined_over_the_calls_and_absent_when_unknown() {
        check_hints(
            "
fill(a, n, p) {
  return 0;
}
uncalled(n) {
  return 0;
}
main(n) {
  output fill([4 of 0], 1, null);
  output fill([4 of 0], 3, null);
  return 0;
}",
            expect![[r#"
                fill(a, n, p) {  · #a = 4, n ∈ [1, 3]
            "#]],
        );
    }
}
