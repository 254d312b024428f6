//! An editor with one open document, which notes when each answer arrives.

use std::io::{BufRead, BufReader, Write};
use std::ops::Range;
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::Result;

const LONGEST_WAIT: Duration = Duration::from_secs(60);

/// A line and a column, from 0.
pub(crate) type Position = (usize, usize);

pub(crate) struct Client {
    server: Child,
    input: ChildStdin,
    /// A thread stamps each message as it arrives, so our own parsing is never timed.
    messages: Receiver<(Instant, Vec<u8>)>,
    uri: Url,
    version: u64,
    last_id: u64,
}

pub(crate) struct Answer {
    pub(crate) arrived: Instant,
    pub(crate) result: Value,
}

#[derive(Deserialize)]
struct Message {
    id: Option<Value>,
    method: Option<String>,
    result: Option<Value>,
    error: Option<Value>,
}

impl Client {
    /// Starts a server and opens a document in it. The language is the extension of `path`.
    pub(crate) fn open(command: &mut Command, path: &Path, text: &str) -> Result<Client> {
        let uri = Url::from_file_path(path).map_err(|()| "the path is not absolute")?;
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = command.spawn()?;
        let input = server.stdin.take().ok_or("no standard input")?;
        let mut output = BufReader::new(server.stdout.take().ok_or("no standard output")?);
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            while let Some(body) = read_frame(&mut output)
                && sender.send((Instant::now(), body)).is_ok()
            {}
        });

        let mut client = Client { server, input, messages, uri, version: 0, last_id: 0 };
        let capabilities = json!({ "textDocument": {
            "hover": { "contentFormat": ["markdown"] },
            "inlayHint": {},
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1] } },
        }});
        client.request("initialize", json!({ "capabilities": capabilities, "rootUri": null }))?;
        client.notify("initialized", json!({}))?;
        let language = path.extension().and_then(|extension| extension.to_str());
        let item = json!({ "uri": client.uri, "languageId": language, "version": 0, "text": text });
        client.notify("textDocument/didOpen", json!({ "textDocument": item }))?;
        Ok(client)
    }

    pub(crate) fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub(crate) fn replace(&mut self, span: Range<Position>, text: &str) -> Result<()> {
        self.version += 1;
        let params = json!({
            "textDocument": { "uri": self.uri, "version": self.version },
            "contentChanges": [{ "range": range(span), "text": text }],
        });
        self.notify("textDocument/didChange", params)
    }

    pub(crate) fn hints(&mut self, lines: Range<usize>) -> Result<Answer> {
        let range = range((lines.start, 0)..(lines.end, 0));
        let params = json!({ "textDocument": { "uri": self.uri }, "range": range });
        self.request("textDocument/inlayHint", params)
    }

    pub(crate) fn hover(&mut self, at: Position) -> Result<Answer> {
        let params = json!({ "textDocument": { "uri": self.uri }, "position": position(at) });
        self.request("textDocument/hover", params)
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Answer> {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": params }))?;
        loop {
            let received = self.messages.recv_timeout(LONGEST_WAIT);
            let (arrived, body) = received.map_err(|_| format!("no answer to {method}"))?;
            match serde_json::from_slice(&body)? {
                Message { id: None, .. } => {}
                Message { id: Some(id), method: Some(_), .. } => {
                    self.send(json!({ "id": id, "result": null }))?;
                }
                Message { error: Some(error), .. } => {
                    return Err(format!("{method} was refused: {error}").into());
                }
                Message { result, .. } => {
                    return Ok(Answer { arrived, result: result.unwrap_or_default() });
                }
            }
        }
    }

    fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        self.send(json!({ "method": method, "params": params }))
    }

    fn send(&mut self, mut message: Value) -> Result<()> {
        message["jsonrpc"] = json!("2.0");
        let body = message.to_string();
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        Ok(self.input.write_all(frame.as_bytes())?)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

impl Answer {
    pub(crate) fn seconds_since(&self, start: Instant) -> f64 {
        (self.arrived - start).as_secs_f64()
    }
}

fn read_frame(stream: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut header = String::new();
        stream.read_line(&mut header).ok()?;
        match header.trim_end().split_once(": ") {
            Some(("Content-Length", value)) => length = value.parse().ok(),
            Some(_) => {}
            None => break,
        }
    }
    let mut body = vec![0; length?];
    stream.read_exact(&mut body).ok()?;
    Some(body)
}

fn position((line, character): Position) -> Value {
    json!({ "line": line, "character": character })
}

fn range(span: Range<Position>) -> Value {
    json!({ "start": position(span.start), "end": position(span.end) })
}
