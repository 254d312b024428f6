//! The default domain is never wider than intervals or zones, and proves all that they do.

use std::collections::BTreeMap;

use rayon::prelude::*;
use tip_analysis::Domain;
use tip_ide::{AnalyzedFile, Range, Verdict};

use crate::campaign::seeds;
use crate::differential::generator;
use crate::{analyze, own_programs, public_programs};

/// Every range that a file lists, by its offset and what it is of.
fn ranges(file: &AnalyzedFile) -> BTreeMap<(usize, String), Range> {
    let mut all: BTreeMap<(usize, String), Range> = BTreeMap::new();
    for entry in file.ranges() {
        all.insert((entry.offset, format!("{:?} {}", entry.access, entry.name)), entry.range);
    }
    for entry in file.loops() {
        for (name, range) in entry.head {
            all.insert((entry.offset, format!("head {name}")), range);
        }
    }
    all
}

fn is_within(inner: Range, outer: Range) -> bool {
    outer.lo.is_none_or(|lo| inner.lo.is_some_and(|it| it >= lo))
        && outer.hi.is_none_or(|hi| inner.hi.is_some_and(|it| it <= hi))
}

/// Where the default says less than another domain.
fn shortfalls(name: &str, text: &str) -> Vec<String> {
    let mut found = Vec::new();
    if text.contains("// tip:") {
        return found;
    }
    let (full, witnesses) = (analyze(text), Default::default());
    for domain in [Domain::Interval, Domain::Zone] {
        let mut settings = full.settings.clone();
        settings.analysis.domain = domain;
        let other = full.with_settings(settings, &()).unwrap();
        let theirs = ranges(&other);
        for (key, range) in ranges(&full) {
            if !theirs.get(&key).is_some_and(|&it| is_within(range, it)) {
                found.push(format!(
                    "{name}: {key:?} is {range:?}, and {:?} in {domain:?}",
                    theirs.get(&key)
                ));
            }
        }
        let is_proved = |verdict| matches!(verdict, Verdict::Safe | Verdict::Unreachable);
        for (ours, theirs) in full.checks(&witnesses).zip(other.checks(&witnesses)) {
            if is_proved(theirs.verdict) && !is_proved(ours.verdict) {
                found.push(format!("{name}: only {domain:?} proves the check at {}", ours.offset));
            }
        }
    }
    found
}

fn assert_none(shortfalls: impl ParallelIterator<Item = Vec<String>>) {
    let all: Vec<String> = shortfalls.flatten().collect();
    assert!(all.is_empty(), "{} in all:\n{}", all.len(), all[..all.len().min(20)].join("\n"));
}

#[test]
fn on_generated_programs() {
    let of_seed = |seed| shortfalls(&format!("seed {seed}"), &generator::program(seed));
    assert_none(seeds(100).into_par_iter().map(of_seed));
}

#[test]
fn on_our_programs() {
    assert_none(own_programs().par_iter().map(|it| shortfalls(&it.0.to_string_lossy(), &it.1)));
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn on_public_programs() {
    let programs = public_programs("");
    assert_none(programs.par_iter().map(|it| shortfalls(&it.0.to_string_lossy(), &it.1)));
}
