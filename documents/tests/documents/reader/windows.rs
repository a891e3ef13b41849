//! The reader holds 64 KB at a time, and where that ends must not matter.

use hedgerow_analysis::TextSize;

use crate::fixture::dtd;

const WINDOW: usize = 64 << 10;

#[test]
fn markup_is_read_alike_wherever_the_window_ends() {
    let mut fixture =
        dtd("<!ELEMENT a ANY><!ELEMENT é (b)><!ELEMENT b EMPTY><!ATTLIST b c (x) #IMPLIED><!ENTITY e '<b/>'>");
    fixture.options.types = false;
    let tail = "<é>\r\n&e;<!--c--><?p d?><![CDATA[]]]]><b c='&#121;'></b ></é>]]></a>";
    let expected = ["content: ]", "content: b", "value: '&#121;'", "syntax: ]]>"];
    for before in 0..tail.len() {
        fixture.rejects(&format!("<a><!--{}-->{tail}", " ".repeat(WINDOW - "<a><!---->".len() - before)), &expected);
    }
}

#[test]
fn a_file_gives_the_findings_of_its_text_in_any_encoding() {
    let fixture = dtd("<!ELEMENT a (#PCDATA)>");
    let text = |name: &str| format!("<?xml version='1.0' encoding='{name}'?><a>{}<日/></a>", "本語x".repeat(20_000));
    let utf16 =
        |order: fn(u16) -> [u8; 2]| format!("\u{FEFF}{}", text("UTF-16")).encode_utf16().flat_map(order).collect();
    let mut files: Vec<(&str, Vec<u8>)> =
        vec![("UTF-16", utf16(u16::to_le_bytes)), ("UTF-16", utf16(u16::to_be_bytes))];
    for encoding in [encoding_rs::UTF_8, encoding_rs::SHIFT_JIS, encoding_rs::ISO_2022_JP, encoding_rs::GB18030] {
        files.push((encoding.name(), encoding.encode(&text(encoding.name())).0.into_owned()));
    }
    for (name, bytes) in files {
        std::fs::write(fixture.path("document.xml"), bytes).unwrap();
        let findings = fixture.with_document(None, |schema, document| schema.validate(document)).findings;
        assert_eq!(findings, fixture.validate(&text(name)).assert(&["content: 日"]).outcome.findings, "{name}");
    }
}

#[test]
fn bytes_that_do_not_fit_the_encoding_are_found_where_they_stand() {
    let fixture = dtd("<!ELEMENT a (#PCDATA)>");
    for start in ["<a>", "<?xml version='1.0' encoding='US-ASCII'?><a>"] {
        let before = start.to_owned() + &"x".repeat(2 * WINDOW);
        std::fs::write(fixture.path("document.xml"), [before.as_bytes(), b"\xE9</a>"].concat()).unwrap();
        let findings = fixture.with_document(None, |schema, document| schema.validate(document)).findings;
        assert_eq!(findings.iter().map(|one| one.span.range.start()).collect::<Vec<_>>(), [TextSize::of(&before)]);
        assert!(findings[0].headline.contains("save it as UTF-8"));
    }
}

#[test]
fn findings_are_capped_and_say_so() {
    let fixture = dtd("<!ELEMENT a EMPTY>");
    let findings = fixture.validate(&format!("<a>{}</a>", "<b/>".repeat(5_000))).outcome.findings;
    assert_eq!(findings.len(), 1_001);
    assert!(findings[1_000].headline.contains("stopped after 1000 findings") && !findings[1_000].withholds_verdict);
}
