//! The base protocol: a header with a `Content-Length`, an empty line, and that many bytes of JSON.

use std::io::{self, BufRead, Read, Write};

const LENGTH_HEADER: &str = "content-length:";

/// Reads the body of the next frame, or `None` at the end of the input.
///
/// Whatever stands before a usable `Content-Length` is skipped, so that one damaged frame does not
/// take the later ones with it.
pub(super) fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    let mut line = Vec::new();
    loop {
        line.clear();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        match length {
            Some(length) if line.trim_ascii().is_empty() => {
                let mut body = Vec::new();
                let received = input.take(length).read_to_end(&mut body)?;
                return Ok((received as u64 == length).then_some(body));
            }
            _ => length = content_length(&line).or(length),
        }
    }
}

fn content_length(line: &[u8]) -> Option<u64> {
    let line = String::from_utf8_lossy(line).to_ascii_lowercase();
    line.rsplit_once(LENGTH_HEADER)?.1.trim().parse().ok()
}

/// Writes one frame.
pub(super) fn write_frame(output: &mut impl Write, body: &[u8]) -> io::Result<()> {
    let mut frame = format!("Content-Length: {}\r\n\r\n", body.len()).into_bytes();
    frame.extend_from_slice(body);
    output.write_all(&frame)?;
    output.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bodies(mut input: &[u8]) -> Vec<String> {
        std::iter::from_fn(|| read_frame(&mut input).unwrap())
            .map(|body| String::from_utf8(body).unwrap())
            .collect()
    }

    #[test]
    fn other_headers_are_ignored_in_any_order_and_case() {
        let input = b"Content-Type: text\r\ncontent-length: 2\r\nX: y\r\n\r\n{}";
        assert_eq!(bodies(input), ["{}"]);
    }

    #[test]
    fn a_frame_without_a_length_does_not_hide_the_next() {
        let input = b"Content-Length: many\r\n\r\n{}Content-Length: 2\r\n\r\n[]";
        assert_eq!(bodies(input), ["[]"]);
    }

    #[test]
    fn a_frame_that_is_cut_short_ends_the_input() {
        assert!(bodies(b"Content-Length: 99999999999999\r\n\r\n{}").is_empty());
    }
}
