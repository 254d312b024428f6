//! The parser: recursive descent over the preprocessor's tokens. It calls `check` for each
//! construct that it recognises, so the typed tree is built in the same pass.
//!
//! | Module | Job |
//! |---|---|
//! | `parser`, `keywords` | The place in the tokens; the words that are reserved |
//! | `expr`, `primary`, `builtins` | Operators; literals and names; the builtins that take a type |
//! | `stmt`, `asm` | Statements |
//! | `specifiers`, `tags`, `attributes` | What comes before a declarator |
//! | `declarator`, `initializer`, `declaration` | The rest of a declaration |
//! | `function` | One definition, read from its own tokens alone |
//! | `file` | The declarations outside all functions |
//! | `extent` | Where a function ends, even if its braces do not match |
//! | `recover` | How much text a mistake costs, and what that text mentions |

mod asm;
mod attributes;
mod builtins;
mod declaration;
mod declarator;
mod expr;
mod extent;
mod file;
mod function;
mod initializer;
mod keywords;
mod parser;
mod primary;
mod recover;
mod specifiers;
mod stmt;
mod tags;

pub(crate) use extent::{Braces, body_extent};
pub(crate) use file::{Declarations, Surroundings};
pub(crate) use function::parse_function;
