//! Runs the checks on a RELAX NG schema.

mod competition;
mod empty;
mod forbidden;
mod round_trip;
mod target;
mod unused;
pub(crate) mod wording;

use hedgerow_schema::relaxng::{Schema, TreeGrammar};
use hedgerow_schema::{Finding, Severity};

use crate::{Settings, Target};

pub(crate) fn check(schema: &Schema, settings: &Settings) -> Vec<Finding> {
    let target = settings.target.filter(|&target| target != Target::None);
    let of_patterns = || {
        let mut findings = schema.findings().to_vec();
        forbidden::check(schema, &mut findings);
        // What is wrong may be hiding the uses of a definition.
        if findings.iter().all(|finding| finding.severity != Severity::Error) {
            unused::check(schema, &mut findings);
        }
        findings
    };
    let of_values = || {
        let mut findings = schema.id_faults().to_vec();
        round_trip::check(schema, &mut findings);
        findings
    };
    let of_grammar = || {
        let mut findings = Vec::new();
        let (grammar, mut useful) = TreeGrammar::of(schema, target.is_some());
        empty::check(schema, &grammar, &useful, &mut findings);
        competition::check(schema, &grammar, &mut useful, target, &mut findings);
        if let Some(target) = target {
            target::check(schema, target, settings.xsd_version.and_then(|version| version.0), &mut findings);
        }
        findings
    };
    // The longest comes first, so that the others share a thread if there are only two.
    let (last, (first, second)) = rayon::join(of_grammar, || rayon::join(of_patterns, of_values));
    first.into_iter().chain(second).chain(last).collect()
}
