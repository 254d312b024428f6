//! `tip-lsp run`: the interpreter on the standard streams.

use std::io::{self, BufRead, IsTerminal, Write};
use std::path::PathBuf;

use clap::ValueEnum;
use tip_ide::interpreter::{self, Console, Records, Shown};
use tip_ide::notation::counted;
use tip_ide::{AnalyzedFile, Code, Observations, Program, RunFailure, Settings};

use super::{Status, excerpt, output, ranges, sources};

#[derive(clap::Args)]
pub(super) struct Options {
    /// The program
    file: PathBuf,
    /// The arguments of `main`
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    arguments: Vec<i64>,
    /// What assigning a record does
    #[arg(long, value_enum, default_value = "reference")]
    records: Reading,
    /// Afterwards, show the values that the run stored beside the inferred ranges
    #[arg(long)]
    observe: bool,
    /// Stop after so many steps
    #[arg(long, value_name = "N", default_value_t = interpreter::Options::default().max_steps)]
    max_steps: u64,
    /// Stop at so many calls in progress
    #[arg(long, value_name = "N", default_value_t = interpreter::Options::default().max_depth)]
    max_depth: usize,
    /// Stop at so many cells of memory, of 16 bytes each
    #[arg(long, value_name = "N", default_value_t = interpreter::Options::default().max_cells)]
    max_cells: usize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Reading {
    /// It shares the record, as in tipc
    Reference,
    /// It copies the record, as at Aarhus
    Value,
}

pub(super) fn run(options: &Options, settings: &Settings) -> io::Result<Status> {
    let text = sources::read(&options.file)?;
    let program = Program::parse(&text);
    if !parses(options, &program) {
        return Ok(Status::Failure);
    }
    let Some(main) = program.resolve("main") else {
        output::complain(&format!("{} has no function `main` to run", options.file.display()));
        return Ok(Status::Failure);
    };
    let (expected, given) = (program[main].parameter_count, options.arguments.len());
    if expected != given {
        let expected = counted(expected, "argument");
        return Err(io::Error::other(format!(
            "`main` takes {expected}, and the command gives {given}"
        )));
    }

    let limits = options.for_interpreter(&settings.for_program(&program));
    let mut failure = None;
    output::print(|out| {
        let (mut terminal, mut observations) = (Terminal::new(out), Observations::default());
        let arguments = &options.arguments;
        let outcome = if options.observe {
            tip_ide::run(&program, main, arguments, limits, &mut terminal, &mut observations)
        } else {
            tip_ide::run(&program, main, arguments, limits, &mut terminal, &mut ())
        };
        terminal.written?;
        match outcome {
            Ok(result) => writeln!(out, "{result}")?,
            Err(stop) => failure = Some(stop),
        }
        if options.observe {
            let labels = AnalyzedFile::new(&text, settings).compare_with_run(&observations);
            writeln!(out)?;
            ranges::write_annotated(out, program.text(), &labels)?;
        }
        Ok(())
    })?;
    Ok(failure.map_or(Status::Success, |failure| report(options, &program, &failure)))
}

impl Options {
    fn for_interpreter(&self, settings: &Settings) -> interpreter::Options {
        let Self { max_steps, max_depth, max_cells, .. } = *self;
        let records = match self.records {
            Reading::Reference => Records::Reference,
            Reading::Value => Records::Value,
        };
        let int_bits = settings.analysis.int_bits;
        interpreter::Options { records, int_bits, max_steps, max_depth, max_cells }
    }
}

/// Shows the syntax errors, if any. Other mistakes stop a run only when it gets to them.
fn parses(options: &Options, program: &Program) -> bool {
    let mut errors = tip_ide::static_errors(program);
    errors.retain(|error| matches!(error.code, Code::Syntax | Code::Limit));
    for error in &errors {
        output::remark(excerpt::render(&options.file, program.text(), error));
    }
    errors.is_empty()
}

fn report(options: &Options, program: &Program, failure: &RunFailure) -> Status {
    output::remark(excerpt::render_failure(&options.file, program.text(), failure));
    if failure.is_cut_off {
        output::remark("The flags --max-steps, --max-depth and --max-cells raise the limits.");
    }
    Status::Failure
}

/// Reads integers from standard input as the run asks for them, and prints its outputs.
struct Terminal<'a> {
    out: &'a mut dyn Write,
    is_watched: bool,
    /// The first error in writing, which ends the run.
    written: io::Result<()>,
    /// The rest of the last line read, in reverse.
    words: Vec<String>,
}

impl<'a> Terminal<'a> {
    fn new(out: &'a mut dyn Write) -> Self {
        Self { out, is_watched: io::stdout().is_terminal(), written: Ok(()), words: Vec::new() }
    }
}

impl Console for Terminal<'_> {
    fn input(&mut self) -> Result<i64, String> {
        loop {
            if let Some(word) = self.words.pop() {
                return word
                    .parse()
                    .map_err(|_| format!("the input `{word}` is not a 64-bit integer"));
            }
            // Whoever answers should see the question first.
            _ = self.out.flush();
            let mut line = Vec::new();
            match io::stdin().lock().read_until(b'\n', &mut line) {
                Ok(0) => return Ok(0),
                Ok(_) => {}
                Err(error) => return Err(format!("cannot read the input: {error}")),
            }
            let line = String::from_utf8_lossy(&line);
            let words = line.trim_start_matches('\u{feff}').split_whitespace();
            self.words = words.rev().map(str::to_owned).collect();
        }
    }

    fn output(&mut self, value: Shown<'_>) {
        if self.written.is_ok() {
            self.written = writeln!(self.out, "{value}");
        }
        if self.is_watched {
            _ = self.out.flush();
        }
    }

    fn is_cancelled(&self) -> bool {
        self.written.is_err()
    }
}
