//! Benchmarks that drive a release build of the binary. `docs/performance.md` has their results.
//!
//! Each figure stands beside a baseline from the same run, and a missed target gives exit status 1.
//!
//! This crate is internal to hedgerow. Its interface may change in any release.

mod cold;
mod documents;
mod editing;
mod excess;
mod limits;
mod process;
mod scaling;
mod session;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
#[command(about)]
struct Arguments {
    /// The binary to measure
    #[arg(long, default_value = "target/release/hedgerow")]
    binary: PathBuf,
    #[command(subcommand)]
    benchmark: Benchmark,
}

#[derive(Subcommand)]
enum Benchmark {
    /// A check from a cold start, beside a peer
    Cold {
        root: PathBuf,
        /// The command with which the peer loads the schema
        #[arg(last = true, required = true)]
        peer: Vec<String>,
    },
    /// Validation of 10 MB and 100 MB, beside `xmllint --stream` and Jing
    Documents,
    /// Time from a keystroke to its diagnostic, beside a cold check
    Keystroke(editing::Subject),
    /// The server's memory over many edits (Linux only)
    Memory {
        #[command(flatten)]
        subject: editing::Subject,
        #[arg(long, default_value_t = 10_000)]
        edits: usize,
    },
    /// Time and memory for schemas of one size and of ten times that
    Scaling,
    /// Time and memory until input that is past a limit is refused
    Limits,
}

fn main() -> ExitCode {
    let Arguments { binary, benchmark } = Arguments::parse();
    let is_met = match benchmark {
        Benchmark::Cold { root, peer } => cold::run(&binary, &root, &peer),
        Benchmark::Documents => documents::run(&binary),
        Benchmark::Keystroke(subject) => editing::keystroke(&binary, &subject),
        Benchmark::Memory { subject, edits } => editing::memory(&binary, &subject, edits),
        Benchmark::Scaling => scaling::run(&binary),
        Benchmark::Limits => limits::run(&binary),
    };
    match is_met {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
