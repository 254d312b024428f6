//! The invariant at each loop head, over all the variables of its function.
//!
//! A report gives only the variables that a loop mentions. Solvers differ most in the others: in
//! what they keep of an outer loop's counter while they widen an inner loop.

use tip_analysis::{Domain, Fact, FunctionReport, Invariant, Range, Snapshot, Value};
use tip_lang::{Function, LocalId, LoopId};

use super::inequalities::{Inequality, Region};
use crate::notation::hull;
use crate::recordings::can_record;

const ANY_INTEGER: Range = Range { lo: None, hi: None, congruence: None, skips_zero: false };

/// What one contender finds at a loop head.
pub(super) struct Head {
    /// `None` where no run gets.
    pub(super) invariant: Option<Invariant>,
    /// The state in each calling context that gets there.
    pub(super) regions: Vec<Region>,
    /// What all of those imply, and the invariant has no way to say.
    pub(super) inequalities: Vec<Inequality>,
}

/// The head of each loop of a function.
pub(super) fn of(function: &Function, report: &FunctionReport, domain: Domain) -> Vec<Head> {
    let is_wanted = !function.cfg.loops.is_empty() && can_record(function);
    let recordings = if is_wanted { report.recordings(0) } else { Vec::new() };
    let mut inflows: Vec<Vec<&Snapshot>> = vec![Vec::new(); function.cfg.nodes.len()];
    for (node, states) in
        recordings.iter().flat_map(|it| function.cfg.nodes.iter().zip(&it.trace.edges))
    {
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
    let head = |id: LoopId| {
        let states = recordings.iter().flat_map(|it| &it.results[function[id].head.index()]);
        let regions: Vec<_> =
            states.map(|(snapshot, details)| Region::of(snapshot, details)).collect();
        let mentioned = report.details().invariant(id).map_or(&[][..], |it| &it.variables);
        let is_mentioned = |local: &LocalId| mentioned.iter().any(|it| it.0 == *local);
        let inequalities = regions.iter().flat_map(Region::relations).filter(|inequality| {
            matches!(domain, Domain::Octagon | Domain::Polyhedra)
                && !inequality.as_difference().is_some_and(|pair| pair.iter().all(is_mentioned))
                && regions.iter().all(|region| region.implies(inequality))
        });
        let inequalities = inequalities.cloned().collect();
        Head { invariant: invariant(id), regions, inequalities }
    };
    function.cfg.loop_ids().map(head).collect()
}

/// Bounds on the integers and the lengths of some values. One that is forgotten can be anything.
fn covering<'a>(values: impl Iterator<Item = &'a Value> + Clone) -> Value {
    let bounds = |part: fn(&Value) -> Option<Range>| {
        let known =
            |value| if value == &Value::default() { Some(ANY_INTEGER) } else { part(value) };
        let Range { lo, hi, .. } = values.clone().filter_map(known).reduce(hull)?;
        Some(Range { lo, hi, ..ANY_INTEGER })
    };
    Value { integer: bounds(|it| it.integer), length: bounds(|it| it.length), ..Value::default() }
}
