//! Random models, spread over groups and entities. A matcher of the test's own reads the text before and after.

use std::collections::BTreeSet;

use hedgerow_analysis::{Code, FileId};
use hedgerow_grammar::{Particle, Term};
use hedgerow_schema::dtd::{Dtd, Entry};
use hedgerow_schema::files::{Files, Found, Resolver};
use hedgerow_schema::xsd::{Documents, Loader, Request, Schema, Tag, View};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::fixture::{Fixture, schema};

const MODELS: usize = 120;
const LONGEST_WORD: u32 = 4;

#[derive(Debug, Clone)]
enum Model {
    Leaf(&'static str, &'static str),
    Group { is_choice: bool, parts: Vec<Model>, suffix: &'static str, is_shared: bool },
}

fn models() -> Vec<Model> {
    let suffix = || prop::sample::select(&["", "", "", "?", "*", "+"][..]);
    let leaf =
        (prop::sample::select(&["a", "b", "c"][..]), suffix()).prop_map(|(name, suffix)| Model::Leaf(name, suffix));
    let group = move |part| {
        (any::<bool>(), prop::collection::vec(part, 2..4), suffix(), any::<bool>())
            .prop_map(|(is_choice, parts, suffix, is_shared)| Model::Group { is_choice, parts, suffix, is_shared })
    };
    let model = group(prop_oneof![2 => leaf.clone(), 1 => group(leaf.boxed())].boxed());
    prop::collection::vec(model, MODELS).new_tree(&mut TestRunner::deterministic()).unwrap().current()
}

impl Model {
    fn dtd(&self, shared: &mut Vec<String>) -> String {
        match self {
            Self::Leaf(name, suffix) => format!("{name}{suffix}"),
            Self::Group { is_choice, parts, suffix, is_shared } => {
                let list = parts.iter().map(|part| part.dtd(shared)).collect::<Vec<_>>().join(if *is_choice {
                    "|"
                } else {
                    ","
                });
                if !is_shared {
                    return format!("({list}){suffix}");
                }
                let name = format!("e{}", shared.len());
                let (value, written) = match shared.len() % 2 {
                    0 => (list, format!("(%{name};){suffix}")),
                    _ => (format!("({list}){suffix}"), format!("%{name};")),
                };
                shared.push(format!("<!ENTITY % {name} '{value}'>\n"));
                written
            }
        }
    }

    fn xsd(&self, shared: &mut Vec<String>) -> String {
        let counts = |suffix: &str| {
            let min = if matches!(suffix, "?" | "*") { " minOccurs='0'" } else { "" };
            format!("{min}{}", if matches!(suffix, "+" | "*") { " maxOccurs='unbounded'" } else { "" })
        };
        match self {
            Self::Leaf(name, suffix) => format!("<!--note-->\n<xs:element name='{name}'{}/>\n", counts(suffix)),
            Self::Group { is_choice, parts, suffix, is_shared } => {
                let tag = if *is_choice { "xs:choice" } else { "xs:sequence" };
                let list: String = parts.iter().map(|part| part.xsd(shared)).collect();
                if !is_shared {
                    return format!("<{tag}{}>\n{list}</{tag}>\n", counts(suffix));
                }
                shared.push(format!("<xs:group name='g{}'><{tag}>\n{list}</{tag}></xs:group>\n", shared.len()));
                format!("<xs:group ref='g{}'{}/>\n", shared.len() - 1, counts(suffix))
            }
        }
    }
}

/// Where a match that starts at one of `starts` can end.
fn ends<O>(particle: &Particle<O>, word: &[&str], starts: BTreeSet<usize>) -> BTreeSet<usize> {
    let once = |starts: BTreeSet<usize>| match &particle.term {
        Term::Leaf(names) => {
            let matches = |&at: &usize| names.listed().any(|name| Some(&name.local.as_str()) == word.get(at));
            starts.into_iter().filter(matches).map(|at| at + 1).collect()
        }
        Term::Choice(parts) => parts.iter().flat_map(|part| ends(part, word, starts.clone())).collect(),
        _ => particle.parts().iter().fold(starts, |starts, part| ends(part, word, starts)),
    };
    let rounds = std::iter::successors(Some(starts), |starts| (!starts.is_empty()).then(|| once(starts.clone())));
    let most = particle.occurs.max.min(particle.occurs.min + word.len() as u128) as usize;
    rounds.take(most + 1).skip(particle.occurs.min as usize).flatten().collect()
}

fn language<O>(particle: &Particle<O>) -> Vec<String> {
    let word =
        |length, number: usize| (0..length).map(|at| ["a", "b", "c"][number / 3usize.pow(at) % 3]).collect::<Vec<_>>();
    let words = (0..=LONGEST_WORD).flat_map(|length| (0..3usize.pow(length)).map(move |number| word(length, number)));
    words.filter(|word| ends(particle, word, [0].into()).contains(&word.len())).map(|word| word.concat()).collect()
}

fn languages(fixture: &Fixture, name: &str) -> Vec<Vec<String>> {
    let (files, resolver, documents) = (Files::default(), Resolver::default(), Documents::default());
    let root = Found::new(&files, &fixture.path(name));
    if name.ends_with("dtd") {
        let dtd = Dtd::load(&files, &resolver, &root, Entry::Driver);
        return dtd.elements().filter_map(|element| element.particle()).map(language).collect();
    }
    let loader = Loader { files: &files, resolver: &resolver, documents: &documents };
    let (schema, _) = Schema::load(loader, &Request { roots: vec![root], version: None }, None);
    let types = schema.definitions().filter(|definition| definition.tag() == Tag::ComplexType);
    types.map(|one| language(&View::new(&schema).content_model(one).unwrap().unwrap().model.particle)).collect()
}

/// Gives the fixed text.
fn assert_repaired(name: &str, text: &str) -> String {
    let fixture = Fixture::new(&[(name, text)]);
    let (before, fixed) = (languages(&fixture, name), fixture.fix(usize::MAX));
    let new = fixed.report.source(FileId::of(&fixture.path(name))).unwrap().text();
    fixture.write(name, new);
    assert_eq!((before.len(), &before), (MODELS, &languages(&fixture, name)));
    for finding in fixed.report.findings.iter().filter(|finding| finding.severity == hedgerow_analysis::Severity::Error)
    {
        assert!(
            finding.code == Code::Upa && finding.message().contains("no deterministic model"),
            "{}",
            finding.message()
        );
    }
    assert!(fixed.count > MODELS / 3);
    assert_eq!(fixture.fix(usize::MAX).count, 0);
    new.to_owned()
}

#[test]
fn a_dtd_keeps_its_languages_and_loses_every_conflict_that_can_go() {
    let mut shared = Vec::new();
    let rows: String = models()
        .iter()
        .enumerate()
        .map(|(at, model)| format!("<!ELEMENT m{at} {}>\n", model.dtd(&mut shared)))
        .collect();
    assert_repaired(
        "a.dtd",
        &format!("{}{rows}<!ELEMENT a EMPTY><!ELEMENT b EMPTY><!ELEMENT c EMPTY>", shared.concat()),
    );
}

#[test]
fn an_xsd_does_too_and_keeps_every_comment() {
    let mut shared = Vec::new();
    let row = |(at, model): (usize, &Model)| {
        format!("<xs:complexType name='m{at}'>{}</xs:complexType>\n", model.xsd(&mut shared))
    };
    let rows: String = models().iter().enumerate().map(row).collect();
    let text = schema("", &(rows + &shared.concat()));
    assert!(assert_repaired("a.xsd", &text).matches("<!--note-->").count() >= text.matches("<!--note-->").count());
}
