mod classes;
mod competition;
mod edits;
mod limits;
mod loading;
mod restrictions;
mod warnings;

use hedgerow_analysis::Scope;

use crate::fixture::{Checked, Fixture};

/// Checks one named root.
fn root(name: &str, text: &str) -> Checked {
    let fixture = Fixture::new(&[(name, text)]);
    Checked::with_unused(&mut fixture.workspace(vec![Scope::Root(vec![fixture.path(name)])]))
}

fn rnc(text: &str) -> Checked {
    root("a.rnc", text)
}

fn grammar(body: &str) -> String {
    format!(r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0">{body}</grammar>"#)
}

/// Checks an element with this content, in the XML syntax.
fn rng(content: &str) -> Checked {
    root("a.rng", &grammar(&format!(r#"<start><element name="r">{content}</element></start>"#)))
}
