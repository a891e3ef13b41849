//! `hedgerow sample`

use super::Status;

#[derive(clap::Args)]
pub(super) struct Sample {}

impl Sample {
    pub(super) fn run(self) -> Status {
        Status::NoVerdict
    }
}
