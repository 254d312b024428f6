//! The URI of a file, as RFC 3986 allows it.

use std::path::{Component, Path, PathBuf};
use std::{env, fs};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode, utf8_percent_encode};
use url::Url;

/// All but the characters that RFC 3986 leaves unreserved.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What `Url` leaves in a path, as a browser would, although RFC 3986 does not allow it there.
const LEFT_BY_BROWSERS: &AsciiSet =
    &AsciiSet::EMPTY.add(b'[').add(b']').add(b'|').add(b'^').add(b'\\');

/// The `file` URI of an absolute path.
pub(crate) fn file_uri(path: &Path) -> Option<Url> {
    let mut uri = Url::from_file_path(path).ok()?;
    uri.set_path(&utf8_percent_encode(uri.path(), LEFT_BY_BROWSERS).to_string());
    Some(uri)
}

/// A URI without `.` and `..`. A relative path stays relative unless it leaves the current folder.
pub(crate) fn uri_reference(path: &Path) -> String {
    let path = without_parent_steps(path).unwrap_or_else(|| path.to_owned());
    if let Some(uri) = file_uri(&path) {
        return uri.into();
    }
    let parts = path.components().filter(|part| *part != Component::CurDir);
    let parts = parts.map(|part| percent_encode(part.as_os_str().as_encoded_bytes(), RESERVED));
    parts.map(|part| part.to_string()).collect::<Vec<_>>().join("/")
}

/// Asks the system where the last `..` leads, which after a link is not the folder before it.
fn without_parent_steps(path: &Path) -> Option<PathBuf> {
    let steps = path.ancestors().find(|start| start.ends_with(Component::ParentDir))?;
    let resolved = fs::canonicalize(steps).ok()?.join(path.strip_prefix(steps).ok()?);
    if path.is_relative()
        && let Ok(here) = env::current_dir().and_then(fs::canonicalize)
        && let Ok(inside) = resolved.strip_prefix(here)
    {
        return Some(inside.to_owned());
    }
    Some(resolved)
}
