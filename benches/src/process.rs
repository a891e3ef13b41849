//! What one run of a command costs.

use std::fmt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::Result;

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) milliseconds: f64,
    /// The peak of resident memory. It is never below that of this program.
    pub(crate) megabytes: f64,
    /// `None` if a signal ended it.
    pub(crate) status: Option<i32>,
}

impl Cost {
    pub(crate) fn of(command: &mut Command) -> Result<Self> {
        let start = Instant::now();
        let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        let used =
            child.map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))?.wait4()?;
        Ok(Self {
            milliseconds: start.elapsed().as_secs_f64() * 1e3,
            megabytes: used.rusage.maxrss as f64 / 1e6,
            status: used.status.code(),
        })
    }

    /// The run with the median time. Each has to succeed.
    pub(crate) fn median(command: &mut Command, runs: usize) -> Result<Self> {
        let costs = (0..runs).map(|_| Self::of(command)).collect::<Result<Vec<_>>>()?;
        if costs.iter().any(|cost| cost.status != Some(0)) {
            return Err(format!("{command:?} failed").into());
        }
        Ok(Self::middle(costs))
    }

    pub(crate) fn middle(mut costs: Vec<Self>) -> Self {
        costs.sort_by(|one, other| one.milliseconds.total_cmp(&other.milliseconds));
        costs[costs.len() / 2]
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.0} ms, {:.0} MB", self.milliseconds, self.megabytes)
    }
}

pub(crate) fn check(binary: &Path, path: &Path) -> Command {
    let mut command = Command::new(binary);
    command.arg("check").arg(path);
    command
}

/// What to print after a row.
pub(crate) fn mark(is_met: bool) -> &'static str {
    if is_met { "" } else { "  <- misses the target" }
}
