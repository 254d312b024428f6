//! The way out: messages queue here, and a thread of its own writes them. So a client that is slow
//! to read stops nothing.

use std::io::Write;
use std::sync::mpsc;
use std::thread;

use serde::Serialize;
use tokio::sync::oneshot;

use super::framing::write_frame;

/// A message as JSON text. Making one can take long, and sending it takes no time.
pub(super) struct Encoded(Vec<u8>);

impl Encoded {
    pub(super) fn new(message: &impl Serialize) -> Self {
        Self(serde_json::to_vec(message).expect("the protocol's types are all JSON"))
    }

    pub(super) fn notification(method: &str, params: impl Serialize) -> Self {
        #[derive(Serialize)]
        struct Notification<'a, P> {
            jsonrpc: &'a str,
            method: &'a str,
            params: P,
        }
        Self::new(&Notification { jsonrpc: "2.0", method, params })
    }

    pub(super) fn size(&self) -> usize {
        self.0.len()
    }
}

enum Item {
    Message(Encoded),
    /// Reports that everything before it has been written.
    Marker(oneshot::Sender<()>),
}

#[derive(Clone)]
pub(super) struct Outbox(mpsc::Sender<Item>);

impl Outbox {
    /// Starts the thread that writes to the client.
    pub(super) fn open(mut output: impl Write + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let written = receiver.iter().try_for_each(|item| match item {
                Item::Message(Encoded(body)) => write_frame(&mut output, &body),
                Item::Marker(reached) => reached.send(()).or(Ok(())),
            });
            if let Err(error) = written {
                tracing::warn!(%error, "the client no longer reads");
            }
        });
        Self(sender)
    }

    pub(super) fn send(&self, message: Encoded) {
        _ = self.0.send(Item::Message(message));
    }

    /// Waits until all that was sent has been written, or never can be.
    pub(super) async fn flush(&self) {
        let (marker, reached) = oneshot::channel();
        _ = self.0.send(Item::Marker(marker));
        _ = reached.await;
    }
}
