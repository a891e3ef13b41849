//! Fixes, judged by the text that they leave.

mod dtd;
mod names;
mod random;
mod relaxng;
mod types;
mod xsd;

use hedgerow_analysis::fixes::{Adviser, DEFAULT_MAX_REWRITE, Fixed, Limits, edited};
use hedgerow_analysis::{FileId, Report, Severity};

use crate::fixture::{Checked, Fixture, schema};

fn in_xsd(body: &str) -> Fixture {
    Fixture::new(&[("a.xsd", &schema("", body))])
}

/// The text between the tags of the root.
fn body(text: &str) -> &str {
    text.split_once(">\n").unwrap().1.strip_suffix("\n</xs:schema>\n").unwrap()
}

fn errors(report: &Report) -> Vec<String> {
    report.findings.iter().filter(|one| one.severity == Severity::Error).map(|one| one.message()).collect()
}

impl Fixture {
    fn fix(&self, max_rewrite: usize) -> Fixed {
        self.folder().fix(&Limits { max_rewrite, is_wanted: &|_| true, obstacle: &|_| None })
    }

    /// A file's text after all safe fixes, which have to leave no error.
    #[track_caller]
    fn fixed(&self, name: &str) -> String {
        let Fixed { report, .. } = self.fix(DEFAULT_MAX_REWRITE);
        let text = report.source(FileId::of(&self.path(name))).unwrap().text();
        assert_eq!(errors(&report), [""; 0], "{text}");
        text.to_owned()
    }

    /// Asserts that no safe fix is applied, and that an error says why.
    #[track_caller]
    fn refuses(&self, why: &str) {
        let fixed = self.fix(DEFAULT_MAX_REWRITE);
        assert_eq!(fixed.texts.values().map(|[_, new]| new.text()).collect::<Vec<_>>(), [""; 0]);
        assert!(errors(&fixed.report).iter().any(|message| message.contains(why)), "{:#?}", errors(&fixed.report));
    }

    fn advised(&self) -> Checked {
        let mut workspace = self.folder();
        let (snapshot, report) = (workspace.load(), workspace.check(&|| false).unwrap());
        Checked(Adviser::default().advise(&snapshot, &report, &|| false).unwrap())
    }

    /// The title of each fix for the most severe finding, with that finding's file after it.
    fn offers(&self) -> Vec<(String, String)> {
        let mut workspace = self.folder();
        let (snapshot, report) = (workspace.load(), workspace.check(&|| false).unwrap());
        let finding = report.findings.iter().min_by_key(|finding| finding.severity).unwrap();
        let (file, fixes) = (finding.span.file, snapshot.fixes(&report, std::slice::from_ref(finding)));
        let text = report.source(file).unwrap().text();
        let applied = fixes
            .into_iter()
            .map(|(fix, _)| (fix.title, edited(text, fix.edits.iter().filter(|edit| edit.file == file))));
        applied.collect()
    }

    /// Asserts the titles of the fixes, and that each of them leaves the file `name` without an error.
    #[track_caller]
    fn assert_offers(&self, name: &str, titles: &[&str]) -> Vec<String> {
        let (offered, texts): (Vec<_>, Vec<_>) = self.offers().into_iter().unzip();
        assert_eq!(offered, titles);
        for text in &texts {
            self.write(name, text);
            assert_eq!(errors(&self.check().0), [""; 0], "{text}");
        }
        texts
    }
}
