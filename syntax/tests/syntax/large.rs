//! Large texts take ways of their own.

use hedgerow_syntax::{Columns, Source, Syntax, TextSize};

/// The text of an entity is never parsed in stretches, so it serves as the reference.
#[test]
fn stretches_give_the_tree_and_the_errors_of_one_pass() {
    let hidden = "<hidden a='1'>".repeat(700);
    let units = [
        "<a b='c'>\n  <d/>é<e>&f;</e>\n</a>".to_owned(),
        format!("<a><!-- {hidden} --></a>"),
        format!("<a><![CDATA[{hidden}]]><?pi {hidden}?></a>"),
        "<a>".repeat(300) + &"</a>".repeat(300),
    ];
    for unit in &units {
        for slip in ["", "<a>", "</a>", "<a></b>", "<a", "<!--", "&"] {
            let half = unit.repeat(80_000 / unit.len());
            let text = format!("<root><part>{half}{slip}</part>{half}</root>");
            let [document, entity] =
                [Syntax::Xml, Syntax::XmlContent].map(|syntax| Source::parse(syntax, text.clone()));
            assert!(document.root().green().to_owned() == entity.root().green().to_owned(), "{slip} {unit:.40}");
            assert!(document.errors().eq(entity.errors()), "{slip} {unit:.40}");
            assert_eq!(document.errors().next().is_none(), slip.is_empty(), "{slip} {unit:.40}");
        }
    }
}

#[test]
fn columns_on_a_very_long_line_count_what_stands_before() {
    let line = "aé€𝄞".repeat(2_000);
    let source = Source::parse(Syntax::Dtd, format!("é\r\n{line}"));
    for (at, _) in line.char_indices().step_by(37) {
        let (before, offset) = (&line[..at], TextSize::new(4 + at as u32));
        let found = [Columns::Utf8, Columns::Utf16, Columns::Characters]
            .map(|kind| source.position(offset, kind).column as usize);
        assert_eq!(found, [at, before.encode_utf16().count(), before.chars().count()]);
    }
}
