//! The language: from text to names and one control-flow graph for each function, and the
//! interpreter that says what a program means. Nothing here knows an abstract domain.
//!
//! A [`Document`] takes edits and gives a [`Program`], which is a list of [`Function`]s.
//!
//! | Module | Job |
//! |---|---|
//! | `document` | Finds the functions that an edit changed, and builds those again |
//! | `syntax` | Splits a text into functions, parses each, and repairs one that does not parse |
//! | `lower` | Turns a syntax tree into the locals, the `expr` nodes and the `cfg` of a `function` |
//! | `check` | The operations that can stop a run |
//! | `names` | Mistakes in names that only the whole file shows |
//! | `mends` | The edits that answer a `problem` |
//! | `dialect` | The spellings of other TIP tools, and their standard forms |
//! | `format` | The formatter |
//! | [`interpreter`] | Runs a program |

mod cfg;
mod check;
mod dialect;
mod directive;
mod document;
mod expr;
mod format;
mod function;
mod ids;
pub mod interpreter;
mod layout;
mod lower;
mod mends;
mod names;
mod problem;
mod problem_list;
mod program;
mod slip;
mod surroundings;
mod syntax;

pub use cfg::{Cfg, Loop, LoopKind, Node, NodeKind, RangeLoop};
pub use check::{CheckKind, CheckSite};
pub use dialect::OtherSpelling;
pub use directive::Directive;
pub use document::Document;
pub use expr::{BinaryOp, Expr, ExprKind, Field};
pub use format::{Indent, Respacing};
pub use function::{Function, Local};
pub use ids::{ExprId, FunctionId, LocalId, LoopId, Name, NodeId, Span};
pub use problem::{MAX_FILE_SIZE, MAX_NESTING, MAX_PROBLEMS, Problem, ProblemCode, Replacement};
pub use program::Program;
pub use syntax::lexer::{KEYWORDS, Token, TokenKind, Tokens, tokens};
