//! The command line. Each command has a file of its own.

mod check;
mod compare;
mod console;
mod excerpt;
mod explain;
mod fingerprints;
mod flags;
mod format;
mod graph;
mod json;
mod output;
mod ranges;
mod run;
mod sarif;
mod selection;
mod sources;
mod stats;
mod table_format;
mod trace;

use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueEnum};

use self::flags::SettingFlags;
use crate::lsp;

/// Integer ranges and array bounds for TIP and SIP programs.
///
/// Without a command it is a language server, which speaks on standard input and output.
#[derive(Parser)]
#[command(name = "tip-lsp", version, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// Be the language server, as without a command
    #[arg(long)]
    stdio: bool,
    /// Some editors pass this to every server.
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<String>,
    #[command(flatten)]
    settings: SettingFlags,
}

#[derive(Subcommand)]
enum Command {
    /// Show the source with its hints, as an editor does
    Ranges(ranges::Options),
    /// Report what is wrong or may be, and count the checks by verdict
    Check(check::Options),
    /// Run a program: print each output, then the result of `main`
    Run(run::Options),
    /// Show the solver's steps in one function as a table
    Trace(trace::Options),
    /// Set the solvers side by side: invariants, checks proved and cost
    Compare(compare::Options),
    /// Draw a function's control-flow graph with its ranges
    Graph(graph::Options),
    /// Lay programs out in one style, changing only white space
    Format(format::Options),
    /// Say what the code of a diagnostic means, with an example and what to do about it
    Explain(explain::Options),
    /// Print a script that completes these commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// How a command prints its results.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// The exit statuses, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    /// The program has an error, or its run failed.
    Failure = 1,
    /// We could not do what was asked.
    Trouble = 2,
}

/// Runs the command that the arguments of the process name.
pub(crate) fn main() -> ExitCode {
    // The shells of Windows leave it to the program to expand `*.tip`.
    let Arguments { command, settings: SettingFlags(settings), .. } =
        Arguments::parse_from(wild::args_os());
    let outcome = match command {
        None => match lsp::serve(settings) {
            Ok(code) => return code,
            Err(error) => Err(error),
        },
        Some(Command::Ranges(options)) => ranges::run(&options, &settings),
        Some(Command::Check(options)) => check::run(&options, &settings),
        Some(Command::Run(options)) => run::run(&options, &settings),
        Some(Command::Trace(options)) => trace::run(&options, &settings),
        Some(Command::Compare(options)) => compare::run(&options, &settings),
        Some(Command::Graph(options)) => graph::run(&options, &settings),
        Some(Command::Format(options)) => format::run(&options),
        Some(Command::Explain(options)) => explain::run(&options),
        Some(Command::Completions { shell }) => print_completions(shell),
    };
    let status = outcome.unwrap_or_else(|error| {
        output::complain(&error);
        Status::Trouble
    });
    ExitCode::from(status as u8)
}

fn print_completions(shell: clap_complete::Shell) -> io::Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "tip-lsp", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(Status::Success)
}
