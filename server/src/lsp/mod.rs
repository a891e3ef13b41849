//! The language server. Only this module knows `tower-lsp`, LSP types or async.
//!
//! Handlers apply an edit before their first await, and hand the new text to the [`engine`]. No
//! request handler awaits the client: `tower-lsp` panics if such a request is cancelled.

mod backend;
mod capabilities;
mod code_actions;
mod commands;
mod convert;
mod documents;
mod engine;
mod frames;
mod guard;
mod navigation;
mod options;
mod publisher;
mod query;
mod samples;
mod session;
mod stand_in;
mod state;
#[cfg(test)]
mod tests;
mod worker;

use tower_lsp::{LspService, Server};

use crate::cli::Status;
use backend::Backend;

/// Handlers in progress at once. With all slots busy, a cancellation would wait behind its own request.
const CONCURRENCY: usize = 64;

pub(crate) fn serve() -> Status {
    let runtime =
        match tokio::runtime::Builder::new_current_thread().thread_stack_size(hedgerow_analysis::STACK_BYTES).build() {
            Ok(runtime) => runtime,
            Err(error) => {
                eprintln!("error: the server cannot start: {error}");
                return Status::NoVerdict;
            }
        };
    runtime.block_on(async {
        let (service, socket) = LspService::build(Backend::new)
            .custom_method("hedgerow/status", Backend::status)
            .custom_method("hedgerow/chooseRoot", Backend::choose_root)
            .custom_method("hedgerow/diagram", Backend::diagram)
            .finish();
        let server = Server::new(frames::checked_stdin(), tokio::io::stdout(), socket).concurrency_level(CONCURRENCY);
        server.serve(guard::Guard::new(service)).await;
    });
    runtime.shutdown_background();
    Status::Clean
}
