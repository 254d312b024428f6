//! Runs a C compiler as the judge.

use std::process::Command;

use tip_c::{DataModel, Options, Target};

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

pub(crate) fn has_clang() -> bool {
    Command::new("clang").arg("--version").output().is_ok()
}

/// A compiler for a target, and our options for the same one.
pub(crate) struct Judge {
    pub(crate) program: &'static str,
    pub(crate) flags: Vec<&'static str>,
    pub(crate) options: Options,
}

/// `cc` judges the host's data model, and clang, if it is there, those that `cc` does not know.
pub(crate) fn judges() -> Vec<Judge> {
    let judge = |program, flag, model, unsigned_char| {
        let target = Target { model, unsigned_char, wrapv: false };
        let sign = if unsigned_char { "-funsigned-char" } else { "-fsigned-char" };
        Judge {
            program,
            flags: vec![flag, sign],
            options: Options { target, ..Options::default() },
        }
    };
    let mut judges = vec![judge("cc", "-O0", DataModel::Lp64, false)];
    if cfg!(target_arch = "x86_64") {
        judges.push(judge("cc", "-m32", DataModel::Ilp32, true));
    }
    if has_clang() {
        judges.push(judge("clang", "--target=x86_64-w64-mingw32", DataModel::Llp64, false));
        judges.push(judge("clang", "--target=msp430", DataModel::Ip16, true));
    }
    judges
}

impl Judge {
    pub(crate) fn compile(&self, more: &[&str], text: &str) -> Result<String, String> {
        let output = compile(self.program, &[&self.flags, more].concat(), text.as_bytes())?;
        Ok(String::from_utf8_lossy(&output).into_owned())
    }
}
