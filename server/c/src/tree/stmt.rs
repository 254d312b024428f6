//! Statements.

use super::expr::{Broken, Source};
use crate::ids::{ExprId, LabelId, LocalId, StmtId};
use crate::position::Name;

/// A statement.
#[derive(Clone, Debug, PartialEq)]
pub struct Stmt {
    /// What it does.
    pub kind: StmtKind,
    /// Where it is.
    pub source: Source,
}

/// The kinds of [`Stmt`]. A label is a statement of its own, which marks a point in its block.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant describes its fields")]
pub enum StmtKind {
    /// Statements in order. The locals that they declare live until its end. `;` is an empty block.
    Block(Vec<StmtId>),
    /// The declaration of a local, which runs its initialiser unless it is static.
    Declare(LocalId),
    /// A value that is dropped.
    Expr(ExprId),
    /// `if`.
    If { condition: ExprId, then: StmtId, otherwise: Option<StmtId> },
    /// `while`.
    While { condition: ExprId, body: StmtId },
    /// `do`.
    DoWhile { body: StmtId, condition: ExprId },
    /// `for`. The locals that `start` declares live until the loop ends.
    For { start: Vec<StmtId>, condition: Option<ExprId>, step: Option<ExprId>, body: StmtId },
    /// `switch`, on a promoted integer.
    Switch { value: ExprId, body: StmtId },
    /// `case`, with the values from `first` to `last` in the type of the innermost `switch`.
    Case { first: i128, last: i128 },
    /// `default`.
    Default,
    /// `label:`.
    Label(LabelId),
    /// `goto`. The label stands in a `Label`, or in broken text.
    Goto(LabelId),
    /// `goto *pointer`.
    ComputedGoto(ExprId),
    /// `break`.
    Break,
    /// `continue`.
    Continue,
    /// `return`. A value has the function's result type, even if that is `void`.
    Return(Option<ExprId>),
    /// `asm`, with the places that it writes, what it reads, and the labels that it may jump to.
    Asm { outputs: Vec<ExprId>, inputs: Vec<ExprId>, labels: Vec<LabelId> },
    /// Text that could not be read.
    Broken(Box<Broken>),
}

/// A label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// Its name. With `__label__`, two labels may share one.
    pub name: Name,
    /// Where it stands, if anywhere.
    pub definition: Option<Source>,
}
