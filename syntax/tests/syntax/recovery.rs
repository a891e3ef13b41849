use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Columns, Kind, MAX_DEPTH, Source, Syntax};

use crate::{DTD, SCHEMA};

fn errors(source: &Source) -> Vec<String> {
    let line = |offset| source.position(offset, Columns::Characters).line + 1;
    source.errors().map(|error| format!("{}: {}", line(error.range.start()), error.message)).collect()
}

fn top_level_names(source: &Source) -> Vec<&str> {
    let root = source.root().nodes().find_map(Element::cast).unwrap();
    root.node.nodes().filter_map(Element::cast).filter_map(|child| Some(child.attributes().next()?.value)).collect()
}

#[test]
fn correct_files_have_no_errors() {
    assert_eq!(errors(&Source::parse(Syntax::Xml, SCHEMA.into())), [""; 0]);
    assert_eq!(errors(&Source::parse(Syntax::Dtd, DTD.into())), [""; 0]);
    assert_eq!(errors(&Source::parse(Syntax::Xml, format!("\u{FEFF}{SCHEMA}"))), [""; 0]);
}

#[test]
fn every_keystroke_of_new_markup_gives_at_most_one_error_on_its_line() {
    let typed =
        [r#"<item name="c" min="0"/>"#, "<seq><item/></seq>", "<type></type>", "<!-- note -->", "<![CDATA[x]]>"];
    for (anchor, line) in [("      <seq>\n", 8), ("  <type name=\"two\">", 14)] {
        let indent = &anchor[..anchor.find('<').unwrap()];
        for markup in typed {
            for length in 1..=markup.len() {
                let half = &markup[..length];
                let is_second_slip = half.rfind('<') > half.rfind('>') && half.contains('>') && !half.contains("</");
                if is_second_slip || half.starts_with("<![CDATA[") {
                    continue; // Two things are open at once, or a later `]]>` rightly closes it.
                }
                let source =
                    Source::parse(Syntax::Xml, SCHEMA.replacen(anchor, &format!("{indent}{half}\n{anchor}"), 1));
                let found = errors(&source);
                assert_eq!(found.len(), usize::from(length < markup.len()), "{half}: {found:?}");
                assert!(found.iter().all(|error| error.starts_with(&format!("{line}:"))), "{half}: {found:?}");
                assert!(top_level_names(&source).ends_with(&["two"]), "{half}");
            }
        }
    }
}

#[test]
fn one_slip_in_xml_gives_one_error() {
    let slips = [
        ("\n      <seq>", "\n      <seq", "8: the tag `<seq` lacks its `>`"),
        ("\n      <seq>", "\n", "12: `</seq>` has no start tag"),
        ("      </seq>", "", "8: `<seq>` has no end tag"),
        ("      </seq>", "      </sq>", "10: `<seq>` is closed by `</sq>`"),
        ("<type name=\"two\">", "<typ name=\"two\">", "14: `<typ>` is closed by `</type>`"),
        ("<item name=\"b\"/>", "</type>", "9: `</type>` has no start tag"),
        ("  </type>\n", "\n", "5: `<type>` has no end tag"),
        ("name=\"é\" min='0'", "name=\"é min=\"0\"", "7: this value lacks its closing quote"),
        ("name=\"b\"", "test=\"a < b\"", "9: in an attribute's value, `<` has to be written `&lt;`"),
        ("name=\"b\"", "name=\"b\" name=\"c\"", "9: this tag already has `name`"),
        ("&lt;", "&", "11: a bare `&` has to be written `&amp;`"),
        ("first", "a -- b", "4: a comment cannot contain `--`"),
        ("first", "\u{1}", "4: XML does not allow the character U+0001"),
        ("  </type>", "  <type>", "13: this has to be the end tag `</type>`"),
        ("</s>", "", "3: `<s>` has no end tag"),
        ("</s>", "</s><t/>", "17: an XML file has one root element, and this is a second"),
        ("\"x\">]>", "\"x\">", "2: this doctype lacks its end"),
    ];
    for (right, wrong, expected) in slips {
        let source = Source::parse(Syntax::Xml, SCHEMA.replacen(right, wrong, 1));
        assert_eq!(errors(&source), [expected], "{wrong}");
        assert_eq!(top_level_names(&source), ["one", "two"], "{wrong}");
    }
}

#[test]
fn one_slip_in_a_dtd_gives_one_error() {
    let slips = [
        ("\"b | i\">", "\"b | i>", "3: this quote is never closed"),
        ("\"b | i\">", "\"b | i\"", "3: this `<!ENTITY` lacks its `>`"),
        ("%whole;", "%whole", "5: `%whole` lacks its `;`, or the space after `%` that declares an entity"),
        (")*>", ")*", "7: this `<!ELEMENT` lacks its `>`"),
        ("<!ATTLIST", "<ATTLIST", "9: expected a declaration such as `<!ELEMENT …>`, or a comment"),
        ("modules -->", "modules", "2: this `<!--` has no `-->`"),
    ];
    for (right, wrong, expected) in slips {
        let source = Source::parse(Syntax::Dtd, DTD.replacen(right, wrong, 1));
        assert_eq!(errors(&source), [expected], "{wrong}");
        assert_eq!(source.root().nodes().last().unwrap().kind(), Kind::Declaration);
    }
}

#[test]
fn deep_nesting_is_a_limit_and_no_crash() {
    let source = Source::parse(Syntax::Xml, "<a>".repeat(200 * MAX_DEPTH));
    assert_eq!(source.errors().map(|error| error.is_limit).collect::<Vec<_>>(), [true]);
}
