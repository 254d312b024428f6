//! Keeps each URI the client's own string.
//!
//! tower-lsp parses a URI as a browser would, so it refuses some and respells others. Those travel
//! through the server under an alias that it leaves alone, and get their spelling back on the way
//! out. An alias holds the original, so nothing has to be remembered.

use std::path::PathBuf;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;
use tower_lsp::lsp_types::Url;

const ALIAS_SCHEME: &str = "tip-lsp-alias:";

/// Gives an alias to each URI of an incoming message that needs one.
pub(super) fn disguise(message: &mut Value) {
    replace_uris(message, &|uri| {
        let survives = Url::parse(uri).is_ok_and(|parsed| parsed.as_str() == uri);
        (!survives || uri.starts_with(ALIAS_SCHEME))
            .then(|| format!("{ALIAS_SCHEME}{}", utf8_percent_encode(uri, NON_ALPHANUMERIC)))
    });
}

/// Takes the aliases out of an outgoing message. Few messages have any.
pub(super) fn restore(body: Vec<u8>) -> Vec<u8> {
    if memchr::memmem::find(&body, ALIAS_SCHEME.as_bytes()).is_none() {
        return body;
    }
    let Ok(mut message) = serde_json::from_slice(&body) else { return body };
    replace_uris(&mut message, &original);
    message.to_string().into_bytes()
}

/// The file that a URI or an alias names, if it is one of this machine.
pub(super) fn file_path(uri: &str) -> Option<PathBuf> {
    let uri = Url::parse(original(uri).as_deref().unwrap_or(uri)).ok()?;
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?
}

/// The path in a URI or an alias such as `git:/a.tip?ref=HEAD`, if it is an absolute one.
pub(super) fn path_in_any_scheme(uri: &str) -> Option<PathBuf> {
    let uri = Url::parse(original(uri).as_deref().unwrap_or(uri)).ok()?;
    uri.path().starts_with('/').then(|| file_path(&format!("file://{}", uri.path())))?
}

fn original(alias: &str) -> Option<String> {
    Some(percent_decode_str(alias.strip_prefix(ALIAS_SCHEME)?).decode_utf8_lossy().into_owned())
}

/// In the messages that we use, a URI is the value of a `uri`, or a key of an edit's `changes`.
fn replace_uris(json: &mut Value, replacement: &impl Fn(&str) -> Option<String>) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(|item| replace_uris(item, replacement)),
        Value::Object(fields) => {
            for (name, value) in fields {
                match (name.as_str(), value) {
                    ("uri", Value::String(uri)) => {
                        *uri = replacement(uri).unwrap_or_else(|| std::mem::take(uri));
                    }
                    ("changes", Value::Object(edits)) => {
                        let rename =
                            |(uri, it): (String, _)| (replacement(&uri).unwrap_or(uri), it);
                        *edits = std::mem::take(edits).into_iter().map(rename).collect();
                    }
                    (_, value) => replace_uris(value, replacement),
                }
            }
        }
        _ => {}
    }
}
