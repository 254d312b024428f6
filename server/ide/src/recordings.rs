//! What hover and the views share in reading a recording of the solver: how large one may be, and
//! its relations, which come as text.

use tip_analysis::Recording;
use tip_lang::{Function, LoopId};

use crate::text::excerpt;

/// A recording holds every variable at every point and at every step. This bounds both products.
const MOST_RECORDED_VALUES: usize = 300_000;

/// The relations at a loop head that are no bound on a difference, such as `x + y ≤ 102`, as far as
/// every calling context states them. An invariant has no room for these.
pub(crate) fn sums_at(function: &Function, recordings: &[Recording], id: LoopId) -> Vec<String> {
    let states = recordings.iter().flat_map(|it| &it.results[function[id].head.index()]);
    let mut lists = states.map(|(snapshot, _)| &snapshot.relations);
    let first = lists.next().into_iter().flatten();
    let shared = first.filter(|relation| lists.clone().all(|list| list.contains(relation)));
    shared.filter(|relation| !is_difference(sum_in(relation))).map(|it| excerpt(it)).collect()
}

/// Whether a recording of a function takes a reasonable amount of memory.
pub(crate) fn can_record(function: &Function) -> bool {
    function.cfg.nodes.len() <= most_recorded_states(function)
}

pub(crate) fn most_recorded_states(function: &Function) -> usize {
    MOST_RECORDED_VALUES / function.locals.len().max(1)
}

/// The `x - y` of `0 ≤ x - y ≤ 9`.
pub(crate) fn sum_in(relation: &str) -> &str {
    let mut parts = relation.split(['≤', '≥', '=']).map(str::trim);
    parts.find(|part| !names_in(part).is_empty()).unwrap_or(relation)
}

/// The variables that a relation is between.
pub(crate) fn names_in(relation: &str) -> Vec<&str> {
    let words = relation.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    words.filter(|word| word.starts_with(|it: char| !it.is_ascii_digit())).collect()
}

fn is_difference(sum: &str) -> bool {
    sum.matches('-').count() == 1 && names_in(sum).len() == 2 && !sum.contains('*')
}
