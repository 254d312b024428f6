//! Examines many programs on several threads, and reports what was found, shrunk.
//!
//! | Variable | Meaning |
//! |---|---|
//! | `TIP_PROGRAMS` | How many programs |
//! | `TIP_SEED` | The seed of the first. Each program depends on its own seed alone. |
//! | `TIP_THREADS` | How many threads, by default one for each core |
//! | `TIP_SECONDS` | Start no program after this time |
//! | `TIP_FINDINGS` | How many findings of each topic to shrink and print, by default 1 |
//! | `TIP_TOPICS` | Count only these topics, such as `value,verdict`. The net under the memory model is `state`. |
//! | `TIP_DUMP` | A folder for each program while it is examined. Those with a finding stay, and so does one that hangs. |

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::differential::oracle::{Coverage, Effort, Lie};
use crate::differential::{examine, shrinking};

/// A program, and how hard to look at it.
pub(crate) struct Subject {
    pub(crate) name: String,
    pub(crate) text: String,
    pub(crate) effort: Effort,
}

fn from_environment(name: &str, default: u64) -> u64 {
    let parse = |value: String| value.parse().unwrap_or_else(|_| panic!("{name} is no number"));
    std::env::var(name).map_or(default, parse)
}

/// The seeds that the environment asks for, or else this many.
pub(crate) fn seeds(default_count: u64) -> std::ops::Range<u64> {
    let first = from_environment("TIP_SEED", 0);
    first..first + from_environment("TIP_PROGRAMS", default_count)
}

/// Examines the subject of each number, and panics at the end if anything was found.
pub(crate) fn assert_no_lies(
    numbers: std::ops::Range<u64>,
    subject: impl Fn(u64) -> Subject + Sync,
) -> Coverage {
    let (start, next) = (Instant::now(), AtomicU64::new(numbers.start));
    let time = Duration::from_secs(from_environment("TIP_SECONDS", u64::MAX));
    let outcome = Mutex::new(Outcome::default());
    let work = || {
        while start.elapsed() < time
            && let number = next.fetch_add(1, Ordering::Relaxed)
            && number < numbers.end
        {
            visit(&subject(number), &outcome, start);
        }
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| {
        for _ in 0..from_environment("TIP_THREADS", cores as u64) {
            std::thread::Builder::new().stack_size(16 << 20).spawn_scoped(scope, work).unwrap();
        }
    });

    let Outcome { programs, coverage, mut findings, slowest } = outcome.into_inner().unwrap();
    println!(
        "{programs} programs in {:.1?}, the slowest {slowest:.1?}: {coverage:?}",
        start.elapsed()
    );
    findings.sort_by_key(|(lie, _)| lie.topic);
    let topics = findings.chunk_by(|one, other| one.0.topic == other.0.topic).map(|findings| {
        let names: Vec<&str> = findings.iter().take(20).map(|(_, name)| name.as_str()).collect();
        format!("{:?}: {} ({})", findings[0].0.topic, findings.len(), names.join(", "))
    });
    assert!(findings.is_empty(), "lies, by topic:\n{}", topics.collect::<Vec<_>>().join("\n"));
    coverage
}

#[derive(Default)]
struct Outcome {
    programs: u64,
    coverage: Coverage,
    findings: Vec<(Lie, String)>,
    slowest: (Duration, String),
}

fn visit(subject: &Subject, outcome: &Mutex<Outcome>, campaign_start: Instant) {
    let Subject { name, text, effort } = subject;
    let dump = std::env::var_os("TIP_DUMP").map(|folder| {
        std::fs::create_dir_all(&folder).unwrap();
        let path = PathBuf::from(folder).join(name.replace([' ', '/'], "-") + ".tip");
        std::fs::write(&path, text).unwrap();
        path
    });
    let (start, mut coverage) = (Instant::now(), Coverage::default());
    let lie = examine(text, effort, &mut coverage).err().filter(|lie| lie.topic.is_wanted());

    let mut outcome = outcome.lock().unwrap();
    outcome.programs += 1;
    outcome.coverage.add(&coverage);
    outcome.slowest = outcome.slowest.clone().max((start.elapsed(), name.clone()));
    let Some(lie) = lie else {
        return dump.into_iter().for_each(|it| std::fs::remove_file(it).unwrap());
    };
    let earlier = outcome.findings.iter().filter(|it| it.0.topic == lie.topic).count();
    outcome.findings.push((Lie::clone(&lie), name.clone()));
    drop(outcome);
    if (earlier as u64) < from_environment("TIP_FINDINGS", 1) {
        let time = campaign_start.elapsed();
        println!("\n{name}, after {time:.1?}: {}", shrinking::report(text, *lie, effort));
    }
}

impl Coverage {
    fn add(&mut self, other: &Self) {
        self.runs += other.runs;
        self.returned_runs += other.returned_runs;
        self.values += other.values;
        self.relations += other.relations;
        self.passed_checks += other.passed_checks;
        self.failed_checks += other.failed_checks;
        self.hints += other.hints;
        self.hovers += other.hovers;
        self.messages += other.messages;
        self.net += other.net;
    }
}
