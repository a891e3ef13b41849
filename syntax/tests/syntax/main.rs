mod compact;
mod decoding;
mod large;
mod recovery;
mod reparsing;

const SCHEMA: &str = r#"<?xml version="1.0"?>
<!DOCTYPE s [<!ENTITY e "x">]>
<s a="1">
  <!-- first -->
  <type name="one">
    <seq>
      <item name="é" min='0'/>
      <seq>
        <item name="b"/>
      </seq>
      <note>1 &lt; 2 &e; <![CDATA[<raw>]]><?pi x?></note>
    </seq>
  </type>
  <type name="two">
    <seq/>
  </type>
</s>
"#;

const DTD: &str = r#"<?xml encoding="UTF-8"?>
<!-- modules -->
<!ENTITY % inline "b | i">
<!ENTITY % whole '<!ELEMENT q EMPTY>'>
%whole;
<![%on;[
<!ELEMENT p (#PCDATA | %inline;)*>
]]>
<!ATTLIST p id ID #IMPLIED kind (x|y) "x">
<!ELEMENT é (a, b?)>
"#;

const COMPACT: &str = r#"default namespace n = "urn:n"
## The root.
start = element n:doc { item*, \text? }
div {
  # one item
  [ n:a = "1" n:b [ "é" ] ]
  item |= element * - (a | b) { xsd:int { length = '1' } - "0" } >> n:c [ ]
  other = item & mixed { \x{65}mpty }
}
include "m.rnc" inherit = n { a = b }
\text = grammar { start = parent item }
"#;
