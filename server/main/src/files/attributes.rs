//! The owner and the extended attributes of a file. On Linux those include its access control list.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, fchown};

use xattr::FileExt;

/// The kernel works these out from the contents.
const CHECKSUMS: [&str; 2] = ["security.ima", "security.evm"];

/// Gives a draft the attributes of the original, and takes away those that it got from its folder.
pub(super) fn copy(original: &File, draft: &File) -> io::Result<()> {
    let metadata = original.metadata()?;
    // Only root can give a file away, but its group may still be kept.
    _ = fchown(draft, Some(metadata.uid()), None);
    _ = fchown(draft, None, Some(metadata.gid()));

    for name in names(original)?.union(&names(draft)?) {
        let wanted = original.get_xattr(name)?;
        if CHECKSUMS.iter().any(|checksum| name == checksum) || wanted == draft.get_xattr(name)? {
            continue;
        }
        let outcome = match wanted {
            Some(value) => draft.set_xattr(name, &value),
            None => draft.remove_xattr(name),
        };
        outcome.map_err(|error| {
            io::Error::other(format!("its attribute {} cannot be kept: {error}", name.display()))
        })?;
    }
    Ok(())
}

fn names(file: &File) -> io::Result<BTreeSet<OsString>> {
    match file.list_xattr() {
        Ok(names) => Ok(names.collect()),
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(BTreeSet::new()),
        Err(error) => Err(error),
    }
}
