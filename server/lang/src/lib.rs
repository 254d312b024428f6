//! The language: from text to names and one control-flow graph for each function, and the
//! interpreter that says what a program means. Nothing here knows an abstract domain.

mod cfg;
mod check;
mod expr;
mod function;
mod ids;
mod program;

pub use cfg::{Cfg, Loop, LoopKind, Node, NodeKind, RangeLoop};
pub use check::{CheckKind, CheckSite};
pub use expr::{BinaryOp, Expr, ExprKind, Field};
pub use function::{Function, Local};
pub use ids::{ExprId, FunctionId, LocalId, LoopId, Name, NodeId, Span};
pub use program::Program;
