//! A large document is parsed in stretches. The text of an entity never is, so it serves as the reference.

use hedgerow_syntax::{Source, Syntax};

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
