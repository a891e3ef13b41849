//! Definitions and imports that nothing needs. See `docs/rules/unused.md`.

use hedgerow_schema::dtd::Dtd;
use hedgerow_schema::xsd::{Key, Schema};
use hedgerow_schema::{Code, Finding, Severity, Span};

use crate::phrases;

fn hint(span: Span, headline: String) -> Finding {
    Finding::new(Severity::Hint, Code::Unused, span, headline)
}

pub(super) fn in_xsd(schema: &Schema, findings: &mut Vec<Finding>) {
    for group in schema.unused_groups().into_iter().filter(|group| !group.node.is_damaged) {
        findings.push(hint(group.value_span(Key::Name), format!("{} is never used", phrases::owner(group, &[]))));
    }
    for import in schema.unused_imports().into_iter().filter(|import| !import.node.is_damaged) {
        findings.push(hint(import.span(), "this file uses no name from this import".to_owned()));
    }
}

pub(super) fn in_dtd(dtd: &Dtd, findings: &mut Vec<Finding>) {
    for (name, span) in dtd.unused_parameter_entities() {
        findings.push(hint(span, format!("the parameter entity `%{name};` is never used")));
    }
}
