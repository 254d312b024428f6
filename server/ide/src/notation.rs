//! How ranges, values and relations are written, the same in every view.

use tip_analysis::{Fact, Range, Relation, Value, Witness};
use tip_lang::{Function, LocalId};

use crate::text::{excerpt, join_words};

/// The only member of a range.
pub fn constant(range: Range) -> Option<i64> {
    range.lo.filter(|_| range.lo == range.hi)
}

/// The least bounds around two ranges.
pub(crate) fn hull(first: Range, second: Range) -> Range {
    let hi = first.hi.zip(second.hi).map(|(first, second)| first.max(second));
    Range { lo: first.lo.min(second.lo), hi, congruence: None, skips_zero: false }
}

/// The integers that fit in this many bits.
pub(crate) fn of_width(bits: u32) -> Range {
    let largest = i64::MAX >> (i64::BITS - bits);
    Range { lo: Some(-largest - 1), hi: Some(largest), congruence: None, skips_zero: false }
}

/// A range with its brackets: `[0, +∞]`.
pub fn interval(range: Range) -> String {
    format!("[{}, {}]", lower_bound(range), upper_bound(range))
}

/// What follows a name to give its range: `= 5` or `∈ [0, 9]`.
pub fn membership(range: Range) -> String {
    match constant(range) {
        Some(constant) => format!("= {constant}"),
        None => format!("∈ {}", interval(range)),
    }
}

/// A range on its own: `5` or `[0, 9]`.
pub fn integers(range: Range) -> String {
    constant(range).map_or_else(|| interval(range), |constant| constant.to_string())
}

/// All that a value can be: `[0, 9]`, `an array of length 3`, `a pointer or null`.
pub fn value(value: &Value) -> String {
    if is_anything(value) {
        return "any value".to_owned();
    }
    let mut kinds = Vec::new();
    kinds.extend(value.integer.map(integers));
    kinds.extend(value.length.map(|length| match (length.lo, length.hi) {
        (Some(0) | None, None) => "an array of any length".to_owned(),
        _ => format!("an array of length {}", integers(length)),
    }));
    let plain = [(value.pointer, "a pointer"), (value.null, "null"), (value.record, "a record")];
    kinds.extend(plain.iter().filter(|(can_be, _)| *can_be).map(|(_, kind)| (*kind).to_owned()));
    if value.unknown_function {
        kinds.push("a function".to_owned());
    } else {
        kinds.extend(value.functions.iter().map(|name| format!("the function {}", excerpt(name))));
    }
    if kinds.is_empty() { "nothing".to_owned() } else { join_words(&kinds, "or") }
}

fn is_anything(value: &Value) -> bool {
    let is_any_integer = value.integer.is_some_and(|range| (range.lo, range.hi) == (None, None));
    is_any_integer && value.length.is_some() && value.pointer && value.record
}

/// The one range that describes a value that is certainly an integer or certainly an array.
#[derive(Clone, Copy)]
pub(crate) enum Extent {
    Integer(Range),
    Length(Range),
}

impl Extent {
    pub(crate) fn of(value: &Value) -> Option<Self> {
        let can_be_function = value.unknown_function || !value.functions.is_empty();
        match (value.integer, value.length) {
            _ if value.null || value.pointer || value.record || can_be_function => None,
            (Some(range), None) => Some(Self::Integer(range)),
            (None, Some(range)) => Some(Self::Length(range)),
            _ => None,
        }
    }

    /// The range of a value that is certainly an integer.
    pub(crate) fn integers(value: &Value) -> Option<Range> {
        match Self::of(value)? {
            Self::Integer(range) => Some(range),
            Self::Length(_) => None,
        }
    }

    pub(crate) fn range(self) -> Range {
        let (Self::Integer(range) | Self::Length(range)) = self;
        range
    }

    /// The term that the range is about: `x` or `#x`.
    pub(crate) fn subject(self, name: &str) -> String {
        match self {
            Self::Integer(_) => name.to_owned(),
            Self::Length(_) => format!("#{name}"),
        }
    }
}

pub(crate) fn lower_bound(range: Range) -> String {
    range.lo.map_or_else(|| "-∞".to_owned(), |bound| bound.to_string())
}

pub(crate) fn upper_bound(range: Range) -> String {
    range.hi.map_or_else(|| "+∞".to_owned(), |bound| bound.to_string())
}

/// The other side of a relation plus a constant: `#a - 1`.
pub(crate) fn term(function: &Function, relation: &Relation, offset: i64) -> String {
    let length = if relation.other_is_array { "#" } else { "" };
    let name = excerpt(&function[relation.other].name);
    match offset {
        0 => format!("{length}{name}"),
        1.. => format!("{length}{name} + {offset}"),
        ..0 => format!("{length}{name} - {}", offset.unsigned_abs()),
    }
}

/// A relation in full: `i ≤ #a - 1`, `j = i + 1` or `i - 3 ≤ j ≤ i`.
fn relation(function: &Function, subject: &str, relation: &Relation) -> Option<String> {
    let other = |offset| term(function, relation, offset);
    Some(match (relation.at_least, relation.at_most) {
        (Some(least), Some(most)) if least == most => format!("{subject} = {}", other(least)),
        (Some(least), Some(most)) => format!("{} ≤ {subject} ≤ {}", other(least), other(most)),
        (Some(least), None) => format!("{subject} ≥ {}", other(least)),
        (None, Some(most)) => format!("{subject} ≤ {}", other(most)),
        (None, None) => return None,
    })
}

/// A count with its noun: `1 element`, `3 elements`.
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    let ending = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// Everything that a fact says of a named thing: `i ∈ [0, 8]`, `i ≡ 0 (mod 2)`, `i ≤ #a - 1`.
pub(crate) fn statements(function: &Function, name: &str, fact: &Fact) -> Vec<String> {
    let Some(extent) = Extent::of(&fact.value) else {
        return vec![format!("{name}: {}", value(&fact.value))];
    };
    let (subject, range) = (extent.subject(name), extent.range());
    let mut statements = vec![format!("{subject} {}", membership(range))];
    if range.skips_zero {
        statements.push(format!("{subject} ≠ 0"));
    }
    if let Some((modulus, residue)) = range.congruence {
        statements.push(format!("{subject} ≡ {residue} (mod {modulus})"));
    }
    let others = fact.relations.iter().filter(|it| function[it.other].name != name);
    let telling = others.map(|it| without_far_bounds(*it, range));
    statements.extend(telling.filter_map(|it| relation(function, &subject, &it)));
    statements
}

/// Drops an inequality such as `x ≤ i + 900` where `x` has a bound of its own. It is an accident
/// of the two ranges far more often than part of the program's logic.
fn without_far_bounds(relation: Relation, range: Range) -> Relation {
    const FAR: u64 = 16;
    if relation.at_least == relation.at_most {
        return relation;
    }
    let keep = |offset: Option<i64>, bound: Option<i64>| {
        offset.filter(|offset| bound.is_none() || offset.unsigned_abs() <= FAR)
    };
    Relation {
        at_least: keep(relation.at_least, range.lo),
        at_most: keep(relation.at_most, range.hi),
        ..relation
    }
}

/// The bounded integers and the arrays among the arguments of a call: `#a = 2, i ∈ [0, 9]`.
pub(crate) fn arguments(callee: &Function, arguments: &[Value]) -> String {
    let described = callee.locals.iter().zip(arguments).filter_map(|(parameter, argument)| {
        let extent =
            Extent::of(argument).filter(|it| (it.range().lo, it.range().hi) != (None, None))?;
        Some(format!(
            "{} {}",
            extent.subject(&excerpt(&parameter.name)),
            membership(extent.range())
        ))
    });
    described.collect::<Vec<_>>().join(", ")
}

/// How to repeat a run: "with argument 3 and inputs 7, 0".
pub(crate) fn circumstances(witness: &Witness) -> String {
    const MOST_NUMBERS: usize = 12;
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

/// Whether a variable, and not the other one, should tell the relation between them: an integer
/// tells it of an array, and otherwise the later variable tells it of the earlier.
pub(crate) fn tells_relation(local: LocalId, value: &Value, relation: &Relation) -> bool {
    (!relation.other_is_array, relation.other) < (value.length.is_none(), local)
}
