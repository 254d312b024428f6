//! Chooses between a number and a variable for each bound of a range.

use tip_analysis::{Domain, Fact, Range, Relation};
use tip_lang::Function;

use crate::file::AnalyzedFunction;
use crate::notation::{self, Extent};

/// The largest offset from a length that reads as part of the program's logic, as in `#a - 2`.
const NATURAL_OFFSET: u64 = 2;

/// The shortest statement of a fact, such as `∈ [0, #a - 1]`, unless the fact says nothing.
pub(crate) fn summarize(function: AnalyzedFunction, fact: &Fact) -> Option<(Extent, String)> {
    let extent = Extent::of(&fact.value)?;
    let range = extent.range();
    if notation::constant(range).is_some() {
        return Some((extent, notation::membership(range)));
    }
    let is_length = matches!(extent, Extent::Length(_));
    let equal_terms = fact.relations.iter().filter_map(|it| Some((it, equality(it)?)));
    let equal_term = equal_terms
        .filter(|(relation, _)| is_length || relation.other_is_array)
        .min_by_key(|(relation, offset)| (offset.unsigned_abs(), !relation.other_is_array));
    if let Some((relation, offset)) = equal_term {
        return Some((extent, format!("= {}", notation::term(&function, relation, offset))));
    }

    let settings = &function.file.settings.analysis;
    let relations = if is_length { &[] } else { &*fact.relations };
    let interval = symbolic_interval(&function, range, relations);
    let is_numeric = interval == notation::interval(range);
    let is_unbounded = is_numeric && is_everything(extent, settings.int_bits);
    let summary = match (settings.domain, range.congruence) {
        (Domain::Congruence, Some((modulus, residue))) => format!("≡ {residue} (mod {modulus})"),
        (Domain::Sign, _) if range.skips_zero => "≠ 0".to_owned(),
        _ if is_unbounded => return None,
        _ => format!("∈ {interval}"),
    };
    Some((extent, summary))
}

/// A range with a variable for each bound where that says more than the number: `[0, #a - 1]`.
pub(crate) fn symbolic_interval(
    function: &Function,
    range: Range,
    relations: &[Relation],
) -> String {
    // Two integers that differ by a constant have the same range, so neither explains the other.
    let useful = relations.iter().filter(|it| it.other_is_array || equality(it).is_none());
    let best = |bound: Option<i64>, offset_of: fn(&Relation) -> Option<i64>, prefers_length| {
        let offers = useful.clone().filter_map(|it| Some((it, offset_of(it)?)));
        let (relation, offset) =
            offers.min_by_key(|(it, offset)| (!it.other_is_array, offset.unsigned_abs()))?;
        let is_natural_length = relation.other_is_array && offset.unsigned_abs() <= NATURAL_OFFSET;
        (bound.is_none() || (prefers_length && is_natural_length))
            .then(|| notation::term(function, relation, offset))
    };
    let lo =
        best(range.lo, |it| it.at_least, false).unwrap_or_else(|| notation::lower_bound(range));
    let hi = best(range.hi, |it| it.at_most, true).unwrap_or_else(|| notation::upper_bound(range));
    format!("[{lo}, {hi}]")
}

fn equality(relation: &Relation) -> Option<i64> {
    relation.at_least.filter(|_| relation.at_least == relation.at_most)
}

/// Whether a range holds every integer of the width, or every length.
fn is_everything(extent: Extent, int_bits: Option<u32>) -> bool {
    let width = int_bits.map(notation::of_width);
    let largest = width.and_then(|all| all.hi);
    let smallest = match extent {
        Extent::Integer(_) => width.and_then(|all| all.lo),
        Extent::Length(_) => Some(0),
    };
    let Range { lo, hi, .. } = extent.range();
    lo <= smallest && hi.is_none_or(|hi| largest.is_some_and(|largest| hi >= largest))
}
