//! Includes and imports that bring in no file. See `docs/rules/unreadable.md`.

use hedgerow_schema::files::Unreadable;
use hedgerow_schema::xsd::{self, Document, Key, Link, Outcome, Schema, Tag};
use hedgerow_schema::{Code, Finding, Severity, Span};

use crate::phrases;

pub(super) fn check(schema: &Schema, findings: &mut Vec<Finding>) {
    let matters =
        |link: &Link| !xsd::is_built_in_namespace(link.namespace) || !matches!(link.outcome, Outcome::Remote(_));
    findings.extend(schema.broken_links().filter(matters).filter_map(|link| unneeded(&link)));
}

/// What a broken link comes to while no name depends on it.
fn unneeded(link: &Link) -> Option<Finding> {
    let directive = link.directive;
    let location = directive.node.text(Key::SchemaLocation).unwrap_or(link.namespace.as_str());
    let (span, verb) = (directive.value_span(Key::SchemaLocation), directive.tag().as_str());
    let constraint = match directive.tag() {
        Tag::Import => "src-import",
        Tag::Redefine => "src-redefine",
        Tag::Override => "src-override",
        _ => "src-include",
    };
    let finding = match link.outcome {
        Outcome::Loaded(_) | Outcome::Damaged | Outcome::Nowhere => return None,
        Outcome::Unreadable(why @ (Unreadable::TooLarge | Unreadable::Foreign(_))) => why.finding(span, location),
        Outcome::Unreadable(why) => {
            let has_definitions =
                directive.tag() == Tag::Redefine && directive.children().any(|child| child.tag() != Tag::Annotation);
            let severity = if has_definitions { Severity::Error } else { Severity::Warning };
            Finding { severity, ..why.finding(span, location) }
        }
        Outcome::Remote(address) => Finding::remote(span, address),
        Outcome::NotASchema(document) => {
            Finding::error(Code::Structure, span, format!("`{location}` is no XML schema: {}", what_root_is(document)))
                .with_constraint(constraint)
        }
        Outcome::WrongNamespace(document) => {
            let (own, wanted) = (phrases::namespace(document.target_namespace()), phrases::namespace(link.namespace));
            let help = match directive.tag() {
                Tag::Import => "make `namespace` here and `targetNamespace` there agree",
                _ => "a file of another namespace has to be imported",
            };
            Finding::error(
                Code::Structure,
                span,
                format!("`{location}` is a schema for {own}, but this {verb} needs one for {wanted}"),
            )
            .with_help(help)
            .with_constraint(constraint)
        }
    };
    Some(finding.with_cause(cause(link)))
}

fn cause(link: &Link) -> String {
    format!("link {} {}", link.namespace, link.directive.node.text(Key::SchemaLocation).unwrap_or_default())
}

/// What a broken link comes to because `what`, at `used`, is not defined. It replaces the link's own
/// finding, and there is one however many names are missing.
pub(super) fn needed(link: &Link, what: &str, used: Span) -> Option<Finding> {
    let finding = match (unneeded(link), link.outcome) {
        (Some(finding), Outcome::Unreadable(_)) if finding.severity == Severity::Warning => {
            let headline = format!("{}, so the names that it should define are missing", finding.headline);
            Finding { severity: Severity::Error, code: Code::Unresolved, headline, ..finding }
                .with_constraint("src-resolve")
        }
        // The schema may well be right. We just cannot see all of it.
        (Some(finding), Outcome::Remote(_)) => {
            finding.with_note("names from it, and the models that use them, are not fully checked")
        }
        (None, Outcome::Nowhere) if link.directive.tag() == Tag::Import => {
            let headline = format!(
                "nothing is known of {}: this import has no `schemaLocation`, and no catalog maps it",
                phrases::namespace(link.namespace)
            );
            Finding::error(Code::Unresolved, link.directive.span(), headline)
                .with_help("add a `schemaLocation`, or map the namespace to a file in an XML catalog")
                .with_constraint("src-resolve")
                .with_cause(cause(link))
        }
        _ => return None,
    };
    Some(finding.with_related(used, format!("{what} is needed here")))
}

/// Why a file whose root is not `xs:schema` is no schema.
pub(super) fn what_root_is(document: &Document) -> String {
    match document.root_name() {
        Some(name) if name.eq_ignore_ascii_case("html") => {
            "it is an HTML page, perhaps the error page of a failed download".to_owned()
        }
        Some(name) if name.rsplit(':').next() == Some("schema") => {
            format!("its root `<{name}>` is not in the namespace `{}`", xsd::NAMESPACE)
        }
        Some(name) => format!("its root is `<{name}>`, not `<xs:schema>`"),
        None => "it has no root element".to_owned(),
    }
}
