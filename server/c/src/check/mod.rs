//! The rules of C on names and types. The parser calls these as it recognises each construct, since
//! it must know whether a name is a type before it can read on. Nothing here sees a token.
//!
//! | Module | Job |
//! |---|---|
//! | `checker` | The tree that is being built, and the problems |
//! | `names` | Looks names up, and declares them |
//! | `tags` | Declares and completes structs, unions and enumerations |
//! | `derive` | Builds the types of arrays, functions and parameters; `sizeof` |
//! | `convert` | The conversions |
//! | `access` | Places: members, indices, `*` and `&` |
//! | `operators` | Arithmetic, comparisons, conditionals and assignments |
//! | `calls` | Calls, and functions that have no declaration |
//! | `initializer`, `values` | Finds the part of an object that each value belongs to; keeps the values |
//! | `statics` | What may initialise a static object |

mod access;
mod calls;
mod checker;
mod convert;
mod derive;
mod initializer;
mod names;
mod operators;
mod statics;
mod tags;
mod values;

pub(crate) use checker::{Checked, Checker, Failed};
pub(crate) use initializer::{Cursor, Part};
pub(crate) use tags::TagKind;
pub(crate) use values::Values;
