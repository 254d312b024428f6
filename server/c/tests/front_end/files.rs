//! Files for the tests: in memory, or on the disk.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use tip_c::{Document, Files, Options, Sources, Unit};

pub(crate) struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> Option<Vec<u8>> {
        fs::read(path).ok()
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
    }
}

/// A machine with no headers but the given ones. Its clones share them.
#[derive(Clone, Default)]
pub(crate) struct Memory {
    texts: Arc<Mutex<HashMap<PathBuf, String>>>,
}

impl Memory {
    pub(crate) fn write(&self, path: &str, text: &str) {
        self.texts.lock().unwrap().insert(path.into(), text.to_owned());
    }
}

impl Files for Memory {
    fn read(&self, path: &Path) -> Option<Vec<u8>> {
        self.texts.lock().unwrap().get(path).map(|text| text.clone().into_bytes())
    }

    fn list(&self, _: &Path) -> Vec<PathBuf> {
        Vec::new()
    }
}

pub(crate) fn with_headers(headers: &[(&str, &str)]) -> Sources {
    let memory = Memory::default();
    headers.iter().for_each(|(path, text)| memory.write(path, text));
    Sources::new(memory)
}

/// A text as the file `/p/main.c`, on a machine that has no headers.
pub(crate) fn open(text: &str, options: &Options) -> Arc<Unit> {
    let sources = Arc::new(with_headers(&[]));
    Document::new(Path::new("/p/main.c"), options.clone(), sources).update(text.as_bytes())
}
