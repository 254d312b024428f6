//! Abstractions of one integer.

mod abstraction;
mod congruence;
mod int;
mod interval;
mod scalar;
mod sign;

pub use abstraction::Abstraction;
pub use congruence::Congruence;
pub use int::Int;
pub(crate) use int::{INFINITY, gcd};
pub use interval::Interval;
pub use scalar::Scalar;
pub use sign::Sign;
