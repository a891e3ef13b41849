//! Verdicts and types on random grammars and documents.

use std::collections::BTreeSet;

use fastrand::Rng;
use hedgerow_analysis::{Code, Settings, Severity};
use hedgerow_documents::validation::{Options, Outcome, Schema, TypedElement};

use super::brute_force::{Child, Element, Grammar, written};
use crate::fixture::Fixture;

const GRAMMARS: u64 = 400;
const DOCUMENTS: usize = 12;

/// Calls `test` with each correct grammar, and documents for it.
fn each_case(mut test: impl FnMut(&Grammar, &Fixture, &[Vec<Element>])) {
    for seed in 0..GRAMMARS {
        let mut random = Rng::with_seed(seed);
        let grammar = Grammar::random(&mut random);
        let fixture = Fixture::unchecked(&[("a.rnc", &grammar.written())], Settings::default());
        if fixture.report.findings.iter().all(|finding| finding.severity != Severity::Error) {
            test(&grammar, &fixture, &Vec::from_iter((0..DOCUMENTS).map(|_| grammar.document(&mut random))));
        }
    }
}

#[test]
fn verdicts_and_types_are_those_of_brute_force() {
    let (mut valid, mut invalid, mut ambiguous) = (0, 0, 0);
    each_case(|grammar, fixture, documents| {
        let schemas = [&fixture.options, &Options::default()].map(|options| Schema::new(&fixture.loaded, options));
        for document in documents {
            let (text, expected) = (written(document, 0), grammar.types(document));
            let [typed, untyped] = schemas.each_ref().map(|schema| schema.validate_text(&text));
            assert_eq!(typed.findings, untyped.findings, "{}{text}", grammar.written());
            assert_eq!(typed.is_valid(), !expected[0].is_empty(), "{}{text}", grammar.written());
            if !typed.is_valid() {
                invalid += 1;
                continue;
            }
            let found: Vec<_> = typed.types.into_iter().map(|element| BTreeSet::from_iter(element.types)).collect();
            assert_eq!(found, expected, "{}{text}", grammar.written());
            valid += 1;
            ambiguous += usize::from(found.iter().any(|types| types.len() > 1));
        }
    });
    assert!(valid > 500 && invalid > 500 && ambiguous > 50, "{valid} {invalid} {ambiguous}");
}

#[test]
fn a_memory_that_is_often_cleared_changes_nothing() {
    let mut compared = 0;
    each_case(|grammar, fixture, documents| {
        let mut options = fixture.options.clone();
        options.limits.automaton_size = 30;
        let schemas = [&fixture.options, &options].map(|options| Schema::new(&fixture.loaded, options));
        for text in documents.iter().map(|document| written(document, 0)) {
            let [roomy, tight] = schemas.each_ref().map(|schema| schema.validate_text(&text));
            if tight.findings.iter().all(|finding| finding.code != Code::Limit) {
                assert_eq!((roomy.findings, roomy.types), (tight.findings, tight.types), "{}{text}", grammar.written());
                compared += 1;
            }
        }
    });
    assert!(compared > 1_000, "{compared}");
}

/// The document with each value written from its typed reading.
fn erased(document: &[Element], typed: &[TypedElement]) -> Vec<Element> {
    let mut erased = document.to_vec();
    for (element, typed) in erased.iter_mut().zip(typed) {
        assert_eq!(element.attributes.len(), typed.attributes.len());
        element
            .attributes
            .iter_mut()
            .zip(&typed.attributes)
            .for_each(|((_, text), typed)| text.clone_from(&typed.value.text));
        if let Some(value) = &typed.value {
            element.children = vec![Child::Text(value.text.clone())];
        }
    }
    erased
}

#[test]
fn erasing_the_types_and_validating_again_gives_the_same_types() {
    let without_places = |outcome: Outcome| -> Vec<_> {
        let readings = |typed: &TypedElement| typed.attributes.iter().map(|one| one.value.clone()).collect::<Vec<_>>();
        outcome.types.into_iter().map(|typed| (readings(&typed), typed.types, typed.value)).collect()
    };
    let mut changed = 0;
    each_case(|grammar, fixture, documents| {
        let schema = Schema::new(&fixture.loaded, &fixture.options);
        for document in documents {
            let (text, first) = (written(document, 0), schema.validate_text(&written(document, 0)));
            if first.is_valid() && fixture.report.findings.iter().all(|finding| finding.code != Code::RoundTrip) {
                let again = written(&erased(document, &first.types), 0);
                let second = schema.validate_text(&again);
                assert!(second.is_valid(), "{}{again}", grammar.written());
                assert_eq!(without_places(first), without_places(second), "{}{text}", grammar.written());
                changed += usize::from(again != text);
            }
        }
    });
    assert!(changed > 20, "{changed}");
}
