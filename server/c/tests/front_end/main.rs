//! Tests of the C front end. Those that have a judge need a C compiler named `cc`.
//!
//! | Module | Tests |
//! |---|---|
//! | `tokens`, `preprocessor` | The preprocessor, against `cc -E` and on its own |
//! | `types`, `layouts` | Types, constants, layouts and initialisers, against the compiler |
//! | `trees`, `mistakes` | The shape of the tree; messages, recovery and limits |
//! | `edits` | What an edit reads again, and that the result is that of a fresh open |
//! | `corpus` | All the judges, on any folder of programs |

mod clang;
mod compiler;
mod corpus;
mod edits;
mod files;
mod invariants;
mod layouts;
mod mistakes;
mod preprocessor;
mod probes;
mod random;
mod show;
mod tokens;
mod trees;
mod types;
