//! Open documents, whole and half typed. A `$` in a text marks the cursor.

mod completion;
mod findings;
mod hover;

use std::sync::Arc;

use hedgerow_analysis::{FileId, Scope, Settings, Source, TextSize, Workspace};
use hedgerow_documents::editing::{Buffer, Desk, OpenDocument, Shelf};
use hedgerow_syntax::Syntax;
use tempfile::TempDir;

use crate::fixture::schema;

const XSD: &str = r#"<xs:element name="order"><xs:complexType>
  <xs:sequence>
    <xs:element name="size" type="Size"><xs:annotation><xs:documentation>How *large*.</xs:documentation></xs:annotation></xs:element>
    <xs:choice maxOccurs="unbounded"><xs:element name="item" type="xs:int"/><xs:element name="gift" type="xs:int"/></xs:choice>
  </xs:sequence>
  <xs:attribute name="note"/><xs:attribute name="state" type="Size" use="required"/>
</xs:complexType></xs:element>
<xs:simpleType name="Size"><xs:restriction base="xs:token">
  <xs:enumeration value="small"/><xs:enumeration value="very large"/>
</xs:restriction></xs:simpleType>"#;
const RNC: &str = r#"element order {
  attribute note { text }?, attribute state { "small" | "very large" },
  ## How *large*.
  element size { "small" | "very large" },
  (element item { xsd:int } | element gift { xsd:int })+
}"#;
const DTD: &str = r#"<!ELEMENT order (size, (item | gift)+)>
<!ATTLIST order note CDATA #IMPLIED state (small | large) #REQUIRED>
<!-- How *large*. -->
<!ELEMENT size (#PCDATA)><!ELEMENT item (#PCDATA)><!ELEMENT gift (#PCDATA)>"#;

/// A workspace with one schema, and what a document there starts with to name it.
struct Bench {
    folder: TempDir,
    workspace: Workspace,
    shelf: Arc<Shelf>,
    prolog: String,
}

/// The same documents in each language.
fn benches() -> [Bench; 3] {
    [Bench::new("a.xsd", &schema("", XSD)), Bench::new("a.rnc", RNC), Bench::new("a.dtd", DTD)]
}

impl Bench {
    fn new(name: &str, text: &str) -> Self {
        hedgerow_analysis::start_threads(false);
        let (folder, mut workspace) = (TempDir::new().unwrap(), Workspace::default());
        std::fs::write(folder.path().join(name), text).unwrap();
        workspace.configure(vec![Scope::Folder(folder.path().to_owned())], Settings::default());
        let shelf = Arc::new(Shelf::new(workspace.load().into(), Vec::new()));
        let prolog = match name.ends_with(".dtd") {
            true => format!("<!DOCTYPE order SYSTEM '{name}'>\n"),
            false => format!("<?xml-model href='{name}'?>\n"),
        };
        Self { folder, workspace, shelf, prolog }
    }

    /// The desk with one document on it, and the text of that.
    fn desk(&mut self, body: &str) -> (Desk, String) {
        let (path, text) = (self.folder.path().join("document.xml"), format!("{}{body}", self.prolog));
        let (file, source) = (FileId::of(&path), Arc::new(Source::parse(Syntax::Xml, text.clone())));
        let buffer = Buffer { project: self.workspace.project_of(&path), path, source: source.clone(), root: None };
        let (buffers, folders) = ([(file, buffer)].into_iter().collect(), vec![self.folder.path().to_owned()]);
        (Desk { buffers, folders, open: vec![(file, source)], shelf: self.shelf.clone() }, text)
    }

    #[track_caller]
    fn open(&mut self, marked: &str) -> (OpenDocument, TextSize, String) {
        let offset = TextSize::new((self.prolog.len() + marked.find('$').unwrap()) as u32);
        let (desk, text) = self.desk(&marked.replacen('$', "", 1));
        (desk.open(desk.open[0].0).expect("the document is left alone"), offset, text)
    }
}
