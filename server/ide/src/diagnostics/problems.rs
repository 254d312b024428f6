//! The mistakes in syntax and names, which the front end finds.

use tip_lang::{ProblemCode, Program};

use super::{Code, Diagnostic, Related, Severity};
use crate::printable;

/// The errors that take no analysis to find, in source order.
pub fn static_errors(program: &Program) -> Vec<Diagnostic> {
    let problems = program.problems().into_iter();
    let diagnostics = problems.map(|problem| {
        let related = problem.related.map(|(range, message)| Related { range, message });
        let message = printable(&problem.message).into_owned();
        Diagnostic {
            severity: Severity::Error,
            related: related.into_iter().collect(),
            ..Diagnostic::new(Code::from(problem.code), problem.range, message)
        }
    });
    diagnostics.collect()
}

impl From<ProblemCode> for Code {
    fn from(code: ProblemCode) -> Self {
        match code {
            ProblemCode::Syntax => Self::Syntax,
            ProblemCode::Undeclared => Self::Undeclared,
            ProblemCode::Duplicate => Self::Duplicate,
            ProblemCode::Arity => Self::Arity,
            ProblemCode::NotAssignable => Self::NotAssignable,
            ProblemCode::Limit => Self::Limit,
        }
    }
}
