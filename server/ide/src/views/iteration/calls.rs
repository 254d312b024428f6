//! Which calling contexts a doubtful check is in doubt in.
//!
//! The analysis says that of each call site, whose arguments are the join of those of its contexts.
//! So a context can belong to a call only if the call's arguments cover its own, and it must belong
//! to it if the other such contexts do not make up those arguments without it.

use tip_analysis::{Call, Range, Value};
use tip_lang::CheckSite;

use super::{Context, Iteration};

/// Whether a check that is in doubt in some context is so in a given one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::views) enum Doubt {
    /// The check is safe in this context.
    Absent,
    Present,
    /// The doubt is in one of several contexts that cannot be told apart, and this is among them.
    Shared,
}

/// A call that a context can belong to.
struct Candidate<'a> {
    call: &'a Call,
    /// Whether it does belong to it.
    is_certain: bool,
    /// Whether no other context can.
    is_alone: bool,
}

impl Iteration<'_> {
    /// What a context has to do with each of some checks that are in doubt.
    pub(in crate::views) fn doubts(
        &self,
        context: &Context,
        sites: impl Iterator<Item = Option<CheckSite>>,
    ) -> Vec<Doubt> {
        if self.context_count == 1 {
            return sites.map(|_| Doubt::Present).collect();
        }
        let calls = self.function.file.analysis.calls_to(self.function.id);
        let candidates: Vec<_> =
            calls.iter().filter_map(|call| self.candidate(context, call)).collect();
        let doubt = |site: CheckSite| {
            let (doubting, safe): (Vec<&Candidate>, Vec<_>) =
                candidates.iter().partition(|it| it.call.doubts.contains(&site));
            // An entry point has a context that belongs to no call.
            let is_entry_point = self.function.report.is_entry_point;
            if is_entry_point && candidates.is_empty() {
                Doubt::Present
            } else if safe.iter().any(|it| it.is_certain) {
                Doubt::Absent
            } else if doubting.iter().any(|it| it.is_alone) {
                Doubt::Present
            } else if doubting.is_empty() && !is_entry_point {
                Doubt::Absent
            } else {
                Doubt::Shared
            }
        };
        sites.map(|site| site.map_or(Doubt::Shared, doubt)).collect()
    }

    fn candidate<'a>(&self, context: &Context, call: &'a Call) -> Option<Candidate<'a>> {
        if !covers(&call.arguments, &context.trace.arguments) {
            return None;
        }
        let others = (1..).zip(&self.arguments).filter(|(number, _)| *number != context.number);
        let others = others.map(|(_, it)| it).filter(|it| covers(&call.arguments, it));
        let joined = others.cloned().reduce(|one, other| join(&one, &other));
        let is_alone = joined.is_none();
        let is_certain = joined.is_none_or(|joined| !covers(&joined, &call.arguments));
        Some(Candidate { call, is_certain, is_alone })
    }
}

fn covers(outer: &[Value], inner: &[Value]) -> bool {
    join(outer, inner) == join(outer, outer)
}

/// The join of two lists of arguments, in their kinds and bounds alone.
fn join(one: &[Value], other: &[Value]) -> Vec<Value> {
    let bounds = |range: Range| Range { congruence: None, skips_zero: false, ..range };
    let outline = |value: Value| Value {
        integer: value.integer.map(bounds),
        length: value.length.map(bounds),
        unknown_function: value.unknown_function || !value.functions.is_empty(),
        functions: Vec::new(),
        ..value
    };
    one.iter().zip(other).map(|(one, other)| outline(one.or(other))).collect()
}
