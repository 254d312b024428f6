//! The quantities that an expression is computed from, and which way a condition bounds them.

use tip_analysis::{Range, Value};
use tip_lang::{BinaryOp, ExprId, ExprKind, Function, tokens};

use crate::kinds::{Kind, Operand};

/// One end of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(super) fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// Whether a value, or else its length, lacks this bound.
    pub(crate) fn is_open(self, value: &Value) -> bool {
        let range_as = |kind| Operand::new(value, kind).range_if_right();
        let range = range_as(Kind::Integer).or_else(|| range_as(Kind::Array));
        range.is_some_and(|range| self.bound(range).is_none())
    }

    pub(super) fn bound(self, range: Range) -> Option<i64> {
        if self == Self::Lower { range.lo } else { range.hi }
    }
}

/// A variable or a place in memory, such as `i` or `(*q).head`. An array stands for its length.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) expr: ExprId,
    /// The tokens without parentheses, by which two mentions are taken for the same.
    spelling: String,
    /// The side of the whole that this term's upper bound gives, if that is plain.
    upper_gives: Option<Side>,
}

impl Term {
    /// The terms of an expression. The `i` of `a[i] + 1` is none, as it only says where to look.
    pub(crate) fn all_in(function: &Function, root: ExprId) -> Vec<Self> {
        let (mut terms, mut pending) = (Vec::new(), vec![(root, Some(Side::Upper))]);
        while let Some((expr, side)) = pending.pop() {
            let opposite = side.map(Side::opposite);
            match &function[expr].kind {
                kind if kind.is_place() => {
                    let words = tokens(function.source(function[expr].span)).map(|it| it.text);
                    let spelling = words.filter(|word| !matches!(*word, "(" | ")")).collect();
                    terms.push(Self { expr, spelling, upper_gives: side });
                }
                &ExprKind::Length(operand) => pending.push((operand, side)),
                &ExprKind::Negate(operand) => pending.push((operand, opposite)),
                &ExprKind::Binary(BinaryOp::Add, left, right) => {
                    pending.extend([(left, side), (right, side)]);
                }
                &ExprKind::Binary(BinaryOp::Subtract, left, right) => {
                    pending.extend([(left, side), (right, opposite)]);
                }
                kind => kind.for_each_operand(|operand| pending.push((operand, None))),
            }
        }
        terms
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        self.spelling == other.spelling
    }
}

/// Whether an expression has one of the terms.
pub(super) fn mentions_any(function: &Function, root: ExprId, terms: &[Term]) -> bool {
    Term::all_in(function, root).iter().any(|own| terms.iter().any(|term| own.is(term)))
}

/// Whether the outcome of a condition can help to bound a sum of terms on one side. `i >= 0` does
/// nothing to keep `i + 1` down.
pub(super) fn can_bound(
    function: &Function,
    (condition, holds): (ExprId, bool),
    terms: &[Term],
    side: Side,
) -> bool {
    let ExprKind::Binary(operator, left, right) = function[condition].kind else { return true };
    let is_left_smaller = match operator {
        BinaryOp::Less | BinaryOp::LessOrEqual => holds,
        BinaryOp::Greater | BinaryOp::GreaterOrEqual => !holds,
        _ => return true,
    };
    [(left, is_left_smaller), (right, !is_left_smaller)].into_iter().any(|(operand, is_smaller)| {
        Term::all_in(function, operand).iter().any(|tested| {
            terms.iter().filter(|term| term.is(tested)).any(|term| {
                let Some((own, used)) = tested.upper_gives.zip(term.upper_gives) else {
                    return true;
                };
                let is_bounded_above = is_smaller == (own == Side::Upper);
                is_bounded_above == (used == side)
            })
        })
    })
}
