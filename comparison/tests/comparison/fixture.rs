//! Schemas from texts, and their comparison.

use hedgerow_analysis::{Code, Loaded, Scope, Settings, Severity, Target, Workspace};
use hedgerow_comparison::{Comparison, Relation, Verdict, compare};
use hedgerow_schema::Limits;

/// The file's extension and its text.
pub(crate) type Written = (&'static str, String);

pub(crate) fn xsd(body: &str) -> Written {
    ("xsd", format!("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>\n{body}\n</xs:schema>"))
}

pub(crate) fn xsd_1_1(body: &str) -> Written {
    let version = "<xs:schema xmlns:vc='http://www.w3.org/2007/XMLSchema-versioning' vc:minVersion='1.1'";
    ("xsd", xsd(body).1.replacen("<xs:schema", version, 1))
}

/// An element `r` whose anonymous type has this content.
pub(crate) fn root(content: &str) -> String {
    format!("<xs:element name='r'><xs:complexType>{content}</xs:complexType></xs:element>")
}

pub(crate) fn dtd(text: &str) -> Written {
    ("dtd", text.to_owned())
}

pub(crate) fn rnc(text: &str) -> Written {
    ("rnc", text.to_owned())
}

/// The error has the headlines of what is wrong, apart from competing particles.
pub(crate) fn load((extension, text): &Written) -> Result<Loaded, Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("schema.{extension}"));
    std::fs::write(&path, text).unwrap();
    let mut workspace = Workspace::default();
    workspace.configure(vec![Scope::Root(vec![path])], Settings { target: Some(Target::None), ..Settings::default() });
    let loaded = workspace.load().roots[0].loaded.clone();
    let findings = workspace.check(&|| false).unwrap().findings.into_iter();
    let errors = findings.filter(|finding| finding.severity == Severity::Error && finding.code != Code::Upa);
    let errors: Vec<_> = errors.map(|finding| finding.headline).collect();
    if errors.is_empty() { Ok(loaded) } else { Err(errors) }
}

pub(crate) fn compared_within(old: &Written, new: &Written, limits: Limits) -> Comparison {
    let [old, new] =
        [old, new].map(|written| load(written).unwrap_or_else(|errors| panic!("{errors:?} in {}", written.1)));
    compare([&old, &new], limits, None).unwrap()
}

pub(crate) fn compared(old: &Written, new: &Written) -> Comparison {
    compared_within(old, new, Limits::default())
}

/// Also checks that the changes fit the relation.
#[track_caller]
pub(crate) fn assert_relation(old: &Written, new: &Written, expected: Relation) {
    let found = compared(old, new);
    assert_eq!(found.relation(), expected, "{}\n{}\n{found:#?}", old.1, new.1);
    assert_changes_fit(&found, &format!("{}\n{}", old.1, new.1));
}

#[track_caller]
pub(crate) fn assert_changes_fit(found: &Comparison, schemas: &str) {
    let breaks = found.changes.iter().any(|change| change.is_breaking);
    assert_eq!(breaks, found.old_in_new != Verdict::Holds, "{schemas}\n{found:#?}");
    assert!(found.relation() == Relation::Equivalent || !found.changes.is_empty(), "{schemas}\n{found:#?}");
}

/// Each change as `path kind`, with a `!` if it breaks and a `?` if it may.
pub(crate) fn brief(found: &Comparison) -> Vec<String> {
    let mark = |is_breaking: bool, is_decided| {
        if !is_breaking {
            ""
        } else if is_decided {
            " !"
        } else {
            " ?"
        }
    };
    found.changes.iter().map(|it| format!("{} {}{}", it.path, it.kind, mark(it.is_breaking, it.is_decided))).collect()
}
