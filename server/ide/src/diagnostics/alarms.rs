//! The checks that fail or may fail, with the allocation, the guard and the calls that matter.

use std::cell::{LazyCell, OnceCell};

use tip_analysis::{Call, Check, Verdict};
use tip_lang::{CheckKind, CheckSite, ExprKind};

use super::{Code, Diagnostic, Finding, Related, Severity};
use crate::explain::{Guard, Guards, allocations, checked_operand, describe_doubt, indexed_array};
use crate::file::AnalyzedFunction;
use crate::notation::{self, counted};
use crate::{Witness, Witnesses};

/// The most places of one kind that a diagnostic points at.
const MOST_RELATED: usize = 2;

/// The most numbers of a witness that a message spells out.
const MOST_NUMBERS: usize = 12;

pub(super) fn findings(function: AnalyzedFunction) -> Vec<Finding> {
    let guards = LazyCell::new(|| Guards::new(function));
    let alarms = function.report.checks.iter().filter(|check| match check.verdict {
        Verdict::Fails => true,
        Verdict::Unproved => !function.is_broken && !check.blames_broken_code,
        Verdict::Safe | Verdict::Unreachable => false,
    });
    let findings = alarms.map(|check| {
        let (code, message) = (Code::from(check.site.kind), describe_doubt(function, check));
        let mut finding = Finding::new(code, check.site.span, message);
        finding.check = Some(check.site);
        if code != Code::ErrorReached {
            if check.verdict == Verdict::Fails {
                finding.severity = Severity::Error;
            }
            relate_allocations(function, check, &mut finding);
            relate_guard(function, &guards, check, &mut finding);
        }
        finding
    });
    findings.collect()
}

impl From<CheckKind> for Code {
    fn from(kind: CheckKind) -> Self {
        match kind {
            CheckKind::Index => Self::OutOfBounds,
            CheckKind::Length => Self::NegativeLength,
            CheckKind::Division => Self::DivisionByZero,
            CheckKind::Dereference => Self::NullDereference,
            CheckKind::Error => Self::ErrorReached,
            CheckKind::Overflow => Self::Overflow,
        }
    }
}

fn relate_allocations(function: AnalyzedFunction, check: &Check, finding: &mut Finding) {
    let Some(array) = indexed_array(&function, check.site) else { return };
    let name = function.quote(function[array].span);
    for origin in allocations(function, array).into_iter().take(MOST_RELATED) {
        let message = match function[origin].kind {
            ExprKind::Call(..) => format!("{name} comes from this call"),
            _ => format!("{name} is allocated here"),
        };
        finding.related.push((function[origin].span, message));
    }
}

fn relate_guard(function: AnalyzedFunction, guards: &Guards, check: &Check, finding: &mut Finding) {
    let Some((site, operand)) = check.site.expr.zip(checked_operand(&function, check.site)) else {
        return;
    };
    if let Some((left, operator)) = guards.false_guard(site, operand) {
        let span = function[left].span;
        finding.message += &format!("; `{operator}` evaluates both sides");
        let access = function.quote(check.site.span);
        finding.related.push((span, format!("{access} is evaluated whatever this gives")));
    } else if let Some(guard) = guards.concerning(site, operand).first() {
        let message = match guard {
            Guard::Condition { .. } => "this guard was not enough to prove it safe",
            Guard::ForLoop(_) => "this loop sets the range",
        };
        finding.related.push((guard.span(&function), message.to_owned()));
    }
}

/// Adds to the alarms of one function what depends on the rest of the file.
pub(super) struct Placer<'a> {
    function: AnalyzedFunction<'a>,
    witnesses: &'a Witnesses,
    calls: OnceCell<Vec<Call>>,
}

impl<'a> Placer<'a> {
    pub(super) fn new(function: AnalyzedFunction<'a>, witnesses: &'a Witnesses) -> Self {
        Self { function, witnesses, calls: OnceCell::new() }
    }

    pub(super) fn place(&self, finding: &Finding, site: CheckSite) -> Option<Diagnostic> {
        let witness = self.witnesses.get(self.function.id, site);
        let mut diagnostic = finding.place(self.function);
        match (witness, site.kind) {
            (None, CheckKind::Error) => return None,
            (None, _) => {}
            (Some(witness), CheckKind::Error) => {
                diagnostic.message = format!("this `error` is reached {}", circumstances(witness));
            }
            // A certain fault that takes no input to reach has been described in full.
            (Some(witness), _) if finding.severity == Severity::Error && takes_nothing(witness) => {
            }
            (Some(witness), _) => {
                diagnostic.severity = Severity::Error;
                diagnostic.message +=
                    &format!("; fails {}: {}", circumstances(witness), witness.failure());
            }
        }
        diagnostic.witness = witness.cloned();
        diagnostic.related.extend(self.doubtful_calls(site).take(MOST_RELATED));
        Some(diagnostic)
    }

    /// The calls from other functions under which a check can fail.
    fn doubtful_calls(&self, site: CheckSite) -> impl Iterator<Item = Related> {
        let AnalyzedFunction { file, id, .. } = self.function;
        let calls = self.calls.get_or_init(|| file.analysis.calls_to(id)).iter();
        calls.filter(move |call| call.caller != id && call.doubts.contains(&site)).map(
            move |call| {
                let arguments = notation::arguments(&self.function, &call.arguments);
                let message = match arguments.as_str() {
                    "" => "it can fail in this call".to_owned(),
                    _ => format!("it can fail in this call, where {arguments}"),
                };
                let caller = file.function(call.caller);
                Related { range: caller.range(caller[call.expr].span), message }
            },
        )
    }
}

fn takes_nothing(witness: &Witness) -> bool {
    witness.arguments.is_empty() && witness.inputs.is_empty()
}

/// How to repeat a run: "with argument 3 and inputs 7, 0".
fn circumstances(witness: &Witness) -> String {
    let lists = [("argument", &witness.arguments), ("input", &witness.inputs)];
    let lists =
        lists.into_iter().filter(|(_, numbers)| !numbers.is_empty()).map(|(noun, numbers)| {
            let shown: Vec<_> = numbers.iter().take(MOST_NUMBERS).map(i64::to_string).collect();
            match numbers.len() {
                1 => format!("{noun} {}", shown[0]),
                ..=MOST_NUMBERS => format!("{noun}s {}", shown.join(", ")),
                count => format!("{} that start {}", counted(count, noun), shown.join(", ")),
            }
        });
    match lists.collect::<Vec<_>>().as_slice() {
        [] => "when run".to_owned(),
        lists => format!("with {}", lists.join(" and ")),
    }
}
