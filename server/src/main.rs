//! The `hedgerow` binary: the command line and the language server, both thin layers over the analysis.

mod aliases;
mod cli;
mod fetch;
mod lsp;
mod output;

use std::process::ExitCode;

use clap::Parser;

/// A check makes millions of small allocations, and the system's allocator would take a third of its time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let arguments = cli::Arguments::parse();
    hedgerow_analysis::start_threads();
    let thread = std::thread::Builder::new().stack_size(hedgerow_analysis::STACK_BYTES).spawn(|| arguments.run());
    // A panic has printed its message, and leaves no verdict.
    thread.ok().and_then(|thread| thread.join().ok()).unwrap_or(cli::Status::NoVerdict).into()
}
