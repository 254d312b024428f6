//! Tests of the C front end. Those that have a judge need a C compiler named `cc`.

mod compiler;
mod files;
mod preprocessor;
mod tokens;
