//! How long it takes to refuse, or to get through, input that is built to blow up.

use std::path::Path;

use crate::Result;
use crate::excess::cases;
use crate::process::{Cost, check, mark};

const MOST_MILLISECONDS: f64 = 5_000.0;
const MOST_MEGABYTES: f64 = 2_000.0;

pub(crate) fn run(binary: &Path) -> Result<bool> {
    let (folder, mut are_met) = (tempfile::tempdir()?, true);
    for (name, status, text) in cases() {
        let path = folder.path().join(name);
        std::fs::write(&path, text)?;
        let cost = Cost::of(&mut check(binary, &path))?;
        let is_met =
            cost.status == Some(status) && cost.milliseconds < MOST_MILLISECONDS && cost.megabytes < MOST_MEGABYTES;
        println!("{name}: {cost}{}", mark(is_met));
        are_met &= is_met;
    }
    Ok(are_met)
}
