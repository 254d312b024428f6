//! What the search for the cause of an infinite bound goes from and to.

use tip_analysis::Fact;
use tip_lang::{ExprId, FunctionId, LocalId, NodeId};

use crate::explain::terms::Side;
use crate::file::AnalyzedFunction;

/// Something in a function that has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    /// An expression where it is read.
    Read(ExprId),
    /// What a node stores in its target.
    Written(NodeId),
    /// A parameter on entry.
    Parameter(LocalId),
}

impl Subject {
    /// What the analysis knows about it, unless no run gets there.
    pub(crate) fn fact(self, function: AnalyzedFunction<'_>) -> Option<&Fact> {
        let details = function.report.details();
        match self {
            Self::Read(expr) => details.read(expr),
            Self::Written(node) => details.written(function.cfg.target(node)?),
            Self::Parameter(local) => details.parameter(local),
        }
    }
}

/// One bound of a subject.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub(super) function: FunctionId,
    pub(super) subject: Subject,
    pub(super) side: Side,
}
