//! Mangled schemas give findings and answers, never a panic or a range outside their text.

use std::sync::Arc;

use hedgerow_analysis::navigation::{folds, selection};
use hedgerow_analysis::{FileId, Source, Target, TextSize, syntax_of};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::edits::FILES;
use crate::fixture::{Checked, Fixture};

/// The examples, the examples on the pages, and the project that the edit tests use.
fn samples() -> Vec<(String, String)> {
    let examples =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap().map(|entry| entry.unwrap());
    let mut samples: Vec<_> = examples
        .map(|entry| (entry.file_name().into_string().unwrap(), std::fs::read_to_string(entry.path()).unwrap()))
        .collect();
    samples.sort();
    let blocks = hedgerow_analysis::Code::ALL
        .iter()
        .flat_map(|&code| hedgerow_analysis::pages::page(code).split("```").skip(1).step_by(2));
    samples.extend(
        blocks
            .filter_map(|block| block.split_once('\n'))
            .map(|(language, text)| (format!("page.{language}"), text.to_owned())),
    );
    samples.extend(FILES.iter().map(|(name, text)| (name.to_string(), text.to_string())));
    samples
}

/// Deletes a stretch, puts a stretch from elsewhere in its place, or types an odd character.
fn mangle(text: &mut String, [at, from, length]: [Index; 3], how: usize) {
    let stretch = |start: Index, most: usize| {
        let start = text.floor_char_boundary(start.index(text.len() + 1));
        start..text.floor_char_boundary(start + length.index(most))
    };
    let (replaced, typed) = match how {
        0 => (stretch(at, 4), String::new()),
        1 => (stretch(at, 60), String::new()),
        2 => (stretch(at, 1), text[stretch(from, 120)].to_owned()),
        3 => (stretch(at, 8), text[stretch(from, 8)].to_owned()),
        _ => (
            stretch(at, 2),
            from.get(&["é", "𝄞", "\r", "%", "&", "\\", ":", "#", "\"", " ", "0", "(", "{"]).to_string(),
        ),
    };
    text.replace_range(replaced, &typed);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: ProptestConfig::default().cases * 2, ..ProptestConfig::default() })]

    #[test]
    fn nothing_panics(sample: Index, changes in prop::collection::vec((any::<[Index; 3]>(), 0..5usize), 1..4), cursor: Index, has_target: bool) {
        let (name, mut text) = sample.get(&samples()).clone();
        changes.iter().for_each(|&(places, how)| mangle(&mut text, places, how));
        let mut fixture = Fixture::new(&FILES.iter().copied().filter(|_| FILES.iter().any(|(own, _)| *own == name)).collect::<Vec<_>>());
        fixture.settings.target = has_target.then_some(Target::Dtd);
        let (mut workspace, file) = (fixture.folder(), FileId::of(&fixture.path(&name)));
        let source = Arc::new(Source::parse(syntax_of(name.as_ref(), &text), text.clone()));
        prop_assert_eq!(source.root().green().to_string(), text.clone());
        workspace.set_buffer(&fixture.path(&name), Some(source.clone()));

        let checked = Checked::with_unused(&mut workspace);
        for span in checked.0.findings.iter().flat_map(|finding| finding.related.iter().map(|related| related.span).chain([finding.span])) {
            checked.text(span);
        }
        let snapshot = workspace.load();
        let _ = (snapshot.outline(file), snapshot.links(file), snapshot.status(file), folds(&source));
        for at in [cursor, changes[0].0[0]].map(|at| TextSize::new(text.floor_char_boundary(at.index(text.len() + 1)) as u32)) {
            let _ = (snapshot.hover(file, at), snapshot.definitions(file, at), snapshot.rename(file, at, "new"), selection(&source, at));
            prop_assert!(text.get(std::ops::Range::<usize>::from(snapshot.completions(file, at).range)).is_some());
        }
    }
}
