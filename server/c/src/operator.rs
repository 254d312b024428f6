//! The binary operators, which `#if` and the language share.

use crate::target::{IntKind, Target};

/// An operator that evaluates both its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "`BinaryOp::text` spells each")]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

/// How tightly an operator binds, from 1 for `||` upward.
pub(crate) fn precedence(text: &str) -> Option<u8> {
    Some(match text {
        "||" => 1,
        "&&" => 2,
        "|" => 3,
        "^" => 4,
        "&" => 5,
        "==" | "!=" => 6,
        "<" | "<=" | ">" | ">=" => 7,
        "<<" | ">>" => 8,
        "+" | "-" => 9,
        "*" | "/" | "%" => 10,
        _ => return None,
    })
}

/// In the order of the variants.
const SPELLINGS: [(BinaryOp, &str); 16] = [
    (BinaryOp::Add, "+"),
    (BinaryOp::Subtract, "-"),
    (BinaryOp::Multiply, "*"),
    (BinaryOp::Divide, "/"),
    (BinaryOp::Remainder, "%"),
    (BinaryOp::ShiftLeft, "<<"),
    (BinaryOp::ShiftRight, ">>"),
    (BinaryOp::BitAnd, "&"),
    (BinaryOp::BitOr, "|"),
    (BinaryOp::BitXor, "^"),
    (BinaryOp::Less, "<"),
    (BinaryOp::LessOrEqual, "<="),
    (BinaryOp::Greater, ">"),
    (BinaryOp::GreaterOrEqual, ">="),
    (BinaryOp::Equal, "=="),
    (BinaryOp::NotEqual, "!="),
];

impl BinaryOp {
    pub(crate) fn from_text(text: &str) -> Option<Self> {
        SPELLINGS.iter().find(|(_, spelling)| *spelling == text).map(|(op, _)| *op)
    }

    /// The operator as C spells it.
    pub fn text(self) -> &'static str {
        SPELLINGS[self as usize].1
    }

    /// Whether it is `<<` or `>>`, whose operands keep their own types.
    pub fn is_shift(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::ShiftRight)
    }

    /// Whether it gives the `int` 0 or 1.
    pub fn is_comparison(self) -> bool {
        self.holds_for(0, 0).is_some()
    }

    /// The result of a comparison, or `None` for any other operator.
    pub(crate) fn holds_for<T: PartialOrd>(self, left: T, right: T) -> Option<bool> {
        Some(match self {
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            _ => return None,
        })
    }

    /// The result on two values of the type `kind`. An overflow wraps, as it does in a compiler's
    /// constants. A division by zero and a shift past the width have no result.
    pub(crate) fn on_integers(self, a: i128, b: i128, kind: IntKind, on: Target) -> Option<i128> {
        let is_signed = on.is_signed(kind);
        let (unsigned_a, unsigned_b) = (a as u128, b as u128);
        let result = match self {
            Self::Divide | Self::Remainder if b == 0 => return None,
            Self::ShiftLeft | Self::ShiftRight if unsigned_b >= on.width(kind).into() => {
                return None;
            }
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide if is_signed => a.wrapping_div(b),
            Self::Divide => (unsigned_a / unsigned_b) as i128,
            Self::Remainder if is_signed => a.wrapping_rem(b),
            Self::Remainder => (unsigned_a % unsigned_b) as i128,
            Self::ShiftLeft => a << b,
            Self::ShiftRight if is_signed => a >> b,
            Self::ShiftRight => (unsigned_a >> b) as i128,
            Self::BitAnd => a & b,
            Self::BitOr => a | b,
            Self::BitXor => a ^ b,
            _ if is_signed => self.holds_for(a, b)?.into(),
            _ => self.holds_for(unsigned_a, unsigned_b)?.into(),
        };
        Some(on.wrap(result, kind))
    }
}
