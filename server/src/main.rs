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
    let thread = std::thread::Builder::new().stack_size(hedgerow_analysis::STACK_BYTES).spawn(|| {
        if arguments.is_check() {
            tune_for_latency()
        } else {
            tune_for_memory()
        }
        arguments.run()
    });
    // A panic has printed its message, and leaves no verdict.
    thread.ok().and_then(|thread| thread.join().ok()).unwrap_or(cli::Status::NoVerdict).into()
}

/// A check lasts milliseconds, so each hand-over between threads counts. The allocator's huge pages spare it most page faults.
fn tune_for_latency() {
    let _already_started = hedgerow_analysis::threads().use_current_thread().build_global();
}

/// Huge pages would double the memory of a server. Where they cannot be turned off, that is all that they do.
fn tune_for_memory() {
    #[cfg(target_os = "linux")]
    let _unsupported = rustix::thread::disable_transparent_huge_pages(true);
    hedgerow_analysis::start_threads();
}
