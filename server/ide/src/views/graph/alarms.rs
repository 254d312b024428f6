//! The checks of the function that fail or are not proved, for the page to mark.

use serde::{Serialize, Serializer};
use tip_lang::{CheckSite, Span};

use crate::diagnostics::code_of;
use crate::explain::met_null;
use crate::file::AnalyzedFunction;
use crate::proofs::counted_verdict;
use crate::views::iteration::{Context, Iteration};
use crate::{Code, Diagnostic, Severity, Witnesses};

#[derive(Serialize)]
pub(super) struct Alarm {
    #[serde(skip)]
    pub(super) span: Span,
    /// There is none where a run stops at a `null` in an operation that has no check.
    #[serde(skip)]
    site: Option<CheckSite>,
    /// The point that makes the check.
    pub(super) point: Option<usize>,
    /// An error or a warning. Its name is the class that the style knows it by.
    #[serde(serialize_with = "by_name")]
    pub(super) severity: Severity,
    pub(super) message: String,
}

/// What an alarm of a function has to do with one of its calling contexts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    /// The check is safe in this context.
    Absent,
    Present,
    /// There is no check to tell the contexts apart by.
    Shared,
}

impl Alarm {
    /// The alarms that `check` reports in a function: the errors and then the warnings, each in
    /// source order.
    pub(super) fn all_in(function: AnalyzedFunction, witnesses: &Witnesses) -> Vec<Self> {
        let checks = function.report.checks.iter();
        let counted = checks.filter(|check| counted_verdict(&function, check).is_some());
        let at_checks = counted.map(|check| {
            let is_null = witnesses.get(function.id, check.site).is_some_and(met_null);
            let code = if is_null { Code::NullDereference } else { code_of(check) };
            (code, check.site.span, Some(check.site))
        });
        let nulls = witnesses.null_operands().filter(|(id, ..)| *id == function.id);
        let at_nulls = nulls.map(|(_, it, _)| (Code::NullDereference, function[it].span, None));
        let places: Vec<_> = at_checks.chain(at_nulls).collect();
        let alarms = function.file.diagnostics(witnesses).into_iter().filter_map(|diagnostic| {
            let Diagnostic { code, range, severity, message, .. } = diagnostic;
            let &(_, span, site) =
                places.iter().find(|it| it.0 == code && function.range(it.1) == range)?;
            let point = function.cfg.nodes.iter().position(|node| node.span.encloses(span));
            Some(Self { span, site, point, severity, message })
        });
        let mut alarms: Vec<_> = alarms.collect();
        alarms.sort_by_key(|alarm| alarm.severity);
        alarms
    }

    pub(super) fn doubt_in(&self, iteration: &Iteration, context: &Context) -> Doubt {
        match self.site {
            _ if iteration.context_count == 1 => Doubt::Present,
            Some(site) if context.doubts.contains(&site) => Doubt::Present,
            Some(_) => Doubt::Absent,
            None => Doubt::Shared,
        }
    }

    /// The class and the text of what is said in a context that has this doubt of the check.
    pub(super) fn wording(
        &self,
        function: AnalyzedFunction,
        doubt: Doubt,
    ) -> (&'static str, String) {
        let (severity, message) = (self.severity.name(), &self.message);
        match doubt {
            Doubt::Present => (severity, message.clone()),
            Doubt::Shared => (severity, format!("in this context or another, {message}")),
            Doubt::Absent => {
                let check = function.quote(self.span);
                ("safe", format!("{check} is safe in this context; its {severity} is from another"))
            }
        }
    }
}

fn by_name<S: Serializer>(severity: &Severity, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(severity.name())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::analyze;

    #[test]
    fn a_null_is_marked_with_or_without_a_check() {
        let file = analyze("a = input ? [1] : null; b = input ? [1] : null; output a[0] + #b;");
        let function = file.functions().next().unwrap();
        let alarms = Alarm::all_in(function, &file.find_witnesses(&()).unwrap());
        let marks: Vec<_> = alarms.iter().map(|alarm| function.source(alarm.span)).collect();
        assert_eq!(marks, ["a[0]", "b"]);
    }

    #[test]
    fn an_assertion_is_marked_and_an_error_statement_is_not() {
        let file = analyze("assert 1; if (n == 1) error 1; assert n != 2;");
        let function = file.functions().next().unwrap();
        let marks = |witnesses: &Witnesses| -> Vec<_> {
            let alarms = Alarm::all_in(function, witnesses).into_iter();
            alarms.map(|alarm| (function.source(alarm.span), alarm.severity)).collect()
        };
        assert_eq!(marks(&Witnesses::default()), [("assert n != 2;", Severity::Warning)]);
        assert_eq!(
            marks(&file.find_witnesses(&()).unwrap()),
            [("assert n != 2;", Severity::Error)]
        );
    }

    #[test]
    fn an_index_in_doubt_is_marked_when_its_run_stops_at_a_null() {
        let file = analyze("main(n) { var a; a = n > 0 ? [2 of 0] : null; return a[5]; }");
        let alarms =
            Alarm::all_in(file.functions().next().unwrap(), &file.find_witnesses(&()).unwrap());
        let [alarm] = alarms.as_slice() else { panic!("{} alarms", alarms.len()) };
        assert!(alarm.message.starts_with("`a` can be null"), "{}", alarm.message);
    }
}
