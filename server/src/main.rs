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
    // Some systems give huge pages unasked, and they would double the memory of the server.
    #[cfg(target_os = "linux")]
    let _unsupported = rustix::thread::disable_transparent_huge_pages(true);
    let thread = std::thread::Builder::new().stack_size(hedgerow_analysis::STACK_BYTES).spawn(|| {
        // A check lasts milliseconds, so it does its share of the work and saves the hand-overs.
        hedgerow_analysis::start_threads(arguments.is_check());
        std::process::exit(arguments.run() as i32)
    });
    // The thread ends only by a panic, which has printed its message and leaves no verdict.
    let _panic = thread.map(std::thread::JoinHandle::<()>::join);
    cli::Status::NoVerdict.into()
}
