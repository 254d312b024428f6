//! Abstract interpretation with no language attached.

mod technique;

pub use technique::{Domain, Narrowing, Operator, Strategy, Widening};
