//! The value of an expression while its statement is being evaluated.

use tip_absint::{Int, Interval, Linear, Numbers, Numeric, Scalar, Var};
use tip_ir::{Type, Width};

use super::freshness::Stamp;
use super::shape::{Kinds, Shape};

/// An integer, known in two ways at once: as a set, and as a form over variables.
#[derive(Clone, Debug)]
pub(crate) struct Number {
    pub(crate) range: Scalar,
    pub(crate) form: Linear,
}

impl Number {
    pub(crate) fn constant(value: Int) -> Self {
        Self::opaque(Scalar::constant(value))
    }

    /// A number that is related to no variable.
    pub(crate) fn opaque(range: Scalar) -> Self {
        Self { range, form: range.interval().into() }
    }

    /// The measure in a variable.
    pub(crate) fn of(variable: Var, numbers: &Numbers) -> Self {
        Self { range: numbers.range(variable), form: variable.into() }
    }

    /// Whether its range says all that is known.
    pub(crate) fn is_opaque(&self) -> bool {
        self.form.terms().is_empty() || self.range.as_constant().is_some()
    }

    /// Whether its form has one value for each value of the variables.
    pub(crate) fn is_exact(&self) -> bool {
        self.form.offset().as_constant().is_some()
    }

    /// The range, given all that is known now.
    pub(crate) fn range_in(&self, numbers: &Numbers) -> Option<Scalar> {
        if self.is_opaque() {
            Some(self.range)
        } else {
            self.range.meet(numbers.evaluate(&self.form)?)
        }
    }
}

/// Any value. Its number is its measure, as in a variable.
#[derive(Clone, Debug)]
pub(crate) struct Operand {
    pub(crate) shape: Shape,
    pub(crate) number: Number,
    /// The variable that it was read from. What is learnt of its kind is true of that too.
    pub(crate) home: Option<Var>,
    /// `(n, m)` if it is `n % m` for a constant `m`. What is learnt of it says something of `n`.
    pub(crate) remainder_of: Option<Box<(Linear, Int)>>,
    /// When it was made.
    pub(crate) stamp: Stamp,
}

impl Operand {
    pub(crate) fn new(shape: Shape, number: Number) -> Self {
        Self { shape, number, home: None, remainder_of: None, stamp: Stamp::default() }
    }

    /// The variables that it relies on.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Var> + Clone {
        let dividend = self.remainder_of.iter().flat_map(|it| it.0.terms());
        self.number.form.terms().iter().chain(dividend).map(|term| term.0).chain(self.home)
    }

    pub(crate) fn integer(number: Number, guess: Kinds) -> Self {
        Self::new(Shape::INTEGER.marked(guess), number)
    }

    pub(crate) fn constant(value: Int) -> Self {
        Self::integer(Number::constant(value), Kinds::empty())
    }

    /// A value of which no measure is known.
    pub(crate) fn unmeasured(shape: impl Into<Shape>) -> Self {
        Self::new(shape.into(), Number::opaque(Scalar::TOP))
    }

    pub(crate) fn unknown(guess: Kinds) -> Self {
        Self::unmeasured(Shape::unknown(guess))
    }

    /// Any value of a type.
    pub(crate) fn any_of(ty: Type, guess: Kinds) -> Self {
        match ty {
            Type::Dynamic => Self::unknown(guess),
            Type::Integer(width) => Self::integer(Number::opaque(members_of(width).into()), guess),
        }
    }
}

/// The integers of a width.
pub(crate) fn members_of(width: Width) -> Interval {
    width.limits().and_then(|(least, greatest)| Interval::new(least, greatest)).unwrap_or_default()
}
