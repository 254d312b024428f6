//! Times whole processes, from their start to their exit.

use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use serde::Deserialize;

use crate::measure::Budget;
use crate::results::{Cold, Proofs, Times};
use crate::{Result, machine};

/// A process that takes longer is stopped.
const LONGEST_RUN: Duration = Duration::from_secs(150);

/// How often a timed run is looked at: too seldom to slow it down.
const SELDOM: Duration = Duration::from_millis(50);

/// How often the run that measures memory is looked at.
const OFTEN: Duration = Duration::from_micros(200);

pub(crate) fn check(binary: &Path, file: &Path, budget: Budget) -> Result<Cold> {
    let mut command = Command::new(binary);
    command.arg("check").arg(file);
    let peak_bytes = run(&mut command, OFTEN)?.peak_bytes;
    Ok(Cold { peak_bytes, ..repeat(&mut command, budget)? })
}

/// Runs Eva at its default precision. It is spared overflow checks, which `check` leaves out too.
pub(crate) fn eva(file: &Path, budget: Budget) -> Result<Cold> {
    let options = ["-eva", "-no-warn-signed-overflow", "-eva-no-print", "-eva-no-show-progress"];
    repeat(Command::new("frama-c").args(options).arg(file), budget)
}

pub(crate) fn cppcheck(file: &Path, budget: Budget) -> Result<Cold> {
    repeat(Command::new("cppcheck").arg("--quiet").arg(file), budget)
}

pub(crate) fn proofs(binary: &Path, file: &Path) -> Result<Proofs> {
    #[derive(Deserialize)]
    struct Report {
        files: [File; 1],
    }
    #[derive(Deserialize)]
    struct File {
        checks: Vec<Check>,
    }
    #[derive(Deserialize)]
    struct Check {
        verdict: String,
    }

    let finished = run(Command::new(binary).args(["check", "--format", "json"]).arg(file), SELDOM)?;
    let Report { files: [File { checks }] } = serde_json::from_slice(&finished.output)?;
    let proved = checks.iter().filter(|check| matches!(&*check.verdict, "safe" | "unreachable"));
    Ok(Proofs { proved: proved.count(), checks: checks.len() })
}

fn repeat(command: &mut Command, budget: Budget) -> Result<Cold> {
    let runs = budget.rounds().map(|_| run(command, SELDOM)).collect::<Result<Vec<_>>>()?;
    let times = Times::new(runs.iter().map(|run| run.seconds).collect()).ok_or("no run")?;
    Ok(Cold { times, peak_bytes: runs.iter().filter_map(|run| run.peak_bytes).reduce(f64::max) })
}

struct Finished {
    seconds: f64,
    peak_bytes: Option<f64>,
    output: Vec<u8>,
}

/// Runs a command that must succeed, and reads its peak memory at every `interval`.
///
/// The peak that `wait4` reports would not do: it starts from the memory of this process.
fn run(command: &mut Command, interval: Duration) -> Result<Finished> {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    let started = Instant::now();
    let mut child = command.spawn()?;
    let mut stream = child.stdout.take().ok_or("no standard output")?;
    let (sender, closed) = mpsc::channel();
    thread::spawn(move || {
        let mut output = Vec::new();
        _ = sender.send(stream.read_to_end(&mut output).map(|_| output));
    });

    let mut peak_bytes = None;
    let output = loop {
        match closed.recv_timeout(interval) {
            Err(RecvTimeoutError::Timeout) if started.elapsed() < LONGEST_RUN => {
                peak_bytes = machine::peak_memory(child.id()).or(peak_bytes);
            }
            Err(_) => {
                child.kill()?;
                child.wait()?;
                return Err(format!("stopped after {} s", LONGEST_RUN.as_secs()).into());
            }
            Ok(output) => break output,
        }
    };
    let status = child.wait()?;
    let seconds = started.elapsed().as_secs_f64();
    if !status.success() {
        return Err(format!("it ended with {status}").into());
    }
    Ok(Finished { seconds, peak_bytes, output: output? })
}
