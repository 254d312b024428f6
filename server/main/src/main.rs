//! The `tip-lsp` binary: a language server and a command line, two thin fronts over `tip_ide`.

mod cli;
mod explanations;
mod files;
mod lsp;
mod memory;

use std::process::ExitCode;
use std::{env, io, thread};

use tracing::level_filters::LevelFilter;

/// The stack of every thread that takes on a whole file, as the analysis recurses as deep as a
/// program nests. Only the pages that are touched take memory.
const STACK_SIZE: usize = 64 << 20;

fn main() -> ExitCode {
    start_logging();
    let worker = thread::Builder::new().stack_size(STACK_SIZE).spawn(cli::main);
    let outcome = worker.expect("the system refused a thread").join();
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Logs to standard error, at the level in `TIP_LOG`.
fn start_logging() {
    let wanted = env::var("TIP_LOG").ok().filter(|wanted| !wanted.is_empty());
    let level = wanted.as_ref().and_then(|wanted| wanted.parse().ok());
    tracing_subscriber::fmt()
        .with_max_level(level.unwrap_or(LevelFilter::WARN))
        .with_writer(io::stderr)
        .log_internal_errors(false)
        .init();
    if let (Some(wanted), None) = (wanted, level) {
        tracing::warn!("TIP_LOG is {wanted:?}; use off, error, warn, info, debug or trace");
    }
}
