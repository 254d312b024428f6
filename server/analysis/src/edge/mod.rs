//! Conversions between the stable types and those of the engine.

mod ids;
mod recordings;
mod values;

pub(crate) use ids::Twin;
pub(crate) use recordings::recording;
pub(crate) use values::{check, fact, limit, type_error, value, value_or_nothing};
