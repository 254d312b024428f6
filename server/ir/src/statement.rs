//! What the nodes of a graph do.

use crate::expr::Overflow;
use crate::ids::{CheckId, CursorId, ExprId};

/// One step of a run. It has one successor unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statement {
    /// The first node of a body, and no other. No edge leads to it. The parameters have their
    /// values, and the variables are 0.
    Entry,
    /// Does nothing. If it has no successor, the whole run ends here without a result.
    Skip,
    /// Finds a place, then evaluates a value and stores it there.
    Assign {
        /// The place.
        target: ExprId,
        /// The value.
        value: ExprId,
    },
    /// Finds a place once, and adds a constant to it.
    Increment {
        /// The place.
        target: ExprId,
        /// The constant.
        by: i8,
        /// What becomes of a sum that is too large.
        overflow: Overflow,
    },
    /// Evaluates an expression for its effects.
    Evaluate(ExprId),
    /// Prints a value.
    Output(ExprId),
    /// Goes to the first of two successors if an integer is not 0.
    Branch(ExprId),
    /// Ends the call with a value. It has no successor.
    Return(ExprId),
    /// Evaluates a value and stops the run. It has no successor.
    Fail {
        /// The check that getting here fails.
        check: CheckId,
        /// The value that the run ends with.
        value: ExprId,
        /// The condition of the branch before it, if the program claims that this always holds.
        claim: Option<ExprId>,
    },
    /// Evaluates what a cursor evaluates once. Its successor is the cursor's `Next`.
    Open(CursorId),
    /// Goes to the first of two successors with the cursor's next value in its target, or closes
    /// the cursor and goes to the second.
    Next(CursorId),
    /// Adds the step to the target of a cursor that counts.
    Step(CursorId),
}

/// Hands out a series of values, one for each time that a run passes its [`Statement::Next`]. It
/// keeps two values of its own between those, which no expression can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    /// The place that gets each value. It is found anew each time.
    pub target: ExprId,
    /// Which values.
    pub kind: CursorKind,
    /// Where it keeps its own two. Cursors that are open at the same time differ in this.
    pub level: usize,
}

/// The series that a cursor can go through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CursorKind {
    /// Integers. The target itself is the counter, so assigning it changes the series.
    Count(Count),
    /// The elements of an array, each read just before it is handed out.
    Elements(ExprId),
}

/// The integers from a start, for as long as they are below an end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    /// The first value.
    pub from: ExprId,
    /// The end.
    pub to: ExprId,
    /// The step, if it is not 1.
    pub step: Option<ExprId>,
    /// What becomes of a counter that is too large.
    pub overflow: Overflow,
}
