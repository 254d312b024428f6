//! Where text comes from. The crate does no I/O: it asks a [`Files`], and remembers the answers.

mod guard;
mod search;
mod stand_ins;

use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::lex::{Lexed, lex};
use crate::limits::MAX_FILE_SIZE;
use crate::position::{Name, Span};
use crate::problem::ProblemCode;
pub(crate) use search::{SearchFolder, search_path};
pub(crate) use stand_ins::{BUILTINS, STAND_IN_FOLDER};

/// The files of a machine, as the user sees them: an editor answers with unsaved text.
pub trait Files: Send + Sync {
    /// The bytes of a file, or `None` if there is no such regular file. There is no need to give
    /// more than one byte past [`MAX_FILE_SIZE`].
    fn read(&self, path: &Path) -> Option<Vec<u8>>;

    /// The paths of what a folder holds, in any order. It is used to find a compiler's headers.
    fn list(&self, folder: &Path) -> Vec<PathBuf>;
}

/// Each path that was tried, and what was there.
pub(crate) type Probes = FxHashMap<PathBuf, Option<Arc<SourceFile>>>;

/// The headers that have been read and lexed. Any number of documents can share them.
pub struct Sources {
    files: Box<dyn Files>,
    cache: Mutex<Probes>,
    machine_folders: OnceLock<Vec<PathBuf>>,
    changes: AtomicU64,
}

impl Sources {
    /// Nothing is read until a document needs it.
    pub fn new(files: impl Files + 'static) -> Self {
        Self {
            files: Box::new(files),
            cache: Mutex::default(),
            machine_folders: OnceLock::new(),
            changes: AtomicU64::new(0),
        }
    }

    /// Says that a file was changed, made or deleted. The documents that looked for it read it
    /// again at their next update.
    pub fn changed(&self, path: &Path) {
        if self.cache().remove(&normalize(path)).is_some() {
            self.changes.fetch_add(1, Ordering::SeqCst);
        }
    }

    /// A number that grows whenever a file is forgotten.
    pub(crate) fn changes(&self) -> u64 {
        self.changes.load(Ordering::SeqCst)
    }

    /// The file at a normalized path.
    pub(crate) fn get(&self, path: &Path) -> Option<Arc<SourceFile>> {
        let mut cache = self.cache();
        if let Some(known) = cache.get(path) {
            return known.clone();
        }
        let text = match path.strip_prefix(STAND_IN_FOLDER) {
            Ok(name) => stand_ins::header(name).map(Vec::from),
            Err(_) => self.files.read(path),
        };
        let file = text.map(|text| Arc::new(SourceFile::new(path.into(), text.into())));
        cache.insert(path.to_owned(), file.clone());
        file
    }

    /// Whether each path still leads to the text that it led to.
    pub(crate) fn still_has(&self, probes: &Probes) -> bool {
        let text = |file: &Option<Arc<SourceFile>>| file.as_ref().map(|file| file.text.clone());
        probes.iter().all(|(path, file)| text(&self.get(path)) == text(file))
    }

    fn cache(&self) -> MutexGuard<'_, Probes> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Removes `.` and `..` from a path, so that a file has one name however it was reached.
pub(crate) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => _ = normal.pop(),
            _ => normal.push(part),
        }
    }
    normal
}

/// A file with its lexemes.
#[derive(Debug)]
pub(crate) struct SourceFile {
    pub(crate) path: Arc<Path>,
    pub(crate) text: Arc<[u8]>,
    pub(crate) lexed: Lexed,
    /// While this macro is defined, including the file does nothing.
    pub(crate) guard: Option<Name>,
    line_ends: OnceLock<Vec<u32>>,
}

impl SourceFile {
    pub(crate) fn new(path: Arc<Path>, text: Arc<[u8]>) -> Self {
        let lexed = if refusal(&text).is_some() { Lexed::default() } else { lex(&text, 0) };
        Self { path, text, guard: guard::guard(&lexed.lexemes), lexed, line_ends: OnceLock::new() }
    }

    /// The file with the lexemes of one part alone.
    pub(crate) fn part(path: Arc<Path>, text: Arc<[u8]>, part: Span) -> Self {
        let lexed = lex(&text[part.range()], part.start);
        Self { path, text, lexed, guard: None, line_ends: OnceLock::new() }
    }

    /// The line of a byte, counted from 1.
    pub(crate) fn line(&self, offset: u32) -> u32 {
        let ends = self.line_ends.get_or_init(|| line_ends(&self.text).collect());
        1 + ends.partition_point(|&end| end < offset) as u32
    }
}

/// The last byte of each line break: LF, CRLF or CR.
pub(crate) fn line_ends(text: &[u8]) -> impl Iterator<Item = u32> {
    let ends_line = |at: usize| match text[at] {
        b'\r' => text.get(at + 1) != Some(&b'\n'),
        byte => byte == b'\n',
    };
    (0..text.len()).filter(move |&at| ends_line(at)).map(|at| at as u32)
}

/// Why a text is not read at all.
pub(crate) fn refusal(text: &[u8]) -> Option<(ProblemCode, String)> {
    if text.len() > MAX_FILE_SIZE {
        let message = format!("this file is larger than {} MiB", MAX_FILE_SIZE >> 20);
        return Some((ProblemCode::Limit, message));
    }
    if matches!(text, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
        return Some((ProblemCode::Syntax, "this file is in UTF-16; save it as UTF-8".to_owned()));
    }
    None
}
