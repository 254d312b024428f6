//! What a compiler's flags say about how to read a file.

use std::path::{Path, PathBuf};

use crate::target::{DataModel, Target};

/// How to read a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The machine.
    pub target: Target,
    /// `-I`, in order.
    pub include_folders: Vec<PathBuf>,
    /// `-isystem`, in order.
    pub system_folders: Vec<PathBuf>,
    /// `-D` and `-U`, in order.
    pub macros: Vec<MacroFlag>,
    /// `-include`, in order.
    pub forced_includes: Vec<PathBuf>,
    /// Uses our own standard headers even where the machine has some.
    pub only_stand_in_headers: bool,
    /// Expands `isdigit`, `assert` and their like as a compiler does, so that their names are lost.
    pub expand_library_macros: bool,
}

/// A macro that the command line defines or removes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MacroFlag {
    /// `-D`, with `NAME`, `NAME=text` or `NAME(x)=text`.
    Define(String),
    /// `-U`.
    Undefine(String),
}

impl Options {
    /// Takes the flags that matter from a compiler's arguments, and ignores the rest. Relative
    /// paths start at `folder`.
    ///
    /// # Errors
    ///
    /// A message, if the last flag lacks its value. The flags before it have been taken.
    pub fn add_flags(&mut self, flags: &[impl AsRef<str>], folder: &Path) -> Result<(), String> {
        let mut flags = flags.iter().map(AsRef::as_ref);
        while let Some(flag) = flags.next() {
            let with_value = ["-I", "-iquote", "-D", "-U", "-isystem", "-include-pch", "-include"];
            let Some(name) = with_value.into_iter().find(|name| flag.starts_with(name)) else {
                self.add_switch(flag);
                continue;
            };
            let value = match &flag[name.len()..] {
                "" => flags.next().ok_or_else(|| format!("`{name}` needs a value"))?,
                joined => joined,
            };
            match name {
                "-include-pch" => {}
                "-I" | "-iquote" => self.include_folders.push(folder.join(value)),
                "-D" => self.macros.push(MacroFlag::Define(value.to_owned())),
                "-U" => self.macros.push(MacroFlag::Undefine(value.to_owned())),
                "-isystem" => self.system_folders.push(folder.join(value)),
                _ => self.forced_includes.push(folder.join(value)),
            }
        }
        Ok(())
    }

    fn add_switch(&mut self, flag: &str) {
        match flag {
            "-funsigned-char" | "-fno-signed-char" => self.target.unsigned_char = true,
            "-fsigned-char" | "-fno-unsigned-char" => self.target.unsigned_char = false,
            "-fwrapv" => self.target.wrapv = true,
            "-fno-wrapv" => self.target.wrapv = false,
            "-m32" => self.target.model = DataModel::Ilp32,
            // The language stays the same, but the headers leave names such as `getline` free.
            _ if flag == "-ansi" || flag.starts_with("-std=c") => {
                self.macros.push(MacroFlag::Define("__STRICT_ANSI__".to_owned()));
            }
            _ => {}
        }
    }
}
