//! One file, read. The next load of a schema starts from the documents of the last.

use std::sync::Arc;

use hedgerow_syntax::{Kind, Source, Syntax};
use rustc_hash::FxHashMap;

use super::assembly::Assembly;
use super::node::Node;
use super::{compact, xml};
use crate::dtd::{Dtd, Entry};
use crate::files::{FileId, Found};
use crate::{Finding, Span};

/// Room is made for a pattern and a mention for each so many bytes. What is not used is never touched.
const BYTES_PER_PATTERN: usize = 16;

pub(super) type Documents = FxHashMap<FileId, Arc<Document>>;

#[derive(Debug)]
pub(super) struct Document {
    pub(super) source: Arc<Source>,
    pub(super) root: Node,
    /// Without the syntax errors of `source`.
    pub(super) findings: Vec<Finding>,
    /// What it says then depends on other files too.
    has_doctype: bool,
}

impl Assembly<'_> {
    pub(super) fn document(&mut self, found: &Found, source: Arc<Source>) -> Arc<Document> {
        if let Some(known) = self.documents.get(&found.file) {
            return known.clone();
        }
        let (schema, file) = (&mut self.schema, found.file);
        schema.inputs.insert(file, Some(source.clone()));
        schema.findings.extend(source.errors().map(|error| {
            let finding = Finding::from_syntax(error, |range| Span::in_file(file, range));
            if error.is_limit {
                finding.with_note("that is the highest value of the setting `nesting`")
            } else {
                finding
            }
        }));
        schema.patterns.reserve(source.text().len() / BYTES_PER_PATTERN);
        schema.mentions.reserve(source.text().len() / BYTES_PER_PATTERN);
        let has_doctype = source.root().nodes().any(|node| node.kind() == Kind::Doctype);
        let doctype = has_doctype.then(|| Dtd::load(self.files, self.resolver, found, Entry::Schema));
        if let Some(doctype) = &doctype {
            schema.inputs.extend(doctype.inputs().map(|(file, source)| (file, source.cloned())));
            schema.findings.extend_from_slice(doctype.findings());
        }
        let document = match self.earlier.remove(&file).filter(|earlier| !earlier.has_doctype && !has_doctype) {
            Some(same) if Arc::ptr_eq(&same.source, &source) => same,
            earlier => {
                let (root, findings) = match source.syntax() {
                    Syntax::Compact => compact::read(file, &source, schema.limits),
                    _ => xml::read(file, &source, doctype.as_ref(), schema.limits, earlier.and_then(Arc::into_inner)),
                };
                Arc::new(Document { source, root, findings, has_doctype })
            }
        };
        schema.findings.extend_from_slice(&document.findings);
        self.documents.entry(file).or_insert(document).clone()
    }
}
