use hedgerow_analysis::{Code, Source};
use hedgerow_syntax::Syntax;

use super::anything;

#[test]
fn each_breach_is_reported_where_it_stands() {
    let fixture = anything();
    let cases = [
        ("<a><b></a>", "</a>"),
        ("<a><b>", "b"),
        ("<a/><b/>", "<b"),
        ("<a/>tail", "tail"),
        ("<a b=c/>", "c"),
        ("<a b='1'c='2'/>", "c"),
        ("<a b='<'/>", "<"),
        ("<a b='1' b='2'/>", "b"),
        ("<a b='x & y'/>", "&"),
        ("<a>]]></a>", "]]>"),
        ("<a>&#0;</a>", "&#0"),
        ("<a>&#1;</a>", "&#1;"),
        ("<a>\u{1}</a>", "\u{1}"),
        ("<a>&nbsp;</a>", "&nbsp;"),
        ("<a><!-- a -- b --></a>", "--"),
        ("<a><![CDATA[ x", "<![CDATA["),
        ("<a><?XML x?></a>", "XML"),
        ("<a><?p:q?></a>", "p:q"),
        ("\n<?xml version='1.0'?><a/>", "<?xml version='1.0'?>"),
        ("<?xml encoding='UTF-8'?><a/>", "<?xml encoding='UTF-8'?>"),
        ("<?xml version='1.0' standalone='YES'?><a/>", "<?xml version='1.0' standalone='YES'?>"),
        ("<a/><!DOCTYPE a>", "<!DOCTYPE"),
        ("<!DOCTYPE a [] x><a/>", "x"),
        ("<!DOCTYPE a [<!ATTLIST a b CDATA '<'>]><a/>", "<"),
        ("<!DOCTYPE a [<!ATTLIST a b CDATA '&e;'><!ENTITY e 'x'>]><a/>", "&e;"),
        ("<!DOCTYPE a [<!ENTITY p:e 'x'>]><a/>", "p:e"),
        ("<p:a/>", "p:a"),
        ("<a:b:c xmlns:a='u'/>", "a:b:c"),
        ("<a xmlns:p=''/>", "xmlns:p=''"),
        ("<a xmlns:xml='u'/>", "xmlns:xml='u'"),
        ("<a xmlns:p='u' xmlns:q='u' p:x='' q:x=''/>", "q:x"),
        ("<a><b xmlns:p='u'/><p:c/></a>", "p:c"),
    ];
    for (text, place) in cases {
        fixture.rejects(text, &[&format!("syntax: {place}")]);
    }
    fixture.validate(" \n").says("this file is empty");
}

#[test]
fn what_looks_odd_may_be_well_formed() {
    let fixture = anything();
    fixture
        .accepts(
            "\u{FEFF}<?xml version='1.9' encoding='x.y' standalone=\"no\" ?><?xml-stylesheet?><!----><a\r\n/><?p ?>",
        )
        .accepts("<a b = '>]]>\"' xml:lang=''>]] ]>]<![CDATA[<&]]]]><![CDATA[]]></a >")
        .accepts("<!DOCTYPE a [<!-- ]> ' --><?p ]> \"?><!ENTITY e ']>'>]><a>&e;</a>")
        .accepts("<a xmlns='u' xmlns:p='u' x='' p:x=''><p:b xmlns:p='v' xmlns=''/><p:b/></a>")
        .accepts("<?xml version='1.1'?><a xmlns:p='u'><b xmlns:p=''>&#1;</b></a>");
}

#[test]
fn depth_and_width_cost_no_stack() {
    let mut fixture = crate::fixture::dtd("<!ELEMENT a (a?)>");
    fixture.options.types = false;
    fixture.accepts(&("<a>".repeat(200_000) + &"</a>".repeat(200_000)));
    let attributes: String = (0..20_000).map(|number| format!(" a{number}=''")).collect();
    fixture.rejects(&format!("<a{attributes} a7=''/>"), &["syntax: a7"]);
}

#[test]
fn names_stay_apart_when_there_are_too_many_to_keep() {
    let attributes: String = (0..3_000).map(|number| format!(" {}{number}=''", "n".repeat(100))).collect();
    anything().accepts(&format!("<a{attributes}><b only-here-1='' only-here-2=''/></a>"));
}

/// The parser of schemas is another implementation, which lets some faults pass and invents none.
#[test]
fn whatever_the_tree_parser_rejects_the_reader_rejects() {
    let seed = "<?xml version='1.0'?><!DOCTYPE a [<!ENTITY e '<c/>é'><!ATTLIST a d NMTOKEN ' x '>]><!-- c -->\
                <a xmlns:p='u' p:b=\"1&amp;\">t&e;<![CDATA[<]]><?p d?>&#65;<b></b>\r\n</a>";
    let (fixture, mut random) = (anything(), fastrand::Rng::with_seed(7));
    for _ in 0..1_000 {
        let mut letters: Vec<char> = seed.chars().collect();
        for _ in 0..random.usize(1..4) {
            let (at, other) = (random.usize(..letters.len()), letters[random.usize(..letters.len())]);
            if random.bool() { letters.insert(at, other) } else { _ = letters.remove(at) }
        }
        let text: String = letters.into_iter().collect();
        let validated = fixture.validate(&text);
        let is_rejected = validated.outcome.findings.iter().any(|finding| finding.code == Code::Syntax);
        let is_broken = Source::parse(Syntax::Xml, text.clone()).errors().next().is_some();
        assert!(is_rejected || !is_broken, "{text}: {:?}", validated.brief());
        assert_eq!(validated.brief().is_empty(), validated.outcome.is_valid(), "{text}");
    }
}
