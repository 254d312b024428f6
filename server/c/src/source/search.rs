//! The folders in which `#include` looks. They are found by looking, and no compiler is run.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};

use super::{Files, STAND_IN_FOLDER, Sources, normalize};
use crate::options::Options;
use crate::target::DataModel;

#[derive(Clone, Debug)]
pub(crate) struct SearchFolder {
    pub(crate) path: PathBuf,
    pub(crate) is_system: bool,
}

/// `-I`, then `-isystem`, then the machine's folders, and last our own headers.
pub(crate) fn search_path(options: &Options, sources: &Sources) -> Vec<SearchFolder> {
    let mut system: Vec<PathBuf> = options.system_folders.iter().map(|f| normalize(f)).collect();
    // The machine's headers describe the machine, so they would lie about another data model.
    if !options.only_stand_in_headers && options.target.model == DataModel::Lp64 {
        let found = sources.machine_folders.get_or_init(|| machine_folders(&*sources.files));
        system.extend_from_slice(found);
    }
    system.push(STAND_IN_FOLDER.into());

    let user = options.include_folders.iter().map(|folder| normalize(folder));
    let mut folders: Vec<SearchFolder> = Vec::new();
    for path in user.filter(|path| !system.contains(path)).chain(system.iter().cloned()) {
        if folders.iter().all(|folder| folder.path != path) {
            folders.push(SearchFolder { is_system: system.contains(&path), path });
        }
    }
    folders
}

/// The folders of gcc and of the C library, in gcc's order. The predefined macros are those of
/// 64-bit Linux, so no other system's headers are used.
fn machine_folders(files: &dyn Files) -> Vec<PathBuf> {
    let is_supported = OS == "linux" && matches!(ARCH, "x86_64" | "aarch64");
    if !is_supported || files.read(Path::new("/usr/include/stdio.h")).is_none() {
        return Vec::new();
    }
    let mut folders = Vec::new();
    let compiler = newest_gcc(files);
    folders.extend(compiler.iter().map(|gcc| gcc.join("include")));
    folders.push("/usr/local/include".into());
    folders.extend(compiler.iter().map(|gcc| gcc.join("include-fixed")));
    folders.push(format!("/usr/include/{ARCH}-linux-gnu").into());
    folders.push("/usr/include".into());
    folders.retain(|folder| !files.list(folder).is_empty());
    folders
}

/// A folder such as `/usr/lib/gcc/x86_64-linux-gnu/12`.
fn newest_gcc(files: &dyn Files) -> Option<PathBuf> {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let version = |path: &Path| -> Vec<u32> {
        name(path).split('.').map_while(|number| number.parse().ok()).collect()
    };
    ["/usr/lib/gcc", "/usr/lib64/gcc"]
        .into_iter()
        .flat_map(|root| files.list(Path::new(root)))
        .filter(|triple| name(triple).starts_with(ARCH) && name(triple).contains("linux"))
        .flat_map(|triple| files.list(&triple))
        .filter(|folder| files.read(&folder.join("include/stddef.h")).is_some())
        .max_by_key(|folder| (version(folder), folder.clone()))
}
