//! Every check, range and loop invariant of a file, for other programs to read.

use std::iter::repeat;

use tip_analysis::{Range, Verdict};
use tip_lang::{CheckKind, ExprId};

use crate::file::AnalyzedFunction;
use crate::proofs::shown_verdict;
use crate::{AnalyzedFile, Witness, Witnesses};

/// One operation that can stop a run.
pub struct CheckEntry<'a> {
    /// Where its operator stands.
    pub offset: usize,
    /// How it can fail.
    pub kind: CheckKind,
    /// What the analysis concludes.
    pub verdict: Verdict,
    /// A run that fails there.
    pub witness: Option<&'a Witness>,
}

/// One occurrence of a variable that may hold an integer.
pub struct RangeEntry<'a> {
    /// Where the name stands.
    pub offset: usize,
    /// The name.
    pub name: &'a str,
    /// Whether the range is of the value read or of the value stored.
    pub access: Access,
    /// The integers, over all calling contexts.
    pub range: Range,
}

/// What an occurrence does with its variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// It reads the variable.
    Read,
    /// It gives the variable a value.
    Write,
}

/// The invariant of a reachable loop.
pub struct LoopEntry<'a> {
    /// Where the keyword stands.
    pub offset: usize,
    /// Each integer variable that the loop mentions, just before the test.
    pub head: Vec<(&'a str, Range)>,
}

/// How many checks have each verdict. `error` statements are often deliberate, and do not count.
/// An `assert` does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Those that cannot fail.
    pub safe: usize,
    /// Those that no run gets to.
    pub unreachable: usize,
    /// Those that fail whenever a run gets there, and any that a witness fails.
    pub fails: usize,
    /// The rest.
    pub unproved: usize,
}

impl AnalyzedFile {
    /// Every check, in source order.
    pub fn checks<'a>(&'a self, witnesses: &'a Witnesses) -> impl Iterator<Item = CheckEntry<'a>> {
        self.functions().flat_map(move |function| {
            function.report.checks.iter().map(move |check| CheckEntry {
                offset: function.range(check.site.operator).start,
                kind: check.site.kind,
                verdict: check.verdict,
                witness: witnesses.get(function.id, check.site),
            })
        })
    }

    /// The checks, counted by verdict.
    pub fn tally(&self) -> Tally {
        self.tally_with_witnesses(&Witnesses::default())
    }

    /// The checks as a reader counts them, to whom one that a run has failed is failing.
    pub fn tally_with_witnesses(&self, witnesses: &Witnesses) -> Tally {
        let mut tally = Tally::default();
        let checks = self.functions().flat_map(|it| it.report.checks.iter().zip(repeat(it)));
        for (check, function) in checks {
            let Some(verdict) = shown_verdict(function, check) else { continue };
            *match verdict {
                _ if witnesses.get(function.id, check.site).is_some() => &mut tally.fails,
                Verdict::Safe => &mut tally.safe,
                Verdict::Unreachable => &mut tally.unreachable,
                Verdict::Fails => &mut tally.fails,
                Verdict::Unproved => &mut tally.unproved,
            } += 1;
        }
        tally
    }

    /// Every occurrence of a variable that may hold an integer, in source order.
    pub fn ranges(&self) -> impl Iterator<Item = RangeEntry<'_>> {
        self.functions().flat_map(ranges_in)
    }

    /// Every reachable loop, in source order.
    pub fn loops(&self) -> impl Iterator<Item = LoopEntry<'_>> {
        self.functions().flat_map(|analyzed| {
            let function = &self.program[analyzed.id];
            function.cfg.loop_ids().filter_map(move |id| {
                let variables = &analyzed.report.details().invariant(id)?.variables;
                let head = variables.iter().filter_map(|(local, fact)| {
                    Some((&*function[*local].name, fact.value.integer?))
                });
                Some(LoopEntry {
                    offset: analyzed.range(function[id].keyword).start,
                    head: head.collect(),
                })
            })
        })
    }
}

fn ranges_in(analyzed: AnalyzedFunction<'_>) -> Vec<RangeEntry<'_>> {
    let (function, details) = (&analyzed.file.program[analyzed.id], analyzed.report.details());
    let mut is_target = vec![false; function.exprs.len()];
    for node in function.cfg.node_ids() {
        if let Some(target) = function.cfg.target(node) {
            is_target[target.index()] = true;
        }
    }

    let parameters = function
        .parameters()
        .map(|it| (it, function[it].span, Access::Write, details.parameter(it)));
    let mentions = (0..function.exprs.len()).map(ExprId::new).filter_map(|expr| {
        let (access, fact) = if is_target[expr.index()] {
            (Access::Write, details.written(expr))
        } else {
            (Access::Read, details.read(expr))
        };
        Some((function.local_of(expr)?, function[expr].span, access, fact))
    });
    let entries = parameters.chain(mentions).filter_map(|(local, span, access, fact)| {
        let (offset, name) = (analyzed.range(span).start, &*function[local].name);
        Some(RangeEntry { offset, name, access, range: fact?.value.integer? })
    });
    let mut entries: Vec<_> = entries.collect();
    entries.sort_by_key(|entry| entry.offset);
    entries
}
