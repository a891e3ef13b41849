//! Values that are read back as something else. See `docs/rules/round-trip.md`.

use hedgerow_schema::datatypes::{HiddenMember, Misreading, SimpleType};
use hedgerow_schema::xsd::{Component, Type};
use hedgerow_schema::{Code, Finding, Severity, Span};

use crate::phrases;

/// `parts` are the item type or the members that `derivation` names, each with its place.
pub(super) fn in_xsd(
    simple: &SimpleType,
    derivation: Component,
    parts: &[(Option<Type>, Span)],
    findings: &mut Vec<Finding>,
) {
    if let Some((item, &(_, span))) = simple.item_with_space().zip(parts.first()) {
        let headline =
            format!("an item of this list can hold a space, so the one item `{item}` is read back as several");
        findings.push(
            Finding::warning(Code::RoundTrip, span, headline)
                .with_help("use an item type without spaces, such as `xs:NMTOKEN`"),
        );
    }
    for HiddenMember { member, by, wholly, misreading } in simple.hidden_members() {
        let name =
            |index: usize| parts[index].0.map(|member| phrases::type_name(member, derivation)).unwrap_or_default();
        let (severity, headline) = match wholly {
            // Listing some values of an open type is a common way to suggest them, and changes no value.
            true if misreading.is_none() => {
                (Severity::Hint, format!("this member adds nothing: {} before it takes all its values", name(by)))
            }
            true => (
                Severity::Warning,
                format!("this member is never chosen: {} before it takes all its literals", name(by)),
            ),
            false => {
                (Severity::Hint, format!("{} takes some literals of this member, because it comes first", name(by)))
            }
        };
        let finding = Finding::new(severity, Code::RoundTrip, parts[member].1, headline)
            .with_related(parts[by].1, "this member is tried first");
        findings.push(misreading.into_iter().fold(finding, |finding, Misreading { literal, meant, read_as }| {
            finding
                .with_note(format!("`{literal}`, written as {meant}, is read back as {read_as}"))
                .with_help("put the narrower member first")
        }));
    }
}
