//! The invariant at each loop head, over all the variables of its function.
//!
//! A report gives only the variables that a loop mentions. Solvers differ most in the others: in
//! what they keep of an outer loop's counter while they widen an inner loop.

use tip_analysis::{Fact, FunctionReport, Invariant, Range, Snapshot, Value};
use tip_lang::{Function, LocalId, LoopId};

use crate::views::iteration::can_record;

const ANY_INTEGER: Range = Range { lo: None, hi: None, congruence: None, skips_zero: false };

/// The invariant of each loop of a function, or `None` where no run gets.
pub(super) fn invariants(function: &Function, report: &FunctionReport) -> Vec<Option<Invariant>> {
    let is_wanted = !function.cfg.loops.is_empty() && can_record(function);
    let traces = if is_wanted { report.traces(0) } else { Vec::new() };
    let mut inflows: Vec<Vec<&Snapshot>> = vec![Vec::new(); function.cfg.nodes.len()];
    for (node, states) in traces.iter().flat_map(|it| function.cfg.nodes.iter().zip(&it.edges)) {
        for (next, state) in node.successors.iter().zip(states) {
            inflows[next.index()].extend(state);
        }
    }

    let invariant = |id: LoopId| {
        let mut variables = report.details().invariant(id)?.variables.clone();
        let inflows = &inflows[function[id].head.index()];
        for local in (0..function.locals.len()).map(LocalId::new).filter(|_| !inflows.is_empty()) {
            if let Err(place) = variables.binary_search_by_key(&local, |variable| variable.0) {
                let value = covering(inflows.iter().map(|it| &it.variables[local.index()].1));
                variables.insert(place, (local, Fact { value, relations: Vec::new() }));
            }
        }
        Some(Invariant { variables })
    };
    (0..function.cfg.loops.len()).map(LoopId::new).map(invariant).collect()
}

/// Bounds on the integers and the lengths of some values. One that is forgotten can be anything.
fn covering<'a>(values: impl Iterator<Item = &'a Value> + Clone) -> Value {
    let hull = |part: fn(&Value) -> Option<Range>| {
        let known =
            |value| if value == &Value::default() { Some(ANY_INTEGER) } else { part(value) };
        let ranges = || values.clone().filter_map(known);
        let lo = ranges().map(|range| range.lo).min()?;
        let hi = ranges().try_fold(i64::MIN, |highest, range| Some(highest.max(range.hi?)));
        Some(Range { lo, hi, ..ANY_INTEGER })
    };
    Value { integer: hull(|it| it.integer), length: hull(|it| it.length), ..Value::default() }
}
