//! Runs the real binary as a user of the command line does.

mod check;
mod compare;
mod explain;
mod files;
mod formats;
mod formatter;
mod graph;
mod limits;
mod manual;
#[path = "../support/nesting.rs"]
mod nesting;
mod ranges;
#[cfg(unix)]
mod rewriting;
mod run;
mod sarif;
mod trace;
mod usage;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// Overruns its array when the input is 3.
const OVERRUN: &str = "\
main() {
  var a, i;
  a = [3 of 0];
  i = input;
  if (i >= 0 and i <= 3) a[i] = 1;
  return a[0];
}
";

/// What a command left behind.
#[derive(Debug, PartialEq, Eq)]
struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Outcome {
    /// The entry of the first file in the JSON.
    fn file(&self) -> Value {
        self.json()["files"][0].take()
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// A temporary folder to run commands in.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(self, path: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    fn read(&self, path: &str) -> Vec<u8> {
        std::fs::read(self.path(path)).unwrap()
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.run_with_input(arguments, "")
    }

    fn run_with_input(&self, arguments: &str, input: &str) -> Outcome {
        run_in(self.0.path(), arguments, input)
    }
}

/// A folder that holds the program as `a.tip`.
fn program(text: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("a.tip", text)
}

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tip-lsp"));
    command.current_dir(folder).args(arguments.split_whitespace());
    command.env_remove("CLICOLOR_FORCE").env_remove("TIP_LOG");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs a command on the examples of the manual.
fn run_at_root(arguments: &str) -> Outcome {
    run_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments, "")
}

fn run_in(folder: &Path, arguments: &str, input: &str) -> Outcome {
    let mut child = command(folder, arguments).spawn().unwrap();
    // A command that reads nothing may have ended already.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    Outcome {
        status: output.status.code().expect("ended by a signal"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}
