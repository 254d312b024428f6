//! Gives a file new contents in one step, so that a failure leaves the old.
//!
//! The contents go into a draft beside the file, which then takes the file's place.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use tempfile::{NamedTempFile, TempPath};

use super::interruption;

/// Replaces the contents of a file, unless they are no longer `old`. A link stays a link, and the
/// file keeps its permissions and its extended attributes.
pub(crate) fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let target = fs::canonicalize(path)?;
    let metadata = fs::metadata(&target)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    // Renaming asks only the folder for permission, so the file has to be asked too.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let original = fs::OpenOptions::new().write(true).open(&target)?;

    let _postponed = interruption::postpone()?;
    let draft = draft_in(target.parent().unwrap_or(&target), |mut draft| {
        draft.write_all(new)?;
        #[cfg(unix)]
        super::attributes::copy(&original, draft)?;
        draft.set_permissions(metadata.permissions())?;
        draft.sync_all()
    })?;
    drop(original);
    if !holds(&target, old) {
        return Err(changed_meanwhile());
    }
    put_in_place(draft, &target, old, new)
}

fn draft_in(folder: &Path, fill: impl Fn(&File) -> io::Result<()>) -> io::Result<TempPath> {
    #[cfg(target_os = "linux")]
    if let Ok(draft) = draft_named_last(folder, &fill) {
        return Ok(draft);
    }
    let draft = NamedTempFile::new_in(folder)?;
    fill(draft.as_file())?;
    Ok(draft.into_temp_path())
}

/// A draft that has no name until it is complete, so a process that is killed while it writes leaves
/// nothing behind. Not every file system has such files.
#[cfg(target_os = "linux")]
fn draft_named_last(folder: &Path, fill: impl Fn(&File) -> io::Result<()>) -> io::Result<TempPath> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let draft = File::from(open(folder, flags, Mode::RUSR | Mode::WUSR)?);
    fill(&draft)?;
    let handle = format!("/proc/self/fd/{}", draft.as_raw_fd());
    let link = |name: &Path| Ok(linkat(CWD, &handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
    Ok(tempfile::Builder::new().make_in(folder, link)?.into_temp_path())
}

/// A save can land between the last look at the file and the rename. So where the system can, the
/// two files swap places, and the one that was taken out is looked at again.
fn put_in_place(draft: TempPath, target: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    if swap(&draft, target).is_err() {
        return Ok(draft.persist(target)?);
    }
    if holds(&draft, old) {
        return Ok(());
    }
    // A second save may have replaced our contents already, and that one is the latest.
    if holds(target, new)
        && let Err(failure) = draft.persist(target)
    {
        let kept = failure.path.keep()?;
        return Err(io::Error::other(format!("what was saved meanwhile is in {}", kept.display())));
    }
    Err(changed_meanwhile())
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn swap(one: &Path, other: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};

    Ok(renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn swap(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

fn holds(path: &Path, contents: &[u8]) -> bool {
    fs::read(path).is_ok_and(|found| found == contents)
}

fn changed_meanwhile() -> io::Error {
    io::Error::other("it was changed meanwhile, and is left as it was saved")
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;

    /// Makes an attempt on a file that has been saved since it was read.
    fn keeps_the_save(attempt: impl Fn(&Path) -> io::Result<()>) {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("a.tip");
        fs::write(&path, "saved").unwrap();
        assert_eq!(attempt(&path).unwrap_err().to_string(), changed_meanwhile().to_string());
        assert_eq!(fs::read(&path).unwrap(), b"saved");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_save_since_the_file_was_read_is_kept() {
        keeps_the_save(|path| replace(path, b"older", b"new"));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_save_after_the_last_look_is_kept() {
        keeps_the_save(|path| {
            let draft = draft_in(path.parent().unwrap(), |mut draft| draft.write_all(b"new"))?;
            put_in_place(draft, path, b"older", b"new")
        });
    }
}
