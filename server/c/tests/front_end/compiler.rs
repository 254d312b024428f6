//! Runs a C compiler as the judge.

use std::process::Command;

/// The standard output of a compiler that is given a text, or its errors.
pub(crate) fn compile(program: &str, flags: &[&str], text: &[u8]) -> Result<Vec<u8>, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("main.c");
    std::fs::write(&path, text).unwrap();
    run(program, &[flags, &[path.to_str().unwrap()]].concat())
}

/// The standard output of a compiler, or its errors.
pub(crate) fn run(program: &str, arguments: &[&str]) -> Result<Vec<u8>, String> {
    let output = Command::new(program).args(["-std=gnu17", "-w"]).args(arguments).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run `{program}`: {error}"));
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(String::from_utf8_lossy(&output.stderr).into_owned())
    }
}
