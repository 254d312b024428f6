//! Runs a program. This defines what the form means, and every result of the engine must respect it.
//!
//! | File | Job |
//! |---|---|
//! | `value`, `heap` | Values, and the memory that they refer to |
//! | `outside` | What a run is given, and what it tells: its limits, its world and its observer |
//! | `machine` | The state of a run, and the counting of its steps and cells |
//! | `evaluate`, `place`, `execute` | Expressions, the places that they name, and statements |

mod evaluate;
mod execute;
mod heap;
mod machine;
mod outside;
mod place;
mod value;

pub use heap::Heap;
pub use machine::Interpreter;
pub use outside::{CheckEvent, Limits, Locals, Observer, Records, Stop, World};
pub use value::{Address, Array, Record, Value};
