//! `hedgerow generate`

use super::Status;

#[derive(clap::Args)]
pub(super) struct Generate {}

impl Generate {
    pub(super) fn run(self) -> Status {
        Status::NoVerdict
    }
}
