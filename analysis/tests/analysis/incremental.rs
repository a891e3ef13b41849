//! After any edits, a workspace reports what a fresh one does.

use std::sync::Arc;

use hedgerow_analysis::{Source, TextRange, TextSize, Workspace, syntax_of};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::edits::{self, FILES};
use crate::fixture::{Checked, Fixture};

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(120) })]

    #[test]
    fn edits_give_the_findings_of_a_fresh_start(steps in prop::collection::vec((any::<[Index; 3]>(), 0..8u8), 1..16)) {
        let fixture = Fixture::new(FILES);
        let mut sources: Vec<_> = FILES.iter().map(|(name, text)| Arc::new(Source::parse(syntax_of(name.as_ref(), text), text.to_string()))).collect();
        let mut workspace = fixture.folder();
        Checked::with_unused(&mut workspace);
        for (choices, mode) in steps {
            let file = choices[0].index(FILES.len());
            let (range, typed) = edits::pick(sources[file].text(), choices[1], choices[2]);
            sources[file] = Arc::new(sources[file].edited(TextRange::new(TextSize::new(range.start as u32), TextSize::new(range.end as u32)), typed));
            workspace.set_buffer(&fixture.path(FILES[file].0), Some(sources[file].clone()));
            match mode {
                0 => {}
                1 => {
                    workspace.load();
                    workspace.check(&|| true);
                }
                _ => prop_assert_eq!(Checked::with_unused(&mut workspace).0.findings, Checked::with_unused(&mut fresh(&fixture, &sources)).0.findings),
            }
        }
    }
}

fn fresh(fixture: &Fixture, sources: &[Arc<Source>]) -> Workspace {
    FILES.iter().zip(sources).for_each(|((name, _), source)| fixture.write(name, source.text()));
    fixture.folder()
}
