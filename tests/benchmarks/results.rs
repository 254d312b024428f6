//! What one run of the benchmark found. Whatever was not measured is `None` or empty.

use crate::programs::Reach;

#[derive(Default)]
pub(crate) struct Results {
    /// The call tree at a tenth of the size, at the size that the targets are for, and at ten times.
    pub(crate) trees: [Subject; 3],
    pub(crate) shapes: Vec<Subject>,
    pub(crate) typing: Option<Times>,
    pub(crate) everyday_edits: Option<ByProgram>,
    pub(crate) everyday_final_results: Option<ByProgram>,
    /// Keystrokes in the program that builds a tree.
    pub(crate) inserts: Option<Times>,
    pub(crate) growth: Vec<Growth>,
    pub(crate) start: Option<Times>,
    pub(crate) endurance: Option<Endurance>,
    /// Sentences on the machine, the versions, and anything that was skipped or that failed.
    pub(crate) notes: Vec<String>,
    pub(crate) has_failed: bool,
}

/// The measurements on one program.
#[derive(Default)]
pub(crate) struct Subject {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) lines: usize,
    pub(crate) check: Option<Cold>,
    pub(crate) proofs: Option<Proofs>,
    pub(crate) edits: Option<Edits>,
    pub(crate) parse: Option<Times>,
    pub(crate) reparse: Option<Times>,
    pub(crate) eva: Option<Cold>,
    pub(crate) cppcheck: Option<Cold>,
    pub(crate) clangd: Option<Times>,
}

/// What a shape costs at a size and at ten times that, or why it could not be measured.
pub(crate) struct Growth {
    pub(crate) description: String,
    pub(crate) sizes: [(usize, Result<Cold, String>); 2],
}

/// Times in seconds, each with the name of its program.
pub(crate) struct ByProgram(pub(crate) Vec<(f64, String)>);

/// Runs of a whole process.
pub(crate) struct Cold {
    pub(crate) times: Times,
    pub(crate) peak_bytes: Option<f64>,
}

/// How many of the operations that can stop a run are safe or unreachable.
pub(crate) struct Proofs {
    pub(crate) proved: usize,
    pub(crate) checks: usize,
}

pub(crate) struct Edits {
    /// The seconds from each edit to its hints.
    pub(crate) timed: Vec<(Reach, f64)>,
    /// How many more edits changed no hint on the screen, and so do not count.
    pub(crate) without_effect: usize,
    pub(crate) peak_bytes: Option<f64>,
}

/// The server's resident memory over a long series of edits.
pub(crate) struct Endurance {
    pub(crate) planned_edits: usize,
    pub(crate) edits: usize,
    /// The most in the second third of the edits, when the caches have had time to fill.
    pub(crate) early_bytes: f64,
    /// The most in the last third.
    pub(crate) late_bytes: f64,
    pub(crate) peak_bytes: f64,
}

/// At least one time, in seconds.
pub(crate) struct Times(Vec<f64>);

impl Results {
    /// The tree that the targets are for.
    pub(crate) fn tree(&self) -> &Subject {
        &self.trees[1]
    }
}

impl Subject {
    pub(crate) fn check_time(&self) -> Option<f64> {
        Some(self.check.as_ref()?.times.median())
    }

    pub(crate) fn check_memory(&self) -> Option<f64> {
        self.check.as_ref()?.peak_bytes
    }

    pub(crate) fn server_memory(&self) -> Option<f64> {
        self.edits.as_ref()?.peak_bytes
    }

    /// The times of the edits of every reach together.
    pub(crate) fn edit_times(&self) -> Option<Times> {
        Times::new(self.edits.as_ref()?.timed.iter().map(|(_, time)| *time).collect())
    }

    pub(crate) fn edit_time(&self) -> Option<f64> {
        Some(self.edit_times()?.median())
    }

    /// The median of the kind of edit that takes longest.
    pub(crate) fn slowest_edit_time(&self) -> Option<f64> {
        let kinds = Reach::ALL.into_iter().filter_map(|reach| self.edit_times_of(reach));
        kinds.map(|times| times.median()).max_by(f64::total_cmp)
    }

    pub(crate) fn edit_times_of(&self, wanted: Reach) -> Option<Times> {
        let edits = self.edits.as_ref()?.timed.iter().filter(|(reach, _)| *reach == wanted);
        Times::new(edits.map(|(_, time)| *time).collect())
    }
}

impl Growth {
    /// By which factors the time and the memory grow.
    pub(crate) fn factors(&self) -> Option<[f64; 2]> {
        let [(_, Ok(small)), (_, Ok(large))] = &self.sizes else { return None };
        Some([large.times.median() / small.times.median(), large.peak_bytes? / small.peak_bytes?])
    }
}

impl ByProgram {
    pub(crate) fn times(&self) -> Option<Times> {
        Times::new(self.0.iter().map(|(seconds, _)| *seconds).collect())
    }

    /// The longest time of each program, the slowest first.
    pub(crate) fn slowest(&self) -> Vec<&(f64, String)> {
        let programs = self.0.chunk_by(|one, other| one.1 == other.1);
        let longest = programs.filter_map(|it| it.iter().max_by(|a, b| a.0.total_cmp(&b.0)));
        let mut longest: Vec<_> = longest.collect();
        longest.sort_by(|one, other| other.0.total_cmp(&one.0));
        longest
    }
}

impl Times {
    pub(crate) fn new(mut seconds: Vec<f64>) -> Option<Times> {
        seconds.sort_by(f64::total_cmp);
        (!seconds.is_empty()).then_some(Times(seconds))
    }

    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn median(&self) -> f64 {
        self.percentile(50)
    }

    /// Uses the nearest rank, so the result is always a time that was measured.
    pub(crate) fn percentile(&self, percent: usize) -> f64 {
        self.0[(self.0.len() * percent).div_ceil(100) - 1]
    }
}
