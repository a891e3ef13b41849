//! A check from a cold start, beside a peer that loads the same schema.

use std::path::Path;
use std::process::Command;

use crate::Result;
use crate::process::{Cost, check, mark};

const RUNS: usize = 5;
const LEAST_RATIO: f64 = 1.5;

/// The peer's exit status is shown and not judged, since some peers load a schema only to reject a document.
pub(crate) fn run(binary: &Path, root: &Path, peer: &[String]) -> Result<bool> {
    let (program, arguments) = peer.split_first().ok_or("the peer has no command")?;
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..RUNS {
        ours.push(Cost::median(&mut check(binary, root), 1)?);
        theirs.push(Cost::of(Command::new(program).args(arguments))?);
    }
    let (ours, theirs) = (Cost::middle(ours), Cost::middle(theirs));
    let (ratio, status) = (theirs.milliseconds / ours.milliseconds, theirs.status.ok_or("a signal ended the peer")?);
    println!("hedgerow {ours}; {program} {theirs}, status {status}; ratio {ratio:.1}{}", mark(ratio >= LEAST_RATIO));
    Ok(ratio >= LEAST_RATIO)
}
