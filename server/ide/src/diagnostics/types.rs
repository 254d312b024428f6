//! Operands that are of the wrong kind on every run.

use super::{Code, Finding};
use crate::file::AnalyzedFunction;
use crate::notation;

pub(super) fn findings(function: AnalyzedFunction) -> impl Iterator<Item = Finding> {
    function.report.type_errors.iter().map(move |error| {
        let found = match error.found.integer {
            Some(_) if notation::Extent::of(&error.found).is_some() => "an integer".to_owned(),
            _ => notation::value(&error.found),
        };
        let message = format!("expected {}, but found {found}", error.expected);
        Finding::new(Code::Type, error.span, message)
    })
}
