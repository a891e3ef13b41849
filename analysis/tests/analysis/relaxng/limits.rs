//! Schemas that go past a limit, or would if they were written out.

use hedgerow_analysis::{Code, Scope, Severity};

use super::grammar;
use crate::fixture::{Checked, Fixture};

/// Checks the first file under one setting, such as `nesting=5`.
fn limited(setting: &str, files: &[(&str, &str)]) -> Checked {
    let fixture = Fixture::new(files);
    fixture.write("hedgerow.toml", format!("[limits]\n{setting}"));
    Checked::of(&mut fixture.workspace(vec![Scope::Root(vec![fixture.path(files[0].0)])]))
}

#[track_caller]
fn assert_names(setting: &str, files: &[(&str, &str)]) {
    let checked = limited(&format!("{setting} = 5"), files);
    let errors = checked.0.findings.iter().filter(|finding| finding.severity == Severity::Error);
    assert!(errors.clone().all(|finding| finding.code == Code::Limit), "{:?}", checked.brief());
    checked.says(&format!("`{setting}`"));
    limited(&format!("{setting} = 1000"), files).assert(&[]);
}

#[test]
fn nesting_is_counted_in_both_syntaxes_and_through_references() {
    let nested = |open: &str, inner: &str, close: &str| format!("{}{inner}{}", open.repeat(20), close.repeat(20));
    let chain: String = (0..20).map(|link| format!("d{link} = d{}\n", link + 1)).collect();
    for compact in [
        format!("element r {{ {} }}", nested("(", "empty", ")")),
        format!("element {} {{ empty }}", nested("(", "r", ")")),
        nested("div { ", "start = element r { empty }", " }"),
        format!("start = element r {{ d0 }}\n{chain}d20 = text"),
    ] {
        assert_names("nesting", &[("a.rnc", &compact)]);
    }
    let start = "<start><element name='r'><empty/></element></start>";
    assert_names("nesting", &[("a.rng", &grammar(&nested("<div>", start, "</div>")))]);
}

#[test]
fn files_that_double_are_bounded_like_groups() {
    let twice = |next| format!("external '{next}.rnc', external '{next}.rnc'");
    let root = format!("element r {{ {} }}", twice("b"));
    let files =
        [("a.rnc", &*root), ("b.rnc", &twice("c")), ("c.rnc", &twice("d")), ("d.rnc", &twice("e")), ("e.rnc", "text")];
    assert_names("group-expansion", &files);
}

#[test]
fn definitions_that_double_are_not_written_out() {
    let levels: String = (0..60).map(|level| format!("d{} = d{level}, d{level}\n", level + 1)).collect();
    super::rnc(&format!("start = element r {{ d60 }}\nd0 = element a {{ empty }}?\n{levels}")).assert(&[]);
}

#[test]
fn a_long_cycle_is_cut_short_in_its_message() {
    let cycle: String = (0..20).map(|link| format!("d{link} = d{}\n", (link + 1) % 20)).collect();
    super::rnc(&format!("start = element r {{ d0 }}\n{cycle}")).says("`d6` → `d7` → … → `d0`");
}
