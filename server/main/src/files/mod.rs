//! Programs on disk, as both the command line and the server find and read them.

#[cfg(unix)]
mod attributes;
mod decode;
mod interruption;
mod replace;
mod rewrite;
mod uri;

use std::path::Path;

pub(crate) use decode::decode;
pub(crate) use replace::replace;
pub(crate) use rewrite::respaced;
pub(crate) use uri::{file_uri, uri_reference};

/// Whether a path names a `.tip` or `.sip` file.
pub(crate) fn is_program(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["tip", "sip"].iter().any(|known| extension.eq_ignore_ascii_case(known)) && path.is_file()
}
