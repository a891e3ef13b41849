//! `hedgerow fetch`

use super::Status;

#[derive(clap::Args)]
pub(super) struct Fetch {}

impl Fetch {
    pub(super) fn run(self) -> Status {
        Status::NoVerdict
    }
}
