//! The typed syntax tree: what the front end makes of one function, or of one initialiser.
//!
//! A tree has arenas of its own, names a global by its name, and counts positions from the start of
//! its declaration. So an edit elsewhere in the file leaves it equal to what it was.

mod expr;
mod local;
mod stmt;

use std::ops::Index;

pub use expr::{Broken, Conversion, Expr, ExprKind, Source, UnaryOp};
pub use local::{InitialValue, Initializer, Local, Parameter, PartPath, Step, Storage};
pub use stmt::{Label, Stmt, StmtKind};

use crate::ids::{ExprId, LabelId, LocalId, StmtId};
use crate::types::Record;

/// The arenas. They may hold nodes that are never evaluated and that nothing refers to, such as the
/// operand of a `sizeof`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tree {
    /// Each operand comes before its operation.
    pub exprs: Vec<Expr>,
    /// A block comes after its statements.
    pub stmts: Vec<Stmt>,
    /// In the order of their declarations.
    pub locals: Vec<Local>,
    /// In the order in which they are first named.
    pub labels: Vec<Label>,
    /// The structs and unions that are declared inside the function.
    pub(crate) records: Vec<Record>,
}

/// The definition of a function.
#[derive(Clone, Debug, PartialEq)]
pub struct Body {
    /// Its arenas.
    pub tree: Tree,
    /// Its parameters, in order.
    pub parameters: Vec<Parameter>,
    /// A block. It first declares the variable lengths in the types of the parameters.
    pub root: StmtId,
    /// Its braces do not match, so the nesting of its statements is a guess.
    pub has_unmatched_brace: bool,
    /// It has broken text without a problem of its own, which a missing header would explain.
    pub needs_missing_header: bool,
}

/// The initialiser of a variable outside all functions.
#[derive(Clone, Debug, PartialEq)]
pub struct StaticValue {
    /// Its arenas. The locals are compound literals.
    pub tree: Tree,
    /// Its values.
    pub initializer: Initializer,
}

macro_rules! index_by {
    ($($id:ty => $field:ident: $node:ty,)*) => {$(
        impl Index<$id> for Tree {
            type Output = $node;

            fn index(&self, id: $id) -> &$node {
                &self.$field[id.index()]
            }
        }
    )*};
}

index_by! {
    ExprId => exprs: Expr,
    StmtId => stmts: Stmt,
    LocalId => locals: Local,
    LabelId => labels: Label,
}

impl Tree {
    /// Whether an expression names an object, and not a value. `f().x` does not.
    pub fn is_place(&self, mut id: ExprId) -> bool {
        loop {
            match &self[id].kind {
                ExprKind::Member { record: whole, .. }
                | ExprKind::Unary(UnaryOp::Real | UnaryOp::Imaginary, whole) => id = *whole,
                ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::CompoundLiteral(_) => {
                    return true;
                }
                ExprKind::String(_) | ExprKind::Index { .. } => return true,
                ExprKind::Deref(_) => return self[id].ty.as_function().is_none(),
                _ => return false,
            }
        }
    }
}
