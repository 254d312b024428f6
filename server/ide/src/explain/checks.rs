//! Says in one sentence, with the numbers, why a check can fail or why it cannot.

use tip_analysis::{Check, Relation, Verdict};
use tip_lang::{CheckKind, CheckSite, ExprId, ExprKind, Function};

use super::bounds::symbolic_interval;
use crate::file::AnalyzedFunction;
use crate::notation::{constant, counted};

/// The index, length, divisor or pointer that a check is about.
pub(crate) fn checked_operand(function: &Function, site: CheckSite) -> Option<ExprId> {
    match (site.kind, &function[site.expr?].kind) {
        (CheckKind::Index, ExprKind::Index(_, operand))
        | (CheckKind::Length, ExprKind::Fill(operand, _))
        | (CheckKind::Division, ExprKind::Binary(_, _, operand))
        | (CheckKind::Dereference, ExprKind::Deref(operand) | ExprKind::DerefPath(operand, _)) => {
            Some(*operand)
        }
        _ => None,
    }
}

/// The array of an index check.
pub(crate) fn indexed_array(function: &Function, site: CheckSite) -> Option<ExprId> {
    match function[site.expr?].kind {
        ExprKind::Index(array, _) => Some(array),
        _ => None,
    }
}

/// Why a check that fails or is unproved can stop a run.
pub(crate) fn describe_doubt(function: AnalyzedFunction, check: &Check) -> String {
    let is_certain = check.verdict == Verdict::Fails;
    let operand = || describe_operand(function, check);
    match check.site.kind {
        CheckKind::Index => describe_bad_index(function, check),
        CheckKind::Length if is_certain => format!("{}, which is negative", operand()),
        CheckKind::Length => format!("{}, so it may be negative", operand()),
        CheckKind::Division if is_certain => operand(),
        CheckKind::Division => format!("{}, so it may be 0", operand()),
        CheckKind::Dereference if is_certain => format!("{} is null", pointer(function, check)),
        CheckKind::Dereference => format!("{} may be null", pointer(function, check)),
        CheckKind::Overflow => format!("{}, but {}", operand(), width(function)),
        CheckKind::Error => "a run may reach this `error`".to_owned(),
    }
}

/// Why a safe check cannot stop a run.
pub(crate) fn describe_proof(function: AnalyzedFunction, check: &Check) -> String {
    let operand = || describe_operand(function, check);
    match (check.site.kind, indexed_array(&function, check.site)) {
        (CheckKind::Index, Some(array)) => {
            let size = match check.length.and_then(constant) {
                Some(length) => format!("has {}", counted(length, "element")),
                None => "is always long enough".to_owned(),
            };
            format!("{}, and {} {size}", operand(), function.quote(function[array].span))
        }
        (CheckKind::Length | CheckKind::Division, _)
            if check.operand.and_then(constant).is_some() =>
        {
            operand()
        }
        (CheckKind::Length, _) => format!("{}, so it is never negative", operand()),
        (CheckKind::Division, _) => format!("{}, and never 0", operand()),
        (CheckKind::Dereference, _) => format!("{} is never null", pointer(function, check)),
        (CheckKind::Overflow, _) => format!("{}, and {}", operand(), width(function)),
        (CheckKind::Index | CheckKind::Error, _) => "no run fails here".to_owned(),
    }
}

fn describe_bad_index(function: AnalyzedFunction, check: &Check) -> String {
    let index = describe_operand(function, check);
    let array = indexed_array(&function, check.site)
        .map_or_else(|| "the array".to_owned(), |array| function.quote(function[array].span));
    let (shortest, longest) = check.length.map_or((None, None), |length| (length.lo, length.hi));
    let is_negative = check.operand.is_some_and(|range| range.hi.is_some_and(|hi| hi < 0));
    let size = match (shortest.unwrap_or(0), longest) {
        (0, Some(0)) => format!("{array} is empty"),
        (lo, Some(hi)) if lo == hi => format!("{array} has {}", counted(lo, "element")),
        _ if is_negative => return format!("{index}, which is negative"),
        _ if !check.above => return format!("{index}, so it may be negative"),
        _ if relation_to_length(function, check).is_some_and(|it| it.at_most.is_some()) => {
            format!("it must be below the length of {array}")
        }
        (lo, Some(hi)) => format!("{array} has {lo} to {hi} elements"),
        (0, None) if check.operand.and_then(constant) == Some(0) => format!("{array} may be empty"),
        (0, None) => format!("{array} may have any length"),
        (lo, None) => format!("{array} may have only {}", counted(lo, "element")),
    };
    format!("{index}, but {size}")
}

/// Names the checked integer and gives its range: "index `i` is in [0, 10]".
fn describe_operand(function: AnalyzedFunction, check: &Check) -> String {
    let operand = checked_operand(&function, check.site);
    let role = match check.site.kind {
        CheckKind::Index => "index",
        CheckKind::Length => "length",
        CheckKind::Division => "divisor",
        _ => "the result of",
    };
    let span = operand.map_or(check.site.span, |operand| function[operand].span);
    let source = function.source(span);
    let subject = match check.operand.and_then(constant) {
        Some(constant) if source == constant.to_string() => format!("the {role}"),
        _ => format!("{role} {}", function.quote(span)),
    };
    match (check.operand, check.operand.and_then(constant)) {
        (_, Some(constant)) => format!("{subject} is {constant}"),
        (Some(range), _) => {
            let relation = relation_to_length(function, check);
            format!("{subject} is in {}", symbolic_interval(&function, range, relation.as_slice()))
        }
        (None, _) => format!("{subject} has no known range"),
    }
}

/// How an index relates to the length of its array, where that length varies.
fn relation_to_length(function: AnalyzedFunction, check: &Check) -> Option<Relation> {
    let array = function.local_of(indexed_array(&function, check.site)?)?;
    let index = checked_operand(&function, check.site)?;
    if check.length.and_then(constant).is_some() {
        return None;
    }
    let relations = &function.report.details().read(index)?.relations;
    relations.iter().copied().find(|relation| relation.other == array)
}

fn pointer(function: AnalyzedFunction, check: &Check) -> String {
    match check.site.expr.map(|expr| &function[expr].kind) {
        Some(&ExprKind::Deref(operand)) => function.quote(function[operand].span),
        _ => format!("the pointer in {}", function.quote(check.site.span)),
    }
}

fn width(function: AnalyzedFunction) -> String {
    let bits = function.file.settings.analysis.int_bits.unwrap_or(i64::BITS);
    let largest = i64::MAX >> (i64::BITS - bits);
    format!("{bits} bits hold [{}, {largest}]", -largest - 1)
}
