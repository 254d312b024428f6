//! The targets, and whether a run met them.

use crate::measure::START_LINES;
use crate::results::{Cold, Results, Subject};
use crate::units::{count, memory, ratio, time};

/// Memory counts as flat if it grows by no more than this factor.
const FLAT: f64 = 1.1;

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
    let clangd = tree.clangd.as_ref().map(|times| times.median());
    let verdicts = [
        faster("Cold `check`, against Frama-C Eva", tree.check_time(), median(&tree.eva), 30.0),
        faster("Cold `check`, against cppcheck", tree.check_time(), median(&tree.cppcheck), 5.0),
        faster("Edit to hints, against clangd's edit to hover", tree.edit_time(), clangd, 40.0),
        slowest_edits(tree),
        scaling(results, "cold `check`", Subject::check_time, time, 12.0),
        scaling(results, "memory of `check`", Subject::check_memory, memory, 12.0),
        scaling(results, "memory of the server", Subject::server_memory, memory, 12.0),
        scaling(results, "edit to hints", Subject::edit_time, time, 4.0),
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

fn slowest_edits(tree: &Subject) -> Option<Verdict> {
    let times = tree.edit_times()?;
    let (median, slow) = (times.median(), times.percentile(99));
    Some(Verdict {
        measure: "Edit to hints, p99 against the median".to_owned(),
        found: format!("{} against {}: {}", time(slow), time(median), ratio(slow / median)),
        target: "at most 4×".to_owned(),
        is_met: slow / median <= 4.0,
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
        measure: format!("Memory of the server over {} edits", count(endurance.planned_edits)),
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
