//! Numeric domains: lattices whose elements describe many integer variables at once.

mod environment;
mod facts;
mod full;
mod matrix;
mod numbers;
mod numeric;
mod octagon;
mod pace;
mod pairing;
mod partition;
mod polyhedra;
mod zone;

pub use numbers::Numbers;
pub use numeric::Numeric;
pub use pace::Pace;
