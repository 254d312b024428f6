//! The C front end. **This crate promises no stable API.**

#![expect(dead_code, unused_imports, reason = "the parser, which uses the rest, is not here yet")]

mod history;
mod lex;
pub mod limits;
mod literal;
mod operator;
mod options;
mod position;
mod preprocess;
mod problem;
mod source;
mod target;

pub use lex::TokenKind;
pub use operator::BinaryOp;
pub use options::{MacroFlag, Options};
pub use position::{FileId, Location, Name, Origin, Span};
pub use preprocess::{FileRead, Preprocessed, Token, preprocess};
pub use problem::{Problem, ProblemCode, TipComment};
pub use source::{Files, Sources};
pub use target::{DataModel, FloatKind, IntKind, Target};
