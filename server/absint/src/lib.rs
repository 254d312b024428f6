//! Abstract interpretation with no language attached.
//!
//! Three things are kept apart. A [`Graph`] says how equations depend on each other, a
//! [`Lattice`] says what they range over, and [`Equations`] says what they compute. [`solve`]
//! works with any of them. The [`Numeric`] domains are lattices over integer variables.

mod bit_set;
mod domain;
mod graph;
mod lattice;
mod linear;
mod solver;
mod technique;
mod value;
mod var;
mod var_map;
mod widening;
pub mod work;
mod wto;

pub use bit_set::BitSet;
pub use domain::{Numbers, Numeric, Pace};
pub use graph::Graph;
pub use lattice::Lattice;
pub use linear::Linear;
pub use solver::{Aside, Cost, Equations, Outcome, Pilot, Schedule, Solution, Stage, Step, solve};
pub use technique::{Domain, Narrowing, Operator, Strategy, Widening};
pub use value::{Abstraction, Congruence, Int, Interval, Scalar, Sign};
pub use var::Var;
pub use var_map::VarMap;
pub use widening::{Ladder, Thresholds, Widener};
pub use wto::Wto;

/// Runs one level of a recursion whose depth the input decides, on a new stack if this one is
/// nearly full.
#[inline]
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
