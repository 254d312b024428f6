//! The failures that a search looks for, and the runs that show them.

use rustc_hash::FxHashMap;
use tip_ir::{Body, CheckId, Expr, ExprId, FunctionId, Program};

/// A way in which a run can end badly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Failure {
    /// It fails a check. That of an index also fails if the array is null.
    Check(FunctionId, CheckId),
    /// An operand is null where another kind is needed.
    NullOperand(FunctionId, ExprId),
}

impl Failure {
    /// The function in which it happens.
    pub fn function(self) -> FunctionId {
        let (Self::Check(function, _) | Self::NullOperand(function, _)) = self;
        function
    }
}

/// A run that ends in a failure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The failure.
    pub failure: Failure,
    /// The arguments that it starts with.
    pub arguments: Vec<i64>,
    /// What it reads, in order.
    pub inputs: Vec<i64>,
}

/// The position of each goal in the list of goals, by how a run that reaches it ends.
pub(super) type GoalIndex = FxHashMap<Failure, usize>;

pub(super) fn index_of(program: &Program, goals: &[Failure]) -> GoalIndex {
    let mut index: GoalIndex = goals.iter().copied().zip(0..).collect();
    for same_function in goals.chunk_by(|one, other| one.function() == other.function()) {
        let function = same_function[0].function();
        for (check, array) in indexed_arrays(&program[function]) {
            if let Some(&position) = index.get(&Failure::Check(function, check)) {
                index.insert(Failure::NullOperand(function, array), position);
            }
        }
    }
    index
}

/// The check and the array of each index.
pub(super) fn indexed_arrays(body: &Body) -> impl Iterator<Item = (CheckId, ExprId)> {
    body.exprs.iter().filter_map(|expr| match *expr {
        Expr::Index(check, array, _) => Some((check, array)),
        _ => None,
    })
}
