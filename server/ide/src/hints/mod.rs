//! The hints at the ends of lines. Each kind has a file of its own.

mod assignments;
mod indices;
mod loops;
mod parameters;
mod proofs;
mod returns;

use tip_analysis::Fact;
use tip_lang::{BinaryOp, ExprId, ExprKind, LocalId, Span};

use crate::explain::summarize;
use crate::file::AnalyzedFunction;
use crate::text::line_range;
use crate::{AnalyzedFile, HintKind, TextRange, notation};

/// A label grows beyond this many characters only to hold its first item.
const LONGEST_LABEL: usize = 60;

/// The length of an array literal with at most this many elements needs no hint.
const COUNTED_AT_A_GLANCE: usize = 6;

/// The text to show after one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    /// The end of the line.
    pub offset: usize,
    /// The short form.
    pub label: String,
    /// The long form, as plain text.
    pub tooltip: String,
}

impl AnalyzedFile {
    /// The hints that stand in a range, in order, at most one for each line.
    pub fn hints(&self, range: TextRange) -> Vec<Hint> {
        let text = self.program.text();
        let start = text.line_to_byte(text.byte_to_line(range.start));
        let mut remarks = Vec::new();
        for function in self.functions_in(start..range.end) {
            let wanted = |span: Span| (start..=range.end).contains(&function.range(span).end);
            for kind in &self.settings.hints {
                let found = match kind {
                    HintKind::Assignments => assignments::remarks(function, &wanted),
                    HintKind::Loops => loops::remarks(function, &wanted),
                    HintKind::Parameters => parameters::remarks(function, &wanted),
                    HintKind::Returns => returns::remarks(function, &wanted),
                    HintKind::Proofs => proofs::remarks(function, &wanted),
                    HintKind::Indices => indices::remarks(function, &wanted),
                };
                remarks.extend(found.into_iter().map(|it| (function.range(it.span).end, it)));
            }
        }
        remarks.sort_by_key(|(end, _)| *end);
        remarks.dedup();

        let lines =
            remarks.chunk_by(|(a, _), (b, _)| text.byte_to_line(*a) == text.byte_to_line(*b));
        let hints = lines.map(|line| {
            let offset = line_range(text, text.byte_to_line(line[0].0)).end;
            combine(offset, line.iter().map(|(_, remark)| remark).collect())
        });
        hints.filter(|hint| (range.start..=range.end).contains(&hint.offset)).collect()
    }
}

/// Tells whether the hint for a piece of source is asked for.
type Wanted<'a> = &'a dyn Fn(Span) -> bool;

/// What there is to say about one statement or header.
#[derive(Default, PartialEq, Eq)]
struct Remark {
    /// The source. The remark goes to the line on which it ends.
    span: Span,
    label: String,
    /// What the label needs before it to be understood among the others of its line.
    prefix: &'static str,
    tooltip: String,
    /// The variable that it gives the stored value of.
    stored: Option<LocalId>,
    /// The variables that it gives a loop's invariant of.
    covered: Vec<LocalId>,
}

fn combine(offset: usize, remarks: Vec<&Remark>) -> Hint {
    let tooltip = remarks.iter().map(|it| &*it.tooltip).collect::<Vec<_>>().join("\n");
    // On the line of a loop, its invariant has said what the body stores.
    let is_covered = |remark: &Remark, earlier: &[&Remark]| {
        remark.stored.is_some_and(|local| earlier.iter().any(|it| it.covered.contains(&local)))
    };
    let news = remarks.iter().enumerate().filter(|(index, it)| !is_covered(it, &remarks[..*index]));
    let is_shared = news.clone().count() > 1;
    let labels = news.map(|(_, it)| [if is_shared { it.prefix } else { "" }, &it.label].concat());
    Hint { offset, label: shortened(&labels.collect::<Vec<_>>(), "; "), tooltip }
}

/// As many items as fit in a label.
fn shortened(items: &[String], separator: &str) -> String {
    let mut label = String::new();
    for item in items {
        if !label.is_empty() {
            label += separator;
            if label.chars().count() + item.chars().count() > LONGEST_LABEL {
                return label + "…";
            }
        }
        label += item;
    }
    label
}

/// A fact about a named thing in short, such as `i ∈ [0, #a - 1]`, unless it says nothing.
fn label(function: AnalyzedFunction, name: &str, fact: &Fact) -> Option<String> {
    let (extent, summary) = summarize(function, fact)?;
    Some(format!("{} {summary}", extent.subject(name)))
}

/// A remark on one named value, unless there is nothing to say.
fn remark_on(
    function: AnalyzedFunction,
    span: Span,
    heading: &str,
    name: &str,
    fact: &Fact,
) -> Option<Remark> {
    let label = label(function, name, fact)?;
    let tooltip = format!("{heading}: {}", notation::statements(&function, name, fact).join(", "));
    Some(Remark { span, label, tooltip, ..Remark::default() })
}

/// Leaves out what a reader sees in the expression itself. That is all there is to know of a
/// literal or a test, that `#a - 1` is one less than `#a`, and that `[n of 0]` has `n` elements.
fn beyond_the_obvious(function: AnalyzedFunction, expr: ExprId, fact: &Fact) -> Option<Fact> {
    let is_undecided =
        notation::Extent::integers(&fact.value).and_then(notation::constant).is_none();
    match function[expr].kind {
        ExprKind::Integer(_) => return None,
        ExprKind::Negate(operand) if matches!(function[operand].kind, ExprKind::Integer(_)) => {
            return None;
        }
        ExprKind::Fill(length, _) if matches!(function[length].kind, ExprKind::Integer(_)) => {
            return None;
        }
        ExprKind::Array(ref elements) if elements.len() <= COUNTED_AT_A_GLANCE => return None,
        ExprKind::Call(callee, _) if function.named_by(callee).is_some_and(is_procedure) => {
            return None;
        }
        ExprKind::Not(_) if is_undecided => return None,
        ExprKind::Binary(operator, ..) if !operator.is_arithmetic() && is_undecided => return None,
        _ => {}
    }
    let mut fact = fact.clone();
    let mut terms = vec![expr];
    while let Some(term) = terms.pop() {
        match function[term].kind {
            ExprKind::Binary(BinaryOp::Add | BinaryOp::Subtract, left, right) => {
                terms.extend([left, right])
            }
            ExprKind::Length(operand) | ExprKind::Fill(operand, _) => terms.push(operand),
            _ => fact.relations.retain(|relation| {
                Some(relation.other) != function.local_of(term)
                    || relation.at_least != relation.at_most
            }),
        }
    }
    Some(fact)
}

/// Whether a function ends in `return 0`, which is how one writes that it has no result.
fn is_procedure(function: AnalyzedFunction) -> bool {
    matches!(function[function.cfg.returned()].kind, ExprKind::Integer(0))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::{analyze, check_hints};

    #[test]
    fn every_kind_together() {
        check_hints(
            "
total(a) {
  var i, sum;
  sum = 0;
  for (i : 0 .. #a) {
    sum = sum + a[i];
  }
  if (i != #a) error i;
  return i * 2;
}
main() {
  return total([10 of 1]);
}",
            expect![[r#"
                total(a) {  · #a = 10
                for (i : 0 .. #a) {  · i ∈ [0, 9]
                sum = sum + a[i];  · sum ∈ [1, 10]
                if (i != #a) error i;  · ✓ never
                return i * 2;  · = 20
                return total([10 of 1]);  · = 20
            "#]],
        );
    }

    #[test]
    fn statements_that_share_a_line_share_a_hint() {
        check_hints(
            "
main() {
  var i, x, y;
  x = input % 3; y = x * 2; // Two of them.
  i = 0; while (i < 5) i++; return i;
}",
            expect![[r#"
                x = input % 3; y = x * 2; // Two of them.  · x ∈ [-2, 2]; y ∈ [-4, 4]
                i = 0; while (i < 5) i++; return i;  · loop: i ∈ [0, 5]; result = 5
            "#]],
        );
    }

    #[test]
    fn only_the_hints_in_the_range_are_given() {
        let text = "f() { return 1 + 1; }\ng() { return 2 + 2; }\nh() { return 3 + 3; }";
        let hints = analyze(text).hints(text.find("g()").unwrap()..text.find("h()").unwrap());
        assert_eq!(hints.iter().map(|hint| &hint.label).collect::<Vec<_>>(), ["= 4"]);
    }
}
