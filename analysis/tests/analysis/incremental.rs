//! After any edits, a workspace reports what a fresh one does.

use std::collections::BTreeSet;
use std::sync::Arc;

use hedgerow_analysis::{Finding, Scope, Severity, Source, TextRange, TextSize, syntax_of};
use hedgerow_schema::Subject;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::edits::{self, FILES};
use crate::fixture::{Checked, Fixture, schema_in};

type Step = ([Index; 3], u8);

fn steps() -> impl Strategy<Value = Vec<Step>> {
    prop::collection::vec((any::<[Index; 3]>(), 0..8u8), 1..16)
}

/// Runs `also` whenever the edits so far are on disk.
fn edit_and_compare(files: &[(&str, &str)], steps: Vec<Step>, also: impl Fn(&Fixture)) {
    let fixture = Fixture::new(files);
    let parse = |(name, text): &(&str, &str)| Arc::new(Source::parse(syntax_of(name.as_ref(), text), text.to_string()));
    let (mut sources, mut workspace) = (files.iter().map(parse).collect::<Vec<_>>(), fixture.folder());
    Checked::with_unused(&mut workspace);
    for (choices, mode) in steps {
        let file = choices[0].index(files.len());
        let (range, typed) = edits::pick(sources[file].text(), choices[1], choices[2]);
        let range = TextRange::new(TextSize::new(range.start as u32), TextSize::new(range.end as u32));
        sources[file] = Arc::new(sources[file].edited(range, typed));
        workspace.set_buffer(&fixture.path(files[file].0), Some(sources[file].clone()));
        if mode == 1 {
            workspace.load();
            workspace.check(&|| true);
        } else if mode > 1 {
            let edited = Checked::with_unused(&mut workspace).0.findings;
            files.iter().zip(&sources).for_each(|((name, _), source)| fixture.write(name, source.text()));
            assert_eq!(edited, Checked::with_unused(&mut fixture.folder()).0.findings);
            also(&fixture);
        }
    }
}

/// What the named roots report when they are checked side by side. Hints may follow the order of the files.
fn faults(fixture: &Fixture, roots: &[&str]) -> BTreeSet<String> {
    let scopes = roots.iter().map(|root| Scope::Root(vec![fixture.path(root)])).collect();
    let findings = Checked::of(&mut fixture.workspace(scopes)).0.findings.into_iter();
    let faults = findings.filter(|finding| finding.severity != Severity::Hint);
    let key = |finding: Finding| match finding.subject {
        // Merging keeps one place and one code for each cause.
        Subject::Cause(cause) => format!("{:?} {cause}", finding.span.file),
        _ => format!("{:?} {:?}", finding.span, finding.code),
    };
    faults.map(key).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(120) })]

    #[test]
    fn edits_give_the_findings_of_a_fresh_start(steps in steps()) {
        edit_and_compare(FILES, steps, |_| {});
    }

    #[test]
    fn roots_that_share_results_report_what_each_does_alone(steps in steps()) {
        let module = FILES[0].1.replace(r#"<xs:import namespace="urn:o" schemaLocation="other.xsd"/>"#, "").replace("o:G", "H");
        let root = |own: &str| schema_in("urn:t", "", &format!("<xs:include schemaLocation=\"module.xsd\"/>\n  {own}"));
        let one = root(r#"<xs:group name="H"><xs:sequence><xs:element name="d" type="xs:int" minOccurs="0"/></xs:sequence></xs:group><xs:element name="f"/>"#);
        let two = root(r#"<xs:element name="e" type="A" substitutionGroup="a"/>"#);
        let files = [("one.xsd", &*one), ("two.xsd", &two), ("three.xsd", &root("")), ("module.xsd", &module), FILES[1]];
        edit_and_compare(&files, steps, |fixture| {
            let roots = ["one.xsd", "two.xsd", "three.xsd"];
            assert_eq!(faults(fixture, &roots), roots.iter().flat_map(|root| faults(fixture, &[root])).collect());
        });
    }
}
