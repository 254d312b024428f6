//! The preprocessor: from the lexemes of many files to one list of tokens.
//!
//! | Module | Job |
//! |---|---|
//! | `token`, `state` | The data |
//! | `run` | The main loop, and the ways to start it |
//! | `directives` | Reads a file's tokens, and obeys the lines that start with `#` |
//! | `conditionals`, `condition` | `#if` and its kin; the arithmetic of a condition |
//! | `include` | Finds, opens and closes files |
//! | `pragma` | `#pragma` and `_Pragma` |
//! | `macros` | The table of macros, and what `#define` puts there |
//! | `expand`, `substitute` | Finds a call and its arguments; fills in the macro's body |
//! | `special`, `predefined` | The macros that are computed; those that describe the target |

mod condition;
mod conditionals;
mod directives;
mod expand;
mod include;
mod macros;
mod pragma;
mod predefined;
mod run;
mod special;
mod state;
mod substitute;
mod token;

pub(crate) use macros::Macros;
pub use run::preprocess;
pub use state::{FileRead, Preprocessed};
pub(crate) use state::{Log, Preprocessor, State};
pub use token::Token;
