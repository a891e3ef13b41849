//! Runs the checks on a DTD.

use hedgerow_grammar::{Budget, Overlaps, Precedence, determinism};
use hedgerow_schema::dtd::{Content, Dtd, ElementDeclaration};
use hedgerow_schema::{Code, Finding};

use super::pair::Site;
use super::{duplicate, empty, unresolved, unused, upa};

/// What a first look at a model may cost. One that takes more gets the whole check.
const GLANCE: usize = 1_000_000;

pub(crate) fn check(dtd: &Dtd) -> Vec<Finding> {
    if dtd.is_sgml() {
        return dtd.findings().to_vec();
    }
    let others = || {
        let mut findings = in_declarations(dtd);
        unresolved::in_dtd(dtd, &mut findings);
        empty::in_dtd(dtd, &mut findings);
        unused::in_dtd(dtd, &mut findings);
        findings
    };
    let (findings, conflicts) = rayon::join(others, || conflicts(dtd));
    [findings, conflicts].concat()
}

/// What XML itself forbids.
pub(crate) fn faults(dtd: &Dtd) -> Vec<Finding> {
    if dtd.is_sgml() { dtd.findings().to_vec() } else { [in_declarations(dtd), conflicts(dtd)].concat() }
}

fn in_declarations(dtd: &Dtd) -> Vec<Finding> {
    let mut findings = dtd.findings().to_vec();
    duplicate::in_dtd(dtd, &mut findings);
    findings.extend(dtd.validity_errors());
    findings
}

fn conflicts(dtd: &Dtd) -> Vec<Finding> {
    let mut findings = Vec::new();
    dtd.elements().for_each(|element| in_model(dtd, element, &mut findings));
    findings
}

fn in_model(dtd: &Dtd, element: &ElementDeclaration, findings: &mut Vec<Finding>) {
    let Some(particle) = element.particle() else { return };
    // Tracing each particle to its source is only worth it where there is something to report.
    let glance = determinism(&Overlaps::of(particle), Precedence::Equal, &mut Budget::new(GLANCE));
    if glance.is_complete && glance.conflicts.is_empty() {
        return;
    }
    let model = dtd.content_model(particle);
    let owner = || format!("element `{}`", element.name);
    let site =
        Site { model: &model, owner: &owner, span: dtd.span(element.place), is_group: false, declaration: &|_| None };
    let reported = findings.len();
    upa::check(&site, &Overlaps::of(&model.particle), None, findings);
    if matches!(element.content, Content::Mixed(_)) {
        let repeats = findings[reported..].iter_mut().filter(|finding| finding.code == Code::Upa);
        repeats.for_each(|finding| finding.constraint = Some("vc-MixedChildrenUnique"));
    }
}
