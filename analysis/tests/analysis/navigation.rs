use hedgerow_analysis::navigation::{Symbol, folds, selection};
use hedgerow_analysis::{Columns, FileId, Snapshot, Span, TextSize};

use crate::fixture::{Fixture, schema, schema_in, sequence};

struct Opened {
    fixture: Fixture,
    snapshot: Snapshot,
}

impl Opened {
    fn new(files: &[(&str, &str)]) -> Self {
        let fixture = Fixture::new(files);
        Self { snapshot: fixture.folder().load(), fixture }
    }

    /// Each span as `file:line text`.
    fn show(&self, spans: impl IntoIterator<Item = Span>) -> Vec<String> {
        let show = |span: Span| {
            let source = self.snapshot.source(span.file).unwrap();
            format!(
                "{}:{} {}",
                span.file.name(),
                source.position(span.range.start(), Columns::Utf8).line + 1,
                &source.text()[span.range]
            )
        };
        spans.into_iter().map(show).collect()
    }

    fn definitions(&self, name: &str, marked: &str) -> Vec<String> {
        let (file, offset) = self.fixture.place(name, marked);
        self.show(self.snapshot.definitions(file, offset))
    }

    /// The places that a rename edits. It is carried out, and must leave the findings as they were.
    fn rename(&self, name: &str, marked: &str, new: &str) -> Result<Vec<String>, String> {
        let (file, offset) = self.fixture.place(name, marked);
        let (edits, before) = (self.snapshot.rename(file, offset, new)?, self.fixture.check().brief().len());
        for (span, text) in edits.iter().rev() {
            let mut content = std::fs::read_to_string(span.file.path()).unwrap();
            content.replace_range(std::ops::Range::<usize>::from(span.range), text);
            std::fs::write(span.file.path(), content).unwrap();
        }
        assert_eq!(self.fixture.check().brief().len(), before);
        Ok(self.show(edits.into_iter().map(|(span, _)| span)))
    }
}

fn names(symbols: &[Symbol]) -> Vec<String> {
    let with_children =
        |symbol: &Symbol| format!("{}({})", symbol.name, names(&symbol.children).join(" ")).replace("()", "");
    symbols.iter().map(with_children).collect()
}

/// `Item` is a type and an element in `urn:o`, and a type in `urn:t` as well.
fn two_namespaces() -> Opened {
    let root = r#"<xs:import namespace="urn:o" schemaLocation="other.xsd"/>
<xs:complexType name="Item"><xs:complexContent><xs:extension base="o:Item"/></xs:complexContent></xs:complexType>
<xs:element name="part" type="Item" substitutionGroup="o:Item"/>"#;
    let other = r#"<xs:complexType name="Item"><xs:sequence><xs:element ref="Item" minOccurs="0"/></xs:sequence></xs:complexType>
<xs:element name="Item" type="Item"/>
<xs:complexType name="Taken"/>"#;
    Opened::new(&[
        ("a.xsd", &schema_in("urn:t", r#"xmlns:o="urn:o""#, root)),
        ("other.xsd", &schema_in("urn:o", "", other)),
    ])
}

#[test]
fn a_definition_is_found_by_namespace_and_symbol_space() {
    let opened = two_namespaces();
    assert_eq!(opened.definitions("a.xsd", "base=\"$o:Item"), ["other.xsd:2 Item"]);
    assert_eq!(opened.definitions("a.xsd", "Group=\"o:Item$"), ["other.xsd:3 Item"]);
    assert_eq!(opened.definitions("a.xsd", "type=\"It$em"), ["a.xsd:3 Item"]);
    assert_eq!(opened.definitions("a.xsd", "oth$er.xsd"), ["other.xsd:1 "]);
    let (file, offset) = opened.fixture.place("other.xsd", "Type name=\"$Item");
    assert_eq!(opened.show(opened.snapshot.references(file, offset, false)), ["a.xsd:3 Item", "other.xsd:3 Item"]);
    assert_eq!(
        opened.snapshot.highlights(file, offset).iter().map(|(_, is_definition)| *is_definition).collect::<Vec<_>>(),
        [true, false]
    );
}

#[test]
fn rename_keeps_prefixes_and_refuses_a_clash() {
    let rename = |new: &str| two_namespaces().rename("a.xsd", "base=\"o:$Item", new);
    assert_eq!(rename("Thing").unwrap(), ["a.xsd:3 Item", "other.xsd:2 Item", "other.xsd:3 Item"]);
    assert_eq!(rename("Taken").unwrap_err(), "The type `Taken` exists already, at other.xsd:4.");
    assert_eq!(rename("o:Thing").unwrap_err(), "`o:Thing` is no XML name without a prefix.");
    assert!(rename("part").is_ok());
    let built_in = Opened::new(&[("a.xsd", &schema("", r#"<xs:element name="e" type="xs:int"/>"#))]);
    assert!(built_in.rename("a.xsd", "xs:$int", "x").unwrap_err().contains("not defined in this schema's files"));
}

#[test]
fn rename_follows_redefine_and_override() {
    let base = schema("", &(sequence("T", "") + r#"<xs:element name="e" type="T"/>"#));
    let extension = "<xs:complexType name=\"T\">\n<xs:complexContent><xs:extension base=\"T\"/></xs:complexContent></xs:complexType>";
    let redefined = Opened::new(&[
        ("a.xsd", &schema("", &format!(r#"<xs:redefine schemaLocation="b.xsd">{extension}</xs:redefine>"#))),
        ("b.xsd", &base),
    ]);
    assert_eq!(redefined.definitions("a.xsd", "base=\"$T"), ["b.xsd:2 T"]);
    assert_eq!(redefined.definitions("b.xsd", "type=\"$T"), ["a.xsd:2 T"]);
    assert_eq!(
        redefined.rename("b.xsd", "type=\"$T", "U").unwrap(),
        ["a.xsd:2 T", "a.xsd:3 T", "b.xsd:2 T", "b.xsd:3 T"]
    );
    let overriding = schema("", &format!(r#"<xs:override schemaLocation="b.xsd">{}</xs:override>"#, sequence("T", "")));
    let overridden = Opened::new(&[("a.xsd", &overriding), ("b.xsd", &base)]);
    assert_eq!(overridden.rename("a.xsd", "name=\"$T", "U").unwrap(), ["a.xsd:2 T", "b.xsd:2 T", "b.xsd:3 T"]);
}

#[test]
fn rename_reaches_every_host_of_a_chameleon_and_no_stranger() {
    let user = r#"<xs:include schemaLocation="parts.xsd"/><xs:element name="e" type="T"/>"#;
    let opened = Opened::new(&[
        ("one.xsd", &schema_in("urn:one", "", user)),
        ("parts.xsd", &schema("", &sequence("T", ""))),
        ("stranger.xsd", &schema("", &sequence("T", ""))),
        ("two.xsd", &schema_in("urn:two", "", user)),
    ]);
    assert_eq!(opened.rename("one.xsd", "type=\"$T", "U").unwrap(), ["one.xsd:2 T", "parts.xsd:2 T", "two.xsd:2 T"]);
}

#[test]
fn rename_updates_the_paths_of_identity_constraints() {
    let body = r#"<xs:element name="row"/>
<xs:element name="table"><xs:complexType><xs:sequence><xs:element ref="row"/></xs:sequence></xs:complexType>
<xs:unique name="once"><xs:selector xpath=".//row | row"/><xs:field xpath="@row"/></xs:unique></xs:element>"#;
    let edited = Opened::new(&[("a.xsd", &schema("", body))]).rename("a.xsd", "name=\"$row", "line").unwrap();
    assert_eq!(edited, ["a.xsd:2 row", "a.xsd:3 row", "a.xsd:4 row", "a.xsd:4 row"]);
}

#[test]
fn the_hierarchy_has_derivation_and_substitution() {
    let opened = two_namespaces();
    let related = |find: fn(&Snapshot, FileId, TextSize) -> Vec<Symbol>, name: &str, marked: &str| {
        let (file, offset) = opened.fixture.place(name, marked);
        opened.show(find(&opened.snapshot, file, offset).iter().map(|symbol| symbol.span))
    };
    assert_eq!(related(Snapshot::hierarchy_start, "a.xsd", "type=\"$Item"), ["a.xsd:3 Item"]);
    assert_eq!(related(Snapshot::supertypes, "a.xsd", "name=\"$Item"), ["other.xsd:2 Item"]);
    assert_eq!(related(Snapshot::subtypes, "other.xsd", "element name=\"$Item"), ["a.xsd:4 part"]);
}

#[test]
fn the_outline_nests_and_survives_half_typed_markup() {
    let body = sequence("Order", r#"<xs:element name="id"/><xs:element ref="note"/><xs:element name="#)
        + r#"<xs:element name="note"/>"#;
    let opened = Opened::new(&[("a.xsd", &schema("", &body))]);
    assert_eq!(names(&opened.snapshot.outline(FileId::of(&opened.fixture.path("a.xsd")))), ["Order(id note)", "note"]);
    assert_eq!(opened.definitions("a.xsd", "ref=\"$note"), ["a.xsd:3 note"]);
    assert_eq!(names(&opened.snapshot.search("ODR")), ["Order"]);
}

fn layered_dtd() -> Opened {
    let driver =
        "<!ENTITY % inline \"b | i\">\n<!ENTITY % core SYSTEM \"core.mod\">\n%core;\n<![IGNORE[ <!ELEMENT old (b)> ]]>";
    let core = "<!ENTITY % inline \"b\">\n<!ELEMENT p (#PCDATA | %inline;)*>\n<!ELEMENT b EMPTY>\n<!ATTLIST b b (b | c) #IMPLIED>\n<!ELEMENT i (b";
    Opened::new(&[("a.dtd", driver), ("core.mod", core)])
}

#[test]
fn a_dtd_reference_leads_to_the_declaration_that_binds() {
    let opened = layered_dtd();
    assert_eq!(opened.definitions("core.mod", "$%inline;"), ["a.dtd:1 inline"]);
    assert_eq!(opened.definitions("a.dtd", "\"$b | i"), ["core.mod:3 b"]);
    assert_eq!(opened.definitions("a.dtd", "core.$mod"), ["core.mod:1 "]);
    assert_eq!(
        names(&opened.snapshot.outline(FileId::of(&opened.fixture.path("core.mod")))),
        ["inline", "p", "b", "i"]
    );
}

#[test]
fn a_dtd_rename_covers_what_is_overridden_or_ignored_but_no_attribute() {
    let everywhere = ["a.dtd:1 b", "a.dtd:4 b", "core.mod:1 b", "core.mod:3 b", "core.mod:4 b", "core.mod:5 b"];
    assert_eq!(layered_dtd().rename("core.mod", "ELEMENT $b", "x:bold").unwrap(), everywhere);
    assert_eq!(
        layered_dtd().rename("a.dtd", "% $inline", "phrase").unwrap(),
        ["a.dtd:1 inline", "core.mod:1 inline", "core.mod:2 inline"]
    );
    let glued =
        Opened::new(&[("a.dtd", "<!ENTITY % p 'm:'><!ENTITY % x '%p;x'><!ELEMENT %x; EMPTY><!ELEMENT r (m:x)>")]);
    assert!(glued.rename("a.dtd", "($m:x", "m:y").unwrap_err().contains("put together from entities"));
}

fn nested_grammars() -> Opened {
    let root = "include \"base.rng\" { item = element mine { empty } }\nstart = element r { item, grammar {\nstart = item, parent item\nitem = element inner { empty } } }\nhalf = item | (";
    let base = "<grammar xmlns=\"http://relaxng.org/ns/structure/1.0\">\n<define name=\"item\"><text/></define>\n<define name=\"other\"><ref name=\"item\"/></define></grammar>";
    Opened::new(&[("a.rnc", root), ("base.rng", base)])
}

#[test]
fn a_pattern_is_found_in_its_own_grammar_across_syntaxes() {
    let opened = nested_grammars();
    assert_eq!(opened.definitions("a.rnc", "start = $item"), ["a.rnc:4 item"]);
    assert_eq!(opened.definitions("a.rnc", "parent $item"), ["a.rnc:1 item"]);
    assert_eq!(opened.definitions("a.rnc", "half = $item"), ["a.rnc:1 item"]);
    assert_eq!(opened.definitions("base.rng", "ref name=\"$item"), ["a.rnc:1 item"]);
    assert_eq!(opened.definitions("a.rnc", "base$.rng"), ["base.rng:1 "]);
}

#[test]
fn a_pattern_can_take_a_keyword_as_its_name() {
    let opened = nested_grammars();
    let edited = ["a.rnc:1 item", "a.rnc:2 item", "a.rnc:3 item", "a.rnc:5 item", "base.rng:2 item", "base.rng:3 item"];
    assert_eq!(opened.rename("a.rnc", "parent $item", "list").unwrap(), edited);
    assert!(std::fs::read_to_string(opened.fixture.path("a.rnc")).unwrap().contains("start = item, parent \\list"));
    assert!(nested_grammars().rename("a.rnc", "parent $item", "other").unwrap_err().contains("exists already"));
}

#[test]
fn folds_and_selections_follow_the_tree() {
    let opened =
        Opened::new(&[("a.xsd", &schema("", "<!-- two\nlines -->\n<xs:element name=\"e\"\n type=\"xs:int\"/>"))]);
    let (file, offset) = opened.fixture.place("a.xsd", "xs:i$nt");
    let source = opened.snapshot.source(file).unwrap();
    let starts: Vec<_> = folds(source)
        .iter()
        .map(|fold| (&source.text()[fold.range][..6], fold.is_comment, fold.has_closing_line))
        .collect();
    assert_eq!(starts, [("<xs:sc", false, true), ("<!-- t", true, false), ("<xs:el", false, false)]);
    let texts: Vec<_> = selection(source, offset).into_iter().map(|range| &source.text()[range]).collect();
    assert_eq!(texts[..4], ["xs:int", "\"xs:int\"", "type=\"xs:int\"", "<xs:element name=\"e\"\n type=\"xs:int\"/>"]);
}
