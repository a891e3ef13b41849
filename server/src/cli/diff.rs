//! `hedgerow diff`

use super::Status;

#[derive(clap::Args)]
pub(super) struct Diff {}

impl Diff {
    pub(super) fn run(self) -> Status {
        Status::NoVerdict
    }
}
