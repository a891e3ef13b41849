//! A small project in which everything depends on everything, and edits that change its meaning.

use std::ops::Range;

use proptest::sample::Index;

pub(crate) const FILES: &[(&str, &str)] = &[
    (
        "root.xsd",
        r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:t" xmlns="urn:t" xmlns:o="urn:o" elementFormDefault="qualified">
  <xs:include schemaLocation="parts.xsd"/>
  <xs:import namespace="urn:o" schemaLocation="other.xsd"/>
  <xs:element name="c" type="B" substitutionGroup="b"/>
  <xs:complexType name="B">
    <xs:complexContent><xs:extension base="A"><xs:sequence>
      <xs:element ref="c" minOccurs="1"/><xs:group ref="o:G"/>
    </xs:sequence></xs:extension></xs:complexContent>
  </xs:complexType>
  <xs:complexType name="C">
    <xs:choice><xs:element ref="a"/><xs:element name="d" type="A"/><xs:group ref="G"/></xs:choice>
  </xs:complexType>
</xs:schema>"#,
    ),
    (
        "parts.xsd",
        r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" elementFormDefault="qualified">
  <!-- é𝄞 --><xs:element name="a" type="A"/>
  <xs:element name="b" substitutionGroup="a"/>
  <xs:complexType name="A">
    <xs:sequence><xs:element name="d" type="xs:int"/><xs:element ref="a" minOccurs="0"/></xs:sequence>
    <xs:attribute name="e" type="S" default="1"/>
  </xs:complexType>
  <xs:simpleType name="S"><xs:restriction base="xs:int"><xs:maxInclusive value="1"/></xs:restriction></xs:simpleType>
  <xs:group name="G"><xs:sequence><xs:element name="e" minOccurs="1"/></xs:sequence></xs:group>
</xs:schema>"#,
    ),
    (
        "other.xsd",
        r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:o" xmlns="urn:o">
  <xs:redefine schemaLocation="parts.xsd">
    <xs:group name="G"><xs:sequence><xs:group ref="G"/><xs:element name="d" minOccurs="0"/></xs:sequence></xs:group>
  </xs:redefine>
  <xs:complexType name="D">
    <xs:complexContent><xs:restriction base="A"><xs:sequence>
      <xs:element name="d" type="S" form="qualified"/>
    </xs:sequence></xs:restriction></xs:complexContent>
  </xs:complexType>
</xs:schema>"#,
    ),
    ("list.dtd", "<!ENTITY % m \"a?, b\">\n<!ENTITY % core SYSTEM \"core.mod\">\n%core;\n<!ELEMENT c (%m;, a?)>\n"),
    ("core.mod", "<!ENTITY % m \"b\">\n<!ELEMENT a (%m;)*>\n<![INCLUDE[\n<!ELEMENT b EMPTY>\n]]>\n"),
];

/// What to look for, and what to put in its place.
#[rustfmt::skip]
const CHANGES: &[(&str, &str)] = &[
    ("\"a\"", "\"b\""), ("\"a\"", "\"d\""), ("\"b\"", "\"c\""), ("\"c\"", "\"a\""), ("\"d\"", "\"e\""), ("\"e\"", "\"d\""), ("\"d\"", "\"b\""),
    ("\"A\"", "\"B\""), ("\"B\"", "\"C\""), ("\"C\"", "\"A\""), ("\"G\"", "\"H\""), ("\"H\"", "\"G\""), ("\"S\"", "\"A\""), ("xs:int", "xs:date"),
    ("\"0\"", "\"1\""), ("\"1\"", "\"0\""), (" substitutionGroup=\"a\"", ""), (" type=", " block=\"#all\" type="), ("\"qualified", "\"unqualified"),
    ("\n  <", "\n  <xs:element name=\"d\" substitutionGroup=\"a\"/>\n  <"), ("<xs:sequence>", "<xs:sequence><xs:any minOccurs=\"0\"/>"),
    ("<xs:element ref", "<xs:any notQName=\"a\"/><xs:element ref"), ("\n", "\n\n"), ("\n", "\n<!-- hedgerow: ignore upa -->"), ("\n", "\r\n"),
    ("parts.xsd", "other.xsd"), ("other.xsd", "gone.xsd"), ("gone.xsd", "root.xsd"), ("urn:o", "urn:t"), ("</xs:sequence>", ""), ("/>", "/"), ("<xs:", "<<xs:"),
    ("<<", "<"), ("?", ""), (" b", " a"), ("INCLUDE", "IGNORE"), ("%core;", ""), ("% m", "% n"), (">\n", "\n"),
];

/// One of the changes that apply to `text`, at one of the places where it does.
pub(crate) fn pick(text: &str, change: Index, place: Index) -> (Range<usize>, &'static str) {
    let applicable: Vec<_> = CHANGES.iter().filter(|(old, _)| text.contains(old)).collect();
    let Some(&&(old, new)) = applicable.get(change.index(applicable.len().max(1))) else { return (0..0, "\n") };
    let start = place.get(&text.match_indices(old).collect::<Vec<_>>()).0;
    (start..start + old.len(), new)
}
