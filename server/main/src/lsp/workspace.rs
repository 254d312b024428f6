//! Finds functions by name: in the open documents, and in the programs of the workspace's folders.
//! Those are read when a search first needs them, and again only after they have changed.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use dashmap::DashSet;
use serde_json::Value;
use tip_ide::Program;
use tower_lsp::lsp_types::{SymbolInformation, Url, WorkspaceFoldersChangeEvent};

use super::handlers::function_symbols;
use super::positions::Encoding;
use super::unopened::read_program;
use super::uris::{file_path, path_in_any_scheme};
use crate::files::{file_uri, is_program};

/// The most functions in one answer. An editor asks again as the query grows.
const MOST_SYMBOLS: usize = 1000;

#[derive(Default)]
pub(super) struct Workspace {
    folders: DashSet<PathBuf>,
    files: Mutex<HashMap<PathBuf, Arc<IndexedFile>>>,
}

struct IndexedFile {
    /// Its size and time of change when it was read.
    stamp: (u64, Option<SystemTime>),
    functions: Vec<SymbolInformation>,
}

impl Workspace {
    /// Takes the folders from the parameters of `initialize`.
    pub(super) fn initialize(&self, params: &Value) {
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        for folder in uris.filter_map(|uri| file_path(uri.as_str()?)) {
            self.folders.insert(folder);
        }
    }

    pub(super) fn change_folders(&self, change: &WorkspaceFoldersChangeEvent) {
        for folder in change.removed.iter().filter_map(|it| file_path(it.uri.as_str())) {
            self.folders.remove(&folder);
        }
        for folder in change.added.iter().filter_map(|it| file_path(it.uri.as_str())) {
            self.folders.insert(folder);
        }
    }

    /// The functions whose names hold the letters of the query in order, the closest first.
    pub(super) fn search(
        &self,
        query: &str,
        open: &[(Url, Program)],
        encoding: Encoding,
        is_abandoned: &AtomicBool,
    ) -> Vec<SymbolInformation> {
        let query = query.to_ascii_lowercase();
        let matches = |symbol: &&SymbolInformation| {
            let mut letters = symbol.name.chars().map(|letter| letter.to_ascii_lowercase());
            query.chars().all(|wanted| letters.any(|letter| letter == wanted))
        };
        let in_open: Vec<_> = distinct(open)
            .flat_map(|(uri, program)| function_symbols(uri, program, encoding))
            .collect();
        let open_paths = open.iter().filter_map(|(uri, _)| file_path(uri.as_str())).collect();
        let closed = self.closed_files(&open_paths, encoding, is_abandoned);

        let all = in_open.iter().chain(closed.iter().flat_map(|file| &file.functions));
        let mut found: Vec<_> = all.filter(matches).collect();
        found.sort_by_key(|symbol| (symbol.name.len(), &symbol.name, &symbol.location.uri));
        found.into_iter().take(MOST_SYMBOLS).cloned().collect()
    }

    fn closed_files(
        &self,
        open: &BTreeSet<PathBuf>,
        encoding: Encoding,
        is_abandoned: &AtomicBool,
    ) -> Vec<Arc<IndexedFile>> {
        let is_wanted = || !is_abandoned.load(Ordering::Relaxed);
        let entries = self.walks(open).into_iter().flatten().take_while(|_| is_wanted());
        let paths = entries.filter_map(|entry| Some(entry.ok()?.into_path()));
        let mut paths: Vec<_> = paths.filter(|path| is_program(path)).collect();
        // A file is listed once, and under its own name if the search has come across that.
        paths.sort_by_cached_key(|path| (path.is_symlink(), path.clone()));
        let mut listed: BTreeSet<_> = open.iter().map(|path| real_path(path)).collect();
        let paths: BTreeSet<_> =
            paths.into_iter().filter(|path| listed.insert(real_path(path))).collect();

        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        for path in paths.iter().take_while(|_| is_wanted()) {
            match index(path, files.get(path), encoding) {
                Some(file) => files.insert(path.clone(), file),
                None => files.remove(path),
            };
        }
        if is_wanted() {
            files.retain(|path, _| paths.contains(path));
        }
        files.values().cloned().collect()
    }

    /// Without a workspace, as in Neovim, the search covers the files beside the open ones.
    fn walks(&self, open: &BTreeSet<PathBuf>) -> Vec<ignore::Walk> {
        // Only git's rules leave a file out, and not the `.ignore` files of search tools.
        let walk = |folder: &Path, depth| {
            ignore::WalkBuilder::new(folder).ignore(false).max_depth(depth).build()
        };
        if !self.folders.is_empty() {
            return self.folders.iter().map(|folder| walk(&folder, None)).collect();
        }
        let folders: BTreeSet<_> = open.iter().filter_map(|path| path.parent()).collect();
        folders.iter().map(|folder| walk(folder, Some(1))).collect()
    }
}

/// The open documents, with one for each file. A document of another scheme that has the path of a
/// file, such as the old side of a diff, is a copy of that file.
fn distinct(open: &[(Url, Program)]) -> impl Iterator<Item = &(Url, Program)> {
    let (mut files, mut others) = (Vec::new(), Vec::new());
    for document in open {
        match file_path(document.0.as_str()) {
            Some(path) => files.push((path, document)),
            None => others.push(document),
        }
    }
    files.sort_by_cached_key(|(path, _)| (path.is_symlink(), path.clone()));
    let mut by_file = BTreeMap::new();
    for (path, document) in files {
        by_file.entry(real_path(&path)).or_insert(document);
    }
    let is_file = |path: PathBuf| path.is_file() || by_file.contains_key(&real_path(&path));
    others.retain(|(uri, _)| !path_in_any_scheme(uri.as_str()).is_some_and(is_file));
    by_file.into_values().chain(others)
}

/// A path with its links followed, if it exists.
fn real_path(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// The functions of a file. There are none if it cannot be read, or is too large to analyse.
fn index(
    path: &Path,
    known: Option<&Arc<IndexedFile>>,
    encoding: Encoding,
) -> Option<Arc<IndexedFile>> {
    let metadata = fs::metadata(path).ok()?;
    let stamp = (metadata.len(), metadata.modified().ok());
    if let Some(known) = known.filter(|known| known.stamp == stamp) {
        return Some(Arc::clone(known));
    }
    let functions = function_symbols(&file_uri(path)?, &read_program(path)?, encoding);
    Some(Arc::new(IndexedFile { stamp, functions }))
}
