//! `hedgerow validate`

use super::Status;

#[derive(clap::Args)]
pub(super) struct Validate {}

impl Validate {
    pub(super) fn run(self) -> Status {
        Status::NoVerdict
    }
}
