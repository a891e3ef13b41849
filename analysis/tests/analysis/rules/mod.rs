//! The constraints on schemas, and the warnings on legal ones.

mod declarations;
mod derivation;
mod dtd;
mod edits;
mod restriction;
mod simple_types;
mod structure;
mod warnings;

use hedgerow_analysis::{Severity, pages};

use crate::fixture::{Checked, Fixture, schema};

const BOTH: &[&str] = &["1.0", "1.1"];
const OLD: &[&str] = &["1.0"];
const NEW: &[&str] = &["1.1"];

/// A schema without a namespace. `body` has `'` for quotes, and leaves the prefix off its tags.
fn document(attributes: &str, body: &str) -> String {
    schema(attributes, &body.replace('<', "<xs:").replace("<xs:/", "</xs:"))
}

fn check(version: &str, body: &str) -> Checked {
    Fixture::new(&[("a.xsd", &document("", body))]).version(version).check()
}

/// Each error as `constraint: text at its place`. `explain` has to know the constraint.
#[track_caller]
fn errors(checked: &Checked) -> Vec<String> {
    let errors = checked.0.findings.iter().filter(|finding| finding.severity == Severity::Error);
    let errors = errors.map(|error| {
        let constraint = error.constraint.unwrap_or(error.code.as_str());
        assert!(pages::find(constraint).is_ok(), "no page lists {constraint}");
        format!("{}: {}", constraint.split('.').next().unwrap(), checked.text(error.span).replace("xs:", ""))
    });
    errors.collect()
}

/// Asserts that each body has exactly its one error in these versions, or none for an empty text.
#[track_caller]
fn expect(versions: &[&str], cases: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for version in versions {
        for (body, expected) in cases {
            let found = errors(&check(version, body)).join(" and ");
            if found != *expected {
                wrong.push(format!("XSD {version}: {body}\n  has   {found}\n  needs {expected}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// The type `B` with this content, and `D`, which derives from it by `method` with that.
fn derived(base: &str, method: &str, own: &str) -> String {
    format!(
        "<complexType name='B'>{base}</complexType>
         <complexType name='D'><complexContent><{method} base='B'>{own}</{method}></complexContent></complexType>"
    )
}
