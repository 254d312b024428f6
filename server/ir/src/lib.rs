//! The intermediate form: what a front end hands to the engine. **This crate promises no stable API.**
//!
//! A [`Program`] is a list of [`Body`]s, and a body is a control-flow graph whose nodes hold
//! expression trees, as in Necula and others, "CIL". Three things are true of it:
//!
//! - **It is plain data, with no text and no position.** A front end keeps those in a source map of
//!   its own. So two bodies are equal when an edit changed only comments, spacing or local names.
//! - **It says what it means.** An operation says what happens when it overflows, a [`Type`] says
//!   whether it is dynamic, and whatever can fail names its [`Check`]. Nothing that reads the form
//!   needs to know which language it came from.
//! - **The graph is free.** It may have any number of returns, and cycles that no syntax shows.
//!
//! The [`interpreter`] defines what a program means.

mod body;
mod check;
mod expr;
mod ids;
pub mod interpreter;
mod program;
mod statement;
mod types;

pub use body::{Body, Local, Node, Watch};
pub use check::{Check, CheckKind};
pub use expr::{Arithmetic, Expr, Operation, Overflow, Predicate};
pub use ids::{CheckId, CursorId, ExprId, FunctionId, LocalId, NodeId, Symbol, WatchId};
pub use program::Program;
pub use statement::{Count, Cursor, CursorKind, Statement};
pub use types::{Type, Width};
