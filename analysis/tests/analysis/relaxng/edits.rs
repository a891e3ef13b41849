//! After any edits, a schema is what a fresh start makes of its text.

use std::sync::Arc;

use hedgerow_analysis::{Loaded, Scope, Source, TextRange, TextSize, Workspace, syntax_of};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::grammar;
use crate::fixture::{Checked, Fixture};

const BODY: &str = r#"
  <start><element name="r"><ref name="a"/><ref name="b"/></element></start>
  <include href="b.rnc"><define name="c"><text/></define></include>
  <div ns="urn:d" xmlns:p="urn:p">
    <define name="a"><element name="p:a"><p:note>x</p:note><value>1</value></element></define>
    <div><define name="d"><attribute name="d"/></define> <define name="e"><element name="e"><empty/></element></define></div>
  </div>
  <define name="f"><choice><ref name="lost"/><txt/></choice></define>
  <define name="g"><element name="r"><data type="token"/></element></define>
"#;

/// Some go after a tag or into a value, and keep the text well-formed. The others go anywhere.
const TYPED: [(&str, &str); 12] = [
    (">", "\n "),
    (">", "<define name='g' combine='choice'><text/></define>"),
    (">", "<empty/>"),
    (">", "<q:foreign/>"),
    ("=\"", "z"),
    ("ns=\"urn:", "z"),
    ("xmlns:", "q"),
    ("<div", " ns='urn:e'"),
    ("", "<"),
    ("", "<div>"),
    ("", "</div>"),
    ("", " "),
];

fn outline(workspace: &mut Workspace) -> String {
    let Loaded::RelaxNg(schema) = workspace.load().roots.remove(0).loaded else { return String::new() };
    let patterns: Vec<_> = schema.patterns().map(|id| &schema[id]).collect();
    format!("{patterns:?} {:?} {:?}", schema.mentions(), Checked::with_unused(workspace).0.findings)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(100) })]

    #[test]
    fn edits_give_the_schema_of_a_fresh_start(steps in prop::collection::vec(any::<(Index, Index, bool)>(), 1..6)) {
        let fixture = Fixture::new(&[("a.rng", &grammar(BODY)), ("b.rnc", "b = element b { c }  c = empty")]);
        let open = || fixture.workspace(vec![Scope::Root(vec![fixture.path("a.rng")])]);
        let mut source = Arc::new(Source::parse(syntax_of("a.rng".as_ref(), ""), grammar(BODY)));
        let mut workspace = open();
        let mut apply = |source: &mut Arc<Source>, range, typed| {
            *source = Arc::new(source.edited(range, typed));
            workspace.set_buffer(&fixture.path("a.rng"), Some(source.clone()));
            fixture.write("a.rng", source.text());
            assert!(outline(&mut workspace) == outline(&mut open()), "{}", source.text());
        };
        apply(&mut source, TextRange::default(), "");
        for (what, place, is_undone) in steps {
            let &(before, typed) = what.get(&TYPED);
            let places: Vec<_> = source.text().match_indices(before).map(|(at, _)| at + before.len()).chain([0]).collect();
            let at = TextSize::new(*place.get(&places) as u32);
            apply(&mut source, TextRange::empty(at), typed);
            if is_undone {
                apply(&mut source, TextRange::at(at, TextSize::of(typed)), "");
            }
        }
    }
}
