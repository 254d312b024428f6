//! The language server.
//!
//! One async thread takes the messages in order and owns the open documents. Each edit makes a
//! [`revision::Revision`], which is parsed and analysed on worker threads unless a newer one
//! overtakes it. A request takes the revision that is current when it arrives, waits for its program
//! or its analysis, and is answered on a worker thread too.

mod attention;
mod capabilities;
mod configuration;
mod decoding;
mod documents;
mod framing;
mod handlers;
mod outbox;
mod parser;
mod positions;
mod progress;
mod promise;
mod publish;
mod revision;
mod server;
mod session;
#[cfg(test)]
mod tests;
mod transport;
mod unopened;
mod uris;
mod workspace;

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::sync::Arc;

use tip_ide::Settings;
use tower_lsp::LspService;

use self::outbox::Outbox;
use self::server::Server;

/// The most threads that analyse and answer at one time.
const MOST_WORKERS: usize = 24;

/// Serves one client on the standard streams. `settings` hold where the client sets nothing.
pub(crate) fn serve(settings: Settings) -> io::Result<ExitCode> {
    if io::stdin().is_terminal() {
        eprintln!(
            "tip-lsp is waiting for an editor to speak the Language Server Protocol on standard \
             input.\nPress Ctrl-C to stop, and try `tip-lsp --help` for the command line."
        );
    }
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(MOST_WORKERS)
        .thread_stack_size(crate::STACK_SIZE)
        // A worker ends when it has been idle for some seconds.
        .on_thread_stop(crate::memory::give_back)
        .build()?;

    let outbox = Outbox::open(io::stdout());
    let service = LspService::build(|client| Server::new(client, outbox.clone(), settings));
    let service = service.custom_method("tip/graph", Server::graph);
    let service = service.custom_method("tip/trace", Server::trace);
    let service = service.custom_method("tip/proofs", Server::proofs);
    let service = service.custom_method("tip/explain", Server::explain);
    #[cfg(debug_assertions)]
    let service = service.custom_method("tip/debug/panic", Server::panic);
    let (service, socket) = service.finish();

    let session = Arc::clone(&service.inner().session);
    let was_shut_down =
        runtime.block_on(transport::serve(service, socket, outbox, session.client_has_died()));
    runtime.shutdown_background();
    Ok(if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
