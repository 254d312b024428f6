//! The targets, and whether a run met them.

use crate::measure::START_LINES;
use crate::programs::INSERTS;
use crate::results::{ByProgram, Cold, Growth, Results, Subject, Times};
use crate::units::{count, memory, ratio, time};

/// Memory counts as flat if it grows by no more than this factor.
const FLAT: f64 = 1.1;

/// The most that ten times the size of a shape may cost.
const MOST_GROWTH: f64 = 12.0;

pub(crate) struct Verdict {
    pub(crate) measure: String,
    pub(crate) found: String,
    pub(crate) target: String,
    pub(crate) is_met: bool,
}

/// Judges each target for which the run has the measurements.
pub(crate) fn verdicts(results: &Results) -> Vec<Verdict> {
    let tree = results.tree();
    let median = |cold: &Option<Cold>| Some(cold.as_ref()?.times.median());
    let clangd = tree.clangd.as_ref().map(Times::median);
    let against_clangd = |measure: &str, ours: Option<f64>, least: f64| {
        faster(&format!("{measure}, against clangd"), ours, clangd, least)
    };
    let p99 = |times: Option<&Times>| Some(times?.percentile(99));
    let everyday = results.everyday_edits.as_ref().and_then(ByProgram::times);
    let slowest = |times: &Option<ByProgram>| Some(times.as_ref()?.slowest().first()?.0);
    let edit_in =
        |name: &str| results.shapes.iter().find(|it| it.name == name)?.slowest_edit_time();
    let inserts = format!("A keystroke among {INSERTS} inserts into a tree");
    let verdicts = [
        against_clangd(
            "Everyday programs: the slowest edit to hints",
            slowest(&results.everyday_edits),
            8.0,
        ),
        against_clangd(
            "Everyday programs: the median edit to hints",
            everyday.as_ref().map(Times::median),
            30.0,
        ),
        against_clangd(
            "Everyday programs: the slowest edit to final results",
            slowest(&results.everyday_final_results),
            0.5,
        ),
        against_clangd("Edit to hints, the median", tree.edit_time(), 75.0),
        against_clangd("Edit to hints, p99", p99(tree.edit_times().as_ref()), 15.0),
        against_clangd("Typing through broken text, p99", p99(results.typing.as_ref()), 15.0),
        against_clangd("An edit in the function of 5,000 lines", edit_in("long-function"), 8.0),
        against_clangd("An edit in the helper with 1,000 callers", edit_in("shared-helper"), 8.0),
        against_clangd(&inserts, results.inserts.as_ref().map(Times::median), 5.0),
        faster("Cold `check`, against Frama-C Eva", tree.check_time(), median(&tree.eva), 40.0),
        faster("Cold `check`, against cppcheck", tree.check_time(), median(&tree.cppcheck), 5.0),
        scaling(results, "cold `check`", Subject::check_time, time, 11.0),
        scaling(results, "memory of `check`", Subject::check_memory, memory, 11.0),
        scaling(results, "memory of the server", Subject::server_memory, memory, 11.0),
        scaling(results, "edit to hints", Subject::edit_time, time, 4.0),
        growth(&results.growth),
        small("Peak memory of `check`", tree.check_memory()),
        small("Peak memory of the server", server_peak(results)),
        flat_memory(results),
        start(results),
    ];
    verdicts.into_iter().flatten().collect()
}

fn faster(measure: &str, ours: Option<f64>, theirs: Option<f64>, least: f64) -> Option<Verdict> {
    let (ours, theirs) = (ours?, theirs?);
    Some(Verdict {
        measure: measure.to_owned(),
        found: format!("{} against {}: {} as fast", time(ours), time(theirs), ratio(theirs / ours)),
        target: format!("at least {least}×"),
        is_met: theirs / ours >= least,
    })
}

/// Whether a shape grows slowly enough in both time and memory.
pub(crate) fn grows_slowly(shape: &Growth) -> bool {
    shape.factors().is_some_and(|factors| factors.iter().all(|&factor| factor <= MOST_GROWTH))
}

fn growth(shapes: &[Growth]) -> Option<Verdict> {
    let slow = shapes.iter().filter(|shape| grows_slowly(shape)).count();
    (!shapes.is_empty()).then(|| Verdict {
        measure: format!("Shapes that cost at most {MOST_GROWTH}× at ten times their size"),
        found: format!("{slow} of {}", shapes.len()),
        target: "all".to_owned(),
        is_met: slow == shapes.len(),
    })
}

fn scaling(
    results: &Results,
    what: &str,
    figure: fn(&Subject) -> Option<f64>,
    unit: fn(f64) -> String,
    most: f64,
) -> Option<Verdict> {
    let (before, after) = (figure(results.tree())?, figure(&results.trees[2])?);
    Some(Verdict {
        measure: format!("Ten times the lines: {what}"),
        found: format!("{} to {}: {}", unit(before), unit(after), ratio(after / before)),
        target: format!("at most {most}×"),
        is_met: after / before <= most,
    })
}

fn server_peak(results: &Results) -> Option<f64> {
    let enduring = results.endurance.as_ref().map(|endurance| endurance.peak_bytes);
    enduring.into_iter().chain(results.tree().server_memory()).reduce(f64::max)
}

fn small(measure: &str, bytes: Option<f64>) -> Option<Verdict> {
    Some(Verdict {
        measure: measure.to_owned(),
        found: memory(bytes?),
        target: "under 100 MB".to_owned(),
        is_met: bytes? < 100e6,
    })
}

fn flat_memory(results: &Results) -> Option<Verdict> {
    let endurance = results.endurance.as_ref()?;
    let (early, late) = (endurance.early_bytes, endurance.late_bytes);
    let is_complete = endurance.edits >= endurance.planned_edits;
    let mut found = format!("{} to {}: {:.2}×", memory(early), memory(late), late / early);
    if !is_complete {
        found += &format!(", but time ran out after {}", count(endurance.edits));
    }
    Some(Verdict {
        measure: format!(
            "Memory of the server over {} edits, once warm",
            count(endurance.planned_edits)
        ),
        found,
        target: format!("flat: at most {FLAT}×"),
        is_met: is_complete && late / early <= FLAT,
    })
}

fn start(results: &Results) -> Option<Verdict> {
    let median = results.start.as_ref()?.median();
    Some(Verdict {
        measure: format!("Start to first hints on {START_LINES} lines"),
        found: time(median),
        target: "under 20 ms".to_owned(),
        is_met: median < 0.020,
    })
}
