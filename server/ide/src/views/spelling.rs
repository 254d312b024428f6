//! Points, values and settings, written short enough for a table or a graph.

use tip_analysis::{Narrowing, Range, Value, Widening};
use tip_lang::{Cfg, LocalId, LoopKind, NodeId, NodeKind};

use super::iteration::State;
use crate::file::AnalyzedFunction;
use crate::notation::{self, Extent};
use crate::text::excerpt;
use crate::{Setting, Settings};

/// The state of a point that no run has reached.
pub(super) const BOTTOM: &str = "⊥";

/// The value of a variable that will not be read again.
pub(super) const FORGOTTEN: &str = "·";

/// What the two edges of a test are called.
pub(super) const BRANCHES: [&str; 2] = ["true", "false"];

/// What happens at a point. The header of a `for` loop makes up to three of them.
pub(super) fn point(function: AnalyzedFunction, node: NodeId) -> String {
    let text = |expr| function.excerpt(expr);
    let id = match function[node].kind {
        NodeKind::Entry if function.is_fragment() => return "start".into(),
        NodeKind::Error(value) if function[value].span.range().is_empty() => {
            return "error 0".into();
        }
        NodeKind::Entry => return excerpt(function.source(function.header)),
        NodeKind::Return(_) if function[node].span.range().is_empty() => return "return".into(),
        NodeKind::ForStart(id) | NodeKind::ForTest(id) | NodeKind::ForStep(id) => id,
        _ => return excerpt(function.source(function[node].span).trim_end_matches(';')),
    };
    excerpt(&match (&function[node].kind, &function[id].kind) {
        (NodeKind::ForStart(_), LoopKind::Range(range)) => {
            format!("for: {} = {}", text(range.target), text(range.from))
        }
        (NodeKind::ForTest(_), LoopKind::Range(range)) => {
            format!("for: {} < {}", text(range.target), text(range.to))
        }
        (_, LoopKind::Range(range)) => {
            let step = range.step.map_or_else(|| "1".to_owned(), text);
            format!("for: {0} = {0} + {step}", text(range.target))
        }
        (NodeKind::ForTest(_), &LoopKind::Each { target, array }) => {
            format!("for: next {} of {}", text(target), text(array))
        }
        _ => function.source(function[node].span).to_owned(),
    })
}

/// The line of the file on which a point stands.
pub(super) fn line(function: AnalyzedFunction, node: NodeId) -> usize {
    function.line(if node == Cfg::ENTRY { function.header } else { function[node].span })
}

/// The value of a variable in a state, for the variable's own column. An array of integers is
/// written as the language makes one: `[10 of [0, 9]]`.
pub(super) fn cell(state: Option<State>, local: LocalId) -> String {
    let Some(state) = state else { return BOTTOM.to_owned() };
    match (Extent::of(state.value(local)), state.elements(local).and_then(Extent::of)) {
        (Some(Extent::Length(length)), Some(Extent::Integer(elements))) => {
            format!("[{} of {}]", notation::integers(length), integers(elements))
        }
        _ => value(state.value(local)),
    }
}

/// `[0, 9]`, `length [3, 3]`, `pointer or null`; `⊤` for anything and `·` for what is forgotten.
fn value(value: &Value) -> String {
    if value.integer.is_some() && value.length.is_some() && value.pointer && value.record {
        return "⊤".to_owned();
    }
    let mut kinds = Vec::new();
    kinds.extend(value.integer.map(integers));
    kinds.extend(value.length.map(|length| format!("length {}", integers(length))));
    let is_function = value.unknown_function || !value.functions.is_empty();
    let plain = [
        (value.pointer, "pointer"),
        (value.null, "null"),
        (value.record, "record"),
        (is_function, "function"),
    ];
    kinds.extend(plain.iter().filter(|(can_be, _)| *can_be).map(|(_, kind)| (*kind).to_owned()));
    if kinds.is_empty() { FORGOTTEN.to_owned() } else { kinds.join(" or ") }
}

/// Lectures write a constant as an interval too, so that one can watch its bounds move.
fn integers(range: Range) -> String {
    notation::interval(range) + &refinements(range)
}

/// What a range says beyond its bounds, to follow them.
pub(super) fn refinements(range: Range) -> String {
    match range.congruence {
        Some((modulus, residue)) => format!(" ≡ {residue} mod {modulus}"),
        None if range.skips_zero => " ≠ 0".to_owned(),
        None => String::new(),
    }
}

/// The range of an integer or of an array's length, with its name: `i ∈ [0, 9]`, `#a = 10`.
pub(super) fn fact(name: &str, value: &Value) -> Option<String> {
    let extent = Extent::of(value)?;
    let (subject, range) = (extent.subject(&excerpt(name)), extent.range());
    Some(format!("{subject} {}{}", notation::membership(range), refinements(range)))
}

/// The first few relations, and how many more there are.
pub(super) fn abridged(relations: Vec<String>, most: usize) -> Vec<String> {
    let mut shown: Vec<_> = relations.iter().take(most).map(|it| excerpt(it)).collect();
    if relations.len() > most {
        shown.push(format!("and {} more", relations.len() - most));
    }
    shown
}

/// The first few points that wait in a worklist.
pub(super) fn worklist(waiting: &[NodeId], most: usize) -> String {
    let first = waiting.iter().take(most).map(|node| node.index().to_string());
    let rest = (waiting.len() > most).then(|| "…".to_owned());
    if waiting.is_empty() {
        "∅".to_owned()
    } else {
        first.chain(rest).collect::<Vec<_>>().join(",")
    }
}

/// The technique in force, as a `// tip:` comment would choose it.
pub(super) fn technique(settings: &Settings) -> Vec<String> {
    let (own, usual) = (&settings.analysis, tip_analysis::Settings::default());
    let word = |name: &str| {
        let is_chosen = |word: &&str| {
            let mut changed = settings.clone();
            changed.set(name, word).is_ok() && changed == *settings
        };
        Some(format!("{name}={}", (Setting::named(name)?.words)().into_iter().find(is_chosen)?))
    };
    let count = |name: &str, own: u32, usual: u32| (own != usual).then(|| format!("{name}={own}"));
    let has_thresholds = matches!(own.widening, Widening::Thresholds | Widening::Simple);
    let thresholds = own.thresholds.as_ref().filter(|_| has_thresholds).map(|list| {
        let numbers: Vec<_> = list.iter().map(i64::to_string).collect();
        format!("thresholds={}", excerpt(&numbers.join(",")))
    });
    let words = [
        word("domain"),
        word("solver"),
        word("widening"),
        thresholds,
        count("widening-delay", own.widening_delay, usual.widening_delay),
        match own.narrowing {
            Narrowing::Bounded(bound) => Some(format!("narrowing=bounded:{bound}")),
            _ => word("narrowing"),
        },
        count("narrowing-steps", own.narrowing_steps, usual.narrowing_steps),
        own.int_bits.and_then(|_| word("int-bits")),
    ];
    words.into_iter().flatten().collect()
}

/// The words of [`technique`] as an object with a string for each setting.
pub(super) fn technique_as_json(words: &[String]) -> serde_json::Value {
    words.iter().filter_map(|word| word.split_once('=')).collect()
}
