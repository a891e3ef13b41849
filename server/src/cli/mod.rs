//! The commands and their options.

mod check;
mod classify;
mod describe;
mod diff;
mod explain;
mod fetch;
mod generate;
mod named;
mod options;
mod sample;
mod validate;

use std::io::Write;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use hedgerow_analysis::{Report, Severity};

#[derive(Parser)]
#[command(version, about)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Report the problems in schemas
    Check(check::Check),
    /// Say which class of tree grammar a schema is in, and why not in a simpler one
    Classify(classify::Classify),
    /// Validate documents against their schemas
    Validate(validate::Validate),
    /// Print a valid document
    Sample(sample::Sample),
    /// Say whether every document of one schema is valid under another
    Diff(diff::Diff),
    /// Print a schema as type definitions or path rules, or draw a content model
    Describe(describe::Describe),
    /// Download the remote schemas that no catalog maps, for later runs to use offline
    Fetch(fetch::Fetch),
    /// Print shell completions or the man page
    Generate(generate::Generate),
    /// Print the page of a code, or list the codes
    Explain(explain::Explain),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for editors that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Clean = 0,
    Errors = 1,
    NoVerdict = 2,
}

impl Status {
    fn of(report: &Report) -> Self {
        match &report.findings {
            findings if findings.iter().any(|finding| finding.withholds_verdict) => Self::NoVerdict,
            findings if findings.iter().any(|finding| finding.severity == Severity::Error) => Self::Errors,
            _ => Self::Clean,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

impl Arguments {
    pub(crate) fn is_check(&self) -> bool {
        matches!(self.command, Command::Check(_))
    }

    pub(crate) fn run(self) -> Status {
        match self.command {
            Command::Check(check) => check.run(),
            Command::Classify(classify) => classify.run(),
            Command::Validate(validate) => validate.run(),
            Command::Sample(sample) => sample.run(),
            Command::Diff(diff) => diff.run(),
            Command::Describe(describe) => describe.run(),
            Command::Fetch(fetch) => fetch.run(),
            Command::Generate(generate) => generate.run(),
            Command::Explain(explain) => explain.run(),
            Command::Lsp { .. } => crate::lsp::serve(),
        }
    }
}

/// Writes to standard output, with colours only where they are wanted, and then gives `status`.
fn print(text: &str, status: Status) -> Status {
    let mut output = anstream::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        // A reader such as `head` has seen enough.
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            fail(&format!("cannot write the report: {error}"))
        }
        _ => status,
    }
}

fn fail(message: &str) -> Status {
    eprintln!("error: {}", crate::output::printable(message));
    Status::NoVerdict
}
