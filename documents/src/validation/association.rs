//! Which schema a document has. The first of these counts: an entry of `[[documents]]`, the `xml-model`
//! instructions, the root's `xsi` hints, and the doctype.

use std::path::PathBuf;
use std::sync::Arc;

use hedgerow_analysis::Project;
use hedgerow_schema::dtd::Dtd;
use hedgerow_schema::files::Unreadable;
use hedgerow_schema::{Code, Finding, Severity, Span};
use hedgerow_syntax::{chars, pseudo_attribute};

use super::hints::Hint;
use crate::reader::{Document, Event, ModelInstruction, Read, Reader, Subsets};

/// The languages of `xml-model` that are ours, by their namespaces.
const LANGUAGES: [&str; 2] = ["http://www.w3.org/2001/XMLSchema", "http://relaxng.org/ns/structure/1.0"];

/// Finding it loads no schema but the doctype.
#[derive(Default)]
pub struct Association {
    /// The document has to be valid under each.
    pub schemas: Vec<Reference>,
    /// The document's DTD. It is the schema if there is no other and no error.
    pub doctype: Option<Arc<Dtd>>,
    /// Why a schema that it names cannot be used.
    pub findings: Vec<Finding>,
}

/// One schema.
#[derive(Debug, Clone)]
pub struct Reference {
    /// Absolute paths. Several form one XSD.
    pub files: Vec<PathBuf>,
    /// Where the document names it. What the user names is not confined.
    pub span: Option<Span>,
}

impl Reference {
    /// Of several hints, the others count only for the namespaces that the first one's schema lacks.
    pub(super) fn first_only(mut self) -> Self {
        self.files.truncate(1);
        self
    }
}

impl Association {
    /// A prolog or a root tag that is not well-formed gives its finding.
    pub fn of(document: Document, project: &Project) -> Self {
        if let Some(files) = project.schemas_of(document.found.file) {
            return Self { schemas: vec![Reference { files, span: None }], ..Self::default() };
        }
        let named =
            Reader::open(document, &Subsets::default()).and_then(|mut reader| Self::read(&mut reader, document));
        named.unwrap_or_else(|fault| Self { findings: vec![*fault], ..Self::default() })
    }

    /// The reader stays before the root.
    pub(super) fn read(reader: &mut Reader, document: Document) -> Read<Self> {
        let doctype = reader.context().doctype().map(|doctype| doctype.dtd.clone());
        let mut association = Self { doctype, ..Self::default() };
        reader.models.iter().for_each(|model| association.add_model(model, document));
        if association.schemas.is_empty() && association.is_sound() {
            reader.peek()?;
            association.add_hints(reader, document);
        }
        Ok(association)
    }

    pub(super) fn is_sound(&self) -> bool {
        self.findings.iter().all(|finding| finding.severity != Severity::Error)
    }

    fn add_model(&mut self, model: &ModelInstruction, document: Document) {
        let (span, data) = (Span::in_file(document.found.file, model.range), format!(" {}", model.data));
        let value = |name| pseudo_value(&data, name);
        let Some(location) = value("href") else {
            return self.findings.push(Finding::error(Code::Association, span, "this `xml-model` has no `href`"));
        };
        let is_ours =
            value("schematypens").map_or(!location.ends_with(".sch"), |language| LANGUAGES.contains(&language));
        // A model in a group applies only if that group is asked for.
        if !is_ours || value("group").is_some_and(|group| !group.is_empty()) {
            let why = if is_ours { "belongs to a group" } else { "is not in XSD, DTD or RELAX NG" };
            let headline = format!("`{location}` {why}, so the document was not validated against it");
            return self.findings.push(Finding::warning(Code::Association, span, headline));
        }
        match find(document, &location.replace("&amp;", "&"), None, span) {
            Ok(reference) => self.schemas.push(reference),
            Err(fault) => self.findings.push(*fault),
        }
    }

    /// The hint for the root's namespace comes first. What is wrong with the others shows during validation.
    fn add_hints(&mut self, reader: &Reader, document: Document) {
        let Some(Event::Start(root)) = reader.event() else { return };
        let mut hints = Hint::all(&root, reader.layout());
        hints.sort_by_key(|hint| hint.namespace != root.name.namespace);
        let mut followed = hints.iter().map(|hint| hint.follow(document));
        let is_declared = |dtd: &Arc<Dtd>| dtd.elements().any(|element| element.name.as_str() == root.name.written);
        match followed.next() {
            Some(Ok(mut first)) => {
                first.files.extend(followed.flatten().flat_map(|other| other.files));
                self.schemas.push(first);
            }
            Some(Err(fault)) if self.doctype.as_ref().is_some_and(is_declared) => {
                self.findings.push(warning(*fault).with_note("the document was validated against its doctype"));
            }
            Some(Err(fault)) => self.findings.push(*fault),
            None => {}
        }
    }
}

/// The schema at a location that a document gives.
pub(super) fn find(document: Document, location: &str, namespace: Option<&str>, span: Span) -> Read<Reference> {
    let target = document.resolver.schema(document.files, document.found, Some(location), namespace);
    let found = target.map(|target| document.access(&|file| document.may_read(file)).admit(target, location, span));
    let fault = match found {
        Some(Ok(found)) if document.files.exists(found.file) => {
            return Ok(Reference { files: vec![found.path.to_path_buf()], span: Some(span) });
        }
        Some(Err(fault)) => *fault,
        _ => Unreadable::Missing.finding(span, location),
    };
    Err(Box::new(Finding { withholds_verdict: true, ..fault }))
}

pub(super) fn warning(finding: Finding) -> Finding {
    Finding { severity: Severity::Warning, withholds_verdict: false, ..finding }
}

/// The value of one of the pseudo-attributes in `data`, which starts with a space.
fn pseudo_value<'d>(mut data: &'d str, wanted: &str) -> Option<&'d str> {
    loop {
        let name = data.trim_ascii_start();
        let name = &name[..chars::name_len(name)];
        let (value, rest) = pseudo_attribute(data, name)?;
        if name == wanted {
            return Some(value);
        }
        data = rest;
    }
}
