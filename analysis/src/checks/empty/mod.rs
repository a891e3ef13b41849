//! Types and elements that no document can have. See `docs/rules/empty.md`.

mod dtd;
mod xsd;

use hedgerow_schema::datatypes::SimpleType;
use hedgerow_schema::{Code, Finding, Span};

pub(super) use dtd::in_dtd;
pub(super) use xsd::in_xsd;

pub(super) fn of_values(simple: &SimpleType, span: Span, owner: impl Fn() -> String) -> Option<Finding> {
    let why = simple.why_empty()?;
    Some(Finding::warning(Code::Empty, span, format!("{} has no valid value: {why}", owner())))
}

/// `cycle` has each required child on the way back to `owner`: its place and its name.
fn endless(owner: &str, cycle: &[(Span, String)]) -> Finding {
    let names: Vec<_> = cycle.iter().take(6).map(|(_, name)| name.as_str()).collect();
    let headline = format!(
        "{owner} has no finite content: it requires {}, and so on without end",
        names.join(", which requires ")
    );
    let finding = Finding::warning(Code::Empty, cycle[0].0, headline)
        .with_help("make one of these children optional, or give it an alternative");
    cycle
        .iter()
        .skip(1)
        .take(10)
        .fold(finding, |finding, (span, name)| finding.with_related(*span, format!("{name} is required here")))
}
