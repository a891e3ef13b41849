//! `hedgerow describe`

use super::Status;

#[derive(clap::Args)]
pub(super) struct Describe {}

impl Describe {
    pub(super) fn run(self) -> Status {
        Status::NoVerdict
    }
}
