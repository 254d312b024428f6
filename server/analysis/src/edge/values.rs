//! Values, verdicts and type errors.

use tip_absint::Scalar;
use tip_engine::{Demand, Judgement, Kind, Misuse, Observation};
use tip_lang::{CheckSite, ExprKind, Function, LoopKind, Span};

use super::ids::Twin;
use crate::facts::{Check, Fact, Limit, Range, Relation, TypeError, Value, Verdict};

pub(crate) fn value(seen: &Observation) -> Value {
    Value {
        integer: seen.integer().map(Range::from),
        length: seen.length().map(Range::from),
        null: seen.can_be_null(),
        pointer: seen.can_be_pointer(),
        record: seen.can_be_record(),
        functions: seen.functions().cloned().collect(),
        unknown_function: seen.can_be_unknown_function(),
    }
}

pub(crate) fn value_or_nothing(seen: &Option<Observation>) -> Value {
    seen.as_ref().map(value).unwrap_or_default()
}

/// Bounds beyond 64 bits are left out.
pub(crate) fn fact(seen: &Observation) -> Fact {
    let relations = seen.relations().filter_map(|relation| {
        let at_least = i64::try_from(relation.distance.lo()).ok();
        let at_most = i64::try_from(relation.distance.hi()).ok();
        at_least.or(at_most)?;
        let (other, other_is_array) = (relation.local.twin(), relation.is_array);
        Some(Relation { other, other_is_array, at_least, at_most })
    });
    Fact { value: value(seen), relations: relations.collect() }
}

pub(crate) fn check(site: CheckSite, judgement: &Judgement) -> Check {
    Check {
        site,
        verdict: match judgement.verdict {
            tip_engine::Verdict::Unreachable => Verdict::Unreachable,
            tip_engine::Verdict::Safe => Verdict::Safe,
            tip_engine::Verdict::Fails => Verdict::Fails,
            tip_engine::Verdict::Unproved => Verdict::Unproved,
        },
        operand: judgement.operand.map(Range::from),
        length: judgement.length.map(|length| Scalar::from(length).into()),
        below: judgement.below,
        above: judgement.above,
        blames_broken_code: judgement.is_guessed,
    }
}

pub(crate) fn limit(limit: tip_engine::Limit) -> Limit {
    match limit {
        tip_engine::Limit::Diverged => Limit::Diverged,
        tip_engine::Limit::Steps => Limit::Steps,
        tip_engine::Limit::Abandoned => Limit::Abandoned,
        tip_engine::Limit::Contexts => Limit::Contexts,
    }
}

pub(crate) fn type_error(function: &Function, misuse: &Misuse) -> Option<TypeError> {
    let (span, expected) = wording_of(function, misuse.demand)?;
    let found = misuse.found.iter().map(value).reduce(|all, found| all.or(&found))?;
    Some(TypeError { span, expected, found })
}

/// Where a demand is made, and what it asks for.
fn wording_of(function: &Function, demand: Demand) -> Option<(Span, String)> {
    Some(match demand {
        Demand::Kind(operand, kind) => {
            let expected = match kind {
                Kind::Integer => "an integer",
                Kind::Array => "an array",
                Kind::Record => "a record",
                Kind::Function => "a function",
                Kind::Pointer => "a pointer",
            };
            (function[operand.twin()].span, expected.to_owned())
        }
        Demand::Path(base) => {
            (function[base.twin()].span, "a record or a pointer to one".to_owned())
        }
        Demand::Field(expr, position) => {
            let field = match &function[expr.twin()].kind {
                ExprKind::Field(_, field) => field,
                ExprKind::DerefPath(_, fields) => &fields[position],
                _ => return None,
            };
            (field.span, format!("a record with the field `{}`", field.name))
        }
        Demand::Arity(call) => {
            let call = &function[call.twin()];
            let ExprKind::Call(_, arguments) = &call.kind else { return None };
            let plural = if arguments.len() == 1 { "" } else { "s" };
            (call.operator, format!("a function of {} parameter{plural}", arguments.len()))
        }
        Demand::Counter(cursor) => {
            let mut for_loops = function.cfg.loops.iter().filter(|it| it.kind != LoopKind::While);
            let LoopKind::Range(range) = for_loops.nth(cursor.index())?.kind else { return None };
            (range.operator, "the counter to be an integer after each turn".to_owned())
        }
    })
}
