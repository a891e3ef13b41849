//! An XSD that grows by the hints of one document.

use hedgerow_grammar::Symbol;
use hedgerow_schema::xsd::{self, Version};
use hedgerow_schema::{Code, Finding};
use rustc_hash::FxHashSet;

use super::association::warning;
use super::hints::Hint;
use super::{MOST_FINDINGS, Reference};
use crate::reader::{Document, Layout, StartTag};

/// What hints depend on in a loaded XSD.
pub(super) struct Coverage {
    namespaces: FxHashSet<&'static str>,
    version: Version,
}

impl Coverage {
    pub(super) fn of(schema: &xsd::Schema) -> Self {
        let namespaces = schema.roots().chain(schema.definitions()).map(|one| one.target_namespace().as_str());
        Self { namespaces: namespaces.collect(), version: schema.version() }
    }
}

pub(super) struct Growth {
    pub(super) reference: Reference,
    pub(super) findings: Vec<Finding>,
    /// Whether the document alone names the schema.
    is_named: bool,
    /// The namespaces and locations that have been met, in any reading.
    hints: FxHashSet<(String, String)>,
    /// The namespaces whose hint has been followed.
    followed: FxHashSet<String>,
    /// The namespaces of the elements so far, and of the last one.
    used: FxHashSet<Symbol>,
    last: Option<Symbol>,
}

impl Growth {
    pub(super) fn new(reference: Reference) -> Self {
        let (hints, followed, used) = Default::default();
        Self { is_named: reference.span.is_some(), reference, findings: Vec::new(), hints, followed, used, last: None }
    }

    #[inline]
    pub(super) fn see(&mut self, tag: &StartTag, layout: &Layout, schema: &Coverage, document: Document) {
        if tag.index == 0 {
            (self.used, self.last) = Default::default();
        }
        Hint::all(tag, layout).iter().for_each(|hint| self.take(hint, schema, document));
        let namespace = tag.name.name.namespace;
        if self.last.replace(namespace) != Some(namespace) {
            self.used.insert(namespace);
        }
    }

    fn take(&mut self, hint: &Hint, schema: &Coverage, document: Document) {
        if self.hints.len() >= MOST_FINDINGS
            || !self.hints.insert((hint.namespace.to_owned(), hint.location.to_owned()))
        {
            return;
        }
        let is_late = Symbol::known(hint.namespace).is_some_and(|namespace| self.used.contains(&namespace));
        if is_late && self.is_named && schema.version == Version::V1_0 {
            let headline = format!(
                "in XSD 1.0, the location `{}` has to be given before its namespace is first used",
                hint.location
            );
            self.findings.push(Finding::error(Code::Association, hint.span, headline));
        }
        if schema.namespaces.contains(hint.namespace) || !self.followed.insert(hint.namespace.to_owned()) {
            return;
        }
        match hint.follow(document) {
            Ok(added) if self.reference.files.contains(&added.files[0]) => {}
            Ok(added) => {
                self.reference = Reference { files: [&self.reference.files[..], &added.files].concat(), ..added }
            }
            Err(fault) => self.findings.push(warning(*fault)),
        }
    }
}
