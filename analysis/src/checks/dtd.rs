//! Runs the checks on a DTD.

use hedgerow_grammar::Overlaps;
use hedgerow_schema::dtd::{Content, Dtd};
use hedgerow_schema::{Code, Finding};

use super::pair::Site;
use super::{duplicate, empty, unresolved, unused, upa};

pub(crate) fn check(dtd: &Dtd) -> Vec<Finding> {
    let mut findings = faults(dtd);
    unresolved::in_dtd(dtd, &mut findings);
    empty::in_dtd(dtd, &mut findings);
    unused::in_dtd(dtd, &mut findings);
    findings
}

/// What XML itself forbids.
pub(crate) fn faults(dtd: &Dtd) -> Vec<Finding> {
    let mut findings = dtd.findings().to_vec();
    duplicate::in_dtd(dtd, &mut findings);
    findings.extend(dtd.validity_errors());
    for element in dtd.elements() {
        // Tracing each particle to its source is only worth it where names repeat.
        let Some(particle) = element.particle().filter(|particle| Overlaps::of(particle).has_shared_names()) else {
            continue;
        };
        let model = dtd.content_model(particle);
        let owner = || format!("element `{}`", element.name);
        let site = Site {
            model: &model,
            owner: &owner,
            span: dtd.span(element.place),
            is_group: false,
            declaration: &|_| None,
        };
        let reported = findings.len();
        upa::check(&site, &Overlaps::of(&model.particle), None, &mut findings);
        if matches!(element.content, Content::Mixed(_)) {
            let repeats = findings[reported..].iter_mut().filter(|finding| finding.code == Code::Upa);
            repeats.for_each(|finding| finding.constraint = Some("vc-MixedChildrenUnique"));
        }
    }
    findings
}
